"""Wigner's d by its recurrence in the degree, in differences about the nearer pole.

With u = cos(theta) - 1, and z for the change in d that its growth at the pole does not explain:

    z <- g (A u d + C z),    d <- g d + z,

    A = (t + 1)(t + 2) / 2D,    C = j (j + b)(t + 2) / (t D),    g^2 = D / ((j + 1)(j + b + 1)),

where t = 2j + a + b and D = (j + a + 1)(j + a + b + 1). About the far pole, a and b change places
and g its sign. At high orders the first d can lie far below the smallest double, though later ones
do not. So each point has a level, and keeps d times 2^(512 level).
"""

import math

from numba import njit, prange

from ..._runtime import Shared, inline, kernel, share, threaded
from ..._runtime.memory import Matrix, empty, local, view
from ..._runtime.packs import (
    Pack,
    fma,
    full,
    if_at_most,
    load,
    lower_half,
    ramp,
    sqrt,
    store,
    total,
    upper_half,
)
from ..angles import gaps_to_one, half_cosines, half_sines
from ..direct.abscissae import GAP, GAP_LOW, SHIFT
from ..direct.vandermonde import STRIP
from ..family import Abscissae, Parameters, abscissae_of
from ..pairs import LANES, padded
from ..points import FACTOR, SIDE

_START, _LEVEL, _ROWS = 3, 4, 5  # the table is that of `abscissae`, with the first d and its level
_FACTOR, _D, _Z, _LEVEL_NOW = range(4)  # the rows of the state
_LEVEL_BITS = 512  # more than d can gain in LANES steps
_UNIT = 2.0**-_LEVEL_BITS
NANOSECONDS_A_POINT, NANOSECONDS_A_TERM = 80.0, 0.45

Scaled = tuple[float, int]  # a fraction and a power of two


@inline
def _times_power(value: Scaled, high: float, low: float, power: int) -> Scaled:
    """value (high + low)^power"""
    (fraction, exponent), (base, shift) = value, math.frexp(high)
    if high:
        fraction += fraction * (power * (low / high))
    for done in range(0, power, 1000):  # so that pow does not underflow
        fraction, gained = math.frexp(fraction * math.pow(base, float(min(1000, power - done))))
        exponent += gained
    return fraction, exponent + shift * power


@kernel
def _root_of_binomial(a: int, b: int) -> Scaled:
    fraction, exponent = 1.0, 0
    for i in range(1, min(a, b) + 1):
        fraction, gained = math.frexp(fraction * (max(a, b) + i) / i)
        exponent += gained
    return math.sqrt(fraction * (1 + (exponent & 1))), exponent >> 1


