"""Arbitrary points of [-1, 1], as the mirror pairs that the sums work on.

Each point gets a pair of its own, and `slots[i]` is where point i's value sits among the 2M values
of the pairs. A point outside the interval, or not a number, gets slot -1.
"""

import math

from .._runtime.jit import allocating, inline, kernel
from .._runtime.memory import Matrix, Vector, clear, empty, local, view
from .._runtime.simd import exact_fma, fma, full, item, load, load_clipped, minimum, sqrt, store
from .._runtime.threads import spread
from .angles import PI_LOW, gaps_to_one, store_gaps, two_sum
from .gridding import bin_of
from .mirror import LANES

OUTSIDE = -1


@inline
def _slot(pair: int, far: bool, inside: bool, points: int) -> int:
    if not inside:
        return OUTSIDE
    return pair if far else 2 * points - 1 - pair


@inline
def _fold(theta: float) -> tuple[float, float, bool]:
    """The distance from theta / pi to the nearest whole number, and whether that is odd."""
    if abs(theta) > 1e12:  # where two doubles of pi no longer do, libm reduces exactly
        theta = math.atan2(math.sin(theta), math.cos(theta))
    high = theta / math.pi
    whole = math.floor(high + 0.5)
    high, low = two_sum(high - whole, (exact_fma(high, -math.pi, theta) - high * PI_LOW) / math.pi)
    return abs(high), -low if high < 0 else low, whole & 1 == 1


@kernel
def _angles_of_theta(start: int, stop: int, theta: Vector, angles: Matrix, slots: Vector) -> None:
    for i in range(start, stop):
        inside = math.isfinite(theta[i])
        angles[0, i], angles[1, i], far = _fold(theta[i] if inside else 0.0)
        slots[i] = _slot(i, far, inside, theta.size)


@kernel
def _gaps_of_x(start: int, stop: int, x: Vector, gaps: Matrix, slots: Vector) -> None:
    for k in range(start * LANES, stop * LANES, LANES):
        high, low = two_sum(minimum(abs(load_clipped(x, k, LANES)), 1.0), full(-1.0, LANES))
        store_gaps(gaps, k, high, low)
        for i in range(k, min(k + LANES, x.size)):
            slots[i] = _slot(i, x[i] < 0, abs(x[i]) <= 1, x.size)


@kernel
def _gaps_to_angles(start: int, stop: int, table: Matrix) -> None:
    """In place: libm's arcsine gives the high part, and a step of Newton's method the low."""
    angles, gaps = local((2, LANES), 32), local((2, LANES), 32)
    clear(angles)
    for k in range(start * LANES, stop * LANES, LANES):
        for lane in range(LANES):
            u = item(table, (0, k + lane)) + item(table, (1, k + lane))
            angles[0, lane] = math.asin(math.sqrt(-0.5 * u)) * (2 / math.pi)
        gaps_to_one(angles, 0, gaps)
        high, low = load(table, (0, k), LANES), load(table, (1, k), LANES)
        miss = (load(gaps, (0, 0), LANES) - high) + (load(gaps, (1, 0), LANES) - low)
        sine = sqrt(fma(-(high + low), high + low + 2.0, 1e-300))  # never 0 / 0
        store(table, (0, k), load(angles, (0, 0), LANES))
        store(table, (1, k), miss / (sine * math.pi))


@kernel
def locate(
    x: Vector, theta: bool, as_gaps: bool, table: Matrix, slots: Vector, threads: int
) -> None:
    """Fill `table` with the points' angles, or with their gaps to 1, and fill `slots`."""
    groups = table.shape[1] // LANES
    if theta:
        for row in range(2):
            clear(view(table, row * table.shape[1] + x.size, table.shape[1] - x.size))
        spread((_angles_of_theta, x, table, slots), x.size, 15.0, threads)
        if as_gaps:
            gaps_to_one(table, 0, table)
    else:
        spread((_gaps_of_x, x, table, slots), groups, 4.0 * LANES, threads)
        if not as_gaps:
            spread((_gaps_to_angles, table), groups, 40.0 * LANES, threads)


@allocating
def sort_into_bins(angles: Matrix, slots: Vector, bins: int) -> Matrix:
    """The angles in the order of their bins, by a counting sort; `slots` follows them."""
    points, ends, result = slots.size, empty(bins + 1), empty(angles.shape)
    clear(ends)
    for i in range(points):
        ends[bin_of(item(angles, (0, i)), bins) + 1] += 1.0
    for index in range(bins):
        ends[index + 1] += ends[index]
    for i in range(angles.shape[1]):
        pair = i
        if i < points:
            index = bin_of(item(angles, (0, i)), bins)
            pair = int(ends[index])
            ends[index] += 1.0
            slots[i] = _slot(pair, slots[i] < points, slots[i] != OUTSIDE, points)
        result[0, pair], result[1, pair] = item(angles, (0, i)), item(angles, (1, i))
    return result
