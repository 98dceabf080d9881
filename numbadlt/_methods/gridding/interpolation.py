"""Between the grid and the points: the window's weighted sum of the nearest taps, and its transpose.

The taps of a point are two contiguous runs of the grid, about theta and about -theta. The window is
even, so the runs' weights are one polynomial at offsets t and -t; and the far point has the same
weights half a turn further on. All the rows of a batch share each block of weights.
"""

from typing import NamedTuple

from numba import njit, prange

from ..._runtime import Shared, inline, kernel, share, threaded
from ..._runtime.cpu import WIDTH
from ..._runtime.memory import IndexMatrix, Matrix, Vector, clear, local, local_indices, view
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
    reverse,
    store,
    store_whole,
    upper_half,
)
from ..gauss import nodes
from ..gauss.nodes import BLOCK_ROOM
from ..pairs import LANES, pair_count, read_pairs, write_pairs
from .bins import bin_start
from .grid import GHOSTS, Grid
from .window import RUN, TAPS, tap_polynomials

_BLOCK = 64  # pairs at a time
_BIN = 4 * nodes.BLOCK  # pairs of Gauss nodes
_STRETCH = 8192  # cells to clear at a time
NANOSECONDS_A_PAIR = 8.0
_TOGETHER = WIDTH // 2  # pairs whose weights the registers hold
_UP, _DOWN, _PARITY = range(3)


class Points(NamedTuple):
    """Any pairs, sorted into `bins`; or if that is 0, the Gauss nodes.

    With no `angles`, the nodes and their weights are computed a block at a time.
    """

    angles: Matrix
    weights: Vector
    weighted: bool
    bins: int


class _Taps(NamedTuple):
    """For a block of pairs: where the two runs start, and their weights."""

    starts: IndexMatrix
    weights: Matrix


@inline
def _store_runs(taps: _Taps, k: int, parts: Pack, offset: float) -> None:
    even, odd = lower_half(parts), upper_half(parts)
    up, down = fma(odd, offset, even), fma(-odd, offset, even)
    if taps.starts[_PARITY, k]:  # then the taps come back to front
        up, down = reverse(down), reverse(up)
    store(taps.weights, (k, 0), up)
    store(taps.weights, (k, RUN), down)


