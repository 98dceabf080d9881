"""dlt and idlt with a spin: a matrix for short vectors, and otherwise `sums`."""

import math

import numpy as np

from ..._methods.dense import matrices, rows
from ..._methods.dense.matrices import PLAIN, Dense
from ..._methods.gauss import nodes
from ..._methods.gauss.grids import GAUSS
from ..._methods.gridding.interpolation import Points
from ..._methods.pairs import padded
from ..._runtime import available_threads, branch, kernel, memo
from ..._runtime.any_array import AnyArray
from ..._runtime.kernels import optional_entry
from ..._runtime.memory import Matrix, Vector, copy, empty, no_vector, scratch
from ..._runtime.operators import Operator
from .. import costs, set_up, short
from ..lines import for_each_line, line_count
from ..request import AUTO, IDLT, Request, degree_power, is_transposed
from ..scattered import Sorted
from . import sums
from .sums import Job, Spin

_MATRICES = memo.new_family()


@kernel
def _node_points(n: int, counts: tuple[int, int], weighted: bool, sign: float) -> Matrix:
    points = empty((4, padded(counts[0] + counts[1])))
    nodes.unpair(GAUSS, n, counts, points)
    for i in range(counts[0] + counts[1]):
        points[3, i] = sign * (points[3, i] if weighted else 1.0)
    return points


@kernel
def _matrix_for(request: Request, spin: Spin, n: int) -> Dense:
    size = matrices.size(n, PLAIN)
    orders = (spin.a << 10 | spin.b) << 1 | (spin.sign < 0)
    key = short.key_for(_MATRICES, request, orders << 10 | n)
    entries = memo.find(key, size)
    if not entries.size:
        entries = memo.room_for(key, size, False)
        points = _node_points(n, nodes.all_nodes(GAUSS, n), request.transform == IDLT, spin.sign)
        at = sums.prepared(points, spin, n, 1)
        short.tabulate_plain(Dense(entries, n, PLAIN), request, at, no_vector())
        memo.publish(key, entries)
    return Dense(entries, n, PLAIN)


@kernel
def _multiply_rows(
    source: Matrix, target: Matrix, job: tuple[Dense, int, bool], threads: int
) -> None:
    matrix, lowest, from_values = job
    if from_values:
        rows.apply(matrix, source, target)
        sums.clear_below(target, lowest)
    else:
        coefficients = scratch(source.shape, 1024)
        copy(source, coefficients)
        sums.clear_below(coefficients, lowest)
        rows.apply(matrix, coefficients, target)


@optional_entry("spin")
def transform(
    source: AnyArray, target: AnyArray, request: Request, m: int, k: int, n: int, planned: Vector
) -> None:
    spin, lines = sums.orders(m, k), line_count(source, request.axis)
    transposed = is_transposed(request.transform, request.transpose)
    if lines == 0:
        return
    if request.method == AUTO and spin.lowest < n and costs.plain_product_wins(n, lines):
        cost = 2.0 * costs.of_product(n)
        threads = available_threads(request.workers, lines * cost)
        job = _matrix_for(request, spin, n), spin.lowest, transposed
        for_each_line(
            Operator(_multiply_rows, job), source, target, request.axis, (n, n), cost, threads
        )
    else:
        _at_many_nodes(source, target, request, spin, n, planned)


@branch("spin")
def _at_many_nodes(
    source: AnyArray, target: AnyArray, request: Request, spin: Spin, n: int, planned: Vector
) -> None:
    lines, weighted = line_count(source, request.axis), request.transform == IDLT
    is_fast, cost = sums.choose(request, spin, n, n, lines)
    threads = available_threads(request.workers, lines * cost)
    far, near = nodes.all_nodes(GAUSS, n)
    rule = no_vector()
    if is_fast:
        # Node i lies at about (i + 3/4) pi / n. Beyond (a - 2) / n, gridding loses a digit at most.
        far = min(far, max(0, int((spin.b - 2) / math.pi + 0.25)))
        near = min(near, max(0, int((spin.a - 2) / math.pi + 0.25)))
        rule = set_up.kept_rule(GAUSS, n, planned, threads)
    indices = np.empty(far + near, np.int64)
    for i in range(indices.size):
        indices[i] = i if i < far else n - indices.size + i
    at = sums.prepared(_node_points(n, (far, near), weighted, 1.0), spin, n, threads)
    angles, weights = set_up.rule_in(rule)
    gridded = Sorted(Points(angles, weights, weighted, 0, GAUSS), indices[:0], no_vector())
    series = sums.series_for(
        spin, request, target, is_transposed(request.transform, request.transpose)
    )
    many = lines >= costs.FEWEST_FOR_A_MATRIX
    job = Job(
        spin,
        degree_power(request),
        series,
        is_fast,
        gridded,
        sums.without_proxies(indices, at),
        many,
    )
    sums.run(source, target, request.axis, (n, n), job, cost, threads)
