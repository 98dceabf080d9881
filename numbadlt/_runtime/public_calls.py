"""Calls to a public function from users' compiled code."""

import functools
import inspect
import math
import warnings
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from . import linker
from .any_array import ANY_ARRAY, AnyArray, is_floating_array, may_overlap, scatter
from .inlining import compile_inline, general_types
from .kernels import branch, load_reachable
from .lending import lend
from .numba_internals import pickle_with_callers
from .packs import full
from .routines import define, emit_dispatch, emit_function


def expose(
    public: Callable[..., Any], body: Callable[..., Any], words_of: Callable[..., set[str]]
) -> None:
    """Compile `body` wherever compiled code calls `public`.

    `words_of` takes the types of a call's arguments, by name, and gives the cues of its branches.

    Numba drops an exception that is raised on a thread of its pool. There we warn of it, and
    fill `out` with NaN so that old numbers do not pass for a result.
    """

    @functools.cache
    def specialise(kinds: tuple[types.Type, ...]) -> Any:
        dispatcher = compile_inline(body, kinds)
        words = words_of(dict(zip(inspect.signature(body).parameters, kinds, strict=True)))
        cells = dispatcher.callees | {_overlaps.cell, _fill_with_nan.cell}
        load_reachable(cells, words)
        pickle_with_callers(dispatcher, linker.Dependency(load_reachable, cells, words))
        return dispatcher

    def type_call(*kinds: types.Type) -> Any:
        return specialise(general_types(kinds)).nopython_signatures[0]

    def emit_call(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        def run_body(builder: ir.IRBuilder, values: Any) -> Any:
            return emit_dispatch(context, builder, specialise(signature.args), values)

        names = inspect.signature(body).parameters
        kinds = signature.args
        convention = context.call_conv
        arguments = dict(zip(names, zip(kinds, values, strict=True), strict=True))
        out_kind, out = arguments.get("out", (None, None))
        returns_out = out_kind == signature.return_type
        lent = [
            value
            if name == "out" and not returns_out
            else lend(context.data_model_manager, builder, kind, value)
            for name, (kind, value) in arguments.items()
        ]
        function = emit_function(context, builder.module, signature, run_body)
        linker.check_release(context, builder)
        status, result = convention.call_function(
            builder, function, signature.return_type, kinds, lent
        )
        with cgutils.if_unlikely(builder, status.is_error):
            with builder.if_then(_on_pool_thread(builder)):
                _emit_spoil(context, builder, arguments)
                _emit_warning(context, builder, status)
            convention.return_status_propagate(builder, status)
        if returns_out:  # with its owner again
            context.nrt.incref(builder, out_kind, out)
            return out
        return result

    define(public, type_call, emit_call)


def _on_pool_thread(builder: ir.IRBuilder) -> ir.Value:
    """Whether this thread is unknown to Python, and so has no frame for an exception to reach."""
    function_type = ir.FunctionType(cgutils.voidptr_t, [])
    name = "PyGILState_GetThisThreadState"
    state = cgutils.get_or_insert_function(builder.module, function_type, name)
    return cgutils.is_null(builder, builder.call(state, []))


@linker.publish(linker.WARN)
def _warn_of(error: BaseException) -> None:
    text = f"numbadlt raised {type(error).__name__} in a prange, where Numba may drop it: {error}"
    warnings.warn_explicit(text, RuntimeWarning, "numbadlt", 0)  # no registry: shown every time


def _emit_warning(context: Any, builder: ir.IRBuilder, status: Any) -> None:
    python = context.get_python_api(builder)
    gil = python.gil_ensure()
    context.call_conv.raise_error(builder, python, status)
    linker.hand_over_error(python, builder, linker.WARN)
    python.gil_release(gil)


@branch("copy")
def _overlaps(a: AnyArray, b: AnyArray) -> bool:
    return may_overlap(a, b)


@branch("copy")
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


def _emit_spoil(context: Any, builder: ir.IRBuilder, arguments: dict[str, Any]) -> None:
    """Fill `out` with NaN, unless it may hold the caller's input too."""
    arrays = {
        name: context.cast(builder, value, kind, ANY_ARRAY)
        for name, (kind, value) in arguments.items()
        if is_floating_array(kind)
    }
    if "out" not in arrays or not arguments["out"][0].mutable:
        return
    out, is_input = arrays.pop("out"), cgutils.false_bit
    for array in arrays.values():
        is_input = builder.or_(is_input, _overlaps.emit_call(context, builder, None, [out, array]))
    with builder.if_then(builder.not_(is_input)):
        _fill_with_nan.emit_call(context, builder, None, [out])
