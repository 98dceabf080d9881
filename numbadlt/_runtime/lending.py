"""Arrays without their reference counts, which cost a call each and which threads contend for."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import lower_cast, models, register_model


class _LentArray(types.Array):
    """A kernel's parameter. LLVM sees that it has no owner, and so drops the counting."""


@register_model(_LentArray)
class _LentModel(models.ArrayModel):
    def from_argument(self, builder: ir.IRBuilder, value: Any) -> Any:
        return _disowned(self, builder, super().from_argument(builder, value))


@lower_cast(types.Array, _LentArray)
@lower_cast(_LentArray, types.Array)
@lower_cast(_LentArray, _LentArray)
def _same_struct(_: Any, __: Any, given: Any, wanted: Any, array: ir.Value) -> ir.Value:
    assert (given.dtype, given.ndim) == (wanted.dtype, wanted.ndim), (given, wanted)
    assert wanted.layout in (given.layout, "A"), (given, wanted)
    return array


@lower_cast(types.BaseNamedTuple, types.BaseNamedTuple)
def _same_members(_: Any, __: Any, given: Any, wanted: Any, members: ir.Value) -> ir.Value:
    if ordinary_type(given) != ordinary_type(wanted):
        raise NotImplementedError(f"cannot cast {given} to {wanted}")  # as Numba would
    return members


def _disowned(model: Any, builder: ir.IRBuilder, array: ir.Value) -> ir.Value:
    return model.set(builder, array, model.get(builder, array, "meminfo").type(None), "meminfo")


def _with_arrays_as(array_class: type, kind: types.Type) -> types.Type:
    if isinstance(kind, types.Array) and (array_class is _LentArray or type(kind) is _LentArray):
        return array_class(kind.dtype, kind.ndim, kind.layout, readonly=not kind.mutable)
    if isinstance(kind, types.BaseTuple) and len(kind):
        members = [_with_arrays_as(array_class, member) for member in kind]
        if members != list(kind):
            return types.BaseTuple.from_types(members, getattr(kind, "instance_class", None))
    return kind


def lent_type(kind: types.Type) -> types.Type:
    """The type with each array in it lent."""
    return _with_arrays_as(_LentArray, kind)


def ordinary_type(kind: types.Type) -> types.Type:
    """The reverse of `lent_type`."""
    return _with_arrays_as(types.Array, kind)


def lend(context: Any, builder: ir.IRBuilder, kind: types.Type, value: ir.Value) -> ir.Value:
    """A user's array, or a struct of them, with no owner."""
    if isinstance(kind, types.Array):
        return _disowned(context.data_model_manager[kind], builder, value)
    for i, member in enumerate(getattr(kind, "member_types", ())):
        value = builder.insert_value(
            value, lend(context, builder, member, builder.extract_value(value, i)), i
        )
    return value
