"""The ways to sum a series at pairs of points, all with one signature, and what they cost."""

from typing import Annotated, Any

from .._algorithms import gridding, multipole, recurrence
from .._algorithms.angles import gaps_to_one
from .._runtime.closures import ClosureType, invoke
from .._runtime.jit import allocating, inline, kernel
from .._runtime.memory import Matrix, Vector, copy, empty, scratch, view

# (source, target, inverse, transposed, tol, threads)
Convert = Annotated[Any, ClosureType(Vector, Vector, int, bool, float, int)]
# (source, target, angles, transposed, tol, threads). For a Legendre series the two may be one.
Evaluate = Annotated[Any, ClosureType(Vector, Vector, Matrix, bool, float, int)]


@allocating
def through_chebyshev(
    source: Vector,
    target: Vector,
    angles: Matrix,
    transposed: bool,
    tol: float,
    threads: int,
    convert: Convert,
    evaluate: Evaluate,
) -> None:
    """A Legendre series as a Chebyshev series, whose 1-norm is no larger; or the transpose."""
    between, share = empty(target.size if transposed else source.size), conversion_share(tol)
    if transposed:
        invoke(evaluate, source, between, angles, transposed, max(tol - share, 2.0**-52), threads)
        invoke(convert, between, target, 0, transposed, share, threads)
    else:
        invoke(convert, source, between, 0, transposed, share, threads)
        invoke(evaluate, between, target, angles, transposed, max(tol - share, 2.0**-52), threads)


@inline
def conversion_share(tol: float) -> float:
    """The conversion's own tolerance. Digits are cheaper there than in the evaluation."""
    return max(tol / 4, 2.0**-52)


@allocating
def by_recurrence(
    source: Vector,
    target: Vector,
    angles: Matrix,
    transposed: bool,
    tol: float,
    threads: int,
    chebyshev: bool,
) -> None:
    """The direct method, which has no use for `tol`."""
    gaps, kept = scratch(angles.shape, 1024), scratch(source.size, 1024)
    copy(source, kept)
    gaps_to_one(angles, 0, gaps)
    recurrence.apply(kept, target, gaps, view(kept, 0, 0), chebyshev, transposed, threads)


@kernel
def by_gridding(
    source: Vector,
    target: Vector,
    angles: Matrix,
    transposed: bool,
    tol: float,
    threads: int,
    chebyshev: bool,
) -> None:
    """The fast method: gridding, after the multipole conversion of a Legendre series."""
    if chebyshev:
        gridding.evaluate(source, target, angles, transposed, tol, threads)
    else:
        steps = (multipole.convert,), (gridding.evaluate,)
        through_chebyshev(source, target, angles, transposed, tol, threads, steps[0], steps[1])


# Costs in nanoseconds, measured by `python -m bench crossovers`. Only their ratios choose a method.


@inline
def recurrence_cost(degrees: int, pairs: int) -> float:
    return recurrence.NANOSECONDS_A_STEP * degrees * pairs


@inline
def gridding_cost(degrees: int, pairs: int, chebyshev: bool) -> float:
    return 25.0 * pairs + (17_000.0 + 25.0 * degrees if chebyshev else 25_000.0 + 55.0 * degrees)
