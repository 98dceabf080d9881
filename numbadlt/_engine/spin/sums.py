"""The sums with a spin, for rows of a batch."""

from typing import NamedTuple

from ..._methods.direct import vandermonde
from ..._methods.direct.abscissae import Abscissae
from ..._methods.pairs import LANES
from ..._methods.spin import poles, rotations, wigner
from ..._runtime import inline, kernel
from ..._runtime.any_array import AnyArray
from ..._runtime.memory import Indices, Matrix, clear, copy, empty, view
from ..._runtime.operators import Operator
from .. import costs, scaling, scattered, two_steps
from ..lines import for_each_line
from ..request import AUTO, DIRECT, Request, working_tolerance
from ..scattered import Sorted
from ..two_steps import Series


class Spin(NamedTuple):
    a: int
    b: int
    sign: float
    lowest: int  # degree


class Polar(NamedTuple):
    """The points that are set apart. The recurrence runs `at` them, or at proxies: see `poles`."""

    indices: Indices
    at: Abscissae
    weights: Matrix  # with no rows, if there are no proxies
    firsts: Indices


class Job(NamedTuple):
    spin: Spin
    power: float  # of l + 1/2, on the coefficients
    series: Series
    is_fast: bool
    gridded: Sorted  # with no slots, for nodes
    polar: Polar
    many: bool  # whether the batch is large enough to share a matrix


@inline
def orders(m: int, k: int) -> Spin:
    a, b = abs(m - k), abs(m + k)
    return Spin(a, b, -1.0 if m > k and a & 1 else 1.0, (a + b) >> 1)


@inline
def series_for(spin: Spin, request: Request, target: AnyArray, transposed: bool) -> Series:
    # The rotations can raise the 1-norm of the coefficients, which is what `tol` is set against.
    tol = max(working_tolerance(request, target) / (1 + spin.lowest), 2.0**-52)
    return Series(False, 0.0, transposed, tol, spin.a & 1 == 1)


@kernel
def prepared(points: Matrix, spin: Spin, degrees: int, threads: int) -> Abscissae:
    """Any orders that are too high for the series give the same zeros."""
    a, b = (spin.a, spin.b) if spin.lowest < degrees else (0, 2 * degrees)
    at = Abscissae(empty((wigner.ROWS, points.shape[1])), True, False, a, b)
    wigner.prepare(points, at, threads)
    if at.table.size:  # load it now, and not on a thread of the pool
        wigner.next_strip(at, 0, 0, empty((3, LANES)), empty((0, LANES)))
    return at


@inline
def without_proxies(indices: Indices, at: Abscissae) -> Polar:
    return Polar(indices, at, view(at.table, 0, (0, LANES)), indices)


@inline
def choose(
    request: Request, spin: Spin, degrees: int, count: int, lines: int
) -> tuple[bool, float]:
    """Whether to take the fast method, and the cost of a line."""
    direct = costs.spin_directly(degrees, count, lines)
    fast = costs.spin_fast(degrees, count, lines, spin.lowest)
    is_fast = request.method != DIRECT and (request.method != AUTO or fast < direct)
    return (True, fast) if is_fast and spin.lowest < degrees else (False, direct)


@kernel
def run(
    source: AnyArray,
    target: AnyArray,
    axis: int,
    lengths: tuple[int, int],
    job: Job,
    cost: float,
    threads: int,
) -> None:
    sharing = 0 if job.is_fast else costs.SHARING_A_MATRIX
    for_each_line(Operator(_sum_rows, job), source, target, axis, lengths, cost, threads, sharing)


@kernel
def clear_below(coefficients: Matrix, lowest: int) -> None:
    for row in range(len(coefficients)):
        clear(view(coefficients[row], 0, min(lowest, coefficients.shape[1])))


@kernel
def _by_gridding(source: Matrix, target: Matrix, job: Job, threads: int) -> None:
    if job.gridded.slots.size:
        scattered.by_gridding(source, target, job.gridded, job.series, threads)
    else:
        two_steps.by_gridding(source, target, job.gridded.pairs, job.series, threads)


@kernel
def _to_values(source: Matrix, target: Matrix, job: Job, threads: int) -> None:
    (a, b, sign, lowest), (indices, at, weights, firsts) = job.spin, job.polar
    series, picked = empty(source.shape), empty(indices.size)
    at_sums = empty((len(source), at.table.shape[1]))
    scaling.by_degree(source, series, job.power, threads, sign)
    clear_below(series, lowest)
    vandermonde.evaluate(at, series, at_sums, threads)
    if job.is_fast:
        rotations.convert(a, b, series, False, threads)
        _by_gridding(series, target, job, threads)
    for row in range(len(source)):
        if weights.size:
            poles.interpolate(weights, firsts, at_sums[row], picked)
        scattered.put_back(picked if weights.size else at_sums[row], indices, target[row])


@kernel
def _to_coefficients(source: Matrix, target: Matrix, job: Job, threads: int) -> None:
    (a, b, sign, lowest), (indices, at, weights, firsts) = job.spin, job.polar
    if job.is_fast:
        values = source
        if indices.size and not job.gridded.slots.size:  # nodes have no factors to leave some out
            values = empty(source.shape)
            copy(source, values)
            for row in range(len(source)):
                for i in indices:
                    values[row, i] = 0.0
        _by_gridding(values, target, job, threads)
        rotations.convert(a, b, target, True, threads)
    else:
        clear(target)
    if indices.size:
        picked, moments = empty(indices.size), empty(target.shape)
        masses = empty((len(source), at.table.shape[1]))
        clear(masses)
        for row in range(len(source)):
            scattered.pick(source[row], indices, picked if weights.size else masses[row])
            if weights.size:
                poles.spread(weights, firsts, picked, masses[row])
        vandermonde.project(at, masses, moments, job.many, threads)
        scattered.add(moments, target)
    scaling.by_degree(target, target, job.power, threads, sign)
    clear_below(target, lowest)


@kernel
def _sum_rows(source: Matrix, target: Matrix, job: Job, threads: int) -> None:
    if job.series.transposed:
        _to_coefficients(source, target, job, threads)
    else:
        _to_values(source, target, job, threads)
