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

from .._runtime.jit import constant, inline, kernel
from .._runtime.memory import Matrix, Stack, Vector, clear, empty, local, view
from .._runtime.simd import (
    add_to,
    exact_fma,
    floor,
    fma,
    full,
    item,
    load,
    load_clipped,
    lower_half,
    ramp,
    store,
    store_clipped,
    total,
    upper_half,
)
from .._runtime.threads import spread
from . import circle
from .mirror import LANES, read_pairs, write_pairs
from .tables import WINDOWS

_GHOSTS = 8  # copies of the grid's other end, on each side
_BLOCK = 64  # pairs at a time
_CHUNK = 4096

# For each window: error, oversampling, groups of eight taps, terms in t^2, terms of the correction.
_DESIGNS = np.array(
    [(e, s, len(taps[0]) // 4, len(taps) // 2, len(c)) for e, s, c, taps in WINDOWS]
)


@constant
def _corrections() -> np.ndarray:
    return np.array([np.pad(c, (0, 24 - len(c))) for _, _, c, _ in WINDOWS])


@constant
def _tap_polynomials() -> np.ndarray:
    """[window][parity of the first tap][group][power of t^2][4 even parts, 4 odd parts]."""
    table = np.zeros((len(WINDOWS), 2, 2, 8, 8))
    for window, (*_, half) in enumerate(WINDOWS):
        taps = np.c_[half, np.fliplr(half) * (-1.0) ** np.arange(len(half))[:, None]]
        for parity, group in np.ndindex(2, taps.shape[1] // 8):
            run = taps[:, parity::2][:, 4 * group : 4 * group + 4]
            table[window, parity, group, : len(run) // 2] = run.reshape(-1, 8)
    return table


class _Grid(NamedTuple):
    """`cells` has `size` values between its ghosts."""

    cells: Vector
    size: int
    window: int


@kernel
def _correct(start: int, stop: int, source: Vector, target: Vector, grid: _Grid) -> None:
    terms = int(item(_DESIGNS, (grid.window, 4)))
    for n in range(start * _CHUNK, min(stop * _CHUNK, source.size), 32):
        frequency = ramp(n, 32) * (1.0 / grid.size)
        square, factor = frequency * frequency, full(0.0, 32)
        for power in range(terms - 1, -1, -1):
            factor = fma(factor, square, item(_corrections(), (grid.window, power)))
        store_clipped(target, n, factor * load_clipped(source, n, 32))


@kernel
def _stencils(
    angles: Matrix, first: int, count: int, grid: _Grid, runs: Matrix, weights: Stack
) -> None:
    """For `count` pairs from `first` on: where their two runs start, and the weights by group."""
    groups, terms = int(item(_DESIGNS, (grid.window, 2))), int(item(_DESIGNS, (grid.window, 3)))
    work = local((2, _BLOCK), 128)
    for k in range(0, count, LANES):
        angle, low = load(angles, (0, first + k), LANES), load(angles, (1, first + k), LANES)
        nearest = floor(fma(angle, grid.size, 0.5))  # the taps straddle cell edge `nearest`
        store(work, (0, k), fma(low, grid.size, exact_fma(angle, grid.size, -nearest)))
        tap = nearest - 4.0 * groups
        ascending = floor(fma(tap, 0.5, 0.5))
        parity = ascending * 2.0 - tap
        store(work, (1, k), parity)
        store(runs, (0, k), ascending + _GHOSTS)
        store(runs, (1, k), parity - ascending + (grid.size + _GHOSTS - 4 * groups))
    table = _tap_polynomials()
    for k in range(0, count, 2):  # two at a time, to hide latency
        s, t = item(work, (0, k)), item(work, (0, k + 1))
        s_parity, t_parity = int(item(work, (1, k))), int(item(work, (1, k + 1)))
        for group in range(groups):
            at_s = load(table, (grid.window, s_parity, group, terms - 1, 0), 8)
            at_t = load(table, (grid.window, t_parity, group, terms - 1, 0), 8)
            for power in range(terms - 2, -1, -1):
                at_s = fma(at_s, s * s, load(table, (grid.window, s_parity, group, power, 0), 8))
                at_t = fma(at_t, t * t, load(table, (grid.window, t_parity, group, power, 0), 8))
            store(weights, (k, group, 0), fma(upper_half(at_s), s, lower_half(at_s)))
            store(weights, (k, group, 4), fma(upper_half(at_s), -s, lower_half(at_s)))
            store(weights, (k + 1, group, 0), fma(upper_half(at_t), t, lower_half(at_t)))
            store(weights, (k + 1, group, 4), fma(upper_half(at_t), -t, lower_half(at_t)))


@kernel
def _interpolate(start: int, stop: int, angles: Matrix, values: Vector, grid: _Grid) -> None:
    groups, cells, half_turn = int(item(_DESIGNS, (grid.window, 2))), grid.cells, grid.size >> 1
    runs, sums = local((2, _BLOCK), 128), local((2, _BLOCK), 128)
    weights = local((_BLOCK, groups, 8), 1024)
    for first in range(start * LANES, stop * LANES, _BLOCK):
        count = min(_BLOCK, stop * LANES - first)
        _stencils(angles, first, count, grid, runs, weights)
        for k in range(count):
            up, down = int(item(runs, (0, k))), int(item(runs, (1, k)))
            near = far = full(0.0, 4)
            for group in range(groups):
                on_up, on_down = load(weights, (k, group, 0), 4), load(weights, (k, group, 4), 4)
                near = fma(on_up, load(cells, up, 4), fma(on_down, load(cells, down, 4), near))
                far = fma(
                    on_up,
                    load(cells, up + half_turn, 4),
                    fma(on_down, load(cells, down - half_turn, 4), far),
                )
                up, down = up + 4, down + 4
            sums[0, k], sums[1, k] = total(near), total(far)
        for k in range(0, count, LANES):
            write_pairs(values, first + k, load(sums, (0, k), LANES), load(sums, (1, k), LANES))


@inline
def bin_count(degrees: int) -> int:
    """Spreading needs the pairs sorted into this many equal bins of angle."""
    return degrees // 2048 + 1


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
    groups, cells, half_turn = int(item(_DESIGNS, (grid.window, 2))), grid.cells, grid.size >> 1
    runs, masses = local((2, _BLOCK), 128), local((2, _BLOCK), 128)
    weights, pairs = local((_BLOCK, groups, 8), 1024), (values.size + 1) >> 1
    for index in range(2 * start + colour, 2 * stop + colour, 2):
        low, high = (
            _bin_start(angles, pairs, bins, index),
            _bin_start(angles, pairs, bins, index + 1),
        )
        for first in range(low & -LANES, high, _BLOCK):
            count = min(_BLOCK, (high - first + LANES - 1) & -LANES)
            _stencils(angles, first, count, grid, runs, weights)
            for k in range(0, count, LANES):
                near_values, far_values = read_pairs(values, first + k)
                store(masses, (0, k), near_values)
                store(masses, (1, k), far_values)
            # Neighbours overlap, and a load that overlaps a pending store stalls: so take strides.
            begin, end = max(0, low - first), min(count, high - first)
            for offset in range(8):
                for k in range(begin + offset, end, 8):
                    up, down = int(item(runs, (0, k))), int(item(runs, (1, k)))
                    near, far = item(masses, (0, k)), item(masses, (1, k))
                    for group in range(groups):
                        on_up, on_down = (
                            load(weights, (k, group, 0), 4),
                            load(weights, (k, group, 4), 4),
                        )
                        add_to(cells, up, on_up * near)
                        add_to(cells, down, on_down * near)
                        add_to(cells, up + half_turn, on_up * far)
                        add_to(cells, down - half_turn, on_down * far)
                        up, down = up + 4, down + 4


@kernel
def _clear_cells(start: int, stop: int, cells: Vector) -> None:
    clear(view(cells, start, stop - start))


@kernel
def evaluate(
    source: Vector, target: Vector, angles: Matrix, transposed: bool, tol: float, threads: int
) -> None:
    """From coefficients to values, with an error below tol times their 1-norm; or the transpose."""
    degrees, pairs = target.size if transposed else source.size, angles.shape[1]
    window = 0
    while window < len(_DESIGNS) - 1 and item(_DESIGNS, (window, 0)) > tol:
        window += 1
    rows, columns = circle.shape(math.ceil(item(_DESIGNS, (window, 1)) * max(degrees, 16)))
    size = rows * columns
    cells = empty(size + 2 * _GHOSTS)
    grid, interior = _Grid(cells, size, window), view(cells, _GHOSTS, (rows, columns))
    chunks, pair_cost = (degrees + _CHUNK - 1) // _CHUNK, 12.0 * item(_DESIGNS, (window, 2))

    if transposed:
        spread((_clear_cells, cells), cells.size, 0.5, threads)
        bins = bin_count(degrees)
        for colour in range(2):
            stage = (_spread_bins, colour, bins, angles, source, grid)
            spread(stage, (bins + 1 - colour) >> 1, pair_cost * pairs / bins, threads)
        add_to(cells, size, load(cells, 0, _GHOSTS))
        add_to(cells, _GHOSTS, load(cells, size + _GHOSTS, _GHOSTS))
        circle.apply(target, interior, transposed, threads)
        spread((_correct, target, target, grid), chunks, 2.0 * _CHUNK, threads)
    else:
        # The values are written last, so until then their room can hold the corrected series.
        series = view(target, 0, degrees) if target.size >= degrees else empty(degrees)
        spread((_correct, source, series, grid), chunks, 2.0 * _CHUNK, threads)
        circle.apply(series, interior, transposed, threads)
        store(cells, 0, load(cells, size, _GHOSTS))
        store(cells, size + _GHOSTS, load(cells, _GHOSTS, _GHOSTS))
        spread((_interpolate, angles, target, grid), pairs // LANES, pair_cost * LANES, threads)
