"""A long series at many points, by gridding; and the few points that it does not suit.

Those outside [-1, 1] take the recurrence, and those very near 0 a Maclaurin series.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit, prange

from .._methods import points
from .._methods.connection.entrywise import TOGETHER
from .._methods.direct import abscissae, clenshaw, maclaurin, vandermonde
from .._methods.direct.abscissae import GAP, LOW, Abscissae
from .._methods.gauss.grids import GAUSS
from .._methods.gridding import bins
from .._methods.gridding.interpolation import Points
from .._methods.pairs import padded
from .._runtime import Shared, available_threads, branch, inline, kernel, share, threaded
from .._runtime.any_array import AnyArray
from .._runtime.memory import Indices, Matrix, Vector, clear, empty, no_vector, view
from .._runtime.operators import Operator
from . import scaling, two_steps
from .lines import for_each_line, line_count
from .request import NDCT, Request, working_tolerance
from .two_steps import Series, rows_of


class _Apart(NamedTuple):
    """Points that gridding leaves out."""

    indices: Indices
    at: Abscissae


class Sorted(NamedTuple):
    """Points as gridding takes them: see `bins`. The factor of one that is left out is 0."""

    pairs: Points
    slots: Indices
    factors: Vector


class _Job(NamedTuple):
    series: Series
    orthonormal: bool
    gridded: Sorted
    outside: _Apart
    central: _Apart


@kernel
def _set_apart(x: Vector, indices: Indices, theta: bool, chebyshev: bool) -> _Apart:
    chosen, own = empty(indices.size), np.empty(indices.size, np.int64)
    for i in range(indices.size):
        chosen[i], own[i] = x[indices[i]], indices[i]
    at = Abscissae(empty((3, padded(chosen.size))), theta, chebyshev, 0, 0)
    abscissae.fill(chosen, at, 1)
    return _Apart(own, at)


@kernel
def sort(angles: Matrix, sides: Vector, degrees: int, slots: Indices) -> Points:
    count = bins.bin_count(degrees)
    return Points(bins.sort(angles, sides, count, slots), no_vector(), False, count, GAUSS)


@branch("auto", "multipole", "gridding")
def evaluate(
    source: AnyArray, target: AnyArray, request: Request, x: Vector, theta: bool, cost: float
) -> None:
    lengths = source.shape[request.axis], target.shape[request.axis]
    degrees = lengths[1] if request.transpose else lengths[0]
    chebyshev = request.transform == NDCT
    threads = available_threads(request.workers, line_count(source, request.axis) * cost)

    angles, sides = empty((2, padded(x.size))), empty(padded(x.size))
    points.locate(x, theta, angles, sides, threads)
    sides = view(sides, 0, x.size)
    outside = _set_apart(x, points.without_side(sides), theta, chebyshev)
    near_middle = points.take_between(angles, sides, 0.5 - maclaurin.reach(degrees) / math.pi, 1.0)
    central = _set_apart(x, near_middle, theta, chebyshev)

    slots = np.empty(x.size, np.int64)
    pairs = sort(angles, sides, degrees, slots)
    for i in range(x.size):  # once they are sorted, the sides become the factors
        sides[i] = abs(sides[i])
    gridded = Sorted(pairs, slots, sides)
    series = Series(chebyshev, 0.0, request.transpose, working_tolerance(request, target), False)
    job = _Job(series, request.orthonormal, gridded, outside, central)
    for_each_line(Operator(_sum_rows, job), source, target, request.axis, lengths, cost, threads)


@kernel
def _sum_rows(source: Matrix, target: Matrix, job: _Job, threads: int) -> None:
    rows, transposed = source, job.series.transposed
    if job.orthonormal and not transposed:
        rows = empty(source.shape)
        scaling.by_degree(source, rows, 0.5, threads)
    by_gridding(rows, target, job.gridded, job.series, threads)
    if job.outside.indices.size:
        _by_recurrence(rows, target, job.outside, transposed, threads)
    if job.central.indices.size:
        _by_maclaurin(rows, target, job.central, transposed, threads)
    if job.orthonormal and transposed:
        scaling.by_degree(target, target, 0.5, threads)


@threaded
@njit(parallel=True)
def _exchange(
    values: Vector, paired: Vector, slots: Indices, factors: Vector, to_pairs: bool, indices: Shared
) -> None:
    """Between the points' values and those of the sorted pairs."""
    for _ in prange(indices.threads):
        for i in indices:
            if to_pairs:
                paired[slots[i]] = values[i] * factors[i]
            else:
                values[i] = paired[slots[i]] * factors[i]


@kernel
def by_gridding(source: Matrix, target: Matrix, at: Sorted, series: Series, threads: int) -> None:
    indices = share(range(at.slots.size), 1.5 * at.slots.size, threads)
    room = empty((min(TOGETHER, len(source)), 2 * at.slots.size))
    for top in range(0, len(source), TOGETHER):
        count = min(TOGETHER, len(source) - top)
        taken, made = rows_of(source, top, count), rows_of(target, top, count)
        paired = rows_of(room, 0, count)
        if series.transposed:
            clear(paired)
            for row in range(count):
                _exchange(taken[row], paired[row], at.slots, at.factors, True, indices)
            two_steps.by_gridding(paired, made, at.pairs, series, threads)
        else:
            two_steps.by_gridding(taken, paired, at.pairs, series, threads)
            for row in range(count):
                _exchange(made[row], paired[row], at.slots, at.factors, False, indices)


@inline
def pick(values: Vector, indices: Indices, picked: Vector) -> None:
    for i in range(indices.size):
        picked[i] = values[indices[i]]


@inline
def put_back(picked: Vector, indices: Indices, values: Vector) -> None:
    for i in range(indices.size):
        values[indices[i]] = picked[i]


@inline
def add(terms: Matrix, target: Matrix) -> None:
    for row in range(len(terms)):
        for n in range(terms.shape[1]):
            target[row, n] += terms[row, n]


@branch()
def _by_recurrence(
    source: Matrix, target: Matrix, apart: _Apart, transposed: bool, threads: int
) -> None:
    picked, moments = empty((1, apart.indices.size)), empty((1, target.shape[1] * transposed))
    for row in range(len(source)):
        if transposed:
            pick(source[row], apart.indices, picked[0])
            vandermonde.project(apart.at, picked, moments, False, threads)
            add(moments, rows_of(target, row, 1))
        else:
            clenshaw.evaluate(apart.at, source[row], picked[0], threads)
            put_back(picked[0], apart.indices, target[row])


@branch()
def _by_maclaurin(
    source: Matrix, target: Matrix, apart: _Apart, transposed: bool, threads: int
) -> None:
    table, chebyshev = apart.at.table, apart.at.chebyshev
    x, picked = empty(apart.indices.size), empty(apart.indices.size)
    for i in range(x.size):
        x[i] = table[GAP, i] + table[LOW, i]
    for row in range(len(source)):
        if transposed:
            pick(source[row], apart.indices, picked)
            maclaurin.add_moments(x, chebyshev, picked, target[row], threads)
        else:
            maclaurin.evaluate(x, chebyshev, source[row], picked, threads)
            put_back(picked, apart.indices, target[row])
