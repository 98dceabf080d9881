"""A Chebyshev series at any pairs of points in O(n log n), by gridding, and the transpose.

Divide the coefficients by a window's Fourier transform, evaluate them on the finer grid
theta_j = (j + 1/2) pi / G, and take the window's weighted sum of the taps nearest each point.

`circle` keeps the even j at +theta_j and the odd j at -theta_j. So the taps of a point are two
contiguous runs, about theta and about -theta. The window is even, so the runs' weights are one
polynomial at offsets t and -t; and the far point has the same weights half a turn further on.
"""

import math
from typing import NamedTuple

import numpy as np

from .._runtime.jit import allocating, constant, inline, kernel
from .._runtime.memory import Matrix, Vector, clear, empty, local, view
from .._runtime.simd import (
    AS_INDEX,
    Pack,
    add_to,
    evens,
    exact_fma,
    floor,
    fma,
    full,
    index_at,
    item,
    load,
    load_clipped,
    lower_half,
    odds,
    ramp,
    reverse,
    store,
    store_clipped,
    upper_half,
)
from .._runtime.threads import spread
from . import circle
from .mirror import LANES, read_pairs, write_pairs
from .tables import WINDOWS

Runs = tuple[Pack, Pack]

_GHOSTS = 8  # copies of the grid's other end, on each side
_BLOCK = 32  # pairs at a time
_OFFSET, _SQUARE, _PARITY, _UP, _DOWN = range(5)  # the rows that `_locate` fills
_CHUNK = 1024  # coefficients at a time
_MOST_TERMS = 24

_RUN = 8  # taps in each of the two runs; a narrower window is padded with zeros
_TAPS = 2 * _RUN

# For each window: error, oversampling, terms in t^2, terms of the correction.
_DESIGNS = np.array([(e, s, len(taps) // 2, len(c)) for e, s, c, taps in WINDOWS])


@constant
def _corrections() -> np.ndarray:
    """[window][j][m]: the term in x^j y^m of the correction at x + y."""
    table = np.zeros((len(WINDOWS), _MOST_TERMS, _MOST_TERMS))
    for window, (_, _, correction, _) in enumerate(WINDOWS):
        for power, coefficient in enumerate(correction):
            for m in range(power + 1):
                table[window, power - m, m] = math.comb(power, m) * coefficient
    return table


@constant
def _tap_polynomials() -> np.ndarray:
    """[window][parity of the first tap][power of t^2][a run's even parts, then its odd parts]."""
    table = np.zeros((len(WINDOWS), 2, 8, _TAPS))
    for window, (*_, given) in enumerate(WINDOWS):
        half = np.pad(given, ((0, 0), (_RUN - len(given[0]), 0)))
        taps = np.c_[half, np.fliplr(half) * (-1.0) ** np.arange(len(half))[:, None]]
        for parity in range(2):
            table[window, parity, : len(taps) // 2] = taps[:, parity::2].reshape(-1, _TAPS)
    return table


class _Grid(NamedTuple):
    """`cells` has `size` values between its ghosts."""

    cells: Vector
    size: int
    window: int


@kernel
def _correct(start: int, stop: int, source: Vector, target: Vector, grid: _Grid) -> None:
    """The correction is a polynomial in (n / G)^2. Within a chunk, a few of its Taylor terms do."""
    series, unit, window = local(_MOST_TERMS, 24), 1.0 / grid.size, grid.window
    for first in range(start * _CHUNK, stop * _CHUNK, _CHUNK):
        last = min(first + _CHUNK, source.size)
        low, high = first * unit * (first * unit), last * unit * (last * unit)
        degree, shifted = int(item(_DESIGNS, (window, 3))) - 1, full(0.0, _MOST_TERMS)
        for j in range(degree, -1, -1):
            shifted = fma(
                shifted, 0.5 * (low + high), load(_corrections(), (window, j, 0), _MOST_TERMS)
            )
        store(series, 0, shifted)
        terms, power = 1, 0.5 * (high - low)
        while (
            terms <= degree and abs(item(series, terms)) * power > item(_DESIGNS, (window, 0)) / 50
        ):
            terms, power = terms + 1, power * 0.5 * (high - low)
        for n in range(first, last, 32):
            frequency = ramp(n, 32) * unit
            offset, factor = (
                fma(frequency, frequency, -0.5 * (low + high)),
                full(item(series, terms - 1), 32),
            )
            for m in range(terms - 2, -1, -1):
                factor = fma(factor, offset, item(series, m))
            store_clipped(target, n, factor * load_clipped(source, n, 32))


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
        store(places, (_UP, k), half_edge + (AS_INDEX + _GHOSTS - _RUN // 2))
        store(places, (_DOWN, k), parity - half_edge + (AS_INDEX + size + _GHOSTS - _RUN // 2))


@inline
def _runs(parts: Pack, offset: float) -> tuple[Pack, Pack]:
    even, odd = lower_half(parts), upper_half(parts)
    return fma(odd, offset, even), fma(-odd, offset, even)


@inline
def _weights(places: Matrix, j: int, k: int, window: int) -> tuple[Runs, Runs]:
    """The runs' weights for two pairs, which share each load and hide each other's latency."""
    table, last = _tap_polynomials(), int(item(_DESIGNS, (window, 2))) - 1
    parity = index_at(places, (_PARITY, j))
    at_j = at_k = load(table, (window, parity, last, 0), _TAPS)
    for power in range(last - 1, -1, -1):
        term = load(table, (window, parity, power, 0), _TAPS)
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
        terms = weights[0] * load(grid.cells, up + turn, _RUN)
        terms = fma(weights[1], load(grid.cells, down - turn, _RUN), terms)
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
    window = 0
    while window < len(_DESIGNS) - 1 and item(_DESIGNS, (window, 0)) > tol:
        window += 1
    rows, columns = circle.shape(math.ceil(item(_DESIGNS, (window, 1)) * max(degrees, 16)), False)
    size = rows * columns
    cells = empty(size + 2 * _GHOSTS)
    grid, interior = _Grid(cells, size, window), view(cells, _GHOSTS, (rows, columns))
    chunks, pair_cost = (degrees + _CHUNK - 1) // _CHUNK, 25.0

    if transposed:
        spread((_clear_cells, cells), cells.size, 0.5, threads)
        bins = bin_count(degrees)
        for colour in range(2):
            stage = (_spread_bins, colour, bins, angles, source, grid)
            spread(stage, (bins + 1 - colour) >> 1, pair_cost * pairs / bins, threads)
        add_to(cells, size, load(cells, 0, _GHOSTS))
        add_to(cells, _GHOSTS, load(cells, size + _GHOSTS, _GHOSTS))
        circle.apply(target, interior, False, transposed, threads)
        spread((_correct, target, target, grid), chunks, 2.0 * _CHUNK, threads)
    else:
        # The values are written last, so until then their room can hold the corrected series.
        series = view(target, 0, degrees) if target.size >= degrees else empty(degrees)
        spread((_correct, source, series, grid), chunks, 2.0 * _CHUNK, threads)
        circle.apply(series, interior, False, transposed, threads)
        store(cells, 0, load(cells, size, _GHOSTS))
        store(cells, size + _GHOSTS, load(cells, _GHOSTS, _GHOSTS))
        spread((_interpolate, angles, target, grid), pairs // LANES, pair_cost * LANES, threads)
