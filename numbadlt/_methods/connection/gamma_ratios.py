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
from ..._runtime.memory import Matrix, Vector, copy, local, view
from ..._runtime.packs import Pack, exact_fma, fma, full, load, ramp, rough_rsqrt, sqrt, store
from ..constants import GAMMA_RATIOS

TOEPLITZ, HANKEL = 0, 1
ALIGNMENT = 32  # tables start and end at multiples of it, and are made in packs as wide
TERMS, CENTRES = 16, 8  # the shape of a table of Taylor series
_STRETCH = 128  # whole arguments that one Taylor series covers
_RADIUS = _STRETCH // 2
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
def padded(count: int) -> int:
    """The length of a table that holds so many factors."""
    return (count + ALIGNMENT - 1) & -ALIGNMENT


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


@kernel
def taylor_series(
    inverse: int, factor: int, centre: float, step: float, radius: float, tol: float, out: Matrix
) -> int:
    """Column k of `out` becomes the factor at centre + k step + radius s, as c_0 (1 + c_1 s + ...).

    Returns the degree that meets `tol` on |s| <= 1, or -1 if TERMS do not. Far from the origin the
    polynomial costs a fraction of `evaluate`.
    """
    least = centre + _SHIFTS[inverse, factor]
    y = fma(ramp(0.0, CENTRES), step, least)
    reciprocal = 1.0 / y
    t = reciprocal * reciprocal
    table = _taylor_table()[inverse, factor]
    leading = fma(t, fma(t, table[2, 0], table[1, 0]), table[0, 0])
    store(out, (0, 0), leading * sqrt(y) * (t if inverse else reciprocal))
    power, left_out = 1.0 / leading, radius / least
    for m in range(1, TERMS):
        power *= reciprocal * radius
        store(out, (m, 0), fma(t, fma(t, table[2, m], table[1, m]), table[0, m]) * power)
        left_out *= radius / least
        if left_out <= tol:
            return m
    return -1


@kernel
def tabulate(inverse: int, factor: int, first: int, out: Vector) -> None:
    """out[i] = the factor at first + i. `first` and the size are `padded`."""
    series = local((TERMS, CENTRES))
    known = max(0, min(_TABULATED - first, out.size))
    if known:
        copy(view(_exact_factors(), (2 * inverse + factor) * _TABULATED + first, known), out)
    for lead in range(known, out.size, CENTRES * _STRETCH):
        centre = first + lead + _RADIUS
        degree = taylor_series(inverse, factor, centre, _STRETCH, _RADIUS, 2.0**-55, series)
        for k in range(min(CENTRES, (out.size - lead - 1) // _STRETCH + 1)):
            start = lead + k * _STRETCH
            stretch = view(out, start, min(_STRETCH, out.size - start))
            if degree < 0:
                evaluate(inverse, factor, centre + k * _STRETCH, _RADIUS, _steps(), stretch)
                continue
            for i in range(0, stretch.size, ALIGNMENT):
                s, rest = load(_steps(), i, ALIGNMENT), full(series[degree, k], ALIGNMENT)
                for m in range(degree - 1, 0, -1):
                    rest = fma(rest, s, series[m, k])
                store(stretch, i, fma(rest, s * series[0, k], series[0, k]))
