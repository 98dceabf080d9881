"""Values at mirror pairs of points, in a vector of ascending x.

Pair k has its near point, cos(theta_k) >= 0, at index n - 1 - k, and its far point at index k. In
a vector of odd length the middle entry is the near point of the last pair.
"""

from .._runtime import inline
from .._runtime.memory import Vector, view
from .._runtime.packs import Pack, load_clipped, reverse, store_clipped

LANES = 16  # pairs that kernels take at a time; tables of pairs are padded to a multiple


@inline
def padded(count: int) -> int:
    return (count + LANES - 1) & -LANES


@inline
def pair_count(n: int) -> int:
    """The pairs that n values make, padded."""
    return padded((n + 1) >> 1)


@inline
def read_pairs(values: Vector, k: int) -> tuple[Pack, Pack]:
    """The near and far values of the pairs from k on, and zeros past the last."""
    far = values.size >> 1
    near = values.size - far
    return (
        reverse(load_clipped(view(values, far, near), near - k - LANES, LANES)),
        load_clipped(view(values, 0, far), k, LANES),
    )


@inline
def write_pairs(values: Vector, k: int, near_values: Pack, far_values: Pack) -> None:
    """The reverse of `read_pairs`."""
    far = values.size >> 1
    near = values.size - far
    store_clipped(view(values, far, near), near - k - LANES, reverse(near_values))
    store_clipped(view(values, 0, far), k, far_values)
