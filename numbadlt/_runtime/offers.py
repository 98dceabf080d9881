"""How the leader of a `crew` shares a loop with its helpers, inside one parallel region.

All of them walk the loop's shared range in its serial twin. The leader never waits for a helper
that has not joined in.
"""

import ctypes
import sys
from typing import Any

from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .inlining import inline
from .kernels import branch, kernel
from .linker import CREW, LEAST_A_THREAD, add_to_cell, call_address, get_cell, set_cell
from .pool import CHEAPEST_LOOP, FAILURE, PARALLEL

# `_TURN` is odd while a loop is on offer. `_INSIDE` counts the helpers that may be in it.
HAS_LEADER, ON_DUTY, _TURN, _CODE, _ARGUMENTS, _INSIDE, _HELPED, _FAILED = range(CREW, CREW + 8)
LOOP = types.none(types.int64)  # a loop as a function of the address of its arguments

_YIELD = "numbadlt_yield"
if sys.platform == "win32":
    _system_yield = ctypes.windll.kernel32.SwitchToThread
else:
    _system_yield = ctypes.CDLL(None).sched_yield
binding.add_symbol(_YIELD, ctypes.cast(_system_yield, ctypes.c_void_p).value)


@intrinsic
def _give_way(_: Any) -> Any:
    """Let another thread have this core, if one is waiting for it."""

    def emit(_: Any, builder: ir.IRBuilder, *__: Any) -> None:
        function_type = ir.FunctionType(ir.IntType(32), [])
        builder.call(cgutils.get_or_insert_function(builder.module, function_type, _YIELD), [])

    return types.none(), emit


@intrinsic
def _call(_: Any, code: Any, arguments: Any) -> Any:
    def emit(context: Any, builder: ir.IRBuilder, _: Any, values: Any) -> Any:
        return call_address(context, builder, values[0], LOOP, values[1:])

    return types.none(types.int64, types.int64), emit


@inline
def least_a_thread() -> float:
    """The least work, in nanoseconds, that repays a thread in one loop just now."""
    return CHEAPEST_LOOP if get_cell(HAS_LEADER) else get_cell(LEAST_A_THREAD)


@kernel
def _take_part() -> None:
    try:
        _call(get_cell(_CODE), get_cell(_ARGUMENTS))
    except Exception:  # the others must not be left waiting, nor with the leader's stack gone
        set_cell(_FAILED, 1)


@branch(PARALLEL)
def offer(code: int, arguments: int) -> bool:
    """The leader's part in a loop; and whether it had help."""
    set_cell(_CODE, code)
    set_cell(_ARGUMENTS, arguments)
    set_cell(_HELPED, 0)
    set_cell(_FAILED, 0)
    add_to_cell(_TURN, 1)
    _take_part()
    add_to_cell(_TURN, 1)
    while get_cell(_INSIDE):
        _give_way()
    if get_cell(_FAILED):
        raise MemoryError(FAILURE)
    return get_cell(_HELPED) == 1


@kernel
def assist() -> None:
    """Join each loop once, for as long as the crew is on duty."""
    joined = 0
    while get_cell(ON_DUTY):
        turn = get_cell(_TURN)
        if turn & 1 and turn != joined:
            add_to_cell(_INSIDE, 1)
            if get_cell(_TURN) == turn:  # so the leader has yet to look at `_INSIDE`
                set_cell(_HELPED, 1)
                _take_part()
            add_to_cell(_INSIDE, -1)
            joined = turn
        else:
            _give_way()
