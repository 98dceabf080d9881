"""Threaded loops.

    @threaded
    @njit(parallel=True)
    def _double(x: Vector, entries: Shared) -> None:
        for _ in prange(entries.threads):
            for i in entries:
                x[i] *= 2

    _double(x, share(range(x.size), nanoseconds, threads))

Threads take pieces of the shared range as they come free, since cores are seldom equally fast. So
a loop must give the same bits however its range is cut.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Annotated, Any, Protocol

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model

from . import linker, offers
from .kernels import Kernel, Parameters, kernel
from .pool import FAILURE, PARALLEL, note_loop, start_pool
from .routines import WORD, emit_function, emit_raise
from .structs import register_struct

_A_PIECE = 32e3  # nanoseconds of work that hide the cost of taking a ticket


# A range that threads share


class _SharedRange(Protocol):
    stop: int
    step: int
    threads: int

    def __iter__(self) -> Iterator[int]: ...


class _SharedType(types.SimpleIterableType):
    """Ticket t is worth the items from `start + t * stride`.

    At the address `tickets` are two counters: of tickets taken, and of threads that found work.
    """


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
    grains, count = int(min(nanoseconds / offers.least_a_thread(), 1e9)), 1
    if min(threads, grains) > 1:
        count = (items.stop - items.start + items.step - 1) // items.step
    busy = min(min(threads, count), grains)
    if busy <= 1:
        return _shared(items.start, items.stop, items.step, max(1, items.stop - items.start), 1, 0)
    pieces = busy * max(1, int(min(16.0, nanoseconds / (_A_PIECE * busy))))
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
        is_first = cgutils.is_null(builder, builder.load(end))
        is_work = builder.icmp_signed("<", first, shared.stop)
        has_company = builder.icmp_signed(">", shared.threads, WORD(1))
        with builder.if_then(builder.and_(has_company, builder.and_(is_first, is_work))):
            builder.atomic_rmw("add", builder.gep(counter, [WORD(1)]), WORD(1), "monotonic")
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
    """The serial twin, which hands a range of several threads to the parallel one, or to a crew."""

    def __init__(self, function: Callable[..., None]) -> None:
        super().__init__(function)
        # Loading this starts the pool, which a program that may yet fork should be spared.
        self.parallel = Kernel(function, cues=[PARALLEL], prepare=start_pool, parallel=True)

    def emit_call(self, context: Any, builder: ir.IRBuilder, _: Any, values: Sequence[Any]) -> Any:
        *others, shared = values
        shared = _members(context, builder, shared)
        tickets = cgutils.alloca_once(builder, WORD, size=2)
        finders = builder.gep(tickets, [WORD(1)])
        builder.store(WORD(0), tickets)
        shared.tickets = builder.ptrtoint(tickets, WORD)
        threads = shared.threads
        with builder.if_else(builder.icmp_signed(">", threads, WORD(1))) as (several, one):
            with several:
                has_leader = cgutils.is_not_null(builder, linker.read(builder, offers.HAS_LEADER))
                with builder.if_else(has_leader) as (in_a_crew, alone):
                    with in_a_crew:
                        helped = self._emit_offer(context, builder, others, shared)
                        builder.store(builder.add(builder.zext(helped, WORD), WORD(1)), finders)
                    with alone:
                        builder.store(WORD(0), finders)
                        self._emit_region(context, builder, others, shared, tickets)
                pieces = builder.sdiv(builder.load(tickets), threads)
                was_shared = builder.icmp_signed(">", builder.load(finders), WORD(1))
                note_loop.emit_call(context, builder, None, [pieces, was_shared])
            with one:
                super().emit_call(context, builder, None, [*others, shared._getvalue()])
        return context.get_dummy_value()

    def _emit_region(
        self, context: Any, builder: ir.IRBuilder, others: list[Any], shared: Any, tickets: Any
    ) -> None:
        self.parallel.emit_call(context, builder, None, [*others, shared._getvalue()])
        # Numba drops a pool thread's exception. But each thread that finishes takes one ticket too
        # many, so the count tells.
        used = builder.sub(builder.load(tickets), shared.threads)
        reached = builder.add(shared.start, builder.mul(used, shared.stride))
        failed = builder.icmp_signed("<", reached, shared.stop)
        emit_raise(context, builder, failed, MemoryError, FAILURE)

    def _emit_offer(
        self, context: Any, builder: ir.IRBuilder, others: list[Any], shared: Any
    ) -> Any:
        shared.threads = WORD(1)  # each thread of the crew runs the `prange` once
        packed = cgutils.make_anonymous_struct(builder, [*others, shared._getvalue()])
        stored = cgutils.alloca_once_value(builder, packed)

        def call(inner: ir.IRBuilder, address: Any) -> Any:
            arguments = inner.load(inner.inttoptr(address[0], stored.type))
            values = cgutils.unpack_tuple(inner, arguments, len(others) + 1)
            return Kernel.emit_call(self, context, inner, None, values)

        code = emit_function(context, builder.module, offers.LOOP, call)
        addresses = [builder.ptrtoint(pointer, WORD) for pointer in (code, stored)]
        return offers.offer.emit_call(context, builder, None, addresses)


def threaded(function: Callable[Parameters, None]) -> Callable[Parameters, None]:
    """Make a kernel of an `@njit(parallel=True)` function, and a serial twin from the same source.

    Its last parameter is a `Shared` range, which each thread of its one `prange` walks to the end.
    Only flat tuples can enter a `prange`.
    """
    return _Threaded(getattr(function, "py_func", function))
