"""Apply an operator on rows of float64 along one axis of any array.

A line is one real vector along the axis, so a complex vector is two. Lines go to the operator in
blocks: where they lie if they are already such rows, and otherwise through a buffer. Threads share
out the blocks if there are enough, and otherwise work inside each in turn.

An operator fills each row of its target, which never overlaps its source.
"""

from typing import NamedTuple

from numba import njit, prange

from .._runtime import Shared, branch, inline, kernel, share, threaded
from .._runtime.any_array import (
    AnyArray,
    are_contiguous_doubles,
    gather,
    is_contiguous,
    may_overlap,
    read_run,
    scatter,
    write_run,
)
from .._runtime.cpu import WIDTH
from .._runtime.memory import Indices, Matrix, clear, copy, doubles_at, local_indices, scratch, view
from .._runtime.packs import evens, interleave, load_clipped, odds, store_clipped
from .._runtime.references import AnyOperator, apply

_COMPLEX_WIDTH = 2 * WIDTH
_MOST_LINES = 64  # that are copied side by side
_LARGEST_BLOCK = 1 << 22  # entries, if rows ask to be together
_STRETCH = 4096  # entries of each that a thread copies at a time


class _Side(NamedTuple):
    """An array, and the length to which its lines are cut or padded as rows."""

    array: AnyArray
    axis: int
    length: int
    buffered: bool
    first_axis_fastest: bool
    end_to_end: bool  # if so on both sides, a block is copied as one long vector


@kernel
def line_count(array: AnyArray, axis: int) -> int:
    """The number of real vectors along `axis`."""
    count = array.parts
    for other in range(array.ndim):
        count *= 1 if other == axis else array.shape[other]
    return count


@kernel
def _is_end_to_end(array: AnyArray, axis: int, length: int) -> bool:
    """Whether the vectors are the rows of a C-contiguous matrix with `length` columns."""
    for later in range(axis + 1, array.ndim):
        if array.shape[later] > 1:
            return False
    return array.shape[axis] == length and is_contiguous(array)


@kernel
def _find_lines(side: _Side, first: int, addresses: Indices) -> None:
    """The addresses of the lines from `first` on."""
    array = side.array
    address = stride = run = 0  # a run is the vectors along the fastest of the other axes
    for row in range(0, addresses.size, array.parts):
        if run == 0:
            address = array.address
            rest = (first + row) >> (array.parts - 1)
            for step in range(array.ndim):
                other = step if side.first_axis_fastest else array.ndim - 1 - step
                if other != side.axis:
                    rest, index = divmod(rest, array.shape[other])
                    address += index * array.strides[other]
                    if run == 0:
                        run, stride = array.shape[other] - index, array.strides[other]
        addresses[row + array.parts - 1] = address + array.width
        addresses[row] = address
        address += stride
        run -= 1


@kernel
def _copy_runs(
    array: AnyArray, addresses: Indices, rows: Matrix, start: int, stop: int, outward: bool
) -> None:
    """Like `_copy_entries`, for vectors whose entries are neighbours."""
    width = array.width
    for row in range(0, addresses.size, array.parts):
        real, imaginary = rows[row], rows[row + array.parts - 1]
        for j in range(start, stop, WIDTH):
            address = addresses[row] + j * width * array.parts
            count = (stop - j) * array.parts
            if array.parts == 1 and outward:
                write_run(address, count, width, load_clipped(real, j, WIDTH))
            elif array.parts == 1:
                store_clipped(real, j, read_run(address, count, width, WIDTH))
            elif outward:
                write_run(
                    address,
                    count,
                    width,
                    interleave(load_clipped(real, j, WIDTH), load_clipped(imaginary, j, WIDTH)),
                )
            else:
                numbers = read_run(address, count, width, _COMPLEX_WIDTH)
                store_clipped(real, j, evens(numbers))
                store_clipped(imaginary, j, odds(numbers))


@kernel
def _copy_entries(
    array: AnyArray,
    axis: int,
    addresses: Indices,
    rows: Matrix,
    start: int,
    stop: int,
    outward: bool,
) -> None:
    """Copy these entries of the lines at `addresses`, to `rows` or outward from them."""
    count = addresses.size
    stride, width = array.strides[axis], array.width
    # Lines that are woven together advance side by side, so that each cache line is fetched once.
    woven = count > 2 and max(16, abs(addresses[count - 1] - addresses[count - 2])) < abs(stride)
    tile = 8 if woven else stop - start
    for begin in range(start, stop, tile):
        end = min(begin + tile, stop)
        whole = end - ((end - begin) & 3)
        for row in range(count):
            line = rows[row]
            address = addresses[row]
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


