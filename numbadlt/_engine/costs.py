"""Nanoseconds for one vector, from `python -m bench crossovers`. Only ratios choose a method."""

from .._methods.connection import entrywise
from .._methods.dense import matrices
from .._methods.direct import clenshaw, recurrence, vandermonde
from .._methods.gauss.grids import list_count
from .._methods.gridding import interpolation
from .._methods.multipole import passes
from .._methods.pairs import padded
from .._methods.spin import rotations, wigner
from .._runtime import inline
from .request import DIRECT, FAST, Request, is_conversion

# A plan holds the matrices of its grid up to this length, and is promised their use.
LONGEST_PLANNED = matrices.LONGEST_PLAIN
LONGEST_DOUBLED = 32  # up to here, splitting complex rows costs more than parity saves
FEWEST_FOR_A_MATRIX, SHARING_A_MATRIX = 3, 128  # series at the same points


@inline
def product_wins(request: Request, n: int, lines: int, is_planned: bool) -> bool:
    """Whether to use a dense matrix. What the table holds has no say, so that it changes no bit."""
    if is_conversion(request.transform):
        return n <= (matrices.LONGEST if lines >= 8 else 192)
    if is_planned and n <= LONGEST_PLANNED:
        return True
    if list_count(request.grid) == 2:
        return plain_product_wins(n, lines)
    return n <= (matrices.LONGEST if lines >= 8 else 400)


@inline
def plain_product_wins(n: int, lines: int) -> bool:
    """The same for a matrix with no symmetry."""
    return n <= (448 if lines >= 8 else 256)


@inline
def of_product(n: int) -> float:
    """In a batch."""
    return n * (0.35 + 0.023 * n)


@inline
def of_sum(method: int, degrees: int, pairs: int, converts: bool) -> float:
    """A series at pairs of points, or the transpose. It `converts` unless it is of cosines."""
    if method == DIRECT:
        return recurrence.NANOSECONDS_A_STEP * degrees * pairs
    if method == FAST:
        converting = of_conversion(FAST, degrees) if converts else 0.0
        return converting + 2000.0 + 6.0 * degrees + interpolation.NANOSECONDS_A_PAIR * pairs
    return (280.0 if converts else 100.0) * degrees


@inline
def directly_at_points(degrees: int, points: int, lines: int) -> float:
    if lines < FEWEST_FOR_A_MATRIX:
        return (clenshaw.NANOSECONDS_A_TERM * degrees + 2.0) * padded(points)
    sharing = min(lines, SHARING_A_MATRIX)
    return vandermonde.nanoseconds(padded(points), degrees, sharing) / sharing


@inline
def fast_at_points(degrees: int, points: int, lines: int, converts: bool) -> float:
    return of_sum(FAST, degrees, padded(points), converts) + (4.0 + 30.0 / lines) * points


@inline
def spin_directly(degrees: int, points: int, lines: int) -> float:
    sharing = min(lines, SHARING_A_MATRIX)
    making = wigner.NANOSECONDS_A_TERM * degrees / sharing + wigner.NANOSECONDS_A_POINT / lines
    return (making + vandermonde.NANOSECONDS_A_PRODUCT * degrees) * padded(points)


@inline
def spin_fast(degrees: int, points: int, lines: int, lowest: int) -> float:
    """There is a sweep for each degree below the lowest."""
    sweep = (0.5 + 0.5 / min(lines, 4)) * rotations.NANOSECONDS_A_ROTATION * (degrees - lowest / 2)
    return fast_at_points(degrees, points, lines, True) + lowest * (100.0 + sweep)


@inline
def direct_keeps_digits(degrees: int, tol: float) -> bool:
    """The recurrence's error grows as the root of the degree, and nears 1e-13 beyond 2^20."""
    return degrees <= 1 << 20 or degrees * 2.0**-108 <= tol * tol


@inline
def of_conversion(method: int, n: int) -> float:
    """leg2cheb or cheb2leg."""
    if method == DIRECT:
        return n * (2.0 + entrywise.NANOSECONDS_AN_ENTRY * n / 4)
    return 3000.0 + passes.NANOSECONDS_AN_ENTRY * n if method == FAST else 180.0 * n
