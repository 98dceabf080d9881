"""dlt, idlt and ndct. With V the polynomials at the nodes, W the weights and S = diag(n + 1/2):

    dlt = V,   idlt = S V' W,   and for orthonormal coefficients V S^(1/2) and S^(1/2) V' W.

Each method is an entry of its own, so that only the one that is named gets compiled.
"""

from collections.abc import Callable
from typing import NamedTuple

from .._algorithms import asymptotic, dense, gridding, multipole, nodes, taylor
from .._algorithms.mirror import pair_count
from .._runtime.closures import invoke
from .._runtime.erased import AnyArray
from .._runtime.jit import Kernel, allocating, branch, entry, inline, kernel
from .._runtime.memory import Matrix, Vector, empty, row_of, scratch
from .._runtime.threads import available_threads
from . import sums, tables
from .lines import Operator, along_axis, line_count
from .request import Request, working_tolerance
from .scaling import Scaling, scaled
from .sums import Evaluate


class _Job(NamedTuple):
    """`transposed` is true on the way from values to coefficients."""

    source: AnyArray
    target: AnyArray
    request: Request
    n: int
    lines: int
    transposed: bool


@inline
def _job(source: AnyArray, target: AnyArray, request: Request) -> _Job:
    transposed = request.inverse != request.transpose
    n = source.shape[request.axis] if transposed else target.shape[request.axis]
    return _Job(source, target, request, n, line_count(source, request.axis), transposed)


@inline
def _apply(job: _Job, operator: Operator, rule: Vector, cost: float, threads: int) -> None:
    request = job.request
    power = 0.5 if request.orthonormal else 1.0 * request.inverse
    weights = tables.weights_in(rule, job.n, request.inverse)
    scaling = Scaling(power, weights, not job.transposed, True)
    stage = (scaled, operator, scaling)
    along_axis(stage, job.source, job.target, request.axis, (job.n, job.n), cost, threads)


@inline
def _rule(job: _Job, planned: Vector, room: Vector, threads: int) -> Vector:
    """The plan's nodes, or else fresh ones in `room`."""
    if planned.size:
        return planned
    weights = tables.weights_in(room, job.n, job.request.inverse)
    nodes.gauss_rule(job.n, tables.angles_in(room, job.n), weights, threads)
    return room


@kernel
def _each_row(
    source: Matrix, target: Matrix, threads: int, job: _Job, evaluate: Evaluate, angles: Matrix
) -> None:
    tol = working_tolerance(job.request, job.target)
    for row in range(len(source)):
        taken, made = row_of(source, row), row_of(target, row)
        invoke(evaluate, taken, made, angles, job.transposed, tol, threads)


@allocating
def _by_rows(job: _Job, planned: Vector, evaluate: Evaluate, cost: float) -> None:
    if job.lines:
        threads = available_threads(job.request.workers, job.lines * cost)
        room = scratch(0 if planned.size else tables.rule_size(job.n), 1024)
        rule = _rule(job, planned, room, threads)
        _apply(job, (_each_row, job, evaluate, tables.angles_in(rule, job.n)), rule, cost, threads)


@kernel
def _dense_rows(source: Matrix, target: Matrix, _: int, matrices: Vector, transposed: bool) -> None:
    dense.apply(source, target, matrices, transposed)


@inline
def _has_matrices(job: _Job, planned: Vector) -> bool:
    return planned.size > 0 and job.n <= tables.LONGEST_DENSE_PLAN


@branch
def _by_matrices(job: _Job, planned: Vector, chebyshev: bool, cost: float) -> None:
    n, threads = job.n, available_threads(job.request.workers, job.lines * cost)
    rule = _rule(job, planned, scratch(0 if planned.size else tables.rule_size(n), 1024), threads)
    if _has_matrices(job, planned):
        matrices = tables.matrices_in(planned, n, chebyshev, job.transposed)
    else:
        matrices = empty(dense.matrix_size(n))
        dense.tabulate(tables.angles_in(rule, n), chebyshev, job.transposed, matrices, threads)
    _apply(job, (_dense_rows, matrices, job.transposed), rule, cost, threads)


@branch
def _by_recurrence(job: _Job, planned: Vector, chebyshev: bool) -> None:
    cost = sums.recurrence_cost(job.n, pair_count(job.n))
    _by_rows(job, planned, (sums.by_recurrence, chebyshev), cost)


@branch
def _by_gridding(job: _Job, planned: Vector, chebyshev: bool, cost: float) -> None:
    _by_rows(job, planned, (sums.by_gridding, chebyshev), cost)


@inline
def _fastest(job: _Job, planned: Vector, chebyshev: bool) -> None:
    n, lines, pairs = job.n, job.lines, pair_count(job.n)
    direct, fast = sums.recurrence_cost(n, pairs), sums.gridding_cost(n, pairs, chebyshev)
    product = dense.NANOSECONDS_AN_ENTRY * n * pairs
    set_up = dense.NANOSECONDS_TO_TABULATE * n * pairs
    if _has_matrices(job, planned) or set_up + lines * product < lines * min(direct, fast):
        _by_matrices(job, planned, chebyshev, product)
    elif direct < fast:
        _by_recurrence(job, planned, chebyshev)
    else:
        _by_gridding(job, planned, chebyshev, fast)


def _methods(chebyshev: bool) -> dict[str, Kernel]:
    """The entries for one family of polynomials, by the name of their method."""

    def auto(source: AnyArray, target: AnyArray, request: Request, planned: Vector) -> None:
        _fastest(_job(source, target, request), planned, chebyshev)

    def direct(source: AnyArray, target: AnyArray, request: Request, planned: Vector) -> None:
        _by_recurrence(_job(source, target, request), planned, chebyshev)

    def in_two_steps(convert: Kernel, evaluate: Kernel, cost: float) -> Callable[..., None]:
        """`cost` is in nanoseconds a point. A Chebyshev series needs only the second step."""

        def legendre(source: AnyArray, target: AnyArray, request: Request, planned: Vector) -> None:
            job = _job(source, target, request)
            _by_rows(job, planned, (sums.through_chebyshev, (convert,), (evaluate,)), cost * job.n)

        def second(source: AnyArray, target: AnyArray, request: Request, planned: Vector) -> None:
            job = _job(source, target, request)
            _by_rows(job, planned, (evaluate,), 0.4 * cost * job.n)

        return second if chebyshev else legendre

    family, fast = ("ndct", "gridding") if chebyshev else ("dlt", "multipole")
    bodies = {
        "auto": auto,
        "direct": direct,
        "taylor": in_two_steps(asymptotic.convert, taylor.about_cheb_1, 700.0),
        "taylor-star": in_two_steps(asymptotic.convert, taylor.about_cheb_star, 700.0),
        fast: in_two_steps(multipole.convert, gridding.evaluate, 70.0),
    }
    return {name: entry(body, f"{family}_{name}") for name, body in bodies.items()}


LEGENDRE_METHODS, CHEBYSHEV_METHODS = _methods(chebyshev=False), _methods(chebyshev=True)
