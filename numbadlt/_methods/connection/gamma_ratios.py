"""The two factors of an entry of the Legendre-Chebyshev connection matrices.

For k <= n of one parity, put d = (n - k)/2, z = (n + k)/2 and b(j) = binomial(2j, j) / 4^j. Then

    leg2cheb:  M[k, n] = min(k + 1/2, 1) T(d) H(z),  T = b(d),             H = 2 b(z)
    cheb2leg:  L[k, n] = (k + 1/2) n T(d) H(z),      T = b(d) / (1 - 2d),  H = 1 / (z (2z + 1) b(z))

but for L[0, 0] = 1. T makes a Toeplitz matrix and H a Hankel one. Each is a ratio of gamma
functions, with an expansion y^-p (c_0 + c_1 / y^2 + ...) in y = argument + 1/4 or - 1/4, where
p is 1/2 for M and 3/2 for L. Small whole arguments come from a table.
"""

import math

import numpy as np

from ..._runtime import constant, inline, kernel
from ..._runtime.memory import Vector, copy, local, view
from ..._runtime.packs import Pack, exact_fma, fma, full, load, rough_rsqrt, store
from ..constants import GAMMA_RATIOS

TOEPLITZ, HANKEL = 0, 1
LANES = 32
TERMS = 16
_RADIUS = 256  # of the stretch of whole arguments that one Taylor series covers
_TABULATED = 160  # all that a transform of length 128 reads

# Indexed by [inverse][factor]. The scales are 1, 2, -1/2 and pi/2 over sqrt(pi).
_SCALES = np.array(
    [[0.5641895835477563, 1.1283791670955126], [-0.28209479177387814, 0.886226925452758]]
)
_SHIFTS = np.array([[0.25, 0.25], [-0.25, 0.25]])
_SERIES = np.array(GAMMA_RATIOS)


@constant
def _exact_factors() -> np.ndarray:
    """[inverse][factor][argument], from whole numbers, whose quotient Python rounds correctly."""
    table = np.zeros((2, 2, _TABULATED))
    for j in range(_TABULATED):
        top, bottom = math.comb(2 * j, j), 4**j
        table[0, :, j] = top / bottom, 2 * top / bottom
        table[1, :, j] = top / (bottom * (1 - 2 * j)), j and bottom / (top * j * (2 * j + 1))
    return table


@inline
def _expansion(argument: Pack, inverse: int, factor: int) -> Pack:
    """A factor at arguments from 30 up, to within an ulp."""
    y = argument + _SHIFTS[inverse, factor]
    root = rough_rsqrt(y)
    square = root * root  # exact, as the root has 24 bits
    miss = exact_fma(-y, square, full(1.0, y))  # y^-p = root^(2p) (1 - miss)^-p
    power = 0.5 + inverse
    correction = miss * fma(miss, 0.5 * power * (power + 1.0), power)
    reciprocal = fma(square, miss, square)
    t = reciprocal * reciprocal
    tail = fma(t, _SERIES[inverse, 4], _SERIES[inverse, 3])
    tail = t * fma(t, fma(t, tail, _SERIES[inverse, 2]), _SERIES[inverse, 1])
    leading = (root * square if inverse else root) * _SCALES[inverse, factor]
    return fma(leading, fma(correction, tail, correction + tail), leading)


@constant
def _steps() -> np.ndarray:
    return np.arange(-_RADIUS, _RADIUS) / _RADIUS


@constant
def _taylor_table() -> np.ndarray:
    """[inverse][factor][k][m]: the term in y^(-p - 2k - m) s^m of the factor at y + s."""
    table = np.ones((2, 2, 3, TERMS))
    m = np.arange(1, TERMS)
    for inverse, factor, k in np.ndindex(2, 2, 3):
        table[inverse, factor, k, 1:] = np.cumprod((0.5 - inverse - 2 * k - m) / m)
        table[inverse, factor, k] *= _SCALES[inverse, factor] * _SERIES[inverse, k]
    return table


@kernel
def evaluate(
    inverse: int, factor: int, centre: float, radius: float, offsets: Vector, out: Vector
) -> None:
    """out = the factor at centre + radius * offsets."""
    for i in range(0, out.size, 16):
        store(out, i, _expansion(fma(load(offsets, i, 16), radius, centre), inverse, factor))


@inline
def taylor_series(
    inverse: int, factor: int, centre: float, radius: float, tol: float, series: Vector
) -> int:
    """The factor at centre + radius * s as a polynomial on |s| <= 1, and its degree; or -1 if
    TERMS do not reach `tol`. Far from the origin this costs a fraction of `evaluate`."""
    y = centre + _SHIFTS[inverse, factor]
    reciprocal = 1.0 / y
    ratio = radius * reciprocal
    t = reciprocal * reciprocal
    table = _taylor_table()
    terms = load(table, (inverse, factor, 2, 0), TERMS)
    terms = fma(terms, t, load(table, (inverse, factor, 1, 0), TERMS))
    terms = fma(terms, t, load(table, (inverse, factor, 0, 0), TERMS))
    store(series, 0, terms * (math.sqrt(y) * (t if inverse else reciprocal)))
    degree, power = 0, ratio
    while power > tol:
        degree += 1
        if degree == TERMS:
            return -1
        series[degree] = series[degree] * power
        power *= ratio
    return degree


@kernel
def tabulate(inverse: int, factor: int, first: int, out: Vector) -> None:
    """out[i] = the factor at first + i. `first` and the size are multiples of LANES."""
    series = local(TERMS, 16)
    known = max(0, min(_TABULATED - first, out.size))
    if known:
        copy(view(_exact_factors(), (2 * inverse + factor) * _TABULATED + first, known), out)
    for start in range(known, out.size, 2 * _RADIUS):
        stretch = view(out, start, min(2 * _RADIUS, out.size - start))
        centre = float(first + start + _RADIUS)
        degree = taylor_series(inverse, factor, centre, float(_RADIUS), 2.0**-55, series)
        if degree < 0:
            evaluate(inverse, factor, centre, _RADIUS, _steps(), stretch)
            continue
        for i in range(0, stretch.size, LANES):
            value = full(series[degree], LANES)
            for m in range(degree - 1, -1, -1):
                value = fma(value, load(_steps(), i, LANES), series[m])
            store(stretch, i, value)
