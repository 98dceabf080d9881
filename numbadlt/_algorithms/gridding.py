"""A Chebyshev series at any pairs of points in O(n log n), by gridding, and the transpose.

Divide the coefficients by a window's Fourier transform, evaluate them on the finer grid
theta_j = (j + 1/2) pi / G, and take the window's weighted sum of the taps nearest each point.

`circle` keeps the even j at +theta_j and the odd j at -theta_j. So the taps of a point are two
contiguous runs, about theta and about -theta. The window is even, so the runs' weights are one
polynomial at offsets t and -t; and the far point has the same weights half a turn further on.
"""

from typing import NamedTuple

from .._runtime.jit import allocating, inline, kernel
from .._runtime.memory import Matrix, Vector, clear, empty, local, view
from .._runtime.simd import (
    AS_INDEX,
    Pack,
    add_to,
    evens,
    exact_fma,
    floor,
    fma,
    index_at,
    item,
    load,
    lower_half,
    odds,
    reverse,
    store,
    upper_half,
)
from .._runtime.threads import spread
from . import circle
from .mirror import LANES, read_pairs, write_pairs
from .window import RUN, TAPS, cheapest, correct, least_grid, tap_degree, tap_polynomials

Runs = tuple[Pack, Pack]

_GHOSTS = 8  # copies of the grid's other end, on each side
_BLOCK = 32  # pairs at a time
_OFFSET, _SQUARE, _PARITY, _UP, _DOWN = range(5)  # the rows that `_locate` fills
_NANOSECONDS_A_PAIR = 25.0


class _Grid(NamedTuple):
    """`cells` has `size` values between its ghosts."""

    cells: Vector
    size: int
    window: int


