"""The direct method: sums of Legendre or Chebyshev polynomials by their three-term recurrence.

With u = x - 1, the recurrence in differences is stable on all of [0, 1], and parity gives [-1, 0]:

    Legendre:   d <- d + (2n + 1) u P,   P <- P + d / (n + 1),   from d = 0
    Chebyshev:  d <- d + 2 u T,          T <- T + d,             from d = -u

u has a high and a low part, since rounding it would move the point and cost n ulps.
"""

from .._runtime.jit import inline, kernel
from .._runtime.memory import Matrix, Vector, clear, local, scratch
from .._runtime.simd import Pack, fma, full, item, load, store, total
from .._runtime.threads import spread
from .mirror import LANES, read_pairs, write_pairs

NANOSECONDS_A_STEP = 0.65  # for one pair of points and one degree
_MOST_PARTS = 16


@inline
def begin(gaps: Matrix, k: int, chebyshev: bool) -> tuple[Pack, Pack]:
    """The polynomial of degree 0 and its difference, at the pairs from k on."""
    u = load(gaps, (0, k), LANES) + load(gaps, (1, k), LANES)
    return full(1.0, LANES), -u if chebyshev else full(0.0, LANES)


@inline
def advance(p: Pack, d: Pack, n: int, gaps: Matrix, k: int, chebyshev: bool) -> tuple[Pack, Pack]:
    """From degree n to n + 1."""
    gap_times_p = fma(load(gaps, (0, k), LANES), p, load(gaps, (1, k), LANES) * p)
    d = fma(2.0 if chebyshev else 2.0 * n + 1.0, gap_times_p, d)
    return fma(1.0 if chebyshev else 1.0 / (n + 1.0), d, p), d


@kernel
def tabulate(gaps: Matrix, k: int, chebyshev: bool, table: Matrix) -> None:
    """table[n] = the polynomial of degree n at the near points of the pairs from k on."""
    p, d = begin(gaps, k, chebyshev)
    for n in range(table.shape[0]):
        store(table, (n, 0), p)
        p, d = advance(p, d, n, gaps, k, chebyshev)


@kernel
def _evaluate_groups(
    start: int,
    stop: int,
    first: int,
    gaps: Matrix,
    chebyshev: bool,
    coefficients: Vector,
    values: Vector,
) -> None:
    sums = local((2, LANES), 32)  # by parity
    for k in range(first + start * LANES, first + stop * LANES, LANES):
        p, d = begin(gaps, k, chebyshev)
        clear(sums)
        for n in range(coefficients.size):
            store(sums, (n & 1, 0), fma(item(coefficients, n), p, load(sums, (n & 1, 0), LANES)))
            p, d = advance(p, d, n, gaps, k, chebyshev)
        even, odd = load(sums, (0, 0), LANES), load(sums, (1, 0), LANES)
        near, far = read_pairs(values, k)
        write_pairs(values, k, near + (even + odd), far + (even - odd))


@kernel
def _project_parts(
    start: int,
    stop: int,
    first: int,
    groups: int,
    gaps: Matrix,
    chebyshev: bool,
    values: Vector,
    moments: Matrix,
) -> None:
    parts, degrees = moments.shape
    folded = local((2, LANES), 32)  # by parity
    for part in range(start, stop):
        for group in range(groups * part // parts, groups * (part + 1) // parts):
            k = first + group * LANES
            near, far = read_pairs(values, k)
            store(folded, (0, 0), near + far)
            store(folded, (1, 0), near - far)
            p, d = begin(gaps, k, chebyshev)
            for n in range(degrees):
                moments[part, n] += total(p * load(folded, (n & 1, 0), LANES))
                p, d = advance(p, d, n, gaps, k, chebyshev)


@kernel
def sum_over_pairs(
    coefficients: Vector,
    values: Vector,
    gaps: Matrix,
    first: int,
    last: int,
    chebyshev: bool,
    transposed: bool,
    threads: int,
) -> None:
    """Add the series to the pairs in [first, last), or their moments to the coefficients."""
    groups, degrees = (last - first) // LANES, coefficients.size
    cost = NANOSECONDS_A_STEP * LANES * degrees
    if not transposed:
        spread(
            (_evaluate_groups, first, gaps, chebyshev, coefficients, values), groups, cost, threads
        )
        return
    # The parts depend on the size alone, so that the threads do not change the rounding.
    parts = max(1, min(min(_MOST_PARTS, groups), int(groups * cost / 50_000)))
    moments = scratch((parts, degrees), 1024)
    clear(moments)
    stage = (_project_parts, first, groups, gaps, chebyshev, values, moments)
    spread(stage, parts, cost * groups / parts, threads)
    for part in range(parts):
        for n in range(degrees):
            coefficients[n] += item(moments, (part, n))


@inline
def apply(
    source: Vector, target: Vector, gaps: Matrix, chebyshev: bool, transposed: bool, threads: int
) -> None:
    """From coefficients to values at all the pairs, or the transpose."""
    clear(target)
    coefficients, values = (target, source) if transposed else (source, target)
    sum_over_pairs(coefficients, values, gaps, 0, gaps.shape[1], chebyshev, transposed, threads)
