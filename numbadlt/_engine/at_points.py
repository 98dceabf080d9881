"""legval, chebval, legmoments and legvander. All the vectors share the work on the points."""

import math
from typing import NamedTuple

from .._methods.direct import abscissae, clenshaw, vandermonde
from .._methods.direct.abscissae import Abscissae
from .._methods.pairs import LANES, padded
from .._runtime import available_threads, branch, entry, inline, kernel
from .._runtime.any_array import AnyArray, gather
from .._runtime.memory import Matrix, Vector, local, scratch, view
from .._runtime.operators import Operator
from .._runtime.packs import full, lower_half, total, upper_half
from . import costs, scaling, scattered
from .lines import for_each_line, line_count
from .request import AUTO, DIRECT, NDCT, Request, working_tolerance


class _Job(NamedTuple):
    at: Abscissae
    by_matrix: bool
    request: Request


@entry
def evaluate(source: AnyArray, target: AnyArray, request: Request, x: Vector, theta: bool) -> None:
    """From coefficients to values at `x`, or the transpose."""
    lines = line_count(source, request.axis)
    if lines == 0 or target.shape[request.axis] == 0:
        return
    degrees = (target if request.transpose else source).shape[request.axis]
    direct = costs.directly_at_points(degrees, x.size, lines)
    fast = costs.fast_at_points(degrees, x.size, lines, request.transform == NDCT)
    is_accurate = costs.direct_keeps_digits(degrees, working_tolerance(request, target))
    if request.method == DIRECT or (request.method == AUTO and direct < fast and is_accurate):
        _directly(source, target, request, x, theta, direct)
    else:
        scattered.evaluate(source, target, request, x, theta, fast)


@inline
def _may_overflow(x: Vector, degrees: int) -> bool:
    """Whether a polynomial may, outside [-1, 1]."""
    largest = 1.0
    for point in x:
        largest = abs(point) if abs(point) > largest else largest
    return degrees * math.acosh(largest) > 300.0


@branch("auto", "direct")
def _directly(
    source: AnyArray, target: AnyArray, request: Request, x: Vector, theta: bool, cost: float
) -> None:
    lengths = source.shape[request.axis], target.shape[request.axis]
    lines = line_count(source, request.axis)
    threads = available_threads(request.workers, lines * cost)
    at = Abscissae(scratch((3, padded(x.size)), 1536), theta, request.transform == NDCT, 0, 0)
    abscissae.fill(x, at, threads)
    degrees = lengths[1] if request.transpose else lengths[0]
    by_matrix = lines >= costs.FEWEST_FOR_A_MATRIX and (theta or not _may_overflow(x, degrees))
    operator = Operator(_sum_rows, _Job(at, by_matrix, request))
    for_each_line(
        operator, source, target, request.axis, lengths, cost, threads, costs.SHARING_A_MATRIX
    )


@kernel
def _sum_rows(source: Matrix, target: Matrix, job: _Job, threads: int) -> None:
    if job.request.transpose:
        _project(job, source, target, threads)
        if job.request.orthonormal:
            scaling.by_degree(target, target, 0.5, threads)
        return
    rows = source
    if job.request.orthonormal:
        rows = scratch(source.shape, 1024)
        scaling.by_degree(source, rows, 0.5, threads)
    if job.by_matrix:
        _by_matrix(job.at, rows, target, threads)
    else:
        for row in range(len(rows)):
            clenshaw.evaluate(job.at, rows[row], target[row], threads)


@branch("batch")
def _by_matrix(at: Abscissae, coefficients: Matrix, values: Matrix, threads: int) -> None:
    vandermonde.evaluate(at, coefficients, values, threads)


@branch("legmoments")
def _project(job: _Job, values: Matrix, moments: Matrix, threads: int) -> None:
    vandermonde.project(job.at, values, moments, job.by_matrix, threads)


# One point


@inline
def sums_directly(request: Request, degrees: int) -> bool:
    """Whether one series at one point is for `sum_at`."""
    return request.method == DIRECT or (
        request.method == AUTO and costs.direct_keeps_digits(degrees, request.tol)
    )


@kernel
def _point_of_angle(theta: float) -> tuple[float, float, float]:
    table = local((3, LANES), 48)
    table[0, 0] = theta
    abscissae.fill_block(view(table, 0, 1), True, table, 0)
    return table[0, 0], table[1, 0], table[2, 0]


@entry
def sum_at(
    x: float, series: AnyArray, theta: bool, orthonormal: bool, chebyshev: bool
) -> tuple[float, float]:
    """One series at one point, for a user's inner loop: the real and imaginary parts."""
    point = _point_of_angle(x) if theta else abscissae.point_at(x)
    stride, to_imaginary = series.strides[0], series.width * (series.parts - 1)
    sums = full(0.0, 2), full(0.0, 2)
    for n in range(series.shape[0] - 1, -1, -1):
        parts = gather(series.address + n * stride, to_imaginary, series.width, 2)
        if orthonormal:
            parts *= math.sqrt(n + 0.5)
        sums = clenshaw.descend(sums, parts, abscissae.ratio(n, chebyshev), point, theta)
    return total(lower_half(sums[0])), total(upper_half(sums[0]))


# The matrix itself


@kernel
def _tabulate_rows(x: Matrix, table: Matrix, job: tuple[bool, bool], threads: int) -> None:
    theta, orthonormal = job
    at = Abscissae(scratch((3, padded(x.size)), 1536), theta, False, 0, 0)
    abscissae.fill(view(x, 0, x.size), at, 1)
    vandermonde.tabulate(at, table)
    if orthonormal:
        scaling.by_degree(table, table, 0.5, 1)


@entry
def tabulate(x: AnyArray, table: AnyArray, theta: bool, orthonormal: bool, workers: int) -> None:
    """The Legendre polynomials along the last axis, where `x` has length 1."""
    axis = x.ndim - 1
    cost = 10.0 + 0.7 * table.shape[axis]
    threads = available_threads(workers, cost * line_count(x, axis))
    operator = Operator(_tabulate_rows, (theta, orthonormal))
    for_each_line(operator, x, table, axis, (1, table.shape[axis]), cost, threads, LANES)
