"""Transforms and sums for a family that is given as a record, and may vanish at the poles."""

from .._methods.dense import matrices, rows
from .._methods.dense.matrices import PLAIN, Dense
from .._methods.family import Family
from .._methods.fast import polar, scattered
from .._methods.fast.polar import Split
from .._methods.fast.two_steps import Series
from .._methods.gauss import nodes
from .._methods.gauss.grids import GAUSS
from .._methods.gridding.interpolation import Points
from .._runtime import available_threads, branch, inline, kernel, memo
from .._runtime.any_array import AnyArray
from .._runtime.memory import Matrix, Vector, clear, copy, no_vector, scratch, view
from .._runtime.references import Operator
from . import costs, set_up, short
from .lines import for_each_line, line_count
from .request import AUTO, DIRECT, IDLT, Request, degree_power, is_transposed, working_tolerance

_MATRICES = memo.kind("matrices of any family")


@kernel
def _matrix_for(request: Request, family: Family, n: int) -> Dense:
    a, b, _, sign = family.parameters
    size = matrices.size(n, PLAIN)
    orders = (int(a) << 10 | int(b)) << 1 | (sign < 0)
    key = short.key_for(_MATRICES, request, orders << 10 | n)
    entries = memo.find(key, size)
    if not entries.size:
        entries = memo.room_for(key, size, False)
        points = polar.node_points(n, nodes.all_nodes(GAUSS, n), request.transform == IDLT, sign)
        short.tabulate_plain(Dense(entries, n, PLAIN), request, family, points, no_vector())
        memo.publish(key, entries)
    return Dense(entries, n, PLAIN)


@kernel
def _multiply_rows(
    source: Matrix, target: Matrix, job: tuple[Dense, int, bool], threads: int
) -> None:
    """The degrees below the lowest are zeros, whatever they held or were multiplied by."""
    matrix, lowest, from_values = job
    coefficients = target if from_values else scratch(source.shape)
    if from_values:
        rows.apply(matrix, source, coefficients)
    else:
        copy(source, coefficients)
    for row in range(len(source)):
        clear(view(coefficients[row], 0, lowest))
    if not from_values:
        rows.apply(matrix, coefficients, target)


@inline
def _choose(
    request: Request, family: Family, degrees: int, count: int, lines: int
) -> tuple[bool, float]:
    """Whether to take the fast method, and the cost of a line."""
    lowest = family.parameters.lowest
    direct = costs.spin_directly(degrees, count, lines)
    fast = costs.spin_fast(degrees, count, lines, lowest)
    is_fast = request.method != DIRECT and (request.method != AUTO or fast < direct)
    return (True, fast) if is_fast and lowest < degrees else (False, direct)


@kernel
def _sum(
    source: AnyArray,
    target: AnyArray,
    request: Request,
    family: Family,
    split: Split,
    lengths: tuple[int, int],
    cost: float,
    threads: int,
) -> None:
    # Rotations can raise the 1-norm of the coefficients, which is what `tol` is set against.
    tol = max(working_tolerance(request, target) / (1 + family.parameters.lowest), 2.0**-52)
    transposed = is_transposed(request.transform, request.transpose)
    series = Series(family, degree_power(request), transposed, tol)
    many = line_count(source, request.axis) >= costs.FEWEST_FOR_A_MATRIX
    operator = Operator(polar.apply, (split, series, many))
    sharing = 0 if split.is_fast else costs.SHARING_A_MATRIX
    for_each_line(operator, source, target, request.axis, lengths, cost, threads, sharing)


@kernel
def at_nodes(
    source: AnyArray, target: AnyArray, request: Request, family: Family, n: int, planned: Vector
) -> None:
    """At the n Gauss nodes: by a matrix if n is small, and otherwise by `polar`."""
    lowest, lines = family.parameters.lowest, line_count(source, request.axis)
    if lines == 0:
        return
    if request.method == AUTO and lowest < n and costs.plain_product_wins(n, lines):
        cost = 2.0 * costs.of_product(n)
        threads = available_threads(request.workers, lines * cost)
        transposed = is_transposed(request.transform, request.transpose)
        operator = Operator(_multiply_rows, (_matrix_for(request, family, n), lowest, transposed))
        for_each_line(operator, source, target, request.axis, (n, n), cost, threads)
    else:
        _at_many_nodes(source, target, request, family, n, planned)


@branch()
def _at_many_nodes(
    source: AnyArray, target: AnyArray, request: Request, family: Family, n: int, planned: Vector
) -> None:
    lines = line_count(source, request.axis)
    is_fast, cost = _choose(request, family, n, n, lines)
    threads = available_threads(request.workers, lines * cost)
    kept = set_up.kept_rule(GAUSS, n, planned, threads) if is_fast else no_vector()
    rule = Points(*set_up.rule_in(kept), request.transform == IDLT, 0, GAUSS)
    split = polar.split_nodes(family, n, rule, is_fast, threads)
    _sum(source, target, request, family, split, (n, n), cost, threads)


@kernel
def at_points(
    source: AnyArray, target: AnyArray, request: Request, family: Family, x: Vector, theta: bool
) -> None:
    lines = line_count(source, request.axis)
    lengths = source.shape[request.axis], target.shape[request.axis]
    if lines == 0 or lengths[1] == 0:
        return
    degrees = lengths[1] if request.transpose else lengths[0]
    scattered.check_room(x.size, degrees, source.parts)
    is_fast, cost = _choose(request, family, degrees, x.size, lines)
    threads = available_threads(request.workers, lines * cost)
    split = polar.split_points(family, x, theta, degrees, is_fast, threads)
    _sum(source, target, request, family, split, lengths, cost, threads)
