"""From the grid to the points by the window's weighted sum of the nearest taps, and the transpose.

The taps of a point are two contiguous runs of the grid, about theta and about -theta. The window is
even, so the runs' weights are one polynomial at offsets t and -t; and the far point has the same
weights half a turn further on. All the rows of a batch share each pair's weights.

A sine series is odd, so its run about -theta changes sign, and so does its far point.
"""

from typing import NamedTuple

from numba import njit, prange

from ..._runtime import Shared, inline, kernel, share, threaded
from ..._runtime.memory import Indices, Matrix, Vector, clear, local, local_indices, view
from ..._runtime.packs import (
    Pack,
    add_to,
    evens,
    exact_fma,
    fma,
    load,
    lower_half,
    nearest,
    odds,
    prefetch,
    reverse,
    store,
    store_whole,
    upper_half,
)
from ..connection.entrywise import TOGETHER
from ..gauss import nodes
from ..gauss.grids import halves, list_count
from ..gauss.nodes import BLOCK_ROOM
from ..pairs import LANES, Halves, padded, pair_count, read_halves, write_halves
from .bins import bin_start
from .grid import GHOSTS, Grid
from .window import RUN, TAPS, tap_polynomials

_BLOCK = 64  # pairs at a time
_BIN = 4 * nodes.BLOCK  # pairs of nodes
NANOSECONDS_A_PAIR = 5.0
_AHEAD = 128  # pairs
_EDGES_A_PAIR = 2  # roughly, at the nodes

Runs = tuple[Pack, Pack]
Masses = tuple[float, float]


class Points(NamedTuple):
    """Any pairs, sorted into `bins`; or if that is 0, the nodes of a `rule` of `grids`.

    With no `angles`, the nodes are computed a block at a time, and `weighted` by their spacings.
    Sorted points may be two lists, as a Radau rule's are: then `near` says how many the first has.
    """

    angles: Matrix
    weights: Vector
    weighted: bool
    bins: int
    rule: int
    near: int


class _Places(NamedTuple):
    """Where a block of pairs lies on the grid."""

    offsets: Matrix  # t, and t^2
    edges: Indices  # between cells; a pair's taps straddle one


@kernel
def _locate(angles: Matrix, first: int, count: int, size: int, places: _Places) -> None:
    for k in range(0, count, LANES):
        angle, low = load(angles, (0, first + k), LANES), load(angles, (1, first + k), LANES)
        for line in range(first + k + _AHEAD, first + k + _AHEAD + LANES, 8):
            prefetch(angles[0], line)
            prefetch(angles[1], line)
        edge = nearest(angle * size)
        offset = fma(low, size, exact_fma(angle, float(size), -edge))
        store(places.offsets, (0, k), offset)
        store(places.offsets, (1, k), offset * offset)
        store_whole(places.edges, k, edge)


