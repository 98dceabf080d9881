"""A long Legendre or Chebyshev series at many points, and the few that gridding does not suit.

Those outside [-1, 1] take the recurrence, and those very near 0 a Maclaurin series.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._runtime import branch, kernel
from ..._runtime.memory import Indices, Matrix, Vector, empty, view
from .. import points
from ..direct import abscissae, clenshaw, maclaurin, vandermonde
from ..direct.abscissae import GAP, GAP_LOW
from ..family import Abscissae, Parameters, abscissae_of
from ..pairs import padded
from . import scattered
from .scattered import Sorted, add, pick, put_back
from .two_steps import Series, rows_of


class _Apart(NamedTuple):
    indices: Indices
    at: Abscissae


class Split(NamedTuple):
    gridded: Sorted
    outside: _Apart
    central: _Apart


@kernel
def _set_apart(x: Vector, indices: Indices, theta: bool, parameters: Parameters) -> _Apart:
    chosen, own = empty(indices.size), np.empty(indices.size, np.int64)
    for i in range(indices.size):
        chosen[i], own[i] = x[indices[i]], indices[i]
    at = abscissae_of(parameters, empty((abscissae.ROWS, padded(chosen.size))), theta)
    abscissae.fill(chosen, at, 1)
    return _Apart(own, at)


@kernel
def split(x: Vector, theta: bool, parameters: Parameters, degrees: int, threads: int) -> Split:
    angles, sides = empty((2, padded(x.size))), empty(padded(x.size))
    points.locate(x, theta, angles, sides, threads)
    sides = view(sides, 0, x.size)
    outside = _set_apart(x, points.without_side(sides), theta, parameters)
    near_middle = points.take_between(angles, sides, 0.5 - maclaurin.reach(degrees) / math.pi, 1.0)
    central = _set_apart(x, near_middle, theta, parameters)

    slots = np.empty(x.size, np.int64)
    pairs = scattered.sort(angles, sides, degrees, slots)
    for i in range(x.size):  # once they are sorted, the sides become the factors
        sides[i] = abs(sides[i])
    return Split(Sorted(pairs, slots, sides), outside, central)


@kernel
def apply(source: Matrix, target: Matrix, job: tuple[Split, Series], threads: int) -> None:
    """From rows of coefficients to their values, or the transpose."""
    at, (family, power, transposed, tol) = job
    rows, unscaled = source, Series(family, 0.0, transposed, tol)
    if power and not transposed:
        rows = empty(source.shape)
        family.scale(family.parameters, source, rows, power, threads)
    scattered.by_gridding(rows, target, at.gridded, unscaled, threads)
    if at.outside.indices.size:
        _by_recurrence(rows, target, at.outside, unscaled, threads)
    if at.central.indices.size:
        _by_maclaurin(rows, target, at.central, transposed, threads)
    if power and transposed:
        family.scale(family.parameters, target, target, power, threads)


@branch()
def _by_recurrence(
    source: Matrix, target: Matrix, apart: _Apart, series: Series, threads: int
) -> None:
    transposed = series.transposed
    picked, moments = empty((1, apart.indices.size)), empty((1, target.shape[1] * transposed))
    vandermonde.load_recurrence(apart.at, series.family.recur)
    for row in range(len(source)):
        if transposed:
            pick(source[row], apart.indices, picked[0])
            vandermonde.project(apart.at, series.family.recur, picked, moments, False, threads)
            add(moments, rows_of(target, row, 1))
        else:
            clenshaw.evaluate(apart.at, source[row], picked[0], threads)
            put_back(picked[0], apart.indices, target[row])


@branch()
def _by_maclaurin(
    source: Matrix, target: Matrix, apart: _Apart, transposed: bool, threads: int
) -> None:
    table, a = apart.at.table, apart.at.a
    x, picked = empty(apart.indices.size), empty(apart.indices.size)
    for i in range(x.size):
        x[i] = table[GAP, i] + table[GAP_LOW, i]
    for row in range(len(source)):
        if transposed:
            pick(source[row], apart.indices, picked)
            maclaurin.add_moments(x, a, picked, target[row], threads)
        else:
            maclaurin.evaluate(x, a, source[row], picked, threads)
            put_back(picked, apart.indices, target[row])
