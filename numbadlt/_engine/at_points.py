"""legval, chebval and legmoments along an axis. All the vectors share the work on the points."""

from typing import NamedTuple

import numpy as np
from numba import njit, prange

from .._methods import points
from .._methods.connection.entrywise import TOGETHER
from .._methods.direct import exterior, recurrence
from .._methods.gridding import bins
from .._methods.gridding.interpolation import Points
from .._methods.pairs import pair_count
from .._runtime import Shared, available_threads, branch, entry, kernel, share, threaded
from .._runtime.any_array import AnyArray
from .._runtime.memory import Indices, Matrix, Vector, clear, empty, no_vector, scratch
from .._runtime.operators import Operator
from . import costs, scaling, two_steps
from .lines import for_each_line, line_count
from .request import AUTO, DIRECT, FAST, NDCT, Request, working_tolerance
from .two_steps import Series, rows_of


class _Job(NamedTuple):
    """See `points`. `table` has the pairs' gaps if `direct`, and otherwise their sorted angles."""

    table: Matrix
    sides: Vector
    slots: Indices
    outside: Vector
    direct: bool
    chebyshev: bool
    orthonormal: bool
    transposed: bool
    tol: float


@entry
def evaluate(source: AnyArray, target: AnyArray, request: Request, x: Vector, theta: bool) -> None:
    """From coefficients to values at `x`, or the transpose."""
    lengths = source.shape[request.axis], target.shape[request.axis]
    lines = line_count(source, request.axis)
    if lines == 0 or lengths[1] == 0:
        return
    degrees = lengths[1] if request.transpose else lengths[0]
    chebyshev = request.transform == NDCT
    pairs = pair_count(2 * x.size)
    direct_cost = costs.of_sum(DIRECT, degrees, pairs, chebyshev) + 2.0 * pairs
    fast_cost = costs.of_sum(FAST, degrees, pairs, chebyshev) + (10.0 + 30.0 / lines) * pairs
    direct = request.method == DIRECT or (request.method == AUTO and direct_cost < fast_cost)
    cost = direct_cost if direct else fast_cost
    threads = available_threads(request.workers, lines * cost)

    table = scratch((2, pairs), 1024)
    sides = scratch(pairs, 512)
    slots = np.empty(0 if direct else x.size, np.int64)
    points.locate(x, theta, direct, table, sides, threads)
    if not direct:
        table = bins.sort(table, sides, bins.bin_count(degrees), slots)
    outside = points.outside(x, theta, sides)
    tol = working_tolerance(request, target)
    job = _Job(
        table, sides, slots, outside, direct, chebyshev, request.orthonormal, request.transpose, tol
    )
    for_each_line(
        Operator(_evaluate_rows, job), source, target, request.axis, lengths, cost, threads
    )


@kernel
def _evaluate_rows(source: Matrix, target: Matrix, job: _Job, threads: int) -> None:
    rows = source
    if job.orthonormal and not job.transposed:
        rows = scratch(source.shape, 1024)
        scaling.by_degree(source, rows, 0.5, threads)
    if job.direct:
        _by_recurrence(rows, target, job, threads)
    else:
        _by_gridding(rows, target, job, threads)
    if job.outside.size:
        _sum_outside(rows, target, job, threads)
    if job.orthonormal and job.transposed:
        scaling.by_degree(target, target, 0.5, threads)


@branch("auto", "direct")
def _by_recurrence(source: Matrix, target: Matrix, job: _Job, threads: int) -> None:
    at = recurrence.Abscissae(job.table, job.sides, job.chebyshev)
    for row in range(len(source)):
        recurrence.apply(source[row], target[row], at, job.transposed, threads)


@threaded
@njit(parallel=True)
def _exchange(job: _Job, values: Vector, paired: Vector, indices: Shared) -> None:
    """Between the points' values and those of the sorted pairs."""
    for _ in prange(indices.threads):
        for i in indices:
            if job.transposed:
                paired[job.slots[i]] = values[i] * abs(job.sides[i])
            else:
                values[i] = paired[job.slots[i]]


@branch("auto", "multipole", "gridding")
def _by_gridding(source: Matrix, target: Matrix, job: _Job, threads: int) -> None:
    degrees = target.shape[1] if job.transposed else source.shape[1]
    at = Points(job.table, no_vector(), False, bins.bin_count(degrees))
    series = Series(job.chebyshev, 0.0, job.transposed, job.tol)
    indices = share(range(job.slots.size), 1.5 * job.slots.size, threads)
    room = empty((min(TOGETHER, len(source)), 2 * job.slots.size))
    for top in range(0, len(source), TOGETHER):
        count = min(TOGETHER, len(source) - top)
        paired = rows_of(room, 0, count)
        if job.transposed:
            clear(paired)
            for row in range(count):
                _exchange(job, source[top + row], paired[row], indices)
            two_steps.by_gridding(paired, rows_of(target, top, count), at, series, threads)
        else:
            two_steps.by_gridding(rows_of(source, top, count), paired, at, series, threads)
            for row in range(count):
                _exchange(job, target[top + row], paired[row], indices)


@branch()
def _sum_outside(source: Matrix, target: Matrix, job: _Job, threads: int) -> None:
    packed = empty(job.outside.size)
    for row in range(len(source)):
        taken, made = source[row], target[row]
        if not job.transposed:
            exterior.evaluate(job.outside, job.chebyshev, taken, packed, threads)
        count = 0
        for i in range(taken.size if job.transposed else made.size):
            if job.sides[i] == 0:
                if job.transposed:
                    packed[count] = taken[i]
                else:
                    made[i] = packed[count]
                count += 1
        if job.transposed:
            exterior.add_moments(job.outside, job.chebyshev, packed, made)
