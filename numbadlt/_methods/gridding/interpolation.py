"""A Chebyshev series at any pairs of points in O(n log n), by gridding, and the transpose.

Divide the coefficients by a window's Fourier transform, evaluate them on the finer grid
theta_j = (j + 1/2) pi / G, and take the window's weighted sum of the taps nearest each point.

`four_step` keeps the even j at +theta_j and the odd j at -theta_j. So the taps of a point are two
contiguous runs, about theta and about -theta. The window is even, so the runs' weights are one
polynomial at offsets t and -t; and the far point has the same weights half a turn further on.
"""

from typing import NamedTuple

from numba import njit, prange

from ..._runtime import Shared, inline, kernel, share, threaded
from ..._runtime.memory import IndexMatrix, Matrix, Vector, clear, empty, local, local_indices, view
from ..._runtime.packs import (
    Pack,
    add_to,
    evens,
    exact_fma,
    floor,
    fma,
    load,
    lower_half,
    odds,
    reverse,
    store,
    store_whole,
    upper_half,
)
from ..fourier import four_step
from ..pairs import LANES, read_pairs, write_pairs
from .bins import bin_count, bin_start
from .window import RUN, TAPS, cheapest, correct, least_grid, tap_polynomials

Runs = tuple[Pack, Pack]

_GHOSTS = 8  # copies of the grid's other end, on each side
_BLOCK = 32  # pairs at a time
_STRETCH = 8192  # cells to clear at a time
_NANOSECONDS_A_PAIR = 25.0


class _Grid(NamedTuple):
    """`cells` has `size` values between its ghosts."""

    cells: Vector
    size: int
    window: int
    tap_degree: int


class _Places(NamedTuple):
    """Where a block of pairs lies on the grid."""

    offsets: Matrix  # t, and t^2
    taps: IndexMatrix  # the first tap's parity, and where the two runs start


_PARITY, _UP, _DOWN = range(3)


