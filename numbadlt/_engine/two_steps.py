"""A Legendre series at pairs of points: make it a Chebyshev series, whose 1-norm is no larger, and
sum that. The transpose takes the steps in reverse.
"""

from typing import NamedTuple

from .._methods.connection.entrywise import TOGETHER, Conversion
from .._methods.gridding import grid, interpolation, window
from .._methods.gridding.grid import Grid
from .._methods.gridding.interpolation import Points
from .._methods.multipole import passes, tree
from .._methods.paper import asymptotic, taylor
from .._methods.spin import rotations
from .._runtime import inline, kernel
from .._runtime.memory import Matrix, Vector, empty, view


class Series(NamedTuple):
    """What is summed: with (n + 1/2)^power on Legendre coefficients, unless it is `chebyshev`.

    With `derivative`, gridding sums -d/dtheta of the series, which is a sine series.
    """

    chebyshev: bool
    power: float
    transposed: bool
    tol: float
    derivative: bool


@inline
def split_tolerance(tol: float) -> tuple[float, float]:
    """The tolerances of the conversion and of the sum. Digits are cheaper in the first."""
    converting = max(tol / 4, 2.0**-52)
    return converting, max(tol - converting, 2.0**-52)


@inline
def rows_of(matrix: Matrix, top: int, count: int) -> Matrix:
    return view(matrix, top * matrix.shape[1], (count, matrix.shape[1]))


@kernel
def by_gridding(source: Matrix, target: Matrix, at: Points, series: Series, threads: int) -> None:
    """The multipole method, and then gridding, for a few rows at a time.

    One block is all that this takes from the heap, so the allocator keeps it for the next call. It
    holds the grid, and at other times the tree and its source. The corrected coefficients lie in
    the target, which is free then.
    """
    degrees = target.shape[1] if series.transposed else source.shape[1]
    converting, summing = split_tolerance(series.tol)
    chosen = window.cheapest(series.tol if series.chebyshev else summing)
    factor, cofactor = grid.shape(chosen, degrees, series.derivative)
    size = factor * cofactor
    padded = (degrees + 7) & -8
    each = max(grid.row_length(size), padded + tree.room_needed(degrees))
    most = min(TOGETHER, len(source))
    has_room = target.shape[1] >= degrees
    work = empty(most * (each if has_room else each + degrees))

    for top in range(0, len(source), TOGETHER):
        count = min(TOGETHER, len(source) - top)
        taken, made = rows_of(source, top, count), rows_of(target, top, count)
        shape = count, degrees
        cells = view(work, 0, (count, grid.row_length(size)))
        fine = Grid(cells, size, chosen.number, chosen.tap_degree, series.derivative)
        corrected = view(made, 0, shape) if has_room else view(work, most * each, shape)
        if series.transposed:
            between = made if series.chebyshev else view(work, 0, shape)
            interpolation.spread(fine, at, taken, threads)
            grid.transform(corrected, fine, factor, True, threads)
            window.correct(corrected, between, chosen, size, threads)
            if series.derivative:
                rotations.scale_for_derivative(between, True, threads)
            if not series.chebyshev:
                room = view(work, count * padded, count * (each - padded))
                job = Conversion(between, made, 0, True, series.power)
                passes.convert(job, converting, room, threads)
        else:
            if not series.chebyshev:
                job = Conversion(taken, corrected, 0, False, series.power)
                passes.convert(job, converting, work, threads)
                taken = corrected
            window.correct(taken, corrected, chosen, size, threads)
            if series.derivative:
                rotations.scale_for_derivative(corrected, True, threads)
            grid.transform(corrected, fine, factor, False, threads)
            interpolation.interpolate(fine, at, made, threads)


@kernel
def by_taylor(
    source: Vector, target: Vector, angles: Matrix, series: Series, star: bool, threads: int
) -> None:
    """The paper's block asymptotics and Taylor series, for Gauss nodes. It can work in place."""
    converting, summing = split_tolerance(series.tol)
    between = empty(source.size)
    if series.chebyshev:
        taylor.evaluate(source, target, angles, star, series.transposed, series.tol, threads)
    elif series.transposed:
        taylor.evaluate(source, between, angles, star, True, summing, threads)
        asymptotic.convert(between, target, False, True, converting, threads)
    else:
        asymptotic.convert(source, between, False, False, converting, threads)
        taylor.evaluate(between, target, angles, star, False, summing, threads)
