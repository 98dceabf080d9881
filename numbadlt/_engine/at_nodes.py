"""dlt, idlt and ndct. With V the polynomials at the nodes, W the weights and S = diag(n + 1/2):

dlt = V,   idlt = S V' W,   and for orthonormal coefficients V S^(1/2) and S^(1/2) V' W.
"""

from typing import NamedTuple

from .._methods.direct import dense, recurrence
from .._methods.gauss import nodes
from .._methods.pairs import pair_count
from .._runtime import available_threads, branch, entry, inline, kernel
from .._runtime.any_array import AnyArray
from .._runtime.memory import Matrix, Vector, empty, no_vector, scratch
from .._runtime.operators import Operator
from . import costs, scaling, set_up, two_steps
from .lines import along_axis, line_count
from .request import AUTO, DIRECT, FAST, MATRICES, PAPER_STAR, Request, working_tolerance


class _Job(NamedTuple):
    method: int
    chebyshev: bool
    transposed: bool  # V', from values to coefficients
    weighted: bool  # by W
    power: float  # of S
    tol: float
    angles: Matrix
    weights: Vector
    matrices: Vector


@entry
def transform(source: AnyArray, target: AnyArray, request: Request, planned: Vector) -> None:
    """`planned` is a plan's set-up, if there is one."""
    transposed = request.inverse != request.transpose
    n = source.shape[request.axis] if transposed else target.shape[request.axis]
    lines = line_count(source, request.axis)
    if lines == 0:
        return
    has_matrices = planned.size > 0 and n <= set_up.LONGEST_DENSE_PLAN
    method = request.method
    if method == AUTO:
        method = MATRICES if has_matrices else _fastest(n, lines, request.chebyshev)
    cost = costs.of_sum(method, n, pair_count(n), request.chebyshev)
    threads = available_threads(request.workers, lines * cost)

    rule = planned if planned.size else scratch(set_up.rule_size(n), 1024)
    angles, weights = set_up.rule_in(rule, n)
    if not planned.size:
        nodes.gauss_rule(n, angles, weights, request.inverse, threads)
    matrices = no_vector()
    if has_matrices:
        matrices = set_up.matrices_in(planned, n, request.chebyshev, transposed)
    elif method == MATRICES:
        matrices = _new_matrices(n, angles, request.chebyshev, transposed, threads)

    power = 0.5 if request.orthonormal else 1.0 * request.inverse
    tol = working_tolerance(request, target)
    job = _Job(
        method,
        request.chebyshev,
        transposed,
        request.inverse,
        power,
        tol,
        angles,
        weights,
        matrices,
    )
    along_axis(Operator(_transform_rows, job), source, target, request.axis, (n, n), cost, threads)


@inline
def _fastest(n: int, lines: int, chebyshev: bool) -> int:
    pairs = pair_count(n)
    direct = costs.of_sum(DIRECT, n, pairs, chebyshev)
    fast = costs.of_sum(FAST, n, pairs, chebyshev)
    tabulating = dense.NANOSECONDS_TO_TABULATE * n * pairs
    if tabulating / lines + costs.of_sum(MATRICES, n, pairs, chebyshev) < min(direct, fast):
        return MATRICES
    return DIRECT if direct < fast else FAST


@branch("auto")
def _new_matrices(
    n: int, angles: Matrix, chebyshev: bool, transposed: bool, threads: int
) -> Vector:
    matrices = empty(dense.matrix_size(n))
    dense.tabulate(angles, chebyshev, transposed, matrices, threads)
    return matrices


@kernel
def _transform_rows(source: Matrix, target: Matrix, job: _Job, threads: int) -> None:
    scaled = _scale(source, target, job, job.transposed, threads)
    rows = target if scaled else source
    if job.method == MATRICES:
        _by_matrices(rows, target, job)
    elif job.method == DIRECT:
        _by_recurrence(rows, target, job, threads)
    elif job.method == FAST:
        _by_gridding(rows, target, job, threads)
    else:
        _by_taylor(rows, target, job, threads)
    _scale(target, target, job, not job.transposed, threads)


@inline
def _scale(source: Matrix, target: Matrix, job: _Job, values: bool, threads: int) -> bool:
    """Apply W to values or S to coefficients, and say whether there was any to apply."""
    if values and job.weighted:
        scaling.by_weight(source, target, job.weights, threads)
    elif not values and job.power:
        scaling.by_degree(source, target, job.power, threads)
    else:
        return False
    return True


@branch("auto")
def _by_matrices(source: Matrix, target: Matrix, job: _Job) -> None:
    dense.apply(source, target, job.matrices, job.transposed)


@branch("auto", "direct")
def _by_recurrence(source: Matrix, target: Matrix, job: _Job, threads: int) -> None:
    for row in range(len(source)):
        recurrence.apply_at_angles(
            source[row],
            target[row],
            job.angles,
            job.chebyshev,
            job.transposed,
            threads,
        )


@branch("auto", "multipole", "gridding")
def _by_gridding(source: Matrix, target: Matrix, job: _Job, threads: int) -> None:
    for row in range(len(source)):
        taken, made = source[row], target[row]
        two_steps.by_gridding(
            taken, made, job.angles, job.chebyshev, job.transposed, job.tol, threads
        )


@branch("taylor", "taylor-star")
def _by_taylor(source: Matrix, target: Matrix, job: _Job, threads: int) -> None:
    star = job.method == PAPER_STAR
    for row in range(len(source)):
        taken, made = source[row], target[row]
        two_steps.by_taylor(
            taken, made, job.angles, job.chebyshev, star, job.transposed, job.tol, threads
        )
