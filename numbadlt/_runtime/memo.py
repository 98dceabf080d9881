"""The process-wide table of vectors that depend only on a key, such as the matrix of one length.

A vector is written once and never moved or freed, so a hit takes no lock and writes nothing. The
first thread to miss claims the key and fills a piece of the arena. Others do not wait for it: like
every caller once the arena is full, they get room of their own. So contents must depend on the key
alone.

    vector = find(key, size)
    if not vector.size:
        vector = room_for(key, size, True)
        ...  # fill it
        publish(key, vector)

Once the arena is full, a few spare rooms keep what was used last. One thread at a time has each.
"""

import math
import zlib
from typing import Any

import numpy as np
from llvmlite import binding, ir
from numba import types
from numba.extending import intrinsic

from .cells import immortal
from .inlining import inline
from .kernels import kernel
from .memory import Vector, doubles_at, empty, no_vector
from .routines import WORD

BYTES = 64_000_000
_SYMBOL = "numbadlt_memo"
_SLOT_BITS = 15
_LEAST_SIZE = 512  # each vector is charged this much, so the slots stay over half empty

# The words of the table: a key and a state for each slot, the arena's fill, a lock and a key for
# each spare, the arena, and the spares.
_FILL = 2 << _SLOT_BITS
_SPARES, _SPARE_SIZE = 8, 81_920
_TURN, _LOCKS = _FILL + 1, _FILL + 8
_ARENA = _LOCKS + 8 * _SPARES
_END = BYTES // 8 - 8 - _SPARES * _SPARE_SIZE
_ABSENT, _CLAIMED = 0, -1  # any other state is the word at which the vector starts