@threaded
@njit(parallel=True)
def _copy_stretches(
    side: _Side, addresses: Indices, rows: Matrix, outward: bool, stretches: Shared
) -> None:
    item = side.array.width * side.array.parts
    for _ in prange(stretches.threads):
        for start in stretches:
            stop = min(start + _STRETCH, stretches.stop)
            if side.end_to_end or side.array.strides[side.axis] == item:
                _copy_runs(side.array, addresses, rows, start, stop, outward)
            else:
                _copy_entries(side.array, side.axis, addresses, rows, start, stop, outward)


@branch()
def _copy(side: _Side, first: int, rows: Matrix, outward: bool, threads: int) -> None:
    """Copy the lines from `first` on, to `rows` or outward from them."""
    length = side.array.shape[side.axis]
    if not outward:  # outward, the entries past the end of a row are zeros
        length = min(length, side.length)
    if side.end_to_end:
        length = rows.size // side.array.parts
        rows = view(rows, 0, (side.array.parts, length))
    for done in range(0, len(rows), _MOST_LINES):
        addresses = local_indices(min(_MOST_LINES, len(rows) - done), _MOST_LINES)
        _find_lines(side, first + done, addresses)
        some = view(rows, done * rows.shape[1], (addresses.size, rows.shape[1]))
        stretches = share(range(0, length, _STRETCH), 1.0 * some.size, threads)
        _copy_stretches(side, addresses, some, outward, stretches)


@inline
def _rows(side: _Side, first: int, count: int, buffer: Matrix) -> Matrix:
    if side.buffered:
        return view(buffer, 0, (count, side.length))
    return doubles_at(side.array.address + 8 * first * side.length, (count, side.length))


@kernel
def _apply_to_block(
    operator: AnyOperator,
    source: _Side,
    target: _Side,
    first: int,
    count: int,
    inputs: Matrix,
    outputs: Matrix,
    threads: int,
) -> None:
    taken, made = _rows(source, first, count, inputs), _rows(target, first, count, outputs)
    if source.buffered:
        _copy(source, first, taken, False, threads)
    apply(operator, taken, made, threads)
    if target.buffered:
        _copy(target, first, made, True, threads)


@threaded
@njit(parallel=True)
def _apply_to_blocks(
    operator: AnyOperator, source: _Side, target: _Side, inside: int, blocks: Shared
) -> None:
    """The loop over a batch. Each block has `inside` threads of its own."""
    for _ in prange(blocks.threads):
        inputs = scratch((blocks.step * source.buffered, source.length))
        outputs = scratch((blocks.step * target.buffered, target.length))
        if source.array.shape[source.axis] < source.length:
            clear(inputs)
        for first in blocks:
            count = min(blocks.step, blocks.stop - first)
            _apply_to_block(operator, source, target, first, count, inputs, outputs, inside)


@kernel
def add_to_lines(array: AnyArray, axis: int, terms: Matrix) -> None:
    """Add each row of terms to the start of its line. The lines are in C order."""
    side, lines = _Side(array, axis, 0, False, False, False), line_count(array, axis)
    for first in range(0, lines, _MOST_LINES):
        addresses = local_indices(min(_MOST_LINES, lines - first), _MOST_LINES)
        _find_lines(side, first, addresses)
        for row in range(addresses.size):
            for j in range(terms.shape[1]):
                address = addresses[row] + j * array.strides[axis]
                entry = gather(address, 0, array.width, 1) + terms[first + row, j]
                scatter(address, 0, array.width, entry)


@inline
def coincide(a: AnyArray, b: AnyArray) -> bool:
    """Whether each line of one array lies just where that line of the other does."""
    same = a.address == b.address and a.width == b.width
    for axis in range(a.ndim):
        same &= a.strides[axis] == b.strides[axis] and a.shape[axis] == b.shape[axis]
    return same