@kernel
def _find_taps(grid: Grid, angles: Matrix, first: int, count: int, taps: _Taps) -> None:
    offsets, squares = local(_BLOCK, _BLOCK), local(_BLOCK, _BLOCK)
    for k in range(0, count, LANES):
        angle, low = load(angles, (0, first + k), LANES), load(angles, (1, first + k), LANES)
        edge = nearest(angle * grid.size)  # the taps straddle this edge between cells
        offset = fma(low, grid.size, exact_fma(angle, grid.size, -edge))
        half_edge = nearest(fma(edge, 0.5, 0.25))
        parity = half_edge * 2.0 - edge
        store(offsets, k, offset)
        store(squares, k, offset * offset)
        store_whole(taps.starts, (_PARITY, k), parity)
        store_whole(taps.starts, (_UP, k), half_edge + (GHOSTS - RUN // 2))
        store_whole(taps.starts, (_DOWN, k), parity - half_edge + (grid.size + GHOSTS - RUN // 2))

    table = tap_polynomials()[grid.window]
    for k in range(0, count, _TOGETHER):
        a = b = c = d = load(table, (grid.tap_degree, 0), TAPS)
        for power in range(grid.tap_degree - 1, -1, -1):
            term = load(table, (power, 0), TAPS)
            a, b = fma(a, squares[k], term), fma(b, squares[k + 1], term)
            if _TOGETHER == 4:
                c, d = fma(c, squares[k + 2], term), fma(d, squares[k + 3], term)
        _store_runs(taps, k, a, offsets[k])
        _store_runs(taps, k + 1, b, offsets[k + 1])
        if _TOGETHER == 4:
            _store_runs(taps, k + 2, c, offsets[k + 2])
            _store_runs(taps, k + 3, d, offsets[k + 3])


@inline
def _rule(at: Points, n: int, first: int, room: Vector) -> tuple[Matrix, Vector, int]:
    """Angles and weights that cover the block of nodes from `first` on, and their first pair."""
    if at.angles.size:
        return at.angles, at.weights, 0
    angles, weights = nodes.fill_block(n, first, room, at.weighted)
    return angles, weights, first


@kernel
def _interpolate_block(grid: Grid, at: Points, values: Matrix, start: int) -> None:
    n = values.shape[1]
    angles, weights, origin = _rule(at, n, start, local(BLOCK_ROOM, BLOCK_ROOM))
    taps = _Taps(local_indices((3, _BLOCK), 192), local((_BLOCK, TAPS), 1024))
    halves = local((2, 2 * _BLOCK), 256)  # of each point's sum
    stop = min(start + nodes.BLOCK, pair_count(n))
    for first in range(start, stop, _BLOCK):
        count = min(_BLOCK, stop - first)
        _find_taps(grid, angles, first - origin, count, taps)
        for row in range(len(values)):
            cells = grid.cells[row]
            for k in range(count):
                up, down = load(taps.weights, (k, 0), RUN), load(taps.weights, (k, RUN), RUN)
                for side in range(2):
                    turn = side * (grid.size >> 1)
                    terms = up * load(cells, taps.starts[_UP, k] + turn, RUN)
                    terms = fma(down, load(cells, taps.starts[_DOWN, k] - turn, RUN), terms)
                    terms = lower_half(terms) + upper_half(terms)
                    store(halves, (side, 2 * k), lower_half(terms) + upper_half(terms))
            for k in range(0, count, LANES):
                near, far = load(halves, (0, 2 * k), 32), load(halves, (1, 2 * k), 32)
                near, far = evens(near) + odds(near), evens(far) + odds(far)
                if at.weighted:
                    weight = load(weights, first - origin + k, LANES)
                    near, far = near * weight, far * weight
                write_pairs(values[row], first + k, near, far)


@threaded
@njit(parallel=True)
def _interpolate_blocks(grid: Grid, at: Points, values: Matrix, blocks: Shared) -> None:
    for _ in prange(blocks.threads):
        for start in blocks:
            _interpolate_block(grid, at, values, start)


@kernel
def interpolate(grid: Grid, at: Points, values: Matrix, threads: int) -> None:
    """From each row of the grid to its values at the points."""
    blocks = share(
        nodes.blocks_of(values.shape[1]), 0.5 * NANOSECONDS_A_PAIR * values.size, threads
    )
    _interpolate_blocks(grid, at, values, blocks)


@kernel
def _spread_block(grid: Grid, at: Points, values: Matrix, start: int, low: int, high: int) -> None:
    """The transpose of `_interpolate_block`, for those of its pairs from `low` to `high`."""
    angles, weights, origin = _rule(at, values.shape[1], start, local(BLOCK_ROOM, BLOCK_ROOM))
    taps = _Taps(local_indices((3, _BLOCK), 192), local((_BLOCK, TAPS), 1024))
    masses = local((2, _BLOCK), 128)
    stop = min(start + nodes.BLOCK, high)
    for first in range(max(start, low & -LANES), stop, _BLOCK):
        count = min(_BLOCK, stop - first)
        padded = (count + LANES - 1) & -LANES
        _find_taps(grid, angles, first - origin, padded, taps)
        for row in range(len(values)):
            for k in range(0, padded, LANES):
                near, far = read_pairs(values[row], first + k)
                if at.weighted:
                    weight = load(weights, first - origin + k, LANES)
                    near, far = near * weight, far * weight
                store(masses, (0, k), near)
                store(masses, (1, k), far)
            # Neighbours share cells, and a load waits for a store that it overlaps: keep apart.
            cells, skipped = grid.cells[row], max(0, low - first)
            for phase in range(skipped, skipped + RUN):
                for k in range(phase, count, RUN):
                    up, down = load(taps.weights, (k, 0), RUN), load(taps.weights, (k, RUN), RUN)
                    up_at, down_at = taps.starts[_UP, k], taps.starts[_DOWN, k]
                    for side in range(2):
                        turn, mass = side * (grid.size >> 1), masses[side, k]
                        add_to(cells, up_at + turn, up * mass)
                        add_to(cells, down_at - turn, down * mass)


@threaded
@njit(parallel=True)
def _spread_bins(grid: Grid, at: Points, values: Matrix, bins: Shared) -> None:
    """For some bins that share no cells."""
    pairs = (values.shape[1] + 1) >> 1
    for _ in prange(bins.threads):
        for index in bins:
            low, high = _pairs_in(at, pairs, index)
            for start in range(low & -nodes.BLOCK, high, nodes.BLOCK):
                _spread_block(grid, at, values, start, low, high)


@kernel
def _pairs_in(at: Points, pairs: int, index: int) -> tuple[int, int]:
    if at.bins:
        return bin_start(at.angles, pairs, at.bins, index), bin_start(
            at.angles, pairs, at.bins, index + 1
        )
    return index * _BIN, min(pairs, (index + 1) * _BIN)


@threaded
@njit(parallel=True)
def _clear(cells: Matrix, stretches: Shared) -> None:
    for _ in prange(stretches.threads):
        for first in stretches:
            clear(view(cells, first, min(_STRETCH, cells.size - first)))


@kernel
def spread(grid: Grid, at: Points, values: Matrix, threads: int) -> None:
    """The transpose of `interpolate`."""
    _clear(grid.cells, share(range(0, grid.cells.size, _STRETCH), 0.2 * grid.cells.size, threads))
    bins = at.bins if at.bins else (values.shape[1] - 1) // (2 * _BIN) + 1
    for parity in range(2):
        nanoseconds = 0.25 * NANOSECONDS_A_PAIR * values.size
        _spread_bins(grid, at, values, share(range(parity, bins, 2), nanoseconds, threads))
