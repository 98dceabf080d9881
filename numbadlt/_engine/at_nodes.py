"""dlt, idlt and ndct. With V the polynomials at the nodes, W the weights and S = diag(n + 1/2):

dlt = V,   idlt = S V' W,   and for orthonormal coefficients V S^(1/2) and S^(1/2) V' W.
"""

from typing import NamedTuple

from .._methods.direct import recurrence
from .._methods.gauss import nodes
from .._methods.pairs import pair_count
from .._runtime import available_threads, branch, inline, kernel
from .._runtime.any_array import AnyArray
from .._runtime.memory import Matrix, Vector, scratch
from .._runtime.operators import Operator
from . import costs, scaling, set_up, two_steps
from .lines import along_axis
from .request import (
    AUTO,
    DIRECT,
    FAST,
    IDLT,
    NDCT,
    PAPER_STAR,
    Request,
    is_transposed,
    working_tolerance,
)
from .short import LONGEST_PLANNED


class _Job(NamedTuple):
    method: int
    chebyshev: bool
    transposed: bool  # V', from values to coefficients
    weighted: bool  # by W
    power: float  # of S
    tol: float
    angles: Matrix
    weights: Vector


@branch("dlt", "idlt", "ndct", "dltn", "idltn")
def transform(
    source: AnyArray, target: AnyArray, request: Request, n: int, lines: int, planned: Vector
) -> None:
    """By a named method, or for vectors that are too long for a matrix."""
    method = FAST if request.method == AUTO else request.method
    chebyshev, weighted = request.transform == NDCT, request.transform == IDLT
    cost = costs.of_sum(method, n, pair_count(n), chebyshev)
    threads = available_threads(request.workers, lines * cost)

    has_rule = planned.size > 0 and n > LONGEST_PLANNED
    angles, weights = set_up.rule_in(planned if has_rule else scratch(set_up.rule_size(n), 1024), n)
    if not has_rule:
        nodes.gauss_rule(n, angles, weights, weighted, threads)

    transposed = is_transposed(request.transform, request.transpose)
    power = 0.5 if request.orthonormal else 1.0 * weighted
    tol = working_tolerance(request, target)
    job = _Job(method, chebyshev, transposed, weighted, power, tol, angles, weights)
    along_axis(Operator(_transform_rows, job), source, target, request.axis, (n, n), cost, threads)


@kernel
def _transform_rows(source: Matrix, target: Matrix, job: _Job, threads: int) -> None:
    scaled = _scale(source, target, job, job.transposed, threads)
    rows = target if scaled else source
    if job.method == DIRECT:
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


@branch("direct")
def _by_recurrence(source: Matrix, target: Matrix, job: _Job, threads: int) -> None:
    for row in range(len(source)):
        recurrence.apply_at_angles(
            source[row], target[row], job.angles, job.chebyshev, job.transposed, threads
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
