"""The form that both of the paper's algorithms take: a sum of diagonally scaled DCTs and DSTs.

    values[j] += sum_t g_t[j] sum_n (-1)^n d_t[n] c[n] (cos or sin)(n theta_j)

on the grid theta_j = (j + 1/2) pi / L, with cosines for even t. The sign makes x ascend with j.
Threads take a term each. The terms are then added in order, so threads do not change the rounding.
"""

from typing import Annotated, Any, NamedTuple

import numpy as np

from .._runtime import fft
from .._runtime.closures import ClosureType, invoke
from .._runtime.jit import inline, kernel
from .._runtime.memory import Matrix, Vector, clear, empty, local, view
from .._runtime.simd import fma, load, load_clipped, store_clipped
from .._runtime.threads import spread

LANES = 16
_BLOCK = 512
_ALTERNATING = (-1.0) ** np.arange(LANES + 1)

# (t, first, out): fill `out`, a multiple of LANES long, with a diagonal from entry `first` on.
Diagonal = Annotated[Any, ClosureType(int, int, Vector)]


class Side(NamedTuple):
    """The coefficients or the values, of which entries `start` to `stop` take part."""

    data: Vector
    start: int
    stop: int
    diagonal: Diagonal
    on_grid: bool


@kernel
def _scale(side: Side, term: int, start: int, stop: int, buffer: Vector, accumulate: bool) -> None:
    """buffer = diagonal * data, or data += diagonal * buffer, from `start` to `stop`."""
    diagonal = local(_BLOCK, 512)
    # A DST's input and output start one place along, where frequency 1 is.
    data, buffer = view(side.data, 0, stop), view(buffer, term & side.on_grid, stop)
    for first in range(start, stop, _BLOCK):
        count = min(_BLOCK, (stop - first + LANES - 1) & -LANES)
        invoke(side.diagonal, term, first, view(diagonal, 0, count))
        for i in range(first, first + count, LANES):
            factor = load(diagonal, i - first, LANES)
            if not side.on_grid:
                factor *= load(_ALTERNATING, i & 1, LANES)
            entries = load_clipped(data, i, LANES)
            if accumulate:
                store_clipped(data, i, fma(factor, load_clipped(buffer, i, LANES), entries))
            else:
                store_clipped(buffer, i, factor * entries)


@inline
def _row(buffers: Matrix, row: int) -> Vector:
    return view(buffers, row * buffers.shape[1], buffers.shape[1])


@kernel
def _transform_terms(start: int, stop: int, first_term: int, source: Side, buffers: Matrix) -> None:
    length, kind = buffers.shape[1] - 1, 2 if source.on_grid else 3
    for row in range(start, stop):
        term, buffer = first_term + row, _row(buffers, row)
        end = source.stop + (term & source.on_grid)
        clear(view(buffer, 0, source.start + 1))
        clear(view(buffer, end, length + 1 - end))
        _scale(source, term, source.start, source.stop, buffer, False)
        if term & 1:
            fft.dst(view(buffer, 1, length), kind, 0.5)
        else:
            buffer[0] *= 1.0 if source.on_grid else 2.0
            fft.dct(view(buffer, 0, length), kind, 0.5)


@kernel
def _add_terms(start: int, stop: int, first_term: int, target: Side, buffers: Matrix) -> None:
    for block in range(start, stop):
        first = target.start + block * _BLOCK
        for row in range(buffers.shape[0]):
            last = min(first + _BLOCK, target.stop)
            _scale(target, first_term + row, first, last, _row(buffers, row), True)


@kernel
def accumulate(
    coefficients: Vector,
    degrees: tuple[int, int],
    on_degrees: Diagonal,
    values: Vector,
    points: tuple[int, int],
    on_points: Diagonal,
    terms: int,
    transposed: bool,
    threads: int,
) -> None:
    """Add the sum to a range of the values, or its transpose to a range of the coefficients."""
    source = Side(coefficients, degrees[0], degrees[1], on_degrees, False)
    target = Side(values, points[0], points[1], on_points, True)
    if transposed:
        source, target = target, source
    buffers = empty((min(threads, terms), values.size + 1))
    blocks = (target.stop - target.start + _BLOCK - 1) // _BLOCK
    for first in range(0, terms, threads):
        wave = view(buffers, 0, (min(threads, terms - first), values.size + 1))
        spread((_transform_terms, first, source, wave), len(wave), 10.0 * values.size, threads)
        spread((_add_terms, first, target, wave), blocks, 2.0 * _BLOCK * len(wave), threads)
