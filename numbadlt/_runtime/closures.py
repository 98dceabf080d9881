"""Closures: a kernel with its trailing arguments bound, passed to another kernel.

Where a parameter is a closure, the caller writes the tuple `(kernel, *trailing)` and the callee
writes `invoke(closure, *leading)`. A loop that takes one is thus compiled once for all bodies.
The bound values live on the caller's stack, so a closure lasts only as long as the call.
"""

from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typeconv import Conversion
from numba.extending import intrinsic, lower_cast, models, register_model

from .jit import Kernel, call_address, lend, numba_type, propagate
from .linker import WORD


class ClosureType(types.Type):
    """A closure that still takes arguments of the annotations `leading`."""

    def __init__(self, *leading: Any) -> None:
        self.leading = tuple(map(numba_type, leading))
        self.signature = types.none(types.int64, *self.leading)
        super().__init__(f"Closure{self.leading}")

    def can_convert_from(self, _: Any, other: types.Type) -> Conversion | None:
        return Conversion.safe if isinstance(other, types.BaseTuple) else None


@register_model(ClosureType)
class _ClosureModel(models.StructModel):
    def __init__(self, manager: Any, kind: ClosureType) -> None:
        super().__init__(manager, kind, [("code", types.int64), ("bound", types.int64)])


def _trampoline(
    context: Any, module: ir.Module, target: Kernel, closure: ClosureType, bound: ir.Type
) -> ir.Function:
    """A function that unpacks the bound values and calls `target`."""
    convention, signature = context.call_conv, closure.signature
    function_type = convention.get_function_type(types.none, signature.args)
    function = ir.Function(module, function_type, module.get_unique_name(f"bound.{target.name}"))
    function.linkage = "internal"
    builder = ir.IRBuilder(function.append_basic_block())
    address, *leading = convention.decode_arguments(builder, signature.args, function)
    trailing = builder.load(builder.inttoptr(address, bound.as_pointer()))
    target.emit_call(context, builder, None, leading + cgutils.unpack_tuple(builder, trailing))
    convention.return_native_none(builder)
    return function


@lower_cast(types.BaseTuple, ClosureType)
def _bind(context: Any, builder: ir.IRBuilder, given: Any, closure: ClosureType, value: Any) -> Any:
    target = given.types[0].typing_key
    wanted = target.signature.args[len(closure.leading) :]
    members = zip(cgutils.unpack_tuple(builder, value)[1:], given.types[1:], wanted, strict=True)
    bound = cgutils.make_anonymous_struct(builder, [context.cast(builder, *m) for m in members])
    code = _trampoline(context, builder.module, target, closure, bound.type)
    pointers = code, cgutils.alloca_once_value(builder, bound)
    return cgutils.make_anonymous_struct(builder, [builder.ptrtoint(p, WORD) for p in pointers])


def _call(context: Any, builder: ir.IRBuilder, kind: ClosureType, closure: Any, values: Any) -> Any:
    code, bound = cgutils.unpack_tuple(builder, closure)
    lent = lend(context, builder, types.BaseTuple.from_types(kind.leading), values)
    leading = cgutils.unpack_tuple(builder, lent)
    return call_address(context, builder, code, kind.signature, [bound, *leading])[0]


@intrinsic
def invoke(_: Any, closure: Any, *leading: Any) -> Any:
    """Call a closure."""

    def emit(context: Any, builder: ir.IRBuilder, _: Any, values: Any) -> None:
        propagate(context, builder, _call(context, builder, closure, *values))

    return types.none(closure, types.StarArgTuple.from_types(closure.leading)), emit


@intrinsic
def attempt(_: Any, closure: Any, leading: Any, failure: Any) -> Any:
    """Call a closure, and leave its exception at the address `failure` for `rethrow`."""

    def emit(context: Any, builder: ir.IRBuilder, _: Any, values: Any) -> None:
        status = _call(context, builder, closure, values[0], values[1])
        with cgutils.if_unlikely(builder, status.is_error):
            cell = builder.inttoptr(values[2], WORD.as_pointer())
            builder.store(builder.ptrtoint(status.excinfoptr, WORD), cell)

    return types.none(closure, types.BaseTuple.from_types(closure.leading), types.int64), emit


@intrinsic
def stack_cell(_: Any) -> Any:
    """The address of a new word on the stack, which holds zero."""

    def emit(context: Any, builder: ir.IRBuilder, *_: Any) -> Any:
        return builder.ptrtoint(cgutils.alloca_once_value(builder, WORD(0)), WORD)

    return types.int64(), emit


@intrinsic
def rethrow(_: Any, failure: Any) -> Any:
    """Raise the exception that `attempt` left behind, if it left one."""

    def emit(context: Any, builder: ir.IRBuilder, _: Any, values: Any) -> None:
        exception = builder.load(builder.inttoptr(values[0], WORD.as_pointer()))
        with cgutils.if_unlikely(builder, cgutils.is_not_null(builder, exception)):
            slot = context.call_conv._get_excinfo_argument(builder.function)
            builder.store(builder.inttoptr(exception, slot.type.pointee), slot)
            builder.ret(ir.IntType(32)(1))  # Numba's status for "an exception is in the slot"

    return types.none(types.int64), emit
