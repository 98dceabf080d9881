"""Powers of n + 1/2, which is one over the squared norm of P_n."""

from .._runtime import inline
from .._runtime.packs import Pack, full, ramp, sqrt


@inline
def powers(first: int, power: float, like: Pack) -> Pack:
    """(n + 1/2)^power from degree `first` on, for a power of 0, 1, 1/2 or -1/2."""
    if power == 0:
        return full(1.0, like)
    shifted = ramp(first + 0.5, like)
    if power == 1:
        return shifted
    return sqrt(shifted) if power > 0 else 1.0 / sqrt(shifted)
