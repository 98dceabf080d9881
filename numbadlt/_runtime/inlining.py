"""Small functions and constant arrays that become part of the code that uses them."""

import functools
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from .memory import make_array
from .routines import WORD, define, emit_dispatch, njit

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")


def general_types(kinds: Any) -> tuple[types.Type, ...]:
    """Forget the values of constants, lest each be compiled for; a string keeps its own."""
    return tuple(k if isinstance(k, types.StringLiteral) else types.unliteral(k) for k in kinds)


def compile_inline(function: Callable[..., Any], kinds: tuple[types.Type, ...]) -> Any:
    return njit(function, kinds, forceinline=True)


def compiled_as(function: Callable[..., Any]) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Like `@overload`, but it compiles once for all callers, whatever their options."""

    def register(choose: Callable[..., Any]) -> Callable[..., Any]:
        specialise = functools.cache(lambda kinds: compile_inline(choose(*kinds), kinds))

        def type_call(*kinds: types.Type) -> Any:
            return specialise(general_types(kinds)).nopython_signatures[0]

        def emit_call(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
            return emit_dispatch(context, builder, specialise(signature.args), values)

        define(function, type_call, emit_call)
        return choose

    return register


def inline(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """`@njit(forceinline=True)` for compiled callers, and a plain function for Python."""
    compiled_as(function)(lambda *_: function)
    return function


def constant(build: Callable[[], np.ndarray]) -> Callable[[], np.ndarray]:
    """Make the float64 array `build()` a constant. It is built while compiling, never on import."""
    array = functools.cache(build)

    def emit_call(context: Any, builder: ir.IRBuilder, signature: Any, _: Any) -> Any:
        name = f"{build.__module__}.{build.__qualname__}"
        if name not in builder.module.globals:
            contents = cgutils.make_bytearray(array().astype(np.float64).tobytes())
            # A pack that straddles two cache lines loads slowly.
            cgutils.global_constant(builder.module, name, contents).align = 64
        shape = list(map(WORD, array().shape))
        return make_array(
            context, builder, signature.return_type, builder.module.globals[name], shape
        )

    define(build, lambda: types.Array(types.float64, array().ndim, "C")(), emit_call)
    return build
