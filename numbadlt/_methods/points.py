"""Arbitrary points of [-1, 1], as the mirror pairs that the sums work on.

Each point gets a pair of its own. Its side is 1 if it is the near point, -1 if the far one, and 0
if it is outside the interval or not a number.
"""

import math

from numba import njit, prange

from .._runtime import Shared, inline, kernel, share, threaded
from .._runtime.memory import Matrix, Vector, clear, empty, local, view
from .._runtime.packs import (
    exact_fma,
    fma,
    full,
    if_at_most,
    load,
    load_clipped,
    minimum,
    sign,
    sqrt,
    store,
    total,
)
from .angles import PI_LOW, gaps_to_one, store_gaps, two_sum
from .pairs import LANES


@inline
def _fold(theta: float) -> tuple[float, float, bool]:
    """The distance from theta / pi to the nearest whole number, and whether that is odd."""
    if abs(theta) > 1e12:  # where two doubles of pi no longer do, libm reduces exactly
        theta = math.atan2(math.sin(theta), math.cos(theta))
    high = theta / math.pi
    whole = math.floor(high + 0.5)
    high, low = two_sum(high - whole, (exact_fma(high, -math.pi, theta) - high * PI_LOW) / math.pi)
    return abs(high), -low if high < 0 else low, whole & 1 == 1


@threaded
@njit(parallel=True)
def _angles_of_theta(theta: Vector, angles: Matrix, sides: Vector, pairs: Shared) -> None:
    for _ in prange(pairs.threads):
        for i in pairs:
            inside = i < theta.size and math.isfinite(theta[i])
            angles[0, i], angles[1, i], far = _fold(theta[i] if inside else 0.0)
            sides[i] = inside * (1.0 - 2.0 * far)


@threaded
@njit(parallel=True)
def _gaps_of_x(x: Vector, gaps: Matrix, sides: Vector, groups: Shared) -> None:
    for _ in prange(groups.threads):
        for k in groups:
            points = load_clipped(x, k, LANES)
            high, low = two_sum(minimum(abs(points), 1.0), full(-1.0, LANES))
            store_gaps(gaps, k, high, low)
            store(sides, k, if_at_most(abs(points), 1.0, sign(points), 0.0))


@kernel
def _invert_gaps(table: Matrix, k: int) -> None:
    """libm's arcsine gives the angle's high part, and a step of Newton's method the low."""
    angles, gaps = local((2, LANES), 32), local((2, LANES), 32)
    clear(angles)
    for lane in range(LANES):
        u = table[0, k + lane] + table[1, k + lane]
        angles[0, lane] = math.asin(math.sqrt(-0.5 * u)) * (2 / math.pi)
    gaps_to_one(angles, 0, gaps)
    high, low = load(table, (0, k), LANES), load(table, (1, k), LANES)
    miss = (load(gaps, (0, 0), LANES) - high) + (load(gaps, (1, 0), LANES) - low)
    sine = sqrt(fma(-(high + low), high + low + 2.0, 1e-300))  # never 0 / 0
    store(table, (0, k), load(angles, (0, 0), LANES))
    store(table, (1, k), miss / (sine * math.pi))


@threaded
@njit(parallel=True)
def _gaps_to_angles(table: Matrix, groups: Shared) -> None:
    for _ in prange(groups.threads):
        for k in groups:
            _invert_gaps(table, k)


@kernel
def locate(
    x: Vector, theta: bool, as_gaps: bool, table: Matrix, sides: Vector, threads: int
) -> None:
    """Fill `table` with the points' angles, or with their gaps to 1, and fill `sides`."""
    pairs = sides.size
    if theta:
        _angles_of_theta(x, table, sides, share(range(pairs), 15.0 * pairs, threads))
        if as_gaps:
            gaps_to_one(table, 0, table)
    else:
        _gaps_of_x(x, table, sides, share(range(0, pairs, LANES), 2.0 * pairs, threads))
        if not as_gaps:
            _gaps_to_angles(table, share(range(0, pairs, LANES), 40.0 * pairs, threads))


@kernel
def outside(x: Vector, theta: bool, sides: Vector) -> Vector:
    """The points that have no side, in order; NaN for such an angle."""
    inside = full(0.0, LANES)
    for k in range(0, x.size, LANES):
        inside += abs(load_clipped(view(sides, 0, x.size), k, LANES))
    found = empty(x.size - int(total(inside)))
    count = 0
    for i in range(x.size if found.size else 0):
        if sides[i] == 0:
            found[count] = math.nan if theta else x[i]
            count += 1
    return found
