"""legval, chebval and legmoments along an axis. All the vectors share the work on the points."""

from typing import NamedTuple

from .._algorithms import exterior, gridding, points, recurrence
from .._algorithms.mirror import pair_count
from .._algorithms.points import OUTSIDE
from .._runtime.erased import AnyArray
from .._runtime.jit import allocating, entry, kernel
from .._runtime.memory import Matrix, Vector, clear, empty, row_of, scratch, view
from .._runtime.threads import available_threads, spread
from . import sums
from .lines import along_axis, line_count
from .request import Request, working_tolerance
from .scaling import Scaling, scaled

AUTO, DIRECT, FAST = range(3)


class _Points(NamedTuple):
    """`table` has the pairs' gaps if `direct`, else their angles. `outside` has the other x."""

    table: Matrix
    slots: Vector
    outside: Vector
    direct: bool
    chebyshev: bool
    transposed: bool
    tol: float


@kernel
def _exchange(start: int, stop: int, at: _Points, values: Vector, paired: Vector) -> None:
    for i in range(start, stop):
        slot = int(at.slots[i])
        if slot != OUTSIDE and at.transposed:
            paired[slot] = values[i]
        elif slot != OUTSIDE:
            values[i] = paired[slot]


@allocating
def _sum_outside(at: _Points, coefficients: Vector, values: Vector, threads: int) -> None:
    packed, count = empty(at.outside.size), 0
    if not at.transposed:
        exterior.sum_at(at.outside, coefficients, packed, at.chebyshev, False, threads)
    for i in range(values.size):
        if at.slots[i] == OUTSIDE:
            if at.transposed:
                packed[count] = values[i]
            else:
                values[i] = packed[count]
            count += 1
    if at.transposed:
        exterior.sum_at(at.outside, coefficients, packed, at.chebyshev, True, threads)


@allocating
def _each_row(source: Matrix, target: Matrix, threads: int, at: _Points) -> None:
    paired = scratch(2 * at.slots.size, 1024)
    for row in range(len(source)):
        taken = row_of(source, row)
        made = row_of(target, row)
        coefficients, values = (made, taken) if at.transposed else (taken, made)
        exchange = (_exchange, at, values, paired)
        if at.transposed:
            clear(paired)
            spread(exchange, values.size, 3.0, threads)
        before, after = (paired, made) if at.transposed else (taken, paired)
        if at.direct:
            recurrence.apply(before, after, at.table, at.chebyshev, at.transposed, threads)
        else:
            sums.by_gridding(before, after, at.table, at.transposed, at.tol, threads, at.chebyshev)
        if not at.transposed:
            spread(exchange, values.size, 3.0, threads)
        if at.outside.size:
            _sum_outside(at, coefficients, values, threads)


@allocating
def _outside(x: Vector, theta: bool, slots: Vector) -> Vector:
    """The points that have no pair. Of angles, only those that are not finite."""
    count = 0
    for i in range(x.size):
        count += slots[i] == OUTSIDE
    outside, count = empty(count), 0
    for i in range(x.size if outside.size else 0):
        if slots[i] == OUTSIDE:
            outside[count] = x[i] * 0.0 if theta else x[i]
            count += 1
    return outside


@entry
def evaluate(
    source: AnyArray,
    target: AnyArray,
    request: Request,
    x: Vector,
    theta: bool,
    chebyshev: bool,
    method: int,
) -> None:
    """From coefficients to values at `x`, or the transpose."""
    axis, pairs = request.axis, pair_count(2 * x.size)
    lines, lengths = line_count(source, axis), (source.shape[axis], target.shape[axis])
    if lines == 0 or lengths[1] == 0:
        return
    degrees = lengths[1] if request.transpose else lengths[0]
    direct_cost = sums.recurrence_cost(degrees, pairs) + 5.0 * pairs
    fast_cost = sums.gridding_cost(degrees, pairs, chebyshev) + 50.0 * pairs / lines
    direct = method == DIRECT or (method == AUTO and direct_cost < fast_cost)
    cost = direct_cost if direct else fast_cost
    threads = available_threads(request.workers, lines * cost)

    table, slots = scratch((2, pairs), 1024), scratch(x.size, 512)
    points.locate(x, theta, direct, table, slots, threads)
    if not direct:
        table = points.sort_into_bins(table, slots, gridding.bin_count(degrees))
    tol = working_tolerance(request, target)
    at = _Points(table, slots, _outside(x, theta, slots), direct, chebyshev, request.transpose, tol)
    scaling = Scaling(0.5 * request.orthonormal, view(slots, 0, 0), not request.transpose, False)
    along_axis((scaled, (_each_row, at), scaling), source, target, axis, lengths, cost, threads)
