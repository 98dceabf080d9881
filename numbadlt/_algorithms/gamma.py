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

from .._runtime.jit import constant, inline, kernel
from .._runtime.memory import Vector, copy, view
from .._runtime.simd import Pack, fma, item, load, ramp, rough_rsqrt, store
from .tables import GAMMA_RATIOS

TOEPLITZ, HANKEL = 0, 1
LANES = 16
_TABULATED = 160  # all that a transform of length 128 reads

# Indexed by [inverse][factor]. The scales are 1, 2, -1/2 and pi/2 over sqrt(pi).
SCALES = np.array(
    [[0.5641895835477563, 1.1283791670955126], [-0.28209479177387814, 0.886226925452758]]
)
SHIFTS = np.array([[0.25, 0.25], [-0.25, 0.25]])
SERIES = np.array(GAMMA_RATIOS)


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
    y = argument + item(SHIFTS, (inverse, factor))
    root = rough_rsqrt(y)
    square = root * root  # exact, as the root has 24 bits
    miss = fma(-y, square, 1.0)  # y^-p = root^(2p) (1 - miss)^-p
    power = 0.5 + inverse
    correction = miss * fma(miss, 0.5 * power * (power + 1.0), power)
    reciprocal = fma(square, miss, square)
    t = reciprocal * reciprocal
    tail = fma(t, item(SERIES, (inverse, 4)), item(SERIES, (inverse, 3)))
    tail = t * fma(t, fma(t, tail, item(SERIES, (inverse, 2))), item(SERIES, (inverse, 1)))
    leading = (root * square if inverse else root) * item(SCALES, (inverse, factor))
    return fma(leading, fma(correction, tail, correction + tail), leading)


@kernel
def evaluate(
    inverse: int, factor: int, origin: float, scale: float, offsets: Vector, out: Vector
) -> None:
    """out = the factor at origin + scale * offsets, or at origin + 0, 1, ... with no offsets."""
    for i in range(0, out.size, LANES):
        steps = load(offsets, i, LANES) if offsets.size else ramp(i, LANES)
        store(out, i, _expansion(fma(steps, scale, origin), inverse, factor))


@kernel
def tabulate(inverse: int, factor: int, first: int, out: Vector) -> None:
    """out[i] = the factor at first + i. `first` and the size are multiples of 16."""
    known = max(0, min(_TABULATED - first, out.size))
    if known:
        copy(view(_exact_factors(), (2 * inverse + factor) * _TABULATED + first, known), out)
    evaluate(
        inverse, factor, first + known, 1.0, view(out, 0, 0), view(out, known, out.size - known)
    )
