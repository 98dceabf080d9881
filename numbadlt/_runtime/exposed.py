"""Calls to a public function from compiled code: its keywords, defaults and exceptions."""

import ctypes
import functools
import inspect
import math
import pickle
import warnings
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, errors, types
from numba.core.registry import cpu_target

from . import linker
from .compiler import compile_inline
from .erased import ANY_ARRAY, AnyArray, may_overlap, scatter
from .jit import define, general_type, kernel, lend
from .refusals import type_complaints
from .simd import full


class _PickledException(ctypes.Structure):
    _fields_ = (("data", ctypes.c_void_p), ("size", ctypes.c_int32))


def _warn_of(exception: Any) -> None:
    kind, details, *_ = pickle.loads(ctypes.string_at(exception[0].data, exception[0].size))
    text = f"numbadlt raised {kind.__name__} in a prange, where Numba may drop it: {details}"
    warnings.warn_explicit(text, RuntimeWarning, "numbadlt", 0)  # no registry: shown every time


linker.publish(linker.WARN, _warn_of, ctypes.POINTER(_PickledException))


@kernel
def _fill_with_nan(array: AnyArray) -> None:
    size = 1
    for axis in range(array.ndim):
        size *= array.shape[axis]
    for index in range(size):
        address, rest = array.address, index
        for axis in range(array.ndim):
            address += rest % array.shape[axis] * array.strides[axis]
            rest //= array.shape[axis]
        for part in range(array.parts):
            scatter(address + part * array.width, 0, array.width, full(math.nan, 1))


def _on_pool_thread(builder: ir.IRBuilder) -> ir.Value:
    """Whether this thread is unknown to Python, and so has no frame for an exception to reach."""
    function_type = ir.FunctionType(cgutils.voidptr_t, [])
    state = cgutils.get_or_insert_function(
        builder.module, function_type, "PyGILState_GetThisThreadState"
    )
    return cgutils.is_null(builder, builder.call(state, []))


def _argument_type(kind: types.Type) -> types.Type:
    if isinstance(kind, types.Omitted):
        kind = cpu_target.typing_context.resolve_value_type_prefer_literal(kind.value)
    return general_type(kind)


def expose(public: Callable[..., Any], body: Callable[..., Any]) -> None:
    """Compile `body` wherever compiled code calls `public`.

    Numba drops an exception that is raised on a thread of its pool. There we warn of it, and
    fill `out` with NaN so that old numbers do not pass for a result.
    """
    parameters = inspect.signature(body)
    specialise = functools.cache(functools.partial(compile_inline, body))

    def type_call(*arguments: types.Type, **keywords: types.Type) -> Any:
        try:
            given = parameters.bind(*arguments, **keywords).arguments
        except TypeError as error:
            raise errors.TypingError(f"{body.__name__}(): {error}") from None
        kinds = [
            given.get(name, types.Omitted(p.default)) for name, p in parameters.parameters.items()
        ]
        type_complaints.clear()
        try:
            return specialise(tuple(map(_argument_type, kinds))).signature.replace(pysig=parameters)
        except errors.TypingError:
            if type_complaints:
                raise errors.TypingError(type_complaints[0]) from None
            raise

    def lower_call(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        compiled = specialise(signature.args)
        context.add_linking_libs([compiled.library])
        named = dict(
            zip(parameters.parameters, zip(signature.args, values, strict=True), strict=True)
        )
        # Only `out` can come back as the result, so only it needs its reference counted.
        lent = [
            pair[1] if name == "out" else lend(context, builder, *pair)
            for name, pair in named.items()
        ]
        status, result = context.call_internal_no_propagate(
            builder, compiled.fndesc, signature, lent
        )
        with cgutils.if_unlikely(builder, status.is_error):
            with builder.if_then(builder.and_(status.is_user_exc, _on_pool_thread(builder))):
                _emit_spoil(context, builder, named)
                linker.call_python(builder, linker.WARN, status.excinfoptr)
            context.call_conv.return_status_propagate(builder, status)
        return result

    define(public, type_call, lower_call)


def _emit_spoil(context: Any, builder: ir.IRBuilder, arguments: dict[str, Any]) -> None:
    """Fill `out` with NaN, unless it may hold the caller's input too."""
    arrays = {
        name: context.cast(builder, value, kind, ANY_ARRAY)
        for name, (kind, value) in arguments.items()
        if ANY_ARRAY.can_convert_from(None, kind)
    }
    if "out" not in arrays or not arguments["out"][0].mutable:
        return
    out, is_input = arrays.pop("out"), cgutils.false_bit
    for array in arrays.values():
        is_input = builder.or_(
            is_input, may_overlap.emit_call(context, builder, None, [out, array])
        )
    with builder.if_then(builder.not_(is_input)):
        _fill_with_nan.emit_call(context, builder, None, [out])
