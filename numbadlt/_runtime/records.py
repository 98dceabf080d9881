"""An immutable Python class as a Numba type, passed by value."""

from collections.abc import Callable, Mapping
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.imputils import lower_constant
from numba.extending import (
    NativeValue,
    box,
    make_attribute_wrapper,
    models,
    register_model,
    typeof_impl,
    unbox,
)

from .jit import define, numba_type


def register_record(
    kind: types.Type, python_class: type, build: Callable[..., Any], annotations: Mapping[str, Any]
) -> None:
    """Make `kind` the type of `python_class`, whose instances `build(*fields)` makes anywhere."""
    fields = {name: numba_type(annotation) for name, annotation in annotations.items()}
    members = [(name.lstrip("_"), field_type) for name, field_type in fields.items()]
    register_model(type(kind))(lambda manager, _: models.StructModel(manager, kind, members))
    typeof_impl.register(python_class)(lambda *_: kind)
    for name in fields:
        make_attribute_wrapper(type(kind), name.lstrip("_"), name)

    def construct(context: Any, builder: ir.IRBuilder, _: Any, values: Any) -> Any:
        record = cgutils.make_anonymous_struct(builder, values)
        context.nrt.incref(builder, kind, record)
        return record

    define(build, lambda *_: kind(*fields.values()), construct)

    @lower_constant(type(kind))
    def freeze(context: Any, builder: ir.IRBuilder, _: Any, record: Any) -> Any:
        values = [
            context.get_constant_generic(builder, t, getattr(record, n)) for n, t in fields.items()
        ]
        return cgutils.make_anonymous_struct(builder, values)

    @unbox(type(kind))
    def from_python(_: Any, record: Any, boxing: Any) -> NativeValue:
        values = []
        for name, field_type in fields.items():
            attribute = boxing.pyapi.object_getattr_string(record, name)
            values.append(boxing.unbox(field_type, attribute).value)
            boxing.pyapi.decref(attribute)
        record = cgutils.make_anonymous_struct(boxing.builder, values)
        return NativeValue(record, is_error=boxing.pyapi.c_api_error())

    @box(type(kind))
    def to_python(_: Any, record: Any, boxing: Any) -> Any:
        api, values = boxing.pyapi, cgutils.unpack_tuple(boxing.builder, record, len(fields))
        objects = [boxing.box(*pair) for pair in zip(fields.values(), values, strict=True)]
        builder_object = api.unserialize(api.serialize_object(build))
        result = api.call_function_objargs(builder_object, objects)
        for used in (builder_object, *objects):
            api.decref(used)
        return result
