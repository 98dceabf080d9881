"""Nanoseconds for one vector, from `python -m bench crossovers`. Only ratios choose a method."""

from .._methods.connection import entrywise
from .._methods.dense import matrices
from .._methods.direct import recurrence
from .._methods.multipole import passes
from .._runtime import inline
from .request import DIRECT, FAST, LEG2CHEB


@inline
def product_wins(transform: int, n: int, lines: int) -> bool:
    """Whether to use a dense matrix. What the table holds has no say, so that it changes no bit."""
    if n <= (256 if transform >= LEG2CHEB else 512):
        return True
    return lines >= 32 and n <= matrices.LONGEST


@inline
def of_product(n: int) -> float:
    """In a batch."""
    return n * (0.4 + 0.03 * n)


@inline
def of_sum(method: int, degrees: int, pairs: int, chebyshev: bool) -> float:
    """A series at pairs of points, or the transpose."""
    if method == DIRECT:
        return recurrence.NANOSECONDS_A_STEP * degrees * pairs
    if method == FAST:
        return 25.0 * pairs + (
            17_000.0 + 25.0 * degrees if chebyshev else 25_000.0 + 55.0 * degrees
        )
    return (280.0 if chebyshev else 700.0) * degrees


@inline
def of_conversion(method: int, n: int) -> float:
    """leg2cheb or cheb2leg."""
    if method == DIRECT:
        return n * (10.0 + entrywise.NANOSECONDS_AN_ENTRY * n / 4)
    return 12_000.0 + passes.NANOSECONDS_AN_ENTRY * n if method == FAST else 400.0 * n
