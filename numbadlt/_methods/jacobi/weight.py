"""The weight function and its integral, by their logarithms, as they may be far out of range."""

import math

import numpy as np

from ..._runtime import inline, kernel
from ..._runtime.memory import Matrix, local
from ..._runtime.packs import fma, full, if_at_most, load, store
from ..angles import half_sines
from ..gauss.nodes import BLOCK
from ..pairs import LANES
from ..points import FACTOR, SIDE
from ..twofold import Two, log2, minus, plus, product, times_exp2, two_sum

Number = tuple[float, float]  # a high and a low part

# Stirling's series for log Gamma, in odd powers of 1 / x.
_STIRLING = np.array([1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360, 1 / 156])
_COUNTS = np.array([1.0, 1.0, -1.0, -2.0, 1.0])


@kernel
def log_mass(a: float, b: float) -> Number:
    """log2 of 2^(a+b+1) Gamma(a + 1) Gamma(b + 1) / Gamma(a + b + 2).

    Stirling's series is taken at x + 16. Its constant and linear terms cancel against those of
    Gamma(1)^2 / Gamma(2), which is 1.
    """
    lanes = local((2, 8))
    store(lanes, (0, 0), full(1.0, 8))
    store(lanes, (1, 0), full(0.0, 8))
    both = plus(two_sum(a, 1.0), two_sum(b, 1.0))
    lanes[0, 0], lanes[1, 0] = two_sum(a, 1.0)
    lanes[0, 1], lanes[1, 1] = two_sum(b, 1.0)
    lanes[0, 2], lanes[1, 2] = both
    lanes[0, 4] = 2.0
    x = rising = load(lanes, (0, 0), 8), load(lanes, (1, 0), 8)
    for i in range(1, 16):
        rising = product(rising, plus(x, (float(i), 0.0)))
    x = plus(x, (16.0, 0.0))
    series = full(0.0, 8)
    for k in range(len(_STIRLING) - 1, -1, -1):
        series = fma(series, 1.0 / (x[0] * x[0]), _STIRLING[k])
    logs = minus(product(plus(x, (-0.5, 0.0)), log2(x)), log2(rising))
    store(lanes, (0, 0), logs[0])
    store(lanes, (1, 0), logs[1] + series / (x[0] * math.log(2.0)))
    result = plus(both, (-1.0, 0.0))
    for i in range(len(_COUNTS)):
        result = plus(result, two_sum(_COUNTS[i] * lanes[0, i], _COUNTS[i] * lanes[1, i]))
    return result


@inline
def log_weight(u: Two, own: Two, other: Two) -> Two:
    """log2 of (2u)^own (2 - 2u)^other, where u is the squared sine of half the angle."""
    gap = u[0] * 2.0, u[1] * 2.0
    return plus(product(log2(gap), own), product(log2(minus((2.0, 0.0), gap)), other))


@kernel
def multiply(points: Matrix, first: int, a: Number, b: Number, log_scale: Number) -> None:
    """Multiply a block of the points' factors by 2^log_scale (1 - x)^a (1 + x)^b."""
    sines = local((2, min(BLOCK, points.shape[1] - first)), (2, BLOCK))
    half_sines(points, first, sines)
    for i in range(0, sines.shape[1], LANES):
        k, sine = first + i, (load(sines, (0, i), LANES), load(sines, (1, i), LANES))
        side = load(points, (SIDE, k), LANES)
        own = if_at_most(side, 0.0, b[0], a[0]), if_at_most(side, 0.0, b[1], a[1])
        other = if_at_most(side, 0.0, a[0], b[0]), if_at_most(side, 0.0, a[1], b[1])
        exponent = plus(log_weight(product(sine, sine), own, other), log_scale)
        store(points, (FACTOR, k), times_exp2(load(points, (FACTOR, k), LANES), exponent))