@inline
def _block_size(source: AnyArray, axis: int, length: int, buffered: bool, each: int) -> int:
    """Lines at a time, where each thread has `each` of them.

    For short lines the threads have no say, since a product rounds as its rows are grouped.
    """
    if length <= 2048:  # enough to pay for the calls, and for reading a dense matrix
        return max(32, (2048 if buffered else 16384) // length & -16)
    if length <= 1 << 18 and abs(source.strides[axis]) > 16:  # enough to use whole cache lines
        return 8
    # Rows share their set-up, as many as the cache has room for.
    sharing = 8 if length <= 8192 else 4 if length <= 1 << 18 else 0
    return max(min(sharing, each) & -4, source.parts)


@branch("batch", "legvander")
def _in_blocks(
    operator: AnyOperator,
    source: AnyArray,
    target: AnyArray,
    axis: int,
    lengths: tuple[int, int],
    nanoseconds_a_line: float,
    threads: int,
    sharing: int,
) -> None:
    lines, longest = line_count(source, axis), max(lengths[0], lengths[1])
    overlap = may_overlap(source, target)
    rows_in = _is_end_to_end(source, axis, lengths[0])
    rows_out = _is_end_to_end(target, axis, lengths[1])
    copy_in = overlap or not (rows_in and source.width == 8 and source.parts == 1)
    copy_out = not (rows_out and target.width == 8 and target.parts == 1)
    for other in range(target.ndim):
        if target.strides[other] == 0 and target.shape[other] > 1:
            raise ValueError("out must not be a broadcast array, whose entries share memory")

    # Take the lines in the order of the source's memory, unless rows that stay put fix the order.
    end_to_end = rows_in and rows_out
    fortran = abs(source.strides[0]) < abs(source.strides[source.ndim - 1])
    fortran &= copy_in and copy_out and not end_to_end
    taken = _Side(source, axis, lengths[0], copy_in, fortran, end_to_end)
    made = _Side(target, axis, lengths[1], copy_out, fortran, end_to_end)
    block = _block_size(source, axis, longest, copy_in or copy_out, lines // threads)
    block = min(lines, max(block, min(sharing, _LARGEST_BLOCK // longest) & -4))
    if overlap and not coincide(source, target):
        block = lines  # all is read before anything is written
    blocks = (lines + block - 1) // block
    # Sharing blocks leaves threads idle in the last round, and multiplies the working memory.
    even = blocks % threads == 0 or blocks >= 8 * threads
    across = threads if blocks > 1 and longest <= (1 << 20 if even else 1 << 13) else 1
    if across > 1:  # an empty block loads the kernels on this thread, where Ctrl-C can reach
        nothing = doubles_at(0, (0, 0))
        _apply_to_block(operator, taken, made, 0, 0, nothing, nothing, 1)
    shared = share(range(0, lines, block), nanoseconds_a_line * lines, across)
    _apply_to_blocks(operator, taken, made, threads if across == 1 else 1, shared)


@threaded
@njit(parallel=True)
def _resize(source: Matrix, target: Matrix, stretches: Shared) -> None:
    """Copy one row to another, cut or padded with zeros."""
    for _ in prange(stretches.threads):
        for start in stretches:
            stretch = view(target, start, min(_STRETCH, target.size - start))
            given = max(0, min(stretch.size, source.size - start))
            copy(view(source, start, given), stretch)
            clear(view(stretch, given, stretch.size - given))


@branch()
def _through_buffers(
    operator: AnyOperator,
    given: Matrix,
    wanted: Matrix,
    lengths: tuple[int, int],
    overlap: bool,
    threads: int,
) -> None:
    """One row, as in the 3/2 rule. It is spared the wait for `_in_blocks` to compile."""
    taken, made = given, wanted
    if overlap or given.size != lengths[0]:
        taken = scratch((1, lengths[0]))
        _resize(given, taken, share(range(0, taken.size, _STRETCH), 1.0 * taken.size, threads))
    if wanted.size != lengths[1]:
        made = scratch((1, lengths[1]))
    apply(operator, taken, made, threads)
    if wanted.size != lengths[1]:
        _resize(made, wanted, share(range(0, wanted.size, _STRETCH), 1.0 * wanted.size, threads))


@kernel
def for_each_line(
    operator: AnyOperator,
    source: AnyArray,
    target: AnyArray,
    axis: int,
    lengths: tuple[int, int],
    nanoseconds_a_line: float,
    threads: int,
    sharing: int = 0,
) -> None:
    """Apply `operator`, which takes and makes rows of `lengths`, to every line.

    It may ask for `sharing` rows at a time or more.
    """
    lines = line_count(source, axis)
    if lines == 1 and are_contiguous_doubles(source, target):
        given = doubles_at(source.address, (1, source.shape[axis]))
        wanted = doubles_at(target.address, (1, target.shape[axis]))
        overlap = may_overlap(source, target)
        if given.size == lengths[0] and wanted.size == lengths[1] and not overlap:
            apply(operator, given, wanted, threads)
        else:
            _through_buffers(operator, given, wanted, lengths, overlap, threads)
    elif lines:
        _in_blocks(operator, source, target, axis, lengths, nanoseconds_a_line, threads, sharing)