@kernel
def _locate(angles: Matrix, first: int, count: int, size: int, places: _Places) -> None:
    for k in range(0, count, LANES):
        angle, low = load(angles, (0, first + k), LANES), load(angles, (1, first + k), LANES)
        edge = floor(fma(angle, size, 0.5))  # the taps straddle this edge between cells
        offset = fma(low, size, exact_fma(angle, size, -edge))
        half_edge = floor(fma(edge, 0.5, 0.5))
        parity = half_edge * 2.0 - edge
        store(places.offsets, (0, k), offset)
        store(places.offsets, (1, k), offset * offset)
        store_whole(places.taps, (_PARITY, k), parity)
        store_whole(places.taps, (_UP, k), half_edge + (_GHOSTS - RUN // 2))
        store_whole(places.taps, (_DOWN, k), parity - half_edge + (size + _GHOSTS - RUN // 2))


@inline
def _runs(parts: Pack, offset: float) -> Runs:
    even, odd = lower_half(parts), upper_half(parts)
    return fma(odd, offset, even), fma(-odd, offset, even)


@inline
def _weights(grid: _Grid, places: _Places, j: int, k: int) -> tuple[Runs, Runs]:
    """The runs' weights for two pairs, which share each load and hide each other's latency."""
    parity = places.taps[_PARITY, j]
    at_j = at_k = load(tap_polynomials(), (grid.window, parity, grid.tap_degree, 0), TAPS)
    for power in range(grid.tap_degree - 1, -1, -1):
        term = load(tap_polynomials(), (grid.window, parity, power, 0), TAPS)
        at_j = fma(at_j, places.offsets[1, j], term)
        at_k = fma(at_k, places.offsets[1, k], term)
    up, down = _runs(at_k, places.offsets[0, k])
    if places.taps[_PARITY, k] != parity:  # the other parity has the taps back to front
        up, down = reverse(down), reverse(up)
    return _runs(at_j, places.offsets[0, j]), (up, down)


@inline
def _collect(grid: _Grid, places: _Places, k: int, weights: Runs, halves: Matrix) -> None:
    """The weighted sums at pair k's two points, each left as two halves."""
    up, down = places.taps[_UP, k], places.taps[_DOWN, k]
    for side in range(2):
        turn = side * (grid.size >> 1)
        terms = weights[0] * load(grid.cells, up + turn, RUN)
        terms = fma(weights[1], load(grid.cells, down - turn, RUN), terms)
        terms = lower_half(terms) + upper_half(terms)
        store(halves, (side, 2 * k), lower_half(terms) + upper_half(terms))


@inline
def _deposit(grid: _Grid, places: _Places, k: int, weights: Runs, masses: Matrix) -> None:
    """The transpose of `_collect`."""
    up, down = places.taps[_UP, k], places.taps[_DOWN, k]
    for side in range(2):
        turn = side * (grid.size >> 1)
        add_to(grid.cells, up + turn, weights[0] * masses[side, k])
        add_to(grid.cells, down - turn, weights[1] * masses[side, k])


@kernel
def _interpolate_block(grid: _Grid, angles: Matrix, first: int, values: Vector) -> None:
    places = _Places(local((2, _BLOCK), 64), local_indices((3, _BLOCK), 96))
    halves = local((2, 2 * _BLOCK), 128)
    count = min(_BLOCK, angles.shape[1] - first)
    _locate(angles, first, count, grid.size, places)
    for j in range(count >> 1):
        k = j + (count >> 1)
        at_j, at_k = _weights(grid, places, j, k)
        _collect(grid, places, j, at_j, halves)
        _collect(grid, places, k, at_k, halves)
    for k in range(0, count, LANES):
        near, far = load(halves, (0, 2 * k), 32), load(halves, (1, 2 * k), 32)
        write_pairs(values, first + k, evens(near) + odds(near), evens(far) + odds(far))


@threaded
@njit(parallel=True)
def _interpolate(grid: _Grid, angles: Matrix, values: Vector, blocks: Shared) -> None:
    """From the grid to the values at the points."""
    for _ in prange(blocks.threads):
        for first in blocks:
            _interpolate_block(grid, angles, first, values)


@kernel
def _spread_pairs(grid: _Grid, angles: Matrix, low: int, high: int, values: Vector) -> None:
    places = _Places(local((2, _BLOCK), 64), local_indices((3, _BLOCK), 96))
    masses = local((2, _BLOCK), 64)
    for first in range(low & -LANES, high, _BLOCK):
        count = min(_BLOCK, (high - first + LANES - 1) & -LANES)
        _locate(angles, first, count, grid.size, places)
        for k in range(0, count, LANES):
            near, far = read_pairs(values, first + k)
            store(masses, (0, k), near)
            store(masses, (1, k), far)
        # Neighbours share cells, and a load waits for a store that it overlaps: keep apart.
        for j in range(count >> 1):
            k = j + (count >> 1)
            at_j, at_k = _weights(grid, places, j, k)
            if low <= first + j < high:
                _deposit(grid, places, j, at_j, masses)
            if low <= first + k < high:
                _deposit(grid, places, k, at_k, masses)


@threaded
@njit(parallel=True)
def _spread(grid: _Grid, angles: Matrix, values: Vector, bins: int, chosen: Shared) -> None:
    """The transpose of `_interpolate`, for some bins that share no cells."""
    pairs = (values.size + 1) >> 1
    for _ in prange(chosen.threads):
        for index in chosen:
            low, high = (
                bin_start(angles, pairs, bins, index),
                bin_start(angles, pairs, bins, index + 1),
            )
            _spread_pairs(grid, angles, low, high, values)


@threaded
@njit(parallel=True)
def _clear(cells: Vector, stretches: Shared) -> None:
    for _ in prange(stretches.threads):
        for first in stretches:
            clear(view(cells, first, min(_STRETCH, cells.size - first)))


@kernel
def evaluate(
    source: Vector, target: Vector, angles: Matrix, transposed: bool, tol: float, threads: int
) -> None:
    """From coefficients to values, with an error below tol times their 1-norm; or the transpose.

    The transpose needs the pairs sorted into `bins`.
    """
    degrees = target.size if transposed else source.size
    pairs = angles.shape[1]
    window = cheapest(tol)
    rows, columns = four_step.shape(least_grid(window, degrees), False)
    size = rows * columns
    cells = empty(size + 2 * _GHOSTS)
    grid = _Grid(cells, size, window.number, window.tap_degree)
    interior = view(cells, _GHOSTS, (rows, columns))
    nanoseconds = _NANOSECONDS_A_PAIR * pairs

    if transposed:
        _clear(cells, share(range(0, cells.size, _STRETCH), 0.5 * size, threads))
        bins = bin_count(degrees)
        for parity in range(2):
            _spread(
                grid,
                angles,
                source,
                bins,
                share(range(parity, bins, 2), 0.5 * nanoseconds, threads),
            )
        add_to(cells, size, load(cells, 0, _GHOSTS))
        add_to(cells, _GHOSTS, load(cells, size + _GHOSTS, _GHOSTS))
        four_step.apply(target, interior, False, transposed, threads)
        correct(target, target, window, size, threads)
    else:
        # The values are written last, so until then their room can hold the corrected series.
        series = view(target, 0, degrees) if target.size >= degrees else empty(degrees)
        correct(source, series, window, size, threads)
        four_step.apply(series, interior, False, transposed, threads)
        store(cells, 0, load(cells, size, _GHOSTS))
        store(cells, size + _GHOSTS, load(cells, _GHOSTS, _GHOSTS))
        _interpolate(grid, angles, target, share(range(0, pairs, _BLOCK), nanoseconds, threads))
