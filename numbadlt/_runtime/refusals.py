"""Errors about arguments, and named choices, that read the same in Python and in compiled code."""

from collections.abc import Callable, Mapping
from typing import Any, NoReturn

from llvmlite import ir
from numba.core import cgutils, errors, types
from numba.core.registry import cpu_target

from .jit import define


def _emit_raise(context: Any, builder: ir.IRBuilder, message: str) -> None:
    with builder.if_then(cgutils.true_bit):  # leaves a block for what Numba emits next
        context.call_conv.return_user_exc(builder, ValueError, (message,))


def refuse(name: str, complaint: str) -> NoReturn:
    """Raise a ValueError about an argument. Compiled callers pass string constants."""
    raise ValueError(f"{name} {complaint}")


def _emit_refuse(context: Any, builder: ir.IRBuilder, signature: Any, _: Any) -> Any:
    _emit_raise(context, builder, " ".join(text.literal_value for text in signature.args))
    return context.get_dummy_value()


def _type_refuse(*texts: types.Type) -> Any:
    return types.none(*texts) if all(isinstance(t, types.StringLiteral) for t in texts) else None


define(refuse, _type_refuse, _emit_refuse)


type_complaints: list[str] = []  # guarded by Numba's compiler lock


def refuse_type(complaint: str) -> NoReturn:
    """Raise a TypingError that `expose` will report alone, without the calls that led to it."""
    type_complaints.append(complaint)
    raise errors.TypingError(complaint)


def choice(name: str, options: Mapping[str, Any]) -> Callable[[str], Any]:
    """A look-up of the string argument `name`. Compiled code does it while it compiles."""
    complaint = f"must be one of {', '.join(map(repr, options))}"

    def look_up(key: str) -> Any:
        if not isinstance(key, str) or key not in options:
            refuse(name, f"{complaint}, not {key!r}")
        return options[key]

    def chosen(key: Any) -> Any:
        return options.get(key.literal_value, next(iter(options.values())))

    def type_call(key: types.Type) -> Any:
        if not isinstance(key, types.StringLiteral):
            refuse_type(f"{name} must be a string literal in compiled code")
        return cpu_target.typing_context.resolve_value_type(chosen(key))(key)

    def lower_call(context: Any, builder: ir.IRBuilder, signature: Any, _: Any) -> Any:
        (key,) = signature.args
        if key.literal_value not in options:
            _emit_raise(context, builder, f"{name} {complaint}, not {key.literal_value!r}")
        return context.get_constant_generic(builder, signature.return_type, chosen(key))

    define(look_up, type_call, lower_call)
    return look_up
