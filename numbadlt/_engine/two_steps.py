"""A Legendre series at pairs of points: make it a Chebyshev series, whose 1-norm is no larger, and
sum that. The transpose takes the steps in reverse. The source may be the target.
"""

from .._methods.connection.entrywise import Conversion
from .._methods.gridding import interpolation
from .._methods.multipole import passes
from .._methods.paper import asymptotic, taylor
from .._runtime import inline, kernel
from .._runtime.memory import Matrix, Vector, empty


@inline
def split_tolerance(tol: float) -> tuple[float, float]:
    """The tolerances of the conversion and of the sum. Digits are cheaper in the first."""
    converting = max(tol / 4, 2.0**-52)
    return converting, max(tol - converting, 2.0**-52)


@kernel
def by_gridding(
    source: Vector,
    target: Vector,
    angles: Matrix,
    chebyshev: bool,
    transposed: bool,
    tol: float,
    threads: int,
) -> None:
    """The multipole method, unless the series is `chebyshev` already; and then gridding."""
    if chebyshev:
        interpolation.evaluate(source, target, angles, transposed, tol, threads)
        return
    converting, summing = split_tolerance(tol)
    between = empty(target.size if transposed else source.size)
    if transposed:
        interpolation.evaluate(source, between, angles, transposed, summing, threads)
        passes.convert(Conversion(between, target, 0, transposed), converting, threads)
    else:
        passes.convert(Conversion(source, between, 0, transposed), converting, threads)
        interpolation.evaluate(between, target, angles, transposed, summing, threads)


@kernel
def by_taylor(
    source: Vector,
    target: Vector,
    angles: Matrix,
    chebyshev: bool,
    star: bool,
    transposed: bool,
    tol: float,
    threads: int,
) -> None:
    """The paper's, at the Gauss nodes alone: block asymptotics, and then a Taylor series."""
    if chebyshev:
        taylor.evaluate(source, target, angles, star, transposed, tol, threads)
        return
    converting, summing = split_tolerance(tol)
    between = empty(source.size)
    if transposed:
        taylor.evaluate(source, between, angles, star, transposed, summing, threads)
        asymptotic.convert(Conversion(between, target, 0, transposed), converting, threads)
    else:
        asymptotic.convert(Conversion(source, between, 0, transposed), converting, threads)
        taylor.evaluate(between, target, angles, star, transposed, summing, threads)