@inline
def _starts(grid: Grid, edge: int) -> tuple[int, int]:
    """The first cells of the runs about theta and about -theta."""
    return ((edge + 1) >> 1) + (GHOSTS - RUN // 2), grid.size - (edge >> 1) + (GHOSTS - RUN // 2)


@inline
def _prefetch(grid: Grid, edge: int, values: Matrix, k: int) -> None:
    """The first row's cells at an edge, and its values of pair k: too many streams for the CPU."""
    up, down = _starts(grid, edge)
    for turn in (0, grid.size >> 1):
        prefetch(grid.cells, up + turn)
        prefetch(grid.cells, down - turn)
    prefetch(values, k)
    prefetch(values, values.shape[1] - k)


@inline
def _runs(grid: Grid, parts: Pack, places: _Places, k: int) -> Runs:
    even, odd, offset = lower_half(parts), upper_half(parts), places.offsets[0, k]
    up, down = fma(odd, offset, even), fma(-odd, offset, even)
    # With the other parity, the taps come back to front.
    if places.edges[k] & 1:
        up, down = reverse(down), reverse(up)
    return up, -down if grid.sine else down


@inline
def _weights(grid: Grid, places: _Places, j: int, k: int) -> tuple[Runs, Runs]:
    """The runs' weights for two pairs, which share each load and hide each other's latency."""
    table = tap_polynomials()[grid.window]
    at_j = at_k = load(table, (grid.tap_degree, 0), TAPS)
    for power in range(grid.tap_degree - 1, -1, -1):
        term = load(table, (power, 0), TAPS)
        at_j = fma(at_j, places.offsets[1, j], term)
        at_k = fma(at_k, places.offsets[1, k], term)
    return _runs(grid, at_j, places, j), _runs(grid, at_k, places, k)


@inline
def _collect(
    grid: Grid, row: int, places: _Places, k: int, weights: Runs, used: Halves, parts: Matrix
) -> None:
    """The weighted sums at pair k's two points, each left as two halves."""
    up, down = _starts(grid, places.edges[k])
    for side in range(2):
        if not used[side]:
            continue
        turn = side * (grid.size >> 1)
        terms = weights[0] * load(grid.cells, (row, up + turn), RUN)
        terms = fma(weights[1], load(grid.cells, (row, down - turn), RUN), terms)
        terms = lower_half(terms) + upper_half(terms)
        store(parts, (2 * row + side, 2 * k), lower_half(terms) + upper_half(terms))


@inline
def _add_run(cells: Matrix, row: int, near: int, far: int, weights: Pack, masses: Masses) -> None:
    # Both loads come first, as a CPU takes addresses that are whole pages apart for the same.
    at_near, at_far = load(cells, (row, near), RUN), load(cells, (row, far), RUN)
    store(cells, (row, near), fma(weights, masses[0], at_near))
    store(cells, (row, far), fma(weights, masses[1], at_far))


@inline
def _deposit(
    grid: Grid, places: _Places, k: int, weights: Runs, used: Halves, values: Matrix
) -> None:
    """The transpose of `_collect`."""
    (up, down), turn = _starts(grid, places.edges[k]), grid.size >> 1
    for row in range(len(grid.cells)):
        masses = values[2 * row, k], values[2 * row + 1, k]
        if used[0] and used[1]:
            _add_run(grid.cells, row, up, up + turn, weights[0], masses)
            _add_run(grid.cells, row, down, down - turn, weights[1], masses)
        else:
            mass, shift = (masses[0], 0) if used[0] else (masses[1], turn)
            add_to(grid.cells, (row, up + shift), weights[0] * mass)
            add_to(grid.cells, (row, down - shift), weights[1] * mass)


@inline
def _list(at: Points, n: int, which: int) -> tuple[Halves, int]:
    """How many near and far points a list has, and its first column in the tables."""
    if at.bins and list_count(at.rule) == 2:
        return ((0, n - at.near), padded(at.near)) if which else ((at.near, 0), 0)
    return halves(at.rule, n, which), which * pair_count(n)


@inline
def _block_of(
    at: Points, n: int, which: int, first: int, room: Vector
) -> tuple[Matrix, Vector, int, Halves]:
    """Angles and weights that cover a list's block from `first` on, their first pair, and the
    list's numbers of points."""
    used, column = _list(at, n, which)
    if at.angles.size:
        return at.angles, at.weights, -column, used
    measure = nodes.SPACINGS if at.weighted else nodes.ANGLES_ALONE
    angles, weights = nodes.fill_block(at.rule, n, which, first, room, measure)
    return angles, weights, first, used


@kernel
def _interpolate_block(grid: Grid, at: Points, values: Matrix, which: int, start: int) -> None:
    angles, weights, origin, used = _block_of(at, values.shape[1], which, start, local(BLOCK_ROOM))
    places = _Places(local((2, _BLOCK)), local_indices(_BLOCK))
    parts = local((2 * len(values), 2 * _BLOCK), (2, TOGETHER, 2, _BLOCK))
    if not (used[0] and used[1]):
        clear(parts)
    stop = min(start + nodes.BLOCK, padded(max(used[0], used[1])))
    for first in range(start, stop, _BLOCK):
        count = min(_BLOCK, stop - first)
        _locate(angles, first - origin, count, grid.size, places)
        for j in range(count >> 1):
            if j & 3 == 0:
                edge = places.edges[2 * j] + _EDGES_A_PAIR * _AHEAD
                _prefetch(grid, edge, values, first + 2 * j + _AHEAD)
            k = j + (count >> 1)
            at_j, at_k = _weights(grid, places, j, k)
            for row in range(len(values)):
                _collect(grid, row, places, j, at_j, used, parts)
                _collect(grid, row, places, k, at_k, used, parts)
        for row in range(len(values)):
            for k in range(0, count, LANES):
                near = load(parts, (2 * row, 2 * k), 32)
                far = load(parts, (2 * row + 1, 2 * k), 32)
                near, far = evens(near) + odds(near), evens(far) + odds(far)
                if at.weighted:
                    weight = load(weights, first - origin + k, LANES)
                    near, far = near * weight, far * weight
                write_halves(values[row], used, first + k, near, -far if grid.sine else far)


@threaded
@njit(parallel=True)
def _interpolate_blocks(grid: Grid, at: Points, values: Matrix, blocks: Shared) -> None:
    for _ in prange(blocks.threads):
        for start in blocks:
            for which in range(list_count(at.rule)):
                _interpolate_block(grid, at, values, which, start)


@kernel
def interpolate(grid: Grid, at: Points, values: Matrix, threads: int) -> None:
    """From each of up to TOGETHER rows of the grid to its values at the points."""
    n = values.shape[1]
    longest = max(_list(at, n, 0)[0][0], _list(at, n, 1)[0][1])
    blocks = share(range(0, longest, nodes.BLOCK), 0.5 * NANOSECONDS_A_PAIR * values.size, threads)
    _interpolate_blocks(grid, at, values, blocks)


@kernel
def _spread_block(
    grid: Grid, at: Points, values: Matrix, which: int, start: int, low: int, high: int
) -> None:
    """The transpose of `_interpolate_block`, for those of its pairs from `low` to `high`."""
    angles, weights, origin, used = _block_of(at, values.shape[1], which, start, local(BLOCK_ROOM))
    places = _Places(local((2, _BLOCK)), local_indices(_BLOCK))
    masses = local((2 * len(values), _BLOCK), (2, TOGETHER, _BLOCK))
    stop = min(start + nodes.BLOCK, high)
    for first in range(max(start, low & -LANES), stop, _BLOCK):
        count = min(_BLOCK, padded(stop - first))
        _locate(angles, first - origin, count, grid.size, places)
        for row in range(len(values)):
            for k in range(0, count, LANES):
                near, far = read_halves(values[row], used, first + k)
                if at.weighted:
                    weight = load(weights, first - origin + k, LANES)
                    near, far = near * weight, far * weight
                store(masses, (2 * row, k), near)
                store(masses, (2 * row + 1, k), -far if grid.sine else far)
        # Neighbours share cells, and a load waits for a store that it overlaps: so take strides.
        for phase in range(8):
            k = min(8 * phase, count - 1)  # the next cells to be cleared are two bins on
            _prefetch(grid, places.edges[k] + 2 * _EDGES_A_PAIR * _BIN, values, first + k + _AHEAD)
            for j in range(phase, count, 16):
                at_j, at_k = _weights(grid, places, j, j + 8)
                if low <= first + j < high:
                    _deposit(grid, places, j, at_j, used, masses)
                if low <= first + j + 8 < high:
                    _deposit(grid, places, j + 8, at_k, used, masses)


@kernel
def _clear_bin(grid: Grid, start: int, stop: int) -> None:
    """The cells from `start` to `stop` away from either pole, on both sides of it."""
    for row in range(len(grid.cells) if start < stop else 0):
        for half in range(2):
            pole = GHOSTS + half * (grid.size >> 1)
            clear(view(grid.cells[row], pole + start, stop - start))
            clear(view(grid.cells[row], pole + (grid.size >> 1) - stop, stop - start))


@kernel
def _spread_bin(grid: Grid, at: Points, values: Matrix, index: int) -> None:
    n = values.shape[1]
    width = grid.size / (4 * at.bins) if at.bins else grid.size * _BIN / (2 * n + 1)
    # Clear the bin's cells now that they are wanted. Even bins come first, and take the borders.
    margin = -TAPS if index & 1 else TAPS
    equator = grid.size >> 2
    is_last = index == _bin_count(at, n) - 1
    stop = equator if is_last else min(equator, int((index + 1) * width) + margin)
    _clear_bin(grid, max(-GHOSTS, int(index * width) - margin), stop)
    for which in range(list_count(at.rule)):
        (near, far), column = _list(at, n, which)
        low, high = index * _BIN, min(max(near, far), (index + 1) * _BIN)
        if at.bins:
            angles = view(at.angles, column, max(near, far))
            low, high = bin_start(angles, at.bins, index), bin_start(angles, at.bins, index + 1)
        for start in range(low & -nodes.BLOCK, high if low < high else 0, nodes.BLOCK):
            _spread_block(grid, at, values, which, start, low, high)


@inline
def _bin_count(at: Points, n: int) -> int:
    return at.bins if at.bins else (n - 1) // (2 * _BIN) + 1


@threaded
@njit(parallel=True)
def _spread_bins(grid: Grid, at: Points, values: Matrix, bins: Shared) -> None:
    """For some bins that share no cells."""
    for _ in prange(bins.threads):
        for index in bins:
            _spread_bin(grid, at, values, index)


@kernel
def spread(grid: Grid, at: Points, values: Matrix, threads: int) -> None:
    """The transpose of `interpolate`."""
    nanoseconds = 0.25 * NANOSECONDS_A_PAIR * values.size + 0.1 * grid.cells.size
    for parity in range(2):
        bins = range(parity, _bin_count(at, values.shape[1]), 2)
        _spread_bins(grid, at, values, share(bins, nanoseconds, threads))
