"""The form that both of the paper's algorithms take: a sum of diagonally scaled DCTs and DSTs.

    values[j] += sum_t g_t[j] sum_n (-1)^n d_t[n] c[n] (cos or sin)(n theta_j)

on the grid theta_j = (j + 1/2) pi / L, with cosines for even t. The sign makes x ascend with j.
Threads take a term each. The terms are then added in order, so threads do not change the rounding.
"""

from typing import Annotated, Any, NamedTuple

import numpy as np

from .._runtime.closures import ClosureType, invoke
from .._runtime.jit import allocating, inline, kernel
from .._runtime.memory import Matrix, Vector, clear, empty, local, row_of, view
from .._runtime.simd import fma, load, load_clipped, store_clipped
from .._runtime.threads import spread
from . import trig_sums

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
def _scale_blocks(
    start: int, stop: int, side: Side, first_term: int, buffers: Matrix, accumulate: bool
) -> None:
    """For each row's term, buffer = diagonal * data; or data += diagonal * buffer."""
    diagonal, data = local(_BLOCK, 512), view(side.data, 0, side.stop)
    for first in range(side.start + start * _BLOCK, side.start + stop * _BLOCK, _BLOCK):
        count = min(_BLOCK, (side.stop - first + LANES - 1) & -LANES)
        for row in range(len(buffers)):
            term = first_term + row
            buffer = view(buffers, row * buffers.shape[1] + _offset(side, term), side.stop)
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
def _offset(side: Side, term: int) -> int:
    """The values of a sine series start one place along."""
    return term & side.on_grid


@inline
def _scale(side: Side, first_term: int, buffers: Matrix, accumulate: bool, threads: int) -> None:
    blocks = (side.stop - side.start + _BLOCK - 1) // _BLOCK
    stage = (_scale_blocks, side, first_term, buffers, accumulate)
    spread(stage, blocks, 2.0 * _BLOCK * len(buffers), threads)


@kernel
def _transform_terms(
    start: int, stop: int, first_term: int, source: Side, buffers: Matrix, threads: int
) -> None:
    size = buffers.shape[1]
    for row in range(start, stop):
        term, buffer = first_term + row, row_of(buffers, row)
        end = source.stop + _offset(source, term)
        clear(view(buffer, 0, source.start + 1))
        clear(view(buffer, end, size - end))
        _scale(source, term, view(buffer, 0, (1, size)), False, threads)
        trig_sums.apply(
            view(buffer, 0, size - 1 + (term & 1)), term & 1 == 1, source.on_grid, threads
        )


@allocating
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
    across = min(threads, terms)
    buffers = empty((across, values.size + 1))
    for first in range(0, terms, across):
        wave = view(buffers, 0, (min(across, terms - first), values.size + 1))
        stage = (_transform_terms, first, source, wave, threads if len(wave) == 1 else 1)
        spread(stage, len(wave), 10.0 * values.size, across)
        _scale(target, first, wave, True, threads)
