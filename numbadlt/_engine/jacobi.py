"""The Jacobi rule, transforms and sums along any axis. This is imported only on first use."""

from .._methods.dense import matrices, tabulation
from .._methods.dense.matrices import PLAIN, Dense
from .._methods.direct import differences, vandermonde
from .._methods.family import Family
from .._methods.fast import polar, scattered
from .._methods.fast.polar import Split
from .._methods.fast.two_steps import Series
from .._methods.jacobi import conversion, limits, norms, route, rule, sums
from .._methods.jacobi.route import Shape
from .._methods.pairs import LANES, padded
from .._runtime import available_threads, branch, entry, inline, kernel, memo
from .._runtime.any_array import AnyArray
from .._runtime.memory import (
    Indices,
    Matrix,
    Vector,
    check_memory,
    empty,
    empty_indices,
    no_vector,
    view,
)
from .._runtime.references import Operator
from . import any_family, costs, short
from .buffers import line_count
from .lines import for_each_line
from .request import (
    AUTO,
    DIRECT,
    FAST,
    IDLT,
    Request,
    degree_power,
    is_transposed,
    operation_of,
    working_tolerance,
)

_MOST_LOSS = 64.0  # of accuracy to the envelope, that "auto" accepts at a point


@entry
def nodes_and_weights(
    a: float, b: float, x: Vector, w: Vector, low: float, high: float, workers: int
) -> None:
    limits.check_weights(a, b, low, high)
    threads = available_threads(workers, rule.NANOSECONDS_A_NODE * x.size)
    rule.nodes_and_weights(rule.prepare(x.size, a, b), x, w, low, high, threads)


@kernel
def _fill_matrix(entries: Vector, key: tuple[Request, int, float, float], _: int) -> None:
    request, n, a, b = key
    points = rule.as_points(rule.prepare(n, a, b), request.transform == IDLT)
    family, scales = norms.family(a, b), empty(padded(n))
    at = family.begin(family.parameters, points, 1)
    norms.tabulate(a, b, degree_power(request), 0.0, norms.whole(scales))
    matrix, from_values = (
        Dense(entries, n, PLAIN),
        is_transposed(request.transform, request.transpose),
    )
    tabulation.at_points(matrix, at, family.recur, no_vector(), scales, from_values)


@branch("auto")
def _by_product(
    source: AnyArray, target: AnyArray, request: Request, n: int, a: float, b: float
) -> None:
    key = operation_of(request), n, a, b
    entries = memo.kept(_fill_matrix, matrices.size(n, PLAIN), key, memo.EXPONENTS)
    cost, operator = (
        2.0 * costs.of_product(n),
        Operator(short.multiply_rows, Dense(entries, n, PLAIN)),
    )
    threads = available_threads(request.workers, line_count(source, request.axis) * cost)
    for_each_line(operator, source, target, request.axis, (n, n), cost, threads)


@kernel
def _every(count: int) -> Indices:
    indices = empty_indices(count)
    for i in range(count):
        indices[i] = i
    return indices


@branch("direct")
def _by_recurrence(
    source: AnyArray, target: AnyArray, request: Request, n: int, a: float, b: float
) -> None:
    lines, family = line_count(source, request.axis), norms.family(a, b)
    cost = costs.by_differences(n, n, lines)
    threads = available_threads(request.workers, lines * cost)
    points = rule.as_points(rule.prepare(n, a, b), request.transform == IDLT)
    split = polar.by_recurrence(_every(n), family.begin(family.parameters, points, threads))
    any_family.sum_lines(source, target, request, family, split, (n, n), cost, threads)


@kernel
def _fast_cost(shape: Shape, degrees: int, points: int, lines: int) -> float:
    frequencies = route.frequencies(shape, degrees)
    return costs.of_jacobi_sum(degrees, frequencies, shape.sweeps, points, lines)


@branch("auto", "multipole")
def _by_gridding(
    source: AnyArray, target: AnyArray, request: Request, n: int, a: float, b: float
) -> None:
    lines, shape = line_count(source, request.axis), route.shape_of(a, b)
    check_memory(n * (7 + 10 * source.parts))
    cost = _fast_cost(shape, n, n, lines)
    threads = available_threads(request.workers, lines * cost)
    key = shape, n, request.transform == IDLT
    room = memo.kept(sums.tabulate_nodes, sums.node_size(n), key, memo.EXPONENTS, threads)
    transposed = is_transposed(request.transform, request.transpose)
    way = route.plan(
        shape, n, degree_power(request), transposed, working_tolerance(request, target)
    )
    series = Series(norms.family(a, b), degree_power(request), way.transposed, way.tol)
    indices, points = sums.heavy_ends(room, shape, n)
    ends = polar.by_recurrence(indices, series.family.begin(series.family.parameters, points, 1))
    operator = Operator(sums.apply, (way, sums.at_nodes(room, shape, n), ends, series))
    for_each_line(operator, source, target, request.axis, (n, n), cost, threads)


