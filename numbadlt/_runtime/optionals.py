"""Numba does not narrow the type of a value that has been compared with None."""

from typing import Any

from llvmlite import ir
from numba import types

from .routines import define


def unwrapped(value: Any) -> Any:
    """An optional value that is known not to be None."""
    return value


def _type_unwrapped(kind: Any) -> Any:
    inner = kind.type if isinstance(kind, types.Optional) else kind
    return inner(inner)


def _emit_unwrapped(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
    context.nrt.incref(builder, signature.return_type, values[0])
    return values[0]


define(unwrapped, _type_unwrapped, _emit_unwrapped)
