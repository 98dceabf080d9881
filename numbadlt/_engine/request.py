"""What a public function asks of the engine."""

from typing import NamedTuple

from .._runtime import inline
from .._runtime.any_array import AnyArray

# The methods. FAST is multipole, gridding or both, and PAPER is asymptotic, Taylor or both.
AUTO, DIRECT, FAST, PAPER, PAPER_STAR, MATRICES = range(6)


class Request(NamedTuple):
    """Checked arguments: `axis` is not negative, and None is `tol` 0 or `workers` -1."""

    axis: int
    method: int
    chebyshev: bool  # the series is in T_n, not P_n
    inverse: bool  # idlt and cheb2leg, whose result is Legendre coefficients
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
