"""The `prange` that runs every heavy loop, and the rule for when it may.

A loop body is a kernel `stage(start, stop, ...)` over a range of items, and
`spread((stage, ...), count, threads)` shares the range out. One `prange` serves all stages
because Numba takes seconds to compile each.

The workqueue layer aborts if two threads enter it, and GNU OpenMP kills a forked child. So only
the main thread uses the pool, and never in a process forked from one whose pool had started.
"""

import os
import threading
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import numba
from llvmlite import ir
from numba import prange
from numba.core import cgutils, types
from numba.extending import intrinsic

from . import linker
from .closures import ClosureType, attempt, invoke, rethrow, stack_cell
from .jit import Kernel, Load, kernel

Stage = Annotated[Any, ClosureType(int, int)]

# The least work, in nanoseconds, that repays waking a thread for a stage.
_GRAIN = 25_000


def _pool_has_started() -> bool:
    try:
        numba.threading_layer()
    except ValueError:
        return False
    return True


def _was_forked() -> bool:
    """Whether Linux marks this process as forked with no exec since (PF_FORKNOEXEC)."""
    try:
        flags = Path("/proc/self/stat").read_bytes().rpartition(b")")[2].split()[6]
    except (OSError, IndexError):
        return False
    return bool(int(flags) & 0x40)


def _choose_owner(forked: bool) -> None:
    owner = threading.get_ident() if forked else threading.main_thread().ident
    linker.table[linker.POOL_OWNER] = 0 if forked and _pool_has_started() else owner


_choose_owner(_was_forked() and _pool_has_started())
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=partial(_choose_owner, True))


@intrinsic
def _owns_pool(_: Any) -> Any:
    def emit(context: Any, builder: ir.IRBuilder, *_: Any) -> Any:
        identify = ir.FunctionType(context.get_value_type(types.ulong), [])
        name = "PyThread_get_thread_ident"
        thread = builder.call(cgutils.get_or_insert_function(builder.module, identify, name), [])
        owner = linker.read(builder, linker.POOL_OWNER)
        return builder.icmp_unsigned("==", builder.zext(thread, linker.WORD), owner)

    return types.boolean(), emit


@intrinsic
def _take(_: Any, counter: Any) -> Any:
    """The number at the address `counter`, which goes up by one atomically."""

    def emit(_: Any, builder: ir.IRBuilder, __: Any, values: Any) -> Any:
        cell = builder.inttoptr(values[0], linker.WORD.as_pointer())
        return builder.atomic_rmw("add", cell, linker.WORD(1), "monotonic")

    return types.int64(types.int64), emit


# `numba.get_num_threads` itself cannot be cached; this is the symbol that `prange` calls.
_get_num_threads = types.ExternalFunction("get_num_threads", types.int32())


# Loading either of these starts Numba's pool, which a program that may yet fork should be
# spared until a transform has use for it.
@partial(Kernel, when=Load.WHEN_RUN, prepare=numba.get_num_threads)
def _pool_size() -> int:
    return _get_num_threads()


@partial(Kernel, when=Load.WHEN_RUN, parallel=True, _nrt=True)
def _run_on_pool(
    stage: Stage, count: int, pieces: int, threads: int, taken: int, failure: int
) -> None:
    for _ in prange(threads):
        # Threads take pieces as they come free, as cores are seldom all equally fast.
        piece = _take(taken)
        while piece < pieces:
            attempt(stage, (count * piece // pieces, count * (piece + 1) // pieces), failure)
            piece = _take(taken)


def start_pool() -> None:
    """Load the kernels that wait for the first parallel call."""
    _pool_size.load()
    _run_on_pool.load()


@kernel
def available_threads(workers: int, nanoseconds: float) -> int:
    """How many threads to give a job of about this duration; `workers` is a cap, or -1."""
    if workers == 1 or nanoseconds < 8 * _GRAIN or not _owns_pool():
        return 1
    return _pool_size() if workers < 0 else min(workers, _pool_size())


@kernel
def spread(stage: Stage, count: int, nanoseconds_each: float, threads: int) -> None:
    """Run `stage` over the items below `count`, on as many of `threads` as it keeps busy."""
    grains = int(min(count * nanoseconds_each / _GRAIN, 1e9))
    busy = min(min(threads, count), grains)
    if busy <= 1:
        invoke(stage, 0, count)
    else:
        pieces, failure = min(count, busy * max(1, min(16, grains // (4 * busy)))), stack_cell()
        _run_on_pool(stage, count, pieces, busy, stack_cell(), failure)
        rethrow(failure)
