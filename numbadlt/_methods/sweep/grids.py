"""A family's series at all the nodes of a grid, and the transpose.

f_j(pi - theta) is (-1)^j f_j(theta) with a and b exchanged. So if a = b, a symmetric grid is one
list. Otherwise the near points are one and the far points another.
"""

from typing import NamedTuple

from ..._runtime import inline, kernel, memo
from ..._runtime.memory import Matrix, Vector, clear, empty, no_vector, scratch, view
from ..direct.halves import ROWS
from ..family import Parameters
from ..fast.two_steps import Series
from ..gauss.grids import halves
from ..pairs import pair_count
from . import mirrored, single, zones
from .zones import Nodes, Span, Task

_TABLES = memo.kind("tables of sweeps")
_LONGEST_KEPT = 1 << 13  # pairs; beyond them, a table takes next to none of the time


class Job(NamedTuple):
    near: Nodes
    far: Nodes
    is_symmetric: bool  # whether they have the same angles
    key: int  # under which the process may keep the lists' tables, or 0
    series: Series
    negligible: float  # values of f that may be left out; 0 unless it has the envelope s^a c^b


@inline
def lists_of(rule: int, n: int, angles: Matrix, weights: Vector) -> tuple[Nodes, Nodes, bool, int]:
    """From the table of one of the `gauss.grids`. The weights may be empty."""
    near, size = halves(rule, n, 0)[0], pair_count(n)
    start = angles.shape[1] - size
    later = view(weights, start, size) if weights.size else weights
    far = Nodes(view(angles[0], start, size), view(angles[1], start, size), later, (0, n - near))
    return (
        Nodes(angles[0], angles[1], weights, (near, 0)),
        far,
        start == 0,
        memo.key(_TABLES, n, 8 * rule),
    )


@inline
def _table_for(
    nodes: Nodes, polar: Span, rest: Span, key: int, is_mirrored: bool, threads: int
) -> Matrix:
    """It does not depend on the orders, so a loop over them makes only a few."""
    size, is_kept = ROWS * rest.stop, key and rest.stop <= _LONGEST_KEPT
    key += 4 * is_mirrored + 2 * (nodes.used[0] == 0) + (polar.stop == 0)
    room = memo.find(key, size) if is_kept else no_vector()
    if not room.size:
        room = memo.room_for(key, size, False) if is_kept else empty(size)
        table = view(room, 0, (ROWS, rest.stop))
        zones.fill(nodes, polar, rest, table, threads)
        if is_mirrored:
            mirrored.change_variable(table, rest.start)
        else:
            single.change_variable(table, rest.start)
        memo.publish(key, room)
    return view(room, 0, (ROWS, rest.stop))


@kernel
def _on_list(
    coefficients: Matrix, values: Matrix, nodes: Nodes, of: Parameters, job: Job, threads: int
) -> None:
    pairs, is_whole = max(nodes.used[0], nodes.used[1]), of.a == int(of.a) and of.b == int(of.b)
    is_mirrored = is_whole and of.a == of.b
    border = mirrored.border_of(pairs) if is_mirrored else single.border_of(pairs)
    if not is_whole:
        border = pairs
    elif of.a >= (0.4 if is_mirrored else 0.5) * coefficients.shape[1]:
        # f does not oscillate within about a / n of the pole, and so loses no digits there.
        border = 0
    polar, rest = zones.spans_of(nodes, border)
    table, first = _table_for(nodes, polar, rest, job.key * is_whole, is_mirrored, threads), 0
    if job.negligible and pairs > (2 if border else 1) * zones.UNIT:
        first = zones.first_that_matters(of, coefficients.shape[1], table, job.negligible)
    starts = scratch((2, rest.stop))
    job.series.family.start(of, table, first, starts, threads)
    task = Task(
        coefficients, values, job.series.transposed, nodes, of, table, starts, job.negligible
    )
    for is_polar in (False, True):  # in this order, as the padding's zeros must be overwritten
        span = zones.from_column(polar if is_polar else rest, first)
        if span.start < span.stop and is_mirrored:
            mirrored.apply(task, span, is_polar, threads)
        elif span.start < span.stop:
            single.apply(task, span, is_polar, threads)


@kernel
def apply(source: Matrix, target: Matrix, job: Job, threads: int) -> None:
    """From rows of coefficients to their values, or the transpose."""
    near, far, (family, power, transposed, _) = job.near, job.far, job.series
    of = family.parameters
    coefficients, values = (target, source) if transposed else (scratch(source.shape), target)
    if not transposed:
        family.scale(of, source, coefficients, power, threads)
    clear(target)
    if of.lowest >= coefficients.shape[1]:
        return
    if job.is_symmetric and of.a == of.b == int(of.a):
        both = Nodes(near.angles, near.low_parts, near.weights, (near.used[0], far.used[1]))
        _on_list(coefficients, values, both, of, job, threads)
    else:
        _on_list(coefficients, values, near, of, job, threads)
        _on_list(
            coefficients, values, far, Parameters(of.b, of.a, of.lowest, of.sign), job, threads
        )
    if transposed:
        family.scale(of, target, target, power, threads)
