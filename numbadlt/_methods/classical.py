"""The families of Legendre (a = b = 0) and Chebyshev (a = b = -1/2), both with f_n(1) = 1."""

from .._runtime import branch, kernel, reference
from .._runtime.memory import Matrix, Vector, empty
from .._runtime.references import missing
from . import scaling
from .connection.entrywise import Conversion
from .direct import abscissae, halves
from .family import Abscissae, Family, Parameters, Route, Scale, abscissae_of
from .multipole import passes

LEGENDRE, CHEBYSHEV = 0.0, -0.5  # their exponents

_no_scale, _no_route = missing(Scale), missing(Route)


@branch("direct", "taylor", "taylor-star", "points")
def _scale(_: Parameters, source: Matrix, target: Matrix, power: float, threads: int) -> None:
    scaling.by_degree(source, target, power, threads)


@branch("radau", "radau-right")
def _begin(parameters: Parameters, points: Matrix, threads: int) -> Abscissae:
    table = empty((abscissae.ROWS, points.shape[1]))
    abscissae.from_angles(points, table, 0)
    return abscissae_of(parameters, table, True)


@branch("legendre auto", "legendre multipole")
def _leg2cheb(_: Parameters, job: Conversion, tol: float, room: Vector, threads: int) -> None:
    passes.convert(job, tol, room, threads)


@kernel
def family(a: float, sine: bool = False) -> Family:
    """No function scales Chebyshev's coefficients, and they are those of cos(n theta) already.

    With `sine`, gridding takes them for those of sin(n theta).
    """
    scale = reference(_scale) if a == LEGENDRE else _no_scale()
    route = reference(_leg2cheb) if a == LEGENDRE else _no_route()
    begin, recur = reference(_begin), reference(abscissae.next_strip)
    return Family(
        Parameters(a, a, 0, 1.0), scale, reference(halves.no_envelope), begin, recur, route, sine
    )
