"""A series at pairs of points: make it a trigonometric sum, and evaluate that by gridding.

The transpose takes the steps in reverse.
"""

from typing import NamedTuple

from ..._runtime import inline, kernel
from ..._runtime.memory import Matrix, Vector, empty, view
from ..connection.entrywise import TOGETHER, Conversion
from ..family import Family, has_route
from ..gridding import grid, interpolation, window
from ..gridding.grid import Grid
from ..gridding.interpolation import Points
from ..multipole import tree


class Series(NamedTuple):
    """What is summed. The family scales the coefficients with this `power`."""

    family: Family
    power: float
    transposed: bool
    tol: float


@inline
def split_tolerance(tol: float) -> tuple[float, float]:
    """The tolerances of the conversion and of the sum. Digits are cheaper in the first."""
    converting = max(tol / 4, 2.0**-52)
    return converting, max(tol - converting, 2.0**-52)


@inline
def rows_of(matrix: Matrix, top: int, count: int) -> Matrix:
    return view(matrix, top * matrix.shape[1], (count, matrix.shape[1]))


class _Workspace(NamedTuple):
    """The grid shares its memory with the next two, which the route uses at another time."""

    cells: Matrix
    cosines: Matrix  # the route's source, if it is transposed
    room: Vector
    corrected: Matrix


@kernel
def _workspace(
    block: Vector, cells: int, target: Matrix, degrees: int, transposed: bool
) -> _Workspace:
    """The corrected coefficients lie in the target, which is free then, if it is long enough."""
    rows = len(target)
    shared, shape = rows * _shared_size(cells, degrees), (rows, degrees)
    start = rows * ((degrees + 7) & -8) if transposed else 0
    corrected = view(target, 0, shape) if target.shape[1] >= degrees else view(block, shared, shape)
    room = view(block, start, shared - start)
    return _Workspace(view(block, 0, (rows, cells)), view(block, 0, shape), room, corrected)


@inline
def _shared_size(cells: int, degrees: int) -> int:
    return max(cells, ((degrees + 7) & -8) + tree.room_needed(degrees))


@kernel
def by_gridding(
    source: Matrix, target: Matrix, at: Points, series: Series, threads: int, is_spare: bool = False
) -> None:
    """A few rows at a time, in one block of memory that the allocator keeps for the next call.

    Coefficients that need no route may be spare: then they are corrected where they lie.
    """
    family, power, transposed, tol = series
    converts = has_route(family)
    degrees = target.shape[1] if transposed else source.shape[1]
    converting, summing = split_tolerance(tol)
    chosen = window.cheapest(summing if converts else tol)
    factor, cofactor = grid.shape(chosen, degrees, family.sine)
    size, cells = factor * cofactor, grid.row_length(factor * cofactor)
    each = _shared_size(cells, degrees) + (0 if is_spare or target.shape[1] >= degrees else degrees)
    block = empty(min(TOGETHER, len(source)) * each)
    if converts and not len(source):  # which loads it
        family.route(
            family.parameters, Conversion(source, target, 0, False, 0.0), converting, block, 1
        )

    for top in range(0, len(source), TOGETHER):
        count = min(TOGETHER, len(source) - top)
        taken, made = rows_of(source, top, count), rows_of(target, top, count)
        work = _workspace(block, cells, taken if is_spare else made, degrees, transposed)
        fine = Grid(work.cells, size, chosen.number, chosen.tap_degree, family.sine)
        if transposed:
            interpolation.spread(fine, at, taken, threads)
            grid.transform(work.corrected, fine, factor, True, threads)
            window.correct(
                work.corrected, work.cosines if converts else made, chosen, size, threads
            )
            if converts:
                job = Conversion(work.cosines, made, 0, True, power)
                family.route(family.parameters, job, converting, work.room, threads)
        else:
            if converts:
                job = Conversion(taken, work.corrected, 0, False, power)
                family.route(family.parameters, job, converting, work.room, threads)
            window.correct(
                work.corrected if converts else taken, work.corrected, chosen, size, threads
            )
            grid.transform(work.corrected, fine, factor, False, threads)
            interpolation.interpolate(fine, at, made, threads)
