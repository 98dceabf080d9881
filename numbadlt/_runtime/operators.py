"""The one function that is passed as a value: what the loop over lines applies to each block.

An `Operator` is a kernel and its job. Passed as an `AnyOperator`, it becomes two addresses, so that
the loop compiles once for all methods.
"""

from typing import Annotated, Any, NamedTuple

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_cast

from .linker import call_address
from .routines import WORD, emit_function
from .structs import register_struct


class _OperatorType(types.Type):
    """The addresses of a function and of its job."""


_OPERATOR, _ROWS = _OperatorType("Operator"), types.float64[:, ::1]
_SIGNATURE = types.none(_ROWS, _ROWS, types.int64, types.int64)
register_struct(_OPERATOR, {"code": types.int64, "job": types.int64})
AnyOperator = Annotated[Any, _OPERATOR]


class Operator(NamedTuple):
    """`apply(operator, source, target, threads)` is `kernel(source, target, job, threads)`."""

    kernel: Any
    job: Any


@lower_cast(types.NamedTuple, _OperatorType)
def _to_addresses(context: Any, builder: ir.IRBuilder, kind: Any, _: Any, operator: Any) -> Any:
    kernel = kind[0].function
    job = context.cast(
        builder, builder.extract_value(operator, 1), kind[1], kernel.signature.args[2]
    )
    stored = cgutils.alloca_once_value(builder, job)

    def call(builder: ir.IRBuilder, arguments: Any) -> Any:
        source, target, address, threads = arguments
        job = builder.load(builder.inttoptr(address, stored.type))
        return kernel.emit_call(context, builder, None, [source, target, job, threads])

    code = emit_function(context, builder.module, _SIGNATURE, call)
    return cgutils.make_anonymous_struct(
        builder, [builder.ptrtoint(p, WORD) for p in (code, stored)]
    )


@intrinsic
def apply(_: Any, operator: Any, source: Any, target: Any, threads: Any) -> Any:
    def emit(context: Any, builder: ir.IRBuilder, _: Any, values: Any) -> Any:
        code, job = cgutils.unpack_tuple(builder, values[0])
        return call_address(context, builder, code, _SIGNATURE, [*values[1:3], job, values[3]])

    return types.none(_OPERATOR, _ROWS, _ROWS, types.int64), emit
