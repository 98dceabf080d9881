"""When a call may use Numba's pool of threads, and when that pays.

The workqueue layer aborts if two threads enter it, and GNU OpenMP hangs in a forked child if any
library had used it. So only the main thread uses the pool, and never in a forked process.

Where other programs hold the cores, one thread finishes a loop before the rest have woken, and the
call then waits for them. After a run of such loops the pool gets a rest, in which calls are serial.
Each rest is twice as long as the last, until loops are shared again.
"""

import multiprocessing
import os
import threading
from functools import partial
from pathlib import Path
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from . import linker
from .kernels import kernel
from .linker import LEAST_A_CALL, LEAST_A_THREAD, SCORE, get_cell, set_cell
from .routines import WORD

PARALLEL = "parallel"  # the cue of kernels that only the pool runs, which is no option of any call
FAILURE = "a thread of Numba's pool failed, most likely for want of memory"

# The least work, in nanoseconds, that repays a thread in one loop, and any threads in one call,
# whose first loop finds them asleep. Under workqueue they sleep between loops as well.
CHEAPEST_LOOP = 8e3
_LEAST_WORK = {"omp": (CHEAPEST_LOOP, 3e5), "tbb": (15e3, 5e5), "workqueue": (15e4, 2e6)}

# The score of loops that had no help, and the nanoseconds of serial work in the current rest.
_UNSHARED, _REST, _REST_LEFT = range(SCORE, SCORE + 3)
_PATIENCE = 512  # about ten long loops in a row
_FIRST_REST, _LONGEST_REST = 20_000_000, 2_560_000_000


def _was_forked() -> bool:
    """Whether Linux marks this process as forked with no exec since (PF_FORKNOEXEC)."""
    try:
        flags = Path("/proc/self/stat").read_bytes().rpartition(b")")[2].split()[6]
    except (OSError, IndexError):
        return False
    return bool(int(flags) & 0x40)


linker.table[linker.POOL_OWNER] = 0 if _was_forked() else threading.main_thread().ident
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=partial(linker.table.__setitem__, linker.POOL_OWNER, 0))


@intrinsic
def _owns_pool(_: Any) -> Any:
    def emit(context: Any, builder: ir.IRBuilder, *_: Any) -> Any:
        identify = ir.FunctionType(context.get_value_type(types.ulong), [])
        name = "PyThread_get_thread_ident"
        thread = builder.call(cgutils.get_or_insert_function(builder.module, identify, name), [])
        owner = linker.read(builder, linker.POOL_OWNER)
        return builder.icmp_unsigned("==", builder.zext(thread, WORD), owner)

    return types.boolean(), emit


def start_pool() -> int:
    """The number of threads. Starting them makes a lock, and so would fix the start method."""
    was_unset = multiprocessing.get_start_method(allow_none=True) is None
    try:
        return numba.get_num_threads()
    finally:
        if was_unset:
            multiprocessing.set_start_method(None, force=True)


@linker.publish(linker.POOL_SIZE)
def _pool_size(workers: int) -> int:
    """This runs in Python, as a compiled `get_num_threads` cannot be cached."""
    threads = start_pool()
    _assume_layer(numba.threading_layer())
    return threads if workers < 0 else min(workers, threads)


def _assume_layer(name: str) -> None:
    least = _LEAST_WORK.get(name, _LEAST_WORK["workqueue"])
    linker.table[LEAST_A_THREAD], linker.table[LEAST_A_CALL] = map(int, least)


_assume_layer("omp")  # the cheapest, until the pool starts


@intrinsic
def _ask_pool_size(_: Any, workers: Any) -> Any:
    def emit(context: Any, builder: ir.IRBuilder, _: Any, values: Any) -> Any:
        return linker.call_python(context, builder, linker.POOL_SIZE, values[0])

    return types.int64(types.int64), emit


@kernel
def note_loop(pieces: int, was_shared: bool) -> None:
    """Score a loop of so many `pieces` a thread. Threads break even if a quarter go unshared."""
    unshared = max(0, get_cell(_UNSHARED) + (-pieces if was_shared else 3 * pieces))
    if unshared == 0:
        set_cell(_REST, 0)
    elif unshared >= _PATIENCE:
        rest = max(_FIRST_REST, min(2 * get_cell(_REST), _LONGEST_REST))
        set_cell(_REST, rest)
        set_cell(_REST_LEFT, rest)
        unshared = _PATIENCE // 2
    set_cell(_UNSHARED, unshared)


@kernel
def available_threads(workers: int, nanoseconds: float) -> int:
    """How many threads to give a call of about this duration; `workers` is a cap, or -1."""
    if workers == 1 or nanoseconds < get_cell(LEAST_A_CALL) or not _owns_pool():
        return 1
    rest = int(max(0.0, get_cell(_REST_LEFT) - nanoseconds))
    set_cell(_REST_LEFT, rest)
    return 1 if rest else _ask_pool_size(workers)
