"""The direct method: sums of Legendre or Chebyshev polynomials by their three-term recurrence.

With u = x - 1, the recurrence in differences is stable on all of [0, 1], and parity gives [-1, 0]:

    Legendre:   d <- d + (2n + 1) u P,   P <- P + d / (n + 1),   from d = 0
    Chebyshev:  d <- d + 2 u T,          T <- T + d,             from d = -u

u has a high and a low part, since rounding it would move the point and cost n ulps.
"""

from .._runtime.jit import allocating, inline, kernel
from .._runtime.memory import Matrix, Vector, clear, local, row_of, scratch
from .._runtime.simd import (
    Pack,
    fma,
    full,
    item,
    load,
    load_clipped,
    ramp,
    store,
    store_clipped,
    total,
)
from .._runtime.threads import spread
from .mirror import LANES, read_pairs, write_pairs

NANOSECONDS_A_STEP = 0.7  # for one pair of points and one degree
_MOST_PARTS = 16


@inline
def begin(gaps: Matrix, k: int, chebyshev: bool) -> tuple[Pack, Pack]:
    """The polynomial of degree 0 and its difference, at the pairs from k on."""
    u = load(gaps, (0, k), LANES) + load(gaps, (1, k), LANES)
    return full(1.0, LANES), -u if chebyshev else full(0.0, LANES)


@inline
def advance(
    p: Pack, d: Pack, n: int, gaps: Matrix, k: int, chebyshev: bool, factors: Matrix
) -> tuple[Pack, Pack]:
    """From degree n to n + 1. `factors` is room for the next LANES of 2n + 1 and 1 / (n + 1)."""
    u, u_low = load(gaps, (0, k), LANES), load(gaps, (1, k), LANES)
    if chebyshev:
        d = fma(fma(u, p, u_low * p), 2.0, d)
        return p + d, d
    lane = n & (LANES - 1)
    if lane == 0:
        store(factors, (0, 0), fma(ramp(n, LANES), 2.0, 1.0))
        store(factors, (1, 0), 1.0 / ramp(n + 1, LANES))
    odd = item(factors, (0, lane))
    d = fma(fma(u, odd, u_low * odd), p, d)
    return fma(item(factors, (1, lane)), d, p), d


@kernel
def tabulate(gaps: Matrix, k: int, chebyshev: bool, table: Matrix) -> None:
    """table[n] = the polynomial of degree n at the near points of the pairs from k on."""
    factors = local((2, LANES), 32)
    p, d = begin(gaps, k, chebyshev)
    for n in range(table.shape[0]):
        store(table, (n, 0), p)
        p, d = advance(p, d, n, gaps, k, chebyshev, factors)


@kernel
def _evaluate_groups(
    start: int,
    stop: int,
    gaps: Matrix,
    sides: Vector,
    chebyshev: bool,
    coefficients: Vector,
    values: Vector,
) -> None:
    sums, factors = local((2, LANES), 32), local((2, LANES), 32)  # sums by parity
    for k in range(start * LANES, stop * LANES, LANES):
        p, d = begin(gaps, k, chebyshev)
        clear(sums)
        for n in range(coefficients.size):
            store(sums, (n & 1, 0), fma(item(coefficients, n), p, load(sums, (n & 1, 0), LANES)))
            p, d = advance(p, d, n, gaps, k, chebyshev, factors)
        even, odd = load(sums, (0, 0), LANES), load(sums, (1, 0), LANES)
        if sides.size:
            store_clipped(values, k, fma(load(sides, k, LANES), odd, even))
        else:
            write_pairs(values, k, even + odd, even - odd)


@kernel
def _project_parts(
    start: int,
    stop: int,
    gaps: Matrix,
    sides: Vector,
    chebyshev: bool,
    values: Vector,
    moments: Matrix,
) -> None:
    (parts, degrees), groups = moments.shape, gaps.shape[1] // LANES
    folded, factors = local((2, LANES), 32), local((2, LANES), 32)  # folded by parity
    for part in range(start, stop):
        sums = row_of(moments, part)
        clear(sums)
        for group in range(groups * part // parts, groups * (part + 1) // parts):
            k = group * LANES
            if sides.size:
                odd = load_clipped(values, k, LANES) * load(sides, k, LANES)
                even = odd * load(sides, k, LANES)
            else:
                near, far = read_pairs(values, k)
                even, odd = near + far, near - far
            store(folded, (0, 0), even)
            store(folded, (1, 0), odd)
            p, d = begin(gaps, k, chebyshev)
            for n in range(degrees):
                sums[n] += total(p * load(folded, (n & 1, 0), LANES))
                p, d = advance(p, d, n, gaps, k, chebyshev, factors)


@kernel
def _add_parts(start: int, stop: int, moments: Matrix, target: Vector) -> None:
    for n in range(start * LANES, stop * LANES, LANES):
        sums = full(0.0, LANES)
        for part in range(len(moments)):
            sums += load_clipped(row_of(moments, part), n, LANES)
        store_clipped(target, n, sums)


@allocating
def apply(
    source: Vector,
    target: Vector,
    gaps: Matrix,
    sides: Vector,
    chebyshev: bool,
    transposed: bool,
    threads: int,
) -> None:
    """From coefficients to values at the pairs in `gaps`, zero at others; or the transpose.

    With `sides`, each pair has one value: at its near point (1), its far point (-1) or neither (0).
    """
    groups, degrees = gaps.shape[1] // LANES, target.size if transposed else source.size
    cost = NANOSECONDS_A_STEP * LANES * degrees
    clear(target)
    if not transposed:
        spread((_evaluate_groups, gaps, sides, chebyshev, source, target), groups, cost, threads)
        return
    # The parts depend on the size alone, so that the threads do not change the rounding.
    parts = max(1, min(min(_MOST_PARTS, groups), int(groups * cost / 50_000)))
    moments = scratch((parts, degrees), 1024)
    spread(
        (_project_parts, gaps, sides, chebyshev, source, moments),
        parts,
        cost * groups / parts,
        threads,
    )
    spread(
        (_add_parts, moments, target), (degrees + LANES - 1) // LANES, 0.5 * LANES * parts, threads
    )