@kernel
def _locate(angles: Matrix, first: int, count: int, size: int, places: Matrix) -> None:
    """For the pairs from `first` on: t, t^2, the first tap's parity and where the runs start."""
    for k in range(0, count, LANES):
        angle, low = load(angles, (0, first + k), LANES), load(angles, (1, first + k), LANES)
        edge = floor(fma(angle, size, 0.5))  # the taps straddle this edge between cells
        offset = fma(low, size, exact_fma(angle, size, -edge))
        half_edge = floor(fma(edge, 0.5, 0.5))
        parity = half_edge * 2.0 - edge
        store(places, (_OFFSET, k), offset)
        store(places, (_SQUARE, k), offset * offset)
        store(places, (_PARITY, k), parity + AS_INDEX)
        store(places, (_UP, k), half_edge + (AS_INDEX + _GHOSTS - RUN // 2))
        store(places, (_DOWN, k), parity - half_edge + (AS_INDEX + size + _GHOSTS - RUN // 2))


@inline
def _runs(parts: Pack, offset: float) -> tuple[Pack, Pack]:
    even, odd = lower_half(parts), upper_half(parts)
    return fma(odd, offset, even), fma(-odd, offset, even)


@inline
def _weights(places: Matrix, j: int, k: int, window: int) -> tuple[Runs, Runs]:
    """The runs' weights for two pairs, which share each load and hide each other's latency."""
    table, last = tap_polynomials(), tap_degree(window)
    parity = index_at(places, (_PARITY, j))
    at_j = at_k = load(table, (window, parity, last, 0), TAPS)
    for power in range(last - 1, -1, -1):
        term = load(table, (window, parity, power, 0), TAPS)
        at_j = fma(at_j, item(places, (_SQUARE, j)), term)
        at_k = fma(at_k, item(places, (_SQUARE, k)), term)
    up, down = _runs(at_k, item(places, (_OFFSET, k)))
    if index_at(places, (_PARITY, k)) != parity:  # the other parity has the taps back to front
        up, down = reverse(down), reverse(up)
    return _runs(at_j, item(places, (_OFFSET, j))), (up, down)


@inline
def _collect(grid: _Grid, places: Matrix, k: int, weights: Runs, sums: Matrix) -> None:
    up, down = index_at(places, (_UP, k)), index_at(places, (_DOWN, k))
    for side in range(2):
        turn = side * (grid.size >> 1)
        terms = weights[0] * load(grid.cells, up + turn, RUN)
        terms = fma(weights[1], load(grid.cells, down - turn, RUN), terms)
        terms = lower_half(terms) + upper_half(terms)
        store(sums, (side, 2 * k), lower_half(terms) + upper_half(terms))


@inline
def _deposit(grid: _Grid, places: Matrix, k: int, weights: Runs, masses: Matrix) -> None:
    """The transpose of `_collect`."""
    up, down = index_at(places, (_UP, k)), index_at(places, (_DOWN, k))
    for side in range(2):
        turn = side * (grid.size >> 1)
        add_to(grid.cells, up + turn, weights[0] * item(masses, (side, k)))
        add_to(grid.cells, down - turn, weights[1] * item(masses, (side, k)))


@kernel
def _interpolate(start: int, stop: int, angles: Matrix, values: Vector, grid: _Grid) -> None:
    places, sums = local((5, _BLOCK), 160), local((2, 2 * _BLOCK), 128)
    for first in range(start * LANES, stop * LANES, _BLOCK):
        count = min(_BLOCK, stop * LANES - first)
        _locate(angles, first, count, grid.size, places)
        for j in range(count >> 1):
            k = j + (count >> 1)
            at_j, at_k = _weights(places, j, k, grid.window)
            _collect(grid, places, j, at_j, sums)
            _collect(grid, places, k, at_k, sums)
        for k in range(0, count, LANES):
            near, far = load(sums, (0, 2 * k), 32), load(sums, (1, 2 * k), 32)
            write_pairs(values, first + k, evens(near) + odds(near), evens(far) + odds(far))


@inline
def bin_count(degrees: int) -> int:
    """Spreading needs the pairs sorted into this many equal bins of angle."""
    return degrees // 4096 + 1


@inline
def bin_of(angle: float, bins: int) -> int:
    """The bin of theta / pi."""
    return min(int(2.0 * bins * angle), bins - 1)


@inline
def _bin_start(angles: Matrix, pairs: int, bins: int, wanted: int) -> int:
    low, high = 0, pairs
    while low < high:
        middle = (low + high) >> 1
        if bin_of(item(angles, (0, middle)), bins) < wanted:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def _spread_bins(
    start: int, stop: int, colour: int, bins: int, angles: Matrix, values: Vector, grid: _Grid
) -> None:
    """The transpose of `_interpolate`, for every other bin: those share no cells."""
    pairs, places, masses = (values.size + 1) >> 1, local((5, _BLOCK), 160), local((2, _BLOCK), 64)
    for index in range(2 * start + colour, 2 * stop + colour, 2):
        low = _bin_start(angles, pairs, bins, index)
        high = _bin_start(angles, pairs, bins, index + 1)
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
                at_j, at_k = _weights(places, j, k, grid.window)
                if low <= first + j < high:
                    _deposit(grid, places, j, at_j, masses)
                if low <= first + k < high:
                    _deposit(grid, places, k, at_k, masses)


@kernel
def _clear_cells(start: int, stop: int, cells: Vector) -> None:
    clear(view(cells, start, stop - start))


@allocating
def evaluate(
    source: Vector, target: Vector, angles: Matrix, transposed: bool, tol: float, threads: int
) -> None:
    """From coefficients to values, with an error below tol times their 1-norm; or the transpose."""
    degrees, pairs = target.size if transposed else source.size, angles.shape[1]
    window = cheapest(tol)
    rows, columns = circle.shape(least_grid(window, degrees), False)
    size = rows * columns
    cells = empty(size + 2 * _GHOSTS)
    grid, interior = _Grid(cells, size, window), view(cells, _GHOSTS, (rows, columns))

    if transposed:
        spread((_clear_cells, cells), cells.size, 0.5, threads)
        bins = bin_count(degrees)
        for colour in range(2):
            stage = (_spread_bins, colour, bins, angles, source, grid)
            spread(stage, (bins + 1 - colour) >> 1, _NANOSECONDS_A_PAIR * pairs / bins, threads)
        add_to(cells, size, load(cells, 0, _GHOSTS))
        add_to(cells, _GHOSTS, load(cells, size + _GHOSTS, _GHOSTS))
        circle.apply(target, interior, False, transposed, threads)
        correct(target, target, window, size, threads)
    else:
        # The values are written last, so until then their room can hold the corrected series.
        series = view(target, 0, degrees) if target.size >= degrees else empty(degrees)
        correct(source, series, window, size, threads)
        circle.apply(series, interior, False, transposed, threads)
        store(cells, 0, load(cells, size, _GHOSTS))
        store(cells, size + _GHOSTS, load(cells, _GHOSTS, _GHOSTS))
        spread(
            (_interpolate, angles, target, grid),
            pairs // LANES,
            _NANOSECONDS_A_PAIR * LANES,
            threads,
        )
