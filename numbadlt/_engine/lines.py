"""Apply an operator on rows of float64 along one axis of any array.

A line is one real vector along the axis, so a complex vector is two. Lines go to the operator in
blocks: where they lie if they are already such rows, and otherwise through a buffer. Threads share
out the blocks if there are enough, and otherwise work inside each in turn.
"""

from typing import Annotated, Any, NamedTuple

from .._runtime.closures import ClosureType, invoke
from .._runtime.erased import AnyArray, gather, matrix_at, may_overlap, scatter
from .._runtime.jit import branch, inline, kernel
from .._runtime.memory import Matrix, clear, scratch, view
from .._runtime.simd import item, load_clipped, store_clipped
from .._runtime.threads import spread

# (source, target, threads): fill each row of `target`. The two never overlap.
Operator = Annotated[Any, ClosureType(Matrix, Matrix, int)]

_BLOCK_ITEMS = 1 << 14  # so that a block and its result stay in the second cache
_MOST_ROWS = 64


class _Side(NamedTuple):
    """An array, and the length to which its lines are cut or padded as rows."""

    array: AnyArray
    axis: int
    length: int
    buffered: bool
    first_axis_fastest: bool


@kernel
def line_count(array: AnyArray, axis: int) -> int:
    """The number of real vectors along `axis`."""
    count = array.parts
    for other in range(array.ndim):
        count *= 1 if other == axis else array.shape[other]
    return count


@kernel
def _is_rows(array: AnyArray, axis: int, length: int) -> bool:
    """Whether the lines are the rows of a C-contiguous float64 matrix with `length` columns."""
    stride = 8
    for other in range(array.ndim - 1, -1, -1):
        if array.shape[other] > 1 and (other > axis or array.strides[other] != stride):
            return False
        stride *= array.shape[other]
    is_double = array.width == 8 and array.parts == 1 and array.address & 7 == 0
    return is_double and array.shape[axis] == length


@inline
def _line_address(side: _Side, line: int) -> int:
    array = side.array
    address, rest = (
        array.address + (line & (array.parts - 1)) * array.width,
        line >> (array.parts - 1),
    )
    for step in range(array.ndim):
        other = step if side.first_axis_fastest else array.ndim - 1 - step
        if other != side.axis:
            address += rest % array.shape[other] * array.strides[other]
            rest //= array.shape[other]
    return address


@branch
def _copy(start: int, stop: int, side: _Side, first: int, rows: Matrix, outward: bool) -> None:
    """Copy items `start` to `stop` of the lines from `first` on, to `rows` or outward from them."""
    count, stride, width = len(rows), side.array.strides[side.axis], side.array.width
    addresses = scratch(count, 64)
    for row in range(count):
        addresses[row] = _line_address(side, first + row)
    # Lines that are woven together advance side by side, so that each cache line is fetched once.
    woven = count > 2 and abs(addresses[count - 1] - addresses[count - 2]) < abs(stride)
    tile = 8 if woven else max(stop - start, 1)
    for begin in range(start, stop, tile):
        end = min(begin + tile, stop)
        whole = end - ((end - begin) & 3)
        for row in range(count):
            line, address = view(rows, row * side.length, side.length), int(item(addresses, row))
            for j in range(begin, whole, 4):
                if outward:
                    scatter(address + j * stride, stride, width, load_clipped(line, j, 4))
                else:
                    store_clipped(line, j, gather(address + j * stride, stride, width, 4))
            for j in range(whole, end):
                if outward:
                    scatter(address + j * stride, stride, width, load_clipped(line, j, 1))
                else:
                    store_clipped(line, j, gather(address + j * stride, stride, width, 1))


@inline
def _rows(side: _Side, first: int, count: int, buffer: Matrix) -> Matrix:
    if side.buffered:
        return view(buffer, 0, (count, side.length))
    return matrix_at(side.array.address + 8 * first * side.length, (count, side.length))


@kernel
def _run_blocks(
    start: int,
    stop: int,
    operator: Operator,
    source: _Side,
    target: _Side,
    block: int,
    lines: int,
    threads: int,
) -> None:
    inputs = scratch((block * source.buffered, source.length), 1024)
    outputs = scratch((block * target.buffered, target.length), 1024)
    given = min(source.array.shape[source.axis], source.length)
    if given < source.length:
        clear(inputs)
    for first in range(start * block, stop * block, block):
        count = min(block, lines - first)
        taken, made = _rows(source, first, count, inputs), _rows(target, first, count, outputs)
        if source.buffered:
            spread((_copy, source, first, taken, False), given, 1.0 * count, threads)
        invoke(operator, taken, made, threads)
        if target.buffered:
            wanted = target.array.shape[target.axis]
            spread((_copy, target, first, made, True), wanted, 1.0 * count, threads)


@inline
def _coincide(a: AnyArray, b: AnyArray) -> bool:
    """Whether each line of one array lies just where that line of the other does."""
    same = a.address == b.address and a.width == b.width
    for axis in range(a.ndim):
        same &= a.strides[axis] == b.strides[axis] and a.shape[axis] == b.shape[axis]
    return same


@kernel
def along_axis(
    operator: Operator,
    source: AnyArray,
    target: AnyArray,
    axis: int,
    lengths: tuple[int, int],
    nanoseconds_a_line: float,
    threads: int,
) -> None:
    """Apply `operator`, which takes and makes rows of `lengths`, to every line."""
    lines, longest = line_count(source, axis), max(lengths[0], lengths[1])
    overlap = may_overlap(source, target)
    if (
        lines == 1
        and not overlap
        and _is_rows(source, axis, lengths[0])
        and _is_rows(target, axis, lengths[1])
    ):
        invoke(
            operator,
            matrix_at(source.address, (1, lengths[0])),
            matrix_at(target.address, (1, lengths[1])),
            threads,
        )
        return
    for other in range(target.ndim if lines else 0):
        if target.strides[other] == 0 and target.shape[other] > 1:
            raise ValueError("out must not be a broadcast array, whose entries share memory")
    fortran = abs(source.strides[0]) < abs(source.strides[source.ndim - 1])
    taken = _Side(
        source, axis, lengths[0], overlap or not _is_rows(source, axis, lengths[0]), fortran
    )
    made = _Side(target, axis, lengths[1], not _is_rows(target, axis, lengths[1]), fortran)
    if not (taken.buffered and made.buffered):  # rows that stay where they are fix the order
        taken = _Side(source, axis, taken.length, taken.buffered, False)
        made = _Side(target, axis, made.length, made.buffered, False)

    # Blocks depend on the sizes alone, so that the threads do not change the rounding.
    block = max(
        min(_MOST_ROWS, _BLOCK_ITEMS // longest) & -4, 32 if longest <= 2048 else source.parts
    )
    if lines < block or (overlap and not _coincide(source, target)):
        block = max(lines, 1)  # all is read before anything is written
    blocks = (lines + block - 1) // block
    # Sharing blocks leaves threads idle in the last round, and multiplies the working memory.
    even = blocks % threads == 0 or blocks >= 8 * threads
    if blocks > 1 and longest <= (1 << 20 if even else 1 << 13):
        stage = (_run_blocks, operator, taken, made, block, lines, 1)
        spread(stage, blocks, nanoseconds_a_line * block, threads)
    else:
        _run_blocks(0, blocks, operator, taken, made, block, lines, threads)
