"""The gridding windows: Kaiser-Bessel, with taps refined by least squares. A window is its index.

The weight of each tap is a polynomial in the point's offset t from a cell's edge. The correction,
one over the window's Fourier transform, is a polynomial in x = (n / G)^2.
"""

import math

import numpy as np

from .._runtime.jit import constant, inline, kernel
from .._runtime.memory import Vector, local
from .._runtime.simd import fma, full, item, load, load_clipped, ramp, store, store_clipped
from .._runtime.threads import spread
from .tables import WINDOWS

RUN = 8  # every other tap makes a run; a narrower window is padded with zeros
TAPS = 2 * RUN
_CHUNK = 1024  # coefficients at a time
_MOST_TERMS = 24

_DESIGNS = np.array([(e, s, len(taps) // 2 - 1, len(c) - 1) for e, s, c, taps in WINDOWS])
_ERROR, _OVERSAMPLING, _TAP_DEGREE, _CORRECTION_DEGREE = range(4)


@inline
def cheapest(tol: float) -> int:
    """The first window that meets `tol`, or else the best."""
    window = 0
    while window < len(_DESIGNS) - 1 and item(_DESIGNS, (window, _ERROR)) > tol:
        window += 1
    return window


@inline
def least_grid(window: int, degrees: int) -> int:
    return math.ceil(item(_DESIGNS, (window, _OVERSAMPLING)) * max(degrees, TAPS))


@inline
def tap_degree(window: int) -> int:
    """The degree in t^2 of the taps' even and odd parts."""
    return int(item(_DESIGNS, (window, _TAP_DEGREE)))


@constant
def _corrections() -> np.ndarray:
    """[window][j][m]: the term in x^j y^m of the correction at x + y."""
    table = np.zeros((len(WINDOWS), _MOST_TERMS, _MOST_TERMS))
    for window, (_, _, correction, _) in enumerate(WINDOWS):
        for power, coefficient in enumerate(correction):
            for m in range(power + 1):
                table[window, power - m, m] = math.comb(power, m) * coefficient
    return table


@constant
def tap_polynomials() -> np.ndarray:
    """[window][parity of the first tap][power of t^2][a run's even parts, then its odd parts]."""
    table = np.zeros((len(WINDOWS), 2, 8, TAPS))
    for window, (*_, given) in enumerate(WINDOWS):
        half = np.pad(given, ((0, 0), (RUN - len(given[0]), 0)))
        taps = np.c_[half, np.fliplr(half) * (-1.0) ** np.arange(len(half))[:, None]]
        for parity in range(2):
            table[window, parity, : len(taps) // 2] = taps[:, parity::2].reshape(-1, TAPS)
    return table


@kernel
def _correct_chunks(
    start: int, stop: int, source: Vector, target: Vector, window: int, unit: float
) -> None:
    """Within a chunk, a few terms of the correction's Taylor series do."""
    series, negligible = local(_MOST_TERMS, 24), item(_DESIGNS, (window, _ERROR)) / 50
    most = int(item(_DESIGNS, (window, _CORRECTION_DEGREE)))
    for first in range(start * _CHUNK, stop * _CHUNK, _CHUNK):
        last = min(first + _CHUNK, source.size)
        low, high = first * unit * (first * unit), last * unit * (last * unit)
        centre, radius, shifted = 0.5 * (high + low), 0.5 * (high - low), full(0.0, _MOST_TERMS)
        for j in range(most, -1, -1):
            shifted = fma(shifted, centre, load(_corrections(), (window, j, 0), _MOST_TERMS))
        store(series, 0, shifted)
        degree, power = 0, radius
        while degree < most and abs(item(series, degree + 1)) * power > negligible:
            degree, power = degree + 1, power * radius
        for n in range(first, last, 32):
            frequency, factor = ramp(n, 32) * unit, full(item(series, degree), 32)
            offset = fma(frequency, frequency, -centre)
            for m in range(degree - 1, -1, -1):
                factor = fma(factor, offset, item(series, m))
            store_clipped(target, n, factor * load_clipped(source, n, 32))


@inline
def correct(source: Vector, target: Vector, window: int, size: int, threads: int) -> None:
    """Multiply coefficients by the correction for a grid of `size` points."""
    stage = (_correct_chunks, source, target, window, 1.0 / size)
    spread(stage, (source.size - 1) // _CHUNK + 1, 1.5 * _CHUNK, threads)
