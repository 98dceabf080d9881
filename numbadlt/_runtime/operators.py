"""The one function that is passed as a value: what the loop over lines applies to each block.

An `Operator` is a kernel and its job. Passed as an `AnyOperator`, it becomes two addresses, so that
the loop compiles once for all methods.
"""

from functools import partial
from typing import Annotated, Any, NamedTuple

from llvmlite import ir
from numba import njit, prange, types
from numba.core import cgutils
from numba.extending import intrinsic, lower_cast

from . import crew
from .crew import HAS_LEADER, ON_DUTY
from .inlining import inline
from .kernels import Kernel, kernel
from .linker import call_address, set_cell
from .memory import Matrix, view
from .pool import CHEAPEST_LOOP, PARALLEL
from .routines import WORD, emit_function
from .structs import register_struct
from .threads import Shared, share, threaded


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
    callee = kind[0].function
    job = context.cast(
        builder, builder.extract_value(operator, 1), kind[1], callee.signature.args[2]
    )
    stored = cgutils.alloca_once_value(builder, job)

    def call(builder: ir.IRBuilder, arguments: Any) -> Any:
        source, target, address, threads = arguments
        job = builder.load(builder.inttoptr(address, stored.type))
        return callee.emit_call(context, builder, None, [source, target, job, threads])

    code = emit_function(context, builder.module, _SIGNATURE, call)
    return cgutils.make_anonymous_struct(
        builder, [builder.ptrtoint(p, WORD) for p in (code, stored)]
    )


@intrinsic
def _call(_: Any, operator: Any, source: Any, target: Any, threads: Any) -> Any:
    def emit(context: Any, builder: ir.IRBuilder, _: Any, values: Any) -> Any:
        code, job = cgutils.unpack_tuple(builder, values[0])
        return call_address(context, builder, code, _SIGNATURE, [*values[1:3], job, values[3]])

    return types.none(_OPERATOR, _ROWS, _ROWS, types.int64), emit


@kernel
def _lead(operator: AnyOperator, source: Matrix, target: Matrix, threads: int) -> None:
    set_cell(HAS_LEADER, 1)
    failed = False
    try:
        _call(operator, source, target, threads)
    except Exception:
        failed = True
    set_cell(HAS_LEADER, 0)
    set_cell(ON_DUTY, 0)
    if failed:
        raise MemoryError


@threaded
@njit(parallel=True)
def _take_roles(operator: AnyOperator, source: Matrix, target: Matrix, roles: Shared) -> None:
    for _ in prange(roles.threads):
        for role in roles:
            if role == 0:
                _lead(operator, source, target, roles.threads)
            else:
                crew.assist()


@partial(Kernel, cues=[PARALLEL], prepare=crew.offer.load)
def _apply_in_a_crew(operator: AnyOperator, source: Matrix, target: Matrix, threads: int) -> None:
    # The leader is a thread of the pool, so no rows come first, to load the kernels on this one.
    _call(operator, view(source, 0, (0, source.shape[1])), view(target, 0, (0, target.shape[1])), 1)
    set_cell(ON_DUTY, 1)
    _take_roles(operator, source, target, share(range(threads), 1e12, threads))


@inline
def apply(operator: AnyOperator, source: Matrix, target: Matrix, threads: int) -> None:
    """Call the operator; in one region, if each of its loops would be far dearer in its own."""
    if threads > 1 and crew.least_a_thread() > 4 * CHEAPEST_LOOP:
        _apply_in_a_crew(operator, source, target, threads)
    else:
        _call(operator, source, target, threads)