_words = immortal(np.zeros(BYTES // 8, np.int64))  # untouched pages take no memory
_words = _words[-_words.ctypes.data % 64 // 8 :]
binding.add_symbol(_SYMBOL, _words.ctypes.data)

_kinds: dict[int, str] = {}


def kind(name: str) -> int:
    """The number of one kind of vector. Cached code holds it, so it depends on the name alone."""
    number = zlib.crc32(name.encode()) & 0xFFFF
    if _kinds.setdefault(number, name) != name:
        raise ValueError(f"name {name!r} has the same number as {_kinds[number]!r}: choose another")
    return number


@inline
def key(kind: int, length: int, variant: int) -> int:
    """A length is positive and below 2^39, and a variant is below 256."""
    return (length << 16 | kind) << 8 | variant


def bytes_used() -> int:
    return 8 * int(_words[_FILL])


def drop_claims() -> None:
    """In a forked child, the threads that held them are gone."""
    states = _words[1:_FILL:2]
    states[states == _CLAIMED] = _ABSENT
    spares = _words[_LOCKS:_ARENA].reshape(_SPARES, 8)
    spares[spares[:, 0] != 0] = 0


def _pointer(builder: ir.IRBuilder, word: ir.Value) -> ir.Value:
    table = builder.module.globals.get(_SYMBOL) or ir.GlobalVariable(builder.module, WORD, _SYMBOL)
    return builder.gep(table, [word])


@intrinsic
def _address(_: Any, word: Any) -> Any:
    def emit(_: Any, builder: ir.IRBuilder, __: Any, values: Any) -> Any:
        return builder.ptrtoint(_pointer(builder, values[0]), WORD)

    return types.int64(types.int64), emit


@intrinsic
def _read(_: Any, word: Any) -> Any:
    def emit(_: Any, builder: ir.IRBuilder, __: Any, values: Any) -> Any:
        return builder.load_atomic(_pointer(builder, values[0]), "acquire", 8)

    return types.int64(types.int64), emit


@intrinsic
def _swap(_: Any, word: Any, old: Any, new: Any) -> Any:
    """Atomically put `new` in a word if it holds `old`, and say whether it did."""

    def emit(_: Any, builder: ir.IRBuilder, __: Any, values: Any) -> Any:
        outcome = builder.cmpxchg(_pointer(builder, values[0]), *values[1:], "seq_cst")
        return builder.extract_value(outcome, 1)

    return types.boolean(types.int64, types.int64, types.int64), emit


@inline
def _slot(key: int) -> tuple[int, bool]:
    """The word that holds a positive key and True; or the empty one that would, and False."""
    slot = 2 * (key * 0x61C8864680B583EB >> (64 - _SLOT_BITS))  # Fibonacci hashing
    while True:
        slot &= _FILL - 1
        found = _read(slot)
        if found == key or found == 0:
            return slot, found == key
        slot += 2


@inline
def find(key: int, size: int) -> Vector:
    """The vector of that key, or an empty one."""
    slot, is_there = _slot(key)
    start = _read(slot + 1) if is_there else _ABSENT
    return doubles_at(_address(start), size) if start > 0 else no_vector()


@kernel
def _claim(key: int, size: int, is_vital: bool) -> int:
    """Where this thread may write the key's vector, or 0."""
    charge = max(_LEAST_SIZE, (size + 7) & -8)
    # A vector must leave room for three like it, so that shorter ones can always follow.
    limit = (_END - _ARENA if is_vital else _END // 2) - 4 * charge
    if _read(_FILL) > limit:
        return 0
    slot, is_there = _slot(key)
    while not is_there and not _swap(slot, 0, key):
        slot, is_there = _slot(key)
    if not _swap(slot + 1, _ABSENT, _CLAIMED):
        return 0
    while True:
        fill = _read(_FILL)
        if fill > limit:
            break
        if _swap(_FILL, fill, fill + charge):
            return _ARENA + fill
    _swap(slot + 1, _CLAIMED, _ABSENT)
    return 0


@kernel
def reserve(key: int, size: int, is_vital: bool) -> Vector:
    """A piece of the arena if this thread is the one to fill it, and otherwise an empty vector.

    What saves only a little time is not vital, and gets no room once the arena is half full.
    """
    start = _claim(key, size, is_vital)
    return doubles_at(_address(start), size) if start else no_vector()


@kernel
def room_for(key: int, size: int, is_vital: bool) -> Vector:
    """What `reserve` gives, or else a new vector."""
    room = reserve(key, size, is_vital)
    return room if room.size else empty(size)


@inline
def _start(vector: Vector) -> int:
    return (np.int64(vector.ctypes.data) - _address(0)) >> 3


@inline
def _lock_of(vector: Vector) -> int:
    """The lock of the spare that a vector lies in, or 0. The next word has the spare's key."""
    offset = _start(vector) - _END
    return _LOCKS + 8 * (offset // _SPARE_SIZE) if 0 <= offset < _SPARES * _SPARE_SIZE else 0


@kernel
def publish(key: int, vector: Vector) -> None:
    """Let others find a filled vector, if it lies in the table."""
    if _ARENA <= _start(vector) < _END:
        _swap(_slot(key)[0] + 1, _CLAIMED, _start(vector))
    elif _lock_of(vector):
        _swap(_lock_of(vector) + 1, 0, key)


@kernel
def borrow(key: int, size: int) -> tuple[Vector, bool]:
    """A spare room to `give_back`, or else a new vector; and whether it holds the key's already."""
    turn = _read(_TURN)
    for attempt in range(2 * _SPARES if size <= _SPARE_SIZE else 0):
        spare = (turn + attempt) % _SPARES
        lock = _LOCKS + 8 * spare
        if (attempt >= _SPARES or _read(lock + 1) == key) and _swap(lock, 0, 1):
            held = _read(lock + 1)
            if held != key:
                _swap(lock + 1, held, 0)
                _swap(_TURN, turn, spare + 1)
            return doubles_at(_address(_END + spare * _SPARE_SIZE), size), held == key
    return empty(size), False


Tag = tuple[float, float, float]  # what decides a vector's contents, beside its key


@kernel
def borrow_tagged(key: int, size: int, tag: Tag) -> tuple[Vector, bool]:
    """As `borrow`, for contents that also depend on real numbers.

    The tag lies at the end of the whole spare, since one key can have contents of many sizes.
    """
    room, is_filled = borrow(key, max(size + 3, _SPARE_SIZE))
    is_filled = is_filled and room[-3] == tag[0] and room[-2] == tag[1] and room[-1] == tag[2]
    if not is_filled:
        room[-1] = math.nan
    return room, is_filled


@kernel
def publish_tagged(key: int, room: Vector, tag: Tag) -> None:
    room[-3], room[-2], room[-1] = tag
    publish(key, room)


@inline
def give_back(vector: Vector) -> None:
    """Once done with a vector, borrowed or not. A spare lost to an exception costs only time."""
    if _lock_of(vector):
        _swap(_lock_of(vector), 1, 0)
