"""A Legendre series on the Chebyshev grid by Stieltjes' formula (Hale and Townsend, SISC 36, 2014).

    P_n(cos theta) = C_n sum_{m<M} h_{m,n} Re(exp(i n theta) z^(m + 1/2)) + R,   z = (1 - i cot theta)/2

Each m is a scaled DCT and a scaled DST, and |R| <= tol wherever n sin(theta) >= n0. The degrees are
cut into blocks [a^k N, a^(k-1) N). A block takes the formula where its lowest degree allows, and the
recurrence covers what is left: the points near x = +-1, and the lowest degrees.
"""

import math

from .._runtime.jit import inline, kernel
from .._runtime.memory import Matrix, Vector, clear, empty, local, view
from .._runtime.simd import fma, full, load, load_clipped, ramp, sqrt, store
from .._runtime.threads import spread
from . import gamma, recurrence, scaled_dcts
from .angles import cosines, gaps_to_one, progression, sines
from .mirror import LANES, pair_count, write_pairs

_MOST_TERMS = 12


@inline
def _threshold(terms: int, tol: float) -> float:
    """n0, from |R| <= 2 C_n h_{M,n} / (2 sin theta)^(M + 1/2)."""
    constant = math.pi**1.5 * math.gamma(terms + 1.0) / (4.0 * math.gamma(terms + 0.5) ** 2)
    return 0.5 * (tol * constant) ** (-1.0 / (terms + 0.5))


@kernel
def _parameters(n: int, tol: float) -> tuple[int, int, float, float]:
    """The terms M, blocks K, ratio a and threshold n0 that cost least; no blocks if n < 2 n0.

    For each point, the recurrence takes K n0 / (pi a) + N a^K / 2 steps, which is least where
    a^(K + 1) = 2 n0 / (pi N). Against the 2 M K transforms, K grows as log N / log log N.
    """
    best, least = (1, 0, 1.0, 1.0), math.inf
    for terms in range(1, _MOST_TERMS + 1):
        n0 = max(1.0, _threshold(terms, tol))
        for blocks in range(1, 10 if n >= 2.0 * n0 else 0):
            ratio = max(
                (2.0 * n0 / (math.pi * n)) ** (1.0 / (blocks + 1)), (1.5 * n0 / n) ** (1.0 / blocks)
            )
            steps = blocks * n0 / (math.pi * ratio) + 0.5 * n * ratio**blocks
            cost = 2.0 * terms * blocks * math.log2(n) + steps * recurrence.NANOSECONDS_A_STEP
            if cost < least:
                best, least = (terms, blocks, ratio, n0), cost
    return best


@kernel
def _tabulate_points(start: int, stop: int, gaps: Matrix, table: Matrix) -> None:
    """The gaps, and rows of Im z, Re sqrt(z) and Im sqrt(z)."""
    length = table.shape[1]
    angles, work = local((2, LANES), 32), local((2, LANES), 32)
    for k in range(start * LANES, stop * LANES, LANES):
        progression(2 * k + 1, 2, 2 * length, angles)
        for lane in range(LANES):
            angles[0, lane] = min(angles[0, lane], 0.5)
        gaps_to_one(angles, 0, work)
        store(gaps, (0, k), load(work, (0, 0), LANES))
        store(gaps, (1, k), load(work, (1, 0), LANES))
        sines(angles, 0, work)
        modulus = 0.5 / load(work, (0, 0), LANES)
        cosines(angles, 0, work)
        imaginary = -modulus * load(work, (0, 0), LANES)
        root = sqrt(fma(modulus, 0.5, 0.25))
        # These go by the grid's index, where `write_pairs` puts the far point.
        write_pairs(view(table, 0, length), k, -imaginary, imaginary)
        write_pairs(view(table, length, length), k, root, root)
        write_pairs(
            view(table, 2 * length, length), k, imaginary / (root * -2.0), imaginary / (root * 2.0)
        )


@kernel
def _on_points(term: int, first: int, out: Vector, table: Matrix) -> None:
    """Re z^(m + 1/2) for the cosines, and -Im z^(m + 1/2) for the sines."""
    length = table.shape[1]
    for i in range(0, out.size, LANES):
        y = load_clipped(view(table, 0, length), first + i, LANES)
        real = load_clipped(view(table, length, length), first + i, LANES)
        imaginary = load_clipped(view(table, 2 * length, length), first + i, LANES)
        for _ in range(term >> 1):
            real, imaginary = fma(real, 0.5, -(imaginary * y)), fma(real, y, imaginary * 0.5)
        store(out, i, -imaginary if term & 1 else real)


@kernel
def _on_degrees(term: int, first: int, out: Vector, binomials: Vector) -> None:
    """C_n h_{m,n}, with C_n = 2 / (pi (n + 1/2) b(n)) and h = prod_j (j - 1/2)^2 / (j (n + j + 1/2))."""
    numerator = 2.0 / math.pi
    for j in range(1, (term >> 1) + 1):
        numerator *= (j - 0.5) ** 2 / j
    for i in range(0, out.size, LANES):
        shifted = ramp(first + i + 0.5, LANES)
        denominator = shifted * load_clipped(binomials, first + i, LANES)
        for j in range(1, (term >> 1) + 1):
            denominator *= shifted + j
        store(out, i, full(numerator, LANES) / denominator)


@kernel
def evaluate(
    coefficients: Vector, values: Vector, transposed: bool, tol: float, threads: int
) -> None:
    """From coefficients to values at the ascending roots of T_L, L >= N, or the transpose."""
    n, length = coefficients.size, values.size
    pairs = pair_count(length)
    gaps, table, binomials = empty((2, pairs)), empty((3, length)), empty((n + LANES - 1) & -LANES)
    spread((_tabulate_points, gaps, table), pairs // LANES, 30.0 * LANES, threads)
    gamma.tabulate(0, gamma.TOEPLITZ, 0, binomials)
    terms, blocks, ratio, n0 = _parameters(n, tol)
    clear(coefficients if transposed else values)

    # The pairs below `edge` are done; the rest still lack the degrees below `top`.
    edge, top = 0, n
    for _ in range(blocks):
        bottom = math.ceil(top * ratio)
        inner = (math.ceil(math.asin(n0 / bottom) * length / math.pi) + LANES - 1) & -LANES
        if 2 * inner >= length:
            break
        recurrence.sum_over_pairs(
            view(coefficients, 0, top), values, gaps, edge, inner, False, transposed, threads
        )
        scaled_dcts.accumulate(
            coefficients, (bottom, top), (_on_degrees, binomials),
            values, (inner, length - inner), (_on_points, table),
            2 * terms, transposed, threads,
        )  # fmt: skip
        edge, top = inner, bottom
    recurrence.sum_over_pairs(
        view(coefficients, 0, top), values, gaps, edge, pairs, False, transposed, threads
    )
