"""Any real points, in the form that keeps the three-term recurrence accurate.

Both families obey p_(n+1) = (1 + r_n) x p_n - r_n p_(n-1), with r_n = n / (n + 1) for Legendre and
r_n = min(n, 1) for Chebyshev. Put x = s + u, where s is the nearest of -1, 0 and 1, and carry
z_n = s p_n - p_(n-1):

    w = (1 + r_n) u p_n + r_n z_n,    p_(n+1) = s p_n + w,    z_(n+1) = s w + (s^2 - 1) p_n.

Near 0 this is the plain recurrence, in which odd polynomials keep the digits of x. Elsewhere it is
Reinsch's in differences, which is stable on both sides of -1 and 1.
"""

import math
from typing import NamedTuple

from numba import njit, prange

from ..._runtime import Shared, inline, kernel, share, threaded
from ..._runtime.memory import Matrix, Vector, clear, local, scratch
from ..._runtime.packs import (
    Pack,
    fma,
    full,
    if_at_most,
    load,
    load_clipped,
    sign,
    store,
    to_single,
)
from ..angles import sines, times
from ..pairs import LANES
from ..points import fold

SHIFT, GAP, LOW = range(3)
BLOCK = 256  # points at a time


class Abscissae(NamedTuple):
    """The rows of `table` are s and u, padded to whole packs. The u of an angle has a low part."""

    table: Matrix
    are_angles: bool
    chebyshev: bool
    a: int  # with b, the orders of a spin, or 0: see `wigner`
    b: int


Point = tuple[Pack, Pack, Pack]


@inline
def ratio(n: int, chebyshev: bool) -> float:
    return min(n, 1.0) if chebyshev else n / (n + 1.0)


@inline
def point_at(x: Pack) -> Point:
    """s, u and no low part, for a pack or a number."""
    shift = if_at_most(abs(x), 0.5, 0.0, sign(x))
    return shift, x - shift, 0.0


@inline
def group(at: Abscissae, k: int) -> Point:
    """The LANES points from k on."""
    shift, gap = load(at.table, (SHIFT, k), LANES), load(at.table, (GAP, k), LANES)
    return shift, gap, load(at.table, (LOW, k), LANES)


@inline
def add_gap_times(point: Point, has_low: bool, factor: float, p: Pack, rest: Pack) -> Pack:
    """factor u p + rest."""
    return fma(point[GAP] * factor, p, fma(point[LOW] * factor, p, rest) if has_low else rest)


@kernel
def from_angles(pairs: Matrix, table: Matrix, first: int) -> None:
    """Set the points from `first` on. `pairs` has their angles, high and low, and their sides."""
    # Near the ends u = -2 sin^2(theta / 2), and near the middle u = sin(pi/2 - theta).
    work = scratch((2, pairs.shape[1]), 512)
    for k in range(0, pairs.shape[1], LANES):
        high, low = load(pairs, (0, k), LANES), load(pairs, (1, k), LANES)
        store(work, (0, k), if_at_most(high, 1 / 3, high * 0.5, 0.5 - high))
        store(work, (1, k), if_at_most(high, 1 / 3, low * 0.5, -low))
    sines(work, 0, work)
    for k in range(0, pairs.shape[1], LANES):
        angle, sides = load(pairs, (0, k), LANES), load(pairs, (2, k), LANES)
        sine, sine_low = load(work, (0, k), LANES), load(work, (1, k), LANES)
        square, square_low = times(sine, sine_low, sine, sine_low)
        gap = if_at_most(angle, 1 / 3, square * -2.0, sine)
        gap_low = if_at_most(angle, 1 / 3, square_low * -2.0, sine_low)
        short = to_single(gap)  # so that the low part outlives rounding
        store(table, (SHIFT, first + k), if_at_most(angle, 1 / 3, sides, 0.0))
        store(table, (GAP, first + k), short * sides)
        store(table, (LOW, first + k), (gap - short + gap_low) * sides)


@kernel
def fill_block(x: Vector, are_angles: bool, table: Matrix, first: int) -> None:
    """Set up to BLOCK points from `first` on. An infinite angle gives NaN."""
    count = min(BLOCK, table.shape[1] - first)
    if are_angles:
        pairs = local((3, count), 768)
        clear(pairs)
        for k in range(min(count, x.size - first)):
            pairs[0, k], pairs[1, k], side = fold(x[first + k])
            pairs[2, k] = side if side else math.nan
        from_angles(pairs, table, first)
        return
    for k in range(first, first + count, LANES):
        shift, gap, _ = point_at(load_clipped(x, k, LANES))
        store(table, (SHIFT, k), shift)
        store(table, (GAP, k), gap)
        store(table, (LOW, k), full(0.0, LANES))


@threaded
@njit(parallel=True)
def _fill_blocks(x: Vector, are_angles: bool, table: Matrix, blocks: Shared) -> None:
    for _ in prange(blocks.threads):
        for first in blocks:
            fill_block(x, are_angles, table, first)


@kernel
def fill(x: Vector, at: Abscissae, threads: int) -> None:
    blocks = share(range(0, x.size, BLOCK), (8.0 if at.are_angles else 1.0) * x.size, threads)
    _fill_blocks(x, at.are_angles, at.table, blocks)
