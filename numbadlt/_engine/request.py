"""What the front asks of the engine."""

from typing import NamedTuple

from .._runtime.erased import AnyArray
from .._runtime.jit import inline


class Request(NamedTuple):
    """Checked arguments: `axis` is not negative, and None is `tol` 0 or `workers` -1.

    `inverse` marks idlt and cheb2leg, whose result is Legendre coefficients.
    """

    axis: int
    inverse: bool
    orthonormal: bool
    transpose: bool
    tol: float
    workers: int


@inline
def working_tolerance(request: Request, target: AnyArray) -> float:
    """The tolerance asked for, or else the precision of the result."""
    if request.tol == 0.0 and target.width == 4:
        return 2.0**-23
    return max(request.tol, 2.0**-52)
