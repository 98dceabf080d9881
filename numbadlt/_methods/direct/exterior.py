"""Series at points outside [-1, 1], where the polynomials grow and no fast method applies.

Both families obey p_(n+1) = (1 + r_n) x p_n - r_n p_(n-1), with r_n = n / (n + 1) for Legendre, and
r_n = min(n, 1) for Chebyshev.
"""

from numba import njit, prange

from ..._runtime import Shared, inline, kernel, share, threaded
from ..._runtime.memory import Vector
from ..._runtime.packs import fma, full, load_clipped, store_clipped, total

_LANES = 16


@inline
def _ratio(n: int, chebyshev: bool) -> float:
    return min(n, 1.0) if chebyshev else n / (n + 1.0)


@threaded
@njit(parallel=True)
def _clenshaw(
    x: Vector, chebyshev: bool, coefficients: Vector, values: Vector, groups: Shared
) -> None:
    """Summing from the top, a polynomial that overflows does no harm if its coefficient is zero."""
    for _ in prange(groups.threads):
        for i in groups:
            points = load_clipped(x, i, _LANES)
            b = b_above = full(0.0, _LANES)
            for n in range(coefficients.size - 1, -1, -1):
                rest = fma(b_above, -_ratio(n + 1, chebyshev), coefficients[n])
                b, b_above = fma(points * (1.0 + _ratio(n, chebyshev)), b, rest), b
            store_clipped(values, i, b)


@kernel
def evaluate(
    x: Vector, chebyshev: bool, coefficients: Vector, values: Vector, threads: int
) -> None:
    """Set the values at `x`."""
    groups = share(range(0, x.size, _LANES), 0.6 * x.size * coefficients.size, threads)
    _clenshaw(x, chebyshev, coefficients, values, groups)


@kernel
def add_moments(x: Vector, chebyshev: bool, values: Vector, moments: Vector) -> None:
    """The transpose of `evaluate`, added to `moments`."""
    for i in range(0, x.size, _LANES):
        points = load_clipped(x, i, _LANES)
        weighted = fma(points, 0.0, load_clipped(values, i, _LANES))  # a NaN spoils degree 0 too
        below = full(0.0, _LANES)
        for n in range(moments.size):
            moments[n] += total(weighted)
            r = _ratio(n, chebyshev)
            weighted, below = fma(points * (1.0 + r), weighted, below * -r), weighted
