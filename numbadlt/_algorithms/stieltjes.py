"""A block of a Legendre series on a Chebyshev grid, by Stieltjes' formula.

With z = (1 - i cot theta) / 2,

    P_n(cos theta) = C_n sum_{m<M} h_{m,n} Re(exp(i n theta) z^(m + 1/2)) + R.

Each m is a scaled DCT and a scaled DST, and |R| <= tol wherever n sin(theta) >= n0. So degrees from
a N to N take the formula where a N sin(theta) >= n0, and the recurrence at the few points left.
"""

import math
from typing import NamedTuple

from .._runtime.jit import allocating, inline, kernel
from .._runtime.memory import Matrix, Vector, empty, local, row_of, view
from .._runtime.simd import fma, full, load, load_clipped, ramp, sqrt, store
from .._runtime.threads import spread
from . import gamma, recurrence, scaled_dcts
from .angles import cosines, gaps_to_one, progression, sines
from .mirror import LANES, pair_count, write_pairs

_MOST_TERMS = 12


class Design(NamedTuple):
    """M, the threshold n0, and the ratio a of a block's lowest degree to its highest."""

    terms: int
    threshold: float
    ratio: float


@inline
def _threshold(terms: int, tol: float) -> float:
    """n0, from |R| <= 2 C_n h_{M,n} / (2 sin theta)^(M + 1/2)."""
    constant = math.pi**1.5 * math.gamma(terms + 1.0) / (4.0 * math.gamma(terms + 0.5) ** 2)
    return 0.5 * (tol * constant) ** (-1.0 / (terms + 0.5))


@kernel
def design(n: int, tol: float) -> Design:
    """The parameters that meet `tol` at least cost, for blocks that shrink from n by the ratio a.

    For each point, a block costs 2M transforms and n0 / (pi a) steps of the recurrence.
    """
    best, least = Design(1, math.inf, 0.5), math.inf
    for terms in range(1, _MOST_TERMS + 1):
        n0 = max(1.0, _threshold(terms, tol))
        for sixteenths in range(1, 9):
            ratio = sixteenths / 16
            steps = n0 / (math.pi * ratio) * recurrence.NANOSECONDS_A_STEP
            cost = (2.0 * terms * math.log2(n + 1) + steps) / (1.0 - ratio)
            if cost < least and n * ratio > n0:
                best, least = Design(terms, n0, ratio), cost
    return best


@kernel
def _tabulate_points(start: int, stop: int, table: Matrix) -> None:
    """Rows of Re sqrt(z), -Im sqrt(z) and |z|."""
    length = table.shape[1]
    angles, work = local((2, LANES), 32), local((2, LANES), 32)
    for k in range(start * LANES, stop * LANES, LANES):
        progression(2 * k + 1, 2, 2 * length, angles)
        sines(angles, 0, work)
        modulus = 0.5 / load(work, (0, 0), LANES)
        cosines(angles, 0, work)
        real = sqrt(fma(modulus, 0.5, 0.25))
        imaginary = modulus * load(work, (0, 0), LANES) / (real * 2.0)
        # These go by the grid's index, where `write_pairs` puts the far point.
        write_pairs(row_of(table, 0), k, real, real)
        write_pairs(row_of(table, 1), k, -imaginary, imaginary)
        write_pairs(row_of(table, 2), k, modulus, modulus)


@kernel
def _on_points(term: int, first: int, out: Vector, table: Matrix) -> None:
    """Re z^(m + 1/2) for the cosines, and -Im z^(m + 1/2) for the sines, by z^2 = z - |z|^2."""
    for i in range(0, out.size, LANES):
        modulus = load_clipped(row_of(table, 2), first + i, LANES)
        power = load_clipped(row_of(table, term & 1), first + i, LANES)
        following = fma(power, modulus if term & 1 else -modulus, power)
        for _ in range(term >> 1):
            power, following = following, fma(power, -(modulus * modulus), following)
        store(out, i, power)


@kernel
def _on_degrees(term: int, first: int, out: Vector, binomials: Vector) -> None:
    """C_n h_{m,n} = 2 / (pi (n + 1/2) b(n)) prod_{j<=m} (j - 1/2)^2 / (j (n + j + 1/2))."""
    numerator = 2.0 / math.pi
    for j in range(1, (term >> 1) + 1):
        numerator *= (j - 0.5) ** 2 / j
    for i in range(0, out.size, LANES):
        shifted = ramp(first + i + 0.5, LANES)
        denominator = shifted * load_clipped(binomials, first + i, LANES)
        for j in range(1, (term >> 1) + 1):
            denominator *= shifted + j
        store(out, i, full(numerator, LANES) / denominator)


@allocating
def evaluate(
    coefficients: Vector,
    bottom: int,
    values: Vector,
    chosen: Design,
    transposed: bool,
    threads: int,
) -> None:
    """From the coefficients, which are zero below `bottom`, to values at the ascending roots of
    T_L; or the transpose, which leaves those below `bottom` incomplete."""
    n, length = coefficients.size, values.size
    pairs = edge = pair_count(length)
    if bottom:
        edge = math.ceil(math.asin(chosen.threshold / bottom) * length / math.pi)
        edge = min(pairs, (edge + LANES - 1) & -LANES)
    angles, gaps = empty((2, edge)), empty((2, edge))
    progression(1, 2, 2 * length, angles)
    gaps_to_one(angles, 0, gaps)
    source, target = (values, coefficients) if transposed else (coefficients, values)
    recurrence.apply(source, target, gaps, view(gaps, 0, 0), False, transposed, threads)
    if 2 * edge < length:
        table, binomials = empty((3, length)), empty((n + gamma.LANES - 1) & -gamma.LANES)
        spread((_tabulate_points, table), pairs // LANES, 30.0 * LANES, threads)
        gamma.tabulate(0, gamma.TOEPLITZ, 0, binomials)
        scaled_dcts.accumulate(
            coefficients, (bottom, n), (_on_degrees, binomials),
            values, (edge, length - edge), (_on_points, table),
            2 * chosen.terms, transposed, threads,
        )  # fmt: skip
