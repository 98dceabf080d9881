"""Calculus on a Legendre series, in place, from (2n + 1) P_n = P'_(n+1) - P'_(n-1)."""

from ..._runtime import kernel
from ..._runtime.memory import Vector


@kernel
def differentiate(c: Vector) -> None:
    """c[n] becomes (2n + 1)(c[n + 1] + c[n + 3] + ...), so the last entry becomes zero."""
    above = this_parity = 0.0
    for n in range(c.size - 1, -1, -1):
        coefficient, c[n] = c[n], (2 * n + 1) * above
        above, this_parity = this_parity + coefficient, above


@kernel
def integrate(c: Vector) -> None:
    """The integral from x = 0 of the series in all but the last entry."""
    below, here = 0.0, c[0]
    at_zero = 0.0
    p_at_zero = 1.0
    for n in range(1, c.size):
        # c[n] becomes c[n - 1] / (2n - 1) - c[n + 1] / (2n + 3)
        below, here = here, c[n] / (2 * n + 1)
        c[n] = below - (c[n + 1] / (2 * n + 3) if n + 2 < c.size else 0.0)
        if not n & 1:
            p_at_zero *= (1 - n) / n
            at_zero += p_at_zero * c[n]
    c[0] = -at_zero
