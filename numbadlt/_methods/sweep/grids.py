"""A family's series at all the nodes of a grid, and the transpose.

f_j(pi - theta) is (-1)^j f_j(theta) with a and b exchanged. So if a = b, a symmetric grid is one
list. Otherwise the near points are one and the far points another.
"""

from typing import NamedTuple

from ..._runtime import inline, kernel, memo
from ..._runtime.memory import Matrix, Vector, clear, empty, scratch, view
from ..direct.halves import GAP, ROWS
from ..family import Parameters
from ..fast.two_steps import Series
from ..gauss.grids import halves, list_count, table_pairs
from ..gauss.nodes import ANGLES_ALONE, tabulate
from ..pairs import Halves, pair_count
from . import mirrored, single, zones
from .zones import Nodes, Span, Task

_LONGEST_KEPT = 1 << 13  # pairs; beyond them, a table takes next to none of the time


class Job(NamedTuple):
    grid: int
    weights: Vector  # of the grid's pairs, or none
    series: Series
    negligible: float  # values of f that may be left out; 0 unless it has the envelope s^a c^b


class _Layout(NamedTuple):
    """What decides a list's table. The orders have little say, so a loop over them makes few."""

    grid: int
    n: int
    which: int  # of the grid's lists
    polar: Span
    rest: Span
    is_mirrored: bool


@kernel
def _fill_table(room: Vector, layout: _Layout, threads: int) -> None:
    grid, n, which, polar, rest, is_mirrored = layout
    angles, size = empty((2, table_pairs(grid, n))), pair_count(n)
    tabulate(grid, n, ANGLES_ALONE, angles, empty(angles.shape[1]), threads)
    high, low = view(angles[0], which * size, size), view(angles[1], which * size, size)
    table = view(room, 0, (ROWS, rest.stop))
    zones.fill(high, low, polar, rest, table, threads)
    if is_mirrored:
        mirrored.change_variable(table, rest.start)
    else:
        single.change_variable(table, rest.start)


@inline
def _table_for(layout: _Layout, threads: int) -> Matrix:
    columns = layout.rest.stop
    if columns <= _LONGEST_KEPT:
        room = memo.kept(_fill_table, ROWS * columns, layout, memo.TABLES, threads)
    else:
        room = empty(ROWS * columns)
        _fill_table(room, layout, threads)
    return view(room, 0, (ROWS, columns))


@kernel
def _on_list(
    coefficients: Matrix, values: Matrix, used: Halves, of: Parameters, job: Job, threads: int
) -> None:
    n, which = values.shape[1], (used[0] == 0) * (list_count(job.grid) - 1)
    weights = (
        view(job.weights, which * pair_count(n), pair_count(n)) if job.weights.size else job.weights
    )
    pairs, is_whole = max(used[0], used[1]), of.a == int(of.a) and of.b == int(of.b)
    is_mirrored = is_whole and of.a == of.b
    border = mirrored.border_of(pairs) if is_mirrored else single.border_of(pairs)
    if not is_whole:
        border = pairs
    elif of.a >= (0.4 if is_mirrored else 0.5) * coefficients.shape[1]:
        # f does not oscillate within about a / n of the pole, and so loses no digits there.
        border = 0
    polar, rest = zones.spans_of(pairs, border)
    table, first = _table_for(_Layout(job.grid, n, which, polar, rest, is_mirrored), threads), 0
    if job.negligible and pairs > (2 if border else 1) * zones.UNIT:
        first = zones.first_that_matters(of, coefficients.shape[1], table, job.negligible)
    starts = scratch((2, rest.stop))
    job.series.family.start(of, table, first, starts, threads)
    task = Task(
        coefficients,
        values,
        job.series.transposed,
        Nodes(weights, used),
        of,
        view(table, GAP * rest.stop, (2, rest.stop)),
        starts,
        job.negligible,
    )
    for is_polar in (False, True):  # in this order, as the padding's zeros must be overwritten
        span = zones.from_column(polar if is_polar else rest, first)
        if span.start < span.stop and is_mirrored:
            mirrored.apply(task, table, span, is_polar, threads)
        elif span.start < span.stop:
            single.apply(task, span, is_polar, threads)


@kernel
def apply(source: Matrix, target: Matrix, job: Job, threads: int) -> None:
    """From rows of coefficients to their values, or the transpose."""
    family, power, transposed, _ = job.series
    of, n = family.parameters, source.shape[1]
    coefficients, values = (target, source) if transposed else (scratch(source.shape), target)
    if not transposed:
        family.scale(of, source, coefficients, power, threads)
    clear(target)
    if of.lowest >= coefficients.shape[1]:
        return
    near = halves(job.grid, n, 0)[0]
    if list_count(job.grid) == 1 and of.a == of.b == int(of.a):
        _on_list(coefficients, values, (near, n - near), of, job, threads)
    else:
        _on_list(coefficients, values, (near, 0), of, job, threads)
        _on_list(
            coefficients,
            values,
            (0, n - near),
            Parameters(of.b, of.a, of.lowest, of.sign),
            job,
            threads,
        )
    if transposed:
        family.scale(of, target, target, power, threads)
