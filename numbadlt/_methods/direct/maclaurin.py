"""A long series very near x = 0, where a fast sum would bury its odd part in noise.

Within `reach` of 0, twenty terms of the Maclaurin series do. The differential equation gives those
of p_n, with delta = 1 for Legendre and 0 for Chebyshev:

    t_(k+2) = t_k (k - n)(k + n + delta) / ((k + 1)(k + 2)).

For n = 2j they start from t_0 = (-1)^j b_j, and for n = 2j + 1 from t_1 = n (-1)^j b_j, where b_j
is binomial(2j, j) / 4^j for Legendre and 1 for Chebyshev.
"""

import numpy as np
from numba import njit, prange

from ..._runtime import Shared, inline, kernel, share, threaded
from ..._runtime.memory import Matrix, Vector, clear, local, scratch, view
from ..._runtime.packs import (
    add_to,
    evens,
    fma,
    full,
    interleave,
    load,
    load_clipped,
    load_repeated,
    odds,
    ramp,
    store,
    store_clipped,
    total,
)
from ..connection import gamma_ratios
from ..pairs import LANES

_TERMS = 20
_CHUNK = 2048  # degrees at a time
_SIGNS = (-1.0) ** np.arange(LANES // 2)
_POWERS = np.arange(float(_TERMS))


@inline
def reach(degrees: int) -> float:
    """A power of two, at most 1/4 and 1 / degrees."""
    scale = 4
    while scale < degrees:
        scale *= 2
    return 1.0 / scale


@kernel
def _convert_chunk(
    series: Vector, first: int, chebyshev: bool, powers: Vector, transposed: bool
) -> None:
    """From a chunk of the series to its terms in x / reach; or add the transpose to the chunk."""
    unit, stop = reach(series.size), min(first + _CHUNK, series.size)
    b = local(((stop - first + 63) >> 6) * 32, 1024)
    if not chebyshev:
        gamma_ratios.tabulate(0, gamma_ratios.TOEPLITZ, first >> 1, b)
    sums, steps = local((_TERMS // 2, LANES), 160), local(_TERMS, _TERMS)
    clear(sums)
    for k in range(_TERMS):
        steps[k] = unit * unit / ((k + 1) * (k + 2))
    for start in range(first, stop, LANES):
        n = ramp(start, LANES)
        lead = load(_SIGNS, 0, 8) * (
            full(1.0, 8) if chebyshev else load(b, (start - first) >> 1, 8)
        )
        term = interleave(lead, lead * odds(n) * unit)
        given = moment = load_clipped(series, start, LANES)
        for k in range(0, _TERMS, 2):
            if transposed:
                moment = fma(term, load_repeated(powers, k, LANES), moment)
            else:
                add_to(sums, (k >> 1, 0), term * given)
            power = load_repeated(_POWERS, k, LANES)
            term *= (power - n) * (power + n + (1 - chebyshev)) * load_repeated(steps, k, LANES)
        if transposed:
            store_clipped(series, start, moment)
    for k in range(0, 0 if transposed else _TERMS, 2):
        both = load(sums, (k >> 1, 0), LANES)
        powers[k], powers[k + 1] = total(evens(both)), total(odds(both))


@threaded
@njit(parallel=True)
def _convert(
    series: Vector, chebyshev: bool, powers: Matrix, transposed: bool, chunks: Shared
) -> None:
    """Each chunk fills a row of `powers`; or transposed, all read the first."""
    for _ in prange(chunks.threads):
        for first in chunks:
            row = 0 if transposed else first // _CHUNK
            _convert_chunk(series, first, chebyshev, powers[row], transposed)


@inline
def _chunks(series: Vector, threads: int) -> Shared:
    return share(range(0, series.size, _CHUNK), 2.5 * series.size, threads)


@kernel
def evaluate(x: Vector, chebyshev: bool, series: Vector, values: Vector, threads: int) -> None:
    powers = scratch(((series.size - 1) // _CHUNK + 1, _TERMS), 320)
    _convert(series, chebyshev, powers, False, _chunks(series, threads))
    terms = full(0.0, _TERMS)
    for row in range(len(powers) - 1, -1, -1):
        terms += load(powers, (row, 0), _TERMS)
    store(powers, (0, 0), terms)
    scale = 1.0 / reach(series.size)
    for i in range(0, x.size, LANES):
        y, value = load_clipped(x, i, LANES) * scale, full(0.0, LANES)
        for k in range(_TERMS - 1, -1, -1):
            value = fma(value, y, powers[0, k])
        store_clipped(values, i, value)


@kernel
def add_moments(x: Vector, chebyshev: bool, values: Vector, moments: Vector, threads: int) -> None:
    """The transpose of `evaluate`, added to `moments`."""
    powers = local(_TERMS, _TERMS)
    clear(powers)
    scale = 1.0 / reach(moments.size)
    for i in range(0, x.size, LANES):
        y, term = load_clipped(x, i, LANES) * scale, load_clipped(values, i, LANES)
        for k in range(_TERMS):
            powers[k] += total(term)
            term *= y
    _convert(moments, chebyshev, view(powers, 0, (1, _TERMS)), True, _chunks(moments, threads))
