"""Series at points outside [-1, 1], where the polynomials grow and no fast method applies.

Both families obey p_(n+1) = (1 + r_n) x p_n - r_n p_(n-1), with r_n = n / (n + 1) for Legendre, and
r_n = min(n, 1) for Chebyshev.
"""

from .._runtime.jit import inline, kernel
from .._runtime.memory import Vector
from .._runtime.simd import fma, full, item, load_clipped, store_clipped, total
from .._runtime.threads import spread

_LANES = 16


@inline
def _ratio(n: int, chebyshev: bool) -> float:
    return min(n, 1.0) if chebyshev else n / (n + 1.0)


@kernel
def _clenshaw(
    start: int, stop: int, x: Vector, chebyshev: bool, coefficients: Vector, values: Vector
) -> None:
    """Summing from the top, a polynomial that overflows does no harm if its coefficient is zero."""
    for i in range(start * _LANES, stop * _LANES, _LANES):
        points = load_clipped(x, i, _LANES)
        b = b_above = full(0.0, _LANES)
        for n in range(coefficients.size - 1, -1, -1):
            rest = fma(b_above, -_ratio(n + 1, chebyshev), item(coefficients, n))
            b, b_above = fma(points * (1.0 + _ratio(n, chebyshev)), b, rest), b
        store_clipped(values, i, b)


@kernel
def sum_at(
    x: Vector, coefficients: Vector, values: Vector, chebyshev: bool, transposed: bool, threads: int
) -> None:
    """Set the values at `x`; or add their moments to the coefficients."""
    if not transposed:
        groups, cost = (x.size + _LANES - 1) // _LANES, 0.6 * _LANES * coefficients.size
        spread((_clenshaw, x, chebyshev, coefficients, values), groups, cost, threads)
        return
    for i in range(0, x.size, _LANES):
        points, below = load_clipped(x, i, _LANES), full(0.0, _LANES)
        weighted = fma(points, 0.0, load_clipped(values, i, _LANES))  # a NaN spoils degree 0 too
        for n in range(coefficients.size):
            coefficients[n] += total(weighted)
            r = _ratio(n, chebyshev)
            weighted, below = fma(points * (1.0 + r), weighted, below * -r), weighted
