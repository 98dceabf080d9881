"""legval, chebval and legmoments along an axis. All the vectors share the work on the points."""

from typing import NamedTuple

from .._algorithms import exterior, gridding, points, recurrence
from .._algorithms.mirror import pair_count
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
    """See `points`. `table` has the pairs' gaps if `direct`, and otherwise their sorted angles."""

    table: Matrix
    sides: Vector
    slots: Vector
    outside: Vector
    direct: bool
    chebyshev: bool
    transposed: bool
    tol: float


@kernel
def _exchange(start: int, stop: int, at: _Points, values: Vector, paired: Vector) -> None:
    for i in range(start, stop):
        if at.transposed:
            paired[int(at.slots[i])] = values[i] * abs(at.sides[i])
        else:
            values[i] = paired[int(at.slots[i])]


@allocating
def _sum_outside(at: _Points, coefficients: Vector, values: Vector, threads: int) -> None:
    packed, count = empty(at.outside.size), 0
    if not at.transposed:
        exterior.sum_at(at.outside, coefficients, packed, at.chebyshev, False, threads)
    for i in range(values.size):
        if at.sides[i] == 0:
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
        if at.direct:
            recurrence.apply(taken, made, at.table, at.sides, at.chebyshev, at.transposed, threads)
        elif at.transposed:
            clear(paired)
            spread(exchange, values.size, 3.0, threads)
            sums.by_gridding(paired, made, at.table, True, at.tol, threads, at.chebyshev)
        else:
            sums.by_gridding(taken, paired, at.table, False, at.tol, threads, at.chebyshev)
            spread(exchange, values.size, 3.0, threads)
        if at.outside.size:
            _sum_outside(at, coefficients, values, threads)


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
    fast_cost = sums.gridding_cost(degrees, pairs, chebyshev) + (15.0 + 65.0 / lines) * pairs
    direct = method == DIRECT or (method == AUTO and direct_cost < fast_cost)
    cost = direct_cost if direct else fast_cost
    threads = available_threads(request.workers, lines * cost)

    table, sides, slots = (
        scratch((2, pairs), 1024),
        scratch(pairs, 512),
        empty(0 if direct else x.size),
    )
    points.locate(x, theta, direct, table, sides, threads)
    if not direct:
        table = points.sort_into_bins(table, sides, gridding.bin_count(degrees), slots)
    outside, tol = points.outside(x, theta, sides), working_tolerance(request, target)
    at = _Points(table, sides, slots, outside, direct, chebyshev, request.transpose, tol)
    scaling = Scaling(0.5 * request.orthonormal, view(slots, 0, 0), not request.transpose, False)
    along_axis((scaled, (_each_row, at), scaling), source, target, axis, lengths, cost, threads)