@entry
def transform(
    source: AnyArray, target: AnyArray, request: Request, n: int, a: float, b: float
) -> None:
    """At the n nodes."""
    limits.check_transform(n, a, b, request.orthonormal)
    if line_count(source, request.axis) == 0:
        return
    if request.method == DIRECT:
        _by_recurrence(source, target, request, n, a, b)
    elif request.method == AUTO and n <= costs.LONGEST_OF_A_FAMILY:
        _by_product(source, target, request, n, a, b)
    else:
        _by_gridding(source, target, request, n, a, b)


@inline
def _apart(family: Family, x: Vector, indices: Indices) -> Split:
    chosen = empty(indices.size)
    scattered.pick(x, indices, chosen)
    return polar.by_recurrence(indices, differences.at_numbers(family.parameters, chosen))


@branch("auto", "multipole")
def _evaluate_by_gridding(
    source: AnyArray, target: AnyArray, request: Request, family: Family, x: Vector, direct: float
) -> bool:
    """Or False, if so many points need the recurrence that "auto" would not gain."""
    lines, n = line_count(source, request.axis), source.shape[request.axis]
    shape = route.shape_of(family.parameters.a, family.parameters.b)
    cost, tol = _fast_cost(shape, n, x.size, lines), working_tolerance(request, target)
    most = _MOST_LOSS if request.method == AUTO else 2.0**1000
    threads = available_threads(request.workers, lines * cost)
    gridded, left = sums.at_points(x, shape, n, most, threads)
    cost += costs.by_differences(n, left.size, lines)
    if request.method == AUTO and cost > direct:
        return False
    way = route.plan(shape, n, degree_power(request), False, tol / _MOST_LOSS)
    job = way, gridded, _apart(family, x, left), Series(family, degree_power(request), False, tol)
    threads = available_threads(request.workers, lines * cost)
    for_each_line(
        Operator(sums.apply, job), source, target, request.axis, (n, x.size), cost, threads
    )
    return True


@entry
def evaluate(
    source: AnyArray, target: AnyArray, request: Request, x: Vector, a: float, b: float
) -> None:
    """At any points."""
    lines, n = line_count(source, request.axis), source.shape[request.axis]
    family = norms.family(a, b)
    limits.check_values(x, n - 1, a, b, request.orthonormal)
    if lines == 0 or x.size == 0:
        return
    scattered.check_room(x.size, 3 * n, source.parts)
    direct = costs.by_differences(n, x.size, lines)
    fast = _fast_cost(route.shape_of(a, b), n, x.size, lines)
    fast += costs.of_jacobi_set_up(x.size, lines)
    is_tried = request.method == FAST or (request.method == AUTO and fast < direct)
    if not (is_tried and _evaluate_by_gridding(source, target, request, family, x, direct)):
        threads = available_threads(request.workers, lines * direct)
        split = _apart(family, x, _every(x.size))
        any_family.sum_lines(source, target, request, family, split, (n, x.size), direct, threads)


@kernel
def _tabulate_rows(x: Matrix, table: Matrix, job: tuple[Family, Vector], _: int) -> None:
    family, scales = job
    vandermonde.tabulate(
        differences.at_numbers(family.parameters, view(x, 0, x.size)), family.recur, table
    )
    norms.apply(table, norms.whole(scales), table, 1)


@entry
def tabulate(
    x: Vector,
    column: AnyArray,
    table: AnyArray,
    a: float,
    b: float,
    orthonormal: bool,
    workers: int,
) -> None:
    """The polynomials along the last axis, where `column` is x with a length of 1."""
    axis = table.ndim - 1
    degrees = table.shape[axis]
    limits.check_values(x, degrees - 1, a, b, orthonormal)
    cost, scales = 10.0 + 0.9 * degrees, empty(padded(degrees))
    norms.tabulate(a, b, 0.5 * orthonormal, 0.0, norms.whole(scales))
    operator = Operator(_tabulate_rows, (norms.family(a, b), scales))
    threads = available_threads(workers, cost * x.size)
    for_each_line(operator, column, table, axis, (1, degrees), cost, threads, LANES)


@entry
def convert(
    source: AnyArray, target: AnyArray, request: Request, a: float, b: float, c: float, d: float
) -> None:
    """From the basis (a, b) to (c, d)."""
    lines, n = line_count(source, request.axis), source.shape[request.axis]
    limits.check_conversion(n, (a, b), (c, d), request.orthonormal)
    check_memory(n * (2 + 6 * source.parts))
    direct, fast = costs.of_jacobi_step(DIRECT, n, lines), costs.of_jacobi_step(FAST, n, lines)
    is_fast = request.method == FAST or (request.method == AUTO and fast < direct)
    steps = 2.0 + abs(a - c) + abs(b - d)
    tol = max(working_tolerance(request, target) / (4 * steps), 2.0**-54)
    cost = steps * (fast if is_fast else direct)
    job = conversion.Job((a, b), (c, d), 0.5 * request.orthonormal, tol, is_fast)
    threads = available_threads(request.workers, lines * cost)
    for_each_line(
        Operator(conversion.apply, job), source, target, request.axis, (n, n), cost, threads
    )