@kernel
def _start_group(points: Matrix, at: Abscissae, norm: float, exponent: int, k: int) -> None:
    gaps, sines, cosines = local((2, LANES)), local((2, LANES)), local((2, LANES))
    gaps_to_one(points, k, gaps)
    half_sines(points, k, sines)
    half_cosines(points, k, cosines)
    store(at.table, (SHIFT, k), load(points, (SIDE, k), LANES))
    store(at.table, (GAP, k), load(gaps, (0, 0), LANES))
    store(at.table, (GAP_LOW, k), load(gaps, (1, 0), LANES))
    for lane in range(LANES):
        a, b = (int(at.a), int(at.b)) if points[SIDE, k + lane] > 0 else (int(at.b), int(at.a))
        first = _times_power((norm, exponent), sines[0, lane], sines[1, lane], a)
        fraction, power = _times_power(first, cosines[0, lane], cosines[1, lane], b)
        level = max(0, -power // _LEVEL_BITS)
        start = math.ldexp(fraction, power + level * _LEVEL_BITS) * points[FACTOR, k + lane]
        at.table[_START, k + lane], at.table[_LEVEL, k + lane] = start, level


@threaded
@njit(parallel=True)
def _start_groups(
    points: Matrix, at: Abscissae, norm: float, exponent: int, groups: Shared
) -> None:
    for _ in prange(groups.threads):
        for k in groups:
            _start_group(points, at, norm, exponent, k)


@kernel
def begin(parameters: Parameters, points: Matrix, threads: int) -> Abscissae:
    """The first d at each of the points, times its factor."""
    norm, exponent = _root_of_binomial(int(parameters.a), int(parameters.b))
    count = points.shape[1]
    at = abscissae_of(parameters, empty((_ROWS, count)), True)
    groups = share(range(0, count, LANES), NANOSECONDS_A_POINT * count, threads)
    _start_groups(points, at, norm, exponent, groups)
    return at


@kernel
def _tabulate_factors(first: int, a: float, b: float, sign: float, factors: Matrix) -> None:
    """g A, g C and g, from j = `first` on."""
    for i in range(0, factors.shape[1], LANES):
        j = ramp(first + i, LANES)
        t, common = j * 2.0 + (a + b), (j + (a + 1)) * (j + (a + b + 1))
        # Factors near 1 come from their distance to it. Otherwise their rounding has a bias, which
        # adds up over the degrees.
        excess = (t + 2.0) * a / ((j + 1.0) * (j + (b + 1)))  # g^2 - 1
        gain, over = excess / (sqrt(excess + 1.0) + 1.0), 1.0 / (t * common)
        loss = (j * (j + b) * 2.0 - t * (t + 1.0) * (a + 1)) * over  # C - 1
        carried = fma(gain, loss, gain + loss) + 1.0
        carried = if_at_most(loss, -0.5, (gain + 1.0) * j * (j + b) * (t + 2.0) * over, carried)
        store(factors, (0, i), (gain + 1.0) * (t + 2.0) * (t + 1.0) * t * over * (0.5 * sign))
        store(factors, (1, i), carried * sign)
        store(factors, (2, i), (gain + 1.0) * sign)


@inline
def _factor(sides: Pack, is_mixed: bool, near: Matrix, far: Matrix, row: int, i: int) -> Pack:
    if is_mixed:
        return if_at_most(sides, 0.0, far[row, i], near[row, i])
    return full(near[row, i], sides)


@inline
def _recur(
    at: Abscissae, k: int, j: int, state: Matrix, strip: Matrix, is_mixed: bool, like: Pack
) -> None:
    """For as many points as `like` has lanes. The strip starts at j, which is not negative."""
    sides = load(at.table, (SHIFT, k), like)
    u, u_low = load(at.table, (GAP, k), like), load(at.table, (GAP_LOW, k), like)
    d, z, level = (
        load(state, (_D, 0), like),
        load(state, (_Z, 0), like),
        load(state, (_LEVEL_NOW, 0), like),
    )
    shape = 3, padded(len(strip))
    near, far = local(shape, (3, STRIP)), local(shape, (3, STRIP))
    if is_mixed:
        _tabulate_factors(j, at.b, at.a, -1.0, far)
    if is_mixed or total(sides) >= 0:
        _tabulate_factors(j, at.a, at.b, 1.0, near)
    else:
        _tabulate_factors(j, at.b, at.a, -1.0, near)
    for top in range(0, len(strip), LANES):
        rises = if_at_most(level, 0.0, 0.0, if_at_most(abs(d), 1.0, 0.0, 1.0))
        shrink = if_at_most(rises, 0.0, 1.0, _UNIT)
        d, z, level = d * shrink, z * shrink, level - rises
        scale = if_at_most(level, 1.0, _UNIT, if_at_most(level, 2.0, _UNIT * _UNIT, 0.0))
        scale = if_at_most(level, 0.0, 1.0, scale) * load(state, (_FACTOR, 0), like)
        for i in range(max(0, top), min(top + LANES, len(strip))):
            store(strip, (i, 8), full(0.0, 8))  # for the lanes that `like` may lack
            store(strip, (i, 0), d * scale)
            slope = _factor(sides, is_mixed, near, far, 0, i)
            z = fma(fma(u, slope, u_low * slope), d, z * _factor(sides, is_mixed, near, far, 1, i))
            d = fma(_factor(sides, is_mixed, near, far, 2, i), d, z)
    store(state, (_D, 0), d)
    store(state, (_Z, 0), z)
    store(state, (_LEVEL_NOW, 0), level)


@kernel
def next_strip(at: Abscissae, k: int, first: int, state: Matrix, strip: Matrix) -> None:
    """The recurrence of `family.Recur`."""
    start, sides = load(at.table, (_START, k), LANES), load(at.table, (SHIFT, k), LANES)
    if first == 0:
        store(state, (_D, 0), start)
        store(state, (_Z, 0), full(0.0, LANES))
        store(state, (_LEVEL_NOW, 0), load(at.table, (_LEVEL, k), LANES))
    j = first - at.lowest
    below = max(0, min(-j, len(strip)))
    for i in range(below):
        store(strip, (i, 0), start * 0.0)
    rest = view(strip, below * LANES, (len(strip) - below, LANES))
    is_mixed = abs(total(sides)) < total(abs(sides))
    if total(abs(upper_half(start))) == 0:  # often, as few points lie near a pole
        _recur(at, k, j + below, state, rest, is_mixed, lower_half(start))
    else:
        _recur(at, k, j + below, state, rest, is_mixed, start)
