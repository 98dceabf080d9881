"""Threaded loops, and the rule for when a call may use Numba's pool.

    @threaded
    @njit(parallel=True)
    def _double(x: Vector, entries: Shared) -> None:
        for _ in prange(entries.threads):
            for i in entries:
                x[i] *= 2

    _double(x, share(range(x.size), nanoseconds, threads))

Threads take pieces of the shared range as they come free, since cores are seldom equally fast. So
a loop must give the same bits however its range is cut.

The workqueue layer aborts if two threads enter it, and GNU OpenMP hangs in a forked child if any
library had used it. So only the main thread uses the pool, and never in a forked process.
"""

import multiprocessing
import os
import threading
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Protocol

import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model

from . import linker
from .kernels import Kernel, Parameters, kernel
from .linker import LEAST_A_CALL, LEAST_A_THREAD
from .routines import WORD, emit_raise
from .structs import register_struct

# The least work, in nanoseconds, that repays a thread in one loop, and any threads in one call,
# whose first loop finds them asleep. Under workqueue they sleep between loops as well.
_LEAST_WORK = {"omp": (8e3, 3e5), "tbb": (15e3, 5e5), "workqueue": (15e4, 4e6)}
PARALLEL = "parallel"  # the cue of parallel twins, which is no option of any call


# Who may use the pool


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


@intrinsic(prefer_literal=True)
def _read(_: Any, cell: Any) -> Any:
    return types.int64(cell), lambda _, builder, *__: linker.read(builder, cell.literal_value)


@intrinsic
def _ask_pool_size(_: Any, workers: Any) -> Any:
    def emit(context: Any, builder: ir.IRBuilder, _: Any, values: Any) -> Any:
        return linker.call_python(context, builder, linker.POOL_SIZE, values[0])

    return types.int64(types.int64), emit


@kernel
def available_threads(workers: int, nanoseconds: float) -> int:
    """How many threads to give a call of about this duration; `workers` is a cap, or -1."""
    if workers == 1 or nanoseconds < _read(LEAST_A_CALL) or not _owns_pool():
        return 1
    return _ask_pool_size(workers)


# A range that threads share


class _SharedRange(Protocol):
    stop: int
    step: int
    threads: int

    def __iter__(self) -> Iterator[int]: ...


class _SharedType(types.SimpleIterableType):
    """Ticket t is worth the items from `start + t * stride`; `tickets` is the counter's address."""


class _PiecesType(types.SimpleIteratorType):
    """One thread's walk through a shared range."""


_PIECES = _PiecesType("Pieces", types.int64)
_SHARED = _SharedType("Shared", _PIECES)
_MEMBERS = "start", "stop", "step", "stride", "threads", "tickets"
Shared = Annotated[_SharedRange, _SHARED]


def _shared(start: int, stop: int, step: int, stride: int, threads: int, tickets: int) -> Shared:
    raise TypeError("only compiled code can share a range")


register_struct(_SHARED, dict.fromkeys(_MEMBERS, types.int64), _shared)
register_model(_PiecesType)(
    lambda manager, kind: models.StructModel(
        manager,
        kind,
        [("range", _SHARED), *((n, types.CPointer(types.int64)) for n in ("at", "end"))],
    )
)


@kernel
def share(items: range, nanoseconds: float, threads: int) -> Shared:
    """An ascending range of about this much work, for as many of `threads` as it keeps busy."""
    grains, count = int(min(nanoseconds / _read(LEAST_A_THREAD), 1e9)), 1
    if min(threads, grains) > 1:
        count = (items.stop - items.start + items.step - 1) // items.step
    busy = min(min(threads, count), grains)
    if busy <= 1:
        return _shared(items.start, items.stop, items.step, max(1, items.stop - items.start), 1, 0)
    pieces = busy * max(1, min(16, grains // (4 * busy)))
    stride = (count + pieces - 1) // pieces * items.step
    return _shared(items.start, items.stop, items.step, stride, busy, 0)


def _members(context: Any, builder: ir.IRBuilder, shared: ir.Value) -> Any:
    return cgutils.create_struct_proxy(_SHARED)(context, builder, value=shared)


@lower_builtin("getiter", _SharedType)
def _begin(_: Any, builder: ir.IRBuilder, __: Any, values: Any) -> Any:
    at, end = (cgutils.alloca_once_value(builder, WORD(0)) for _ in range(2))
    return cgutils.make_anonymous_struct(builder, [values[0], at, end])


@lower_builtin("iternext", _PiecesType)
def _advance(context: Any, builder: ir.IRBuilder, _: Any, values: Any) -> Any:
    """The next item of this thread's piece, or the first of a new one; and whether it exists."""
    shared, at, end = cgutils.unpack_tuple(builder, values[0])
    shared = _members(context, builder, shared)
    with cgutils.if_unlikely(
        builder, builder.icmp_signed(">=", builder.load(at), builder.load(end))
    ):
        counter = builder.inttoptr(shared.tickets, WORD.as_pointer())
        ticket = builder.atomic_rmw("add", counter, WORD(1), "monotonic")
        first = builder.add(shared.start, builder.mul(ticket, shared.stride))
        last = builder.add(first, shared.stride)
        builder.store(first, at)
        builder.store(
            builder.select(builder.icmp_signed("<", last, shared.stop), last, shared.stop), end
        )
    item = builder.load(at)
    builder.store(builder.add(item, shared.step), at)
    return cgutils.make_anonymous_struct(
        builder, [item, builder.icmp_signed("<", item, shared.stop)]
    )


# The two twins


class _Threaded(Kernel):
    """The serial twin, which hands a call to the parallel one if its range has several threads."""

    def __init__(self, function: Callable[..., None]) -> None:
        super().__init__(function)
        # Loading this starts the pool, which a program that may yet fork should be spared.
        self.parallel = Kernel(function, cues=[PARALLEL], prepare=start_pool, parallel=True)

    def emit_call(self, context: Any, builder: ir.IRBuilder, _: Any, values: Sequence[Any]) -> Any:
        shared, counter = _members(context, builder, values[-1]), cgutils.alloca_once(builder, WORD)
        builder.store(WORD(0), counter)
        shared.tickets = builder.ptrtoint(counter, WORD)
        values = [*values[:-1], shared._getvalue()]
        with builder.if_else(builder.icmp_signed(">", shared.threads, WORD(1))) as (several, one):
            with several:
                self.parallel.emit_call(context, builder, None, values)
                # Numba drops a pool thread's exception. But each thread that finishes takes one
                # ticket too many, so the count tells.
                used = builder.sub(builder.load(counter), shared.threads)
                reached = builder.add(shared.start, builder.mul(used, shared.stride))
                failed = builder.icmp_signed("<", reached, shared.stop)
                emit_raise(context, builder, failed, MemoryError, _FAILED)
            with one:
                super().emit_call(context, builder, None, values)
        return context.get_dummy_value()


_FAILED = "a thread of Numba's pool failed, most likely for want of memory"


def threaded(function: Callable[Parameters, None]) -> Callable[Parameters, None]:
    """Make a kernel of an `@njit(parallel=True)` function, and a serial twin from the same source.

    Its last parameter is a `Shared` range, which each thread of its one `prange` walks to the end.
    Only flat tuples can enter a `prange`.
    """
    return _Threaded(getattr(function, "py_func", function))
