"""The matrices of short transforms, with their scalings folded in.

Even and odd degrees do not mix, so each transform is a product with half of a matrix:

    y[k] = sum_i M[i, k] x[2i + k % 2].

- Between the two bases that is all, and M is UPPER or LOWER triangular.
- TO_VALUES, y[2k] and y[2k + 1] are the even and odd parts of the series at pair k. Their sum is
  the value at the near point, and their difference that at the far one.
- FROM_VALUES, x[2k] and x[2k + 1] are the sum and the difference of the values at pair k.
- A FULL matrix takes n / 2 complex numbers as n reals, and has each plain column twice.

M is padded to whole packs, and stored in panels of PANEL columns; the last may be half as wide.
TO_VALUES, pairs past the middle go on along the nodes, so they repeat values and need no mask.
Up to TINY points, where sums and differences cost more than they save, the plain matrix follows.
"""

from typing import NamedTuple

from ..._runtime import inline, kernel
from ..._runtime.cpu import WIDTH
from ..._runtime.memory import Matrix, Vector, clear, local, view
from ..._runtime.packs import (
    Pack,
    full,
    interleave,
    load,
    load_repeated,
    lower_half,
    store,
    store_clipped,
    upper_half,
)
from .. import norms
from ..angles import gaps_to_one
from ..connection import gamma_ratios
from ..connection.entrywise import scaled, toeplitz_table
from ..direct import recurrence
from ..pairs import LANES
from ..tiles import TILE, store_transposed

TO_VALUES, FROM_VALUES, UPPER, LOWER, FULL = range(5)
PANEL = 2 * WIDTH
TINY = 8
LONGEST = 640
ROOM = LONGEST + 64  # for a vector and its padding
_TWO_ROOMS = 2 * ROOM
_STRIP = 64  # degrees at a time


class Dense(NamedTuple):
    entries: Vector
    n: int
    form: int


@inline
def depth(n: int) -> int:
    """The rows of M."""
    return (n + 1) >> 1


@inline
def width(n: int) -> int:
    """The columns of M."""
    return (n + WIDTH - 1) & -WIDTH


@inline
def size(n: int) -> int:
    return depth(n) * width(n) + (TINY * TINY if n <= TINY else 0)


@inline
def panel(matrix: Dense, first: int) -> Matrix:
    """The columns of M from `first` on, which is a multiple of PANEL."""
    rows = depth(matrix.n)
    return view(matrix.entries, first * rows, (rows, min(PANEL, width(matrix.n) - first)))


@inline
def plain(matrix: Dense) -> Matrix:
    """A, where the result is x @ A."""
    return view(matrix.entries, depth(matrix.n) * width(matrix.n), (TINY, TINY))


@inline
def terms(matrix: Dense, first: int, count: int, given: int) -> tuple[int, int, int]:
    """The i that matter to `count` columns from `first` on, if x has `given` entries: the first,
    the step and their number. They run from small terms to large, if the series decays."""
    if matrix.form == LOWER:
        return 0, 1, depth(min(given, first + count))
    return depth(given) - 1, -1, depth(given) - (first >> 1 if matrix.form == UPPER else 0)


@kernel
def fill_plain(matrix: Dense) -> None:
    """Once M is filled in."""
    if matrix.n > TINY:
        return
    n, table = matrix.n, plain(matrix)
    clear(table)
    for j in range(n):
        for k in range(n):
            degree, node = (k, j) if matrix.form == FROM_VALUES else (j, k)
            pair = min(node, n - 1 - node)
            sign = -1.0 if degree & 1 and 2 * node < n - 1 else 1.0
            if matrix.form == TO_VALUES:
                table[j, k] = sign * panel(matrix, 0)[degree >> 1, 2 * pair + (degree & 1)]
            elif matrix.form == FROM_VALUES:
                table[j, k] = (2.0 if 2 * node == n - 1 else sign) * panel(matrix, 0)[pair, degree]
            elif not (j - k) & 1:
                table[j, k] = panel(matrix, 0)[j >> 1, k]


@kernel
def _powers(n: int, power: float, out: Vector) -> None:
    """out[j] = (j + 1/2)^power below n, and zero from there on."""
    for j in range(0, n, LANES):
        store_clipped(out, j, norms.powers(j, power, full(0.0, LANES)))
    clear(view(out, n, out.size - n))


@inline
def _store_row(columns: Matrix, i: int, entries: Pack) -> None:
    """As much of PANEL entries as the panel has columns."""
    store(columns, (i, 0), lower_half(entries))
    if columns.shape[1] == PANEL:
        store(columns, (i, WIDTH), upper_half(entries))


@kernel
def _store_strip(matrix: Dense, first: int, j: int, strip: Matrix) -> None:
    """`strip` has the degrees from j on, at each of the LANES pairs from `first` on."""
    degrees = min(len(strip), matrix.n - j)
    if matrix.form == FROM_VALUES:
        for i in range(0, degrees, TILE):
            tile = view(strip, i * LANES, (TILE, LANES))
            store_transposed(tile, panel(matrix, (j + i) & -PANEL), first, i & (PANEL - 1))
        return
    for k in range(0, min(LANES, depth(matrix.n) - first), WIDTH):
        columns = panel(matrix, 2 * (first + k))
        for i in range(0, degrees, 2):
            parts = interleave(load(strip, (i, k), WIDTH), load(strip, (i + 1, k), WIDTH))
            _store_row(columns, (j + i) >> 1, parts)


@kernel
def _mend_middle(matrix: Dense) -> None:
    """Odd polynomials vanish at the middle node, and change sign beyond it."""
    n = matrix.n
    if matrix.form == TO_VALUES:
        for k in range(n >> 1, width(n) >> 1):
            columns = panel(matrix, 2 * k & -PANEL)
            for i in range(depth(n)):
                columns[i, (2 * k + 1) & (PANEL - 1)] *= -1.0 if 2 * k >= n else 0.0
    elif n & 1:
        # The middle node is both points of its pair, so its sum is double and its difference 0.
        for first in range(0, n, PANEL):
            columns = panel(matrix, first)
            for k in range(columns.shape[1]):
                columns[n >> 1, k] *= 0.0 if k & 1 else 0.5


@kernel
def at_nodes(
    matrix: Dense, angles: Matrix, weights: Vector, weighted: bool, power: float, chebyshev: bool
) -> None:
    """Fill in w_k (j + 1/2)^power P_j(x_k); or with T_j, or not `weighted`."""
    n = matrix.n
    pairs = width(n) >> 1 if matrix.form == TO_VALUES else depth(n)
    scales = local(n + TILE, ROOM)
    _powers(n, power, scales)
    is_scaled = weighted or power != 0
    gaps = local((2, LANES), 32)
    factors = local((2, LANES), 32)
    strip = local((_STRIP, LANES), 1024)
    for first in range(0, pairs, LANES):
        for lane in range(LANES):
            k = max(0, min(first + lane, n - 1 - first - lane))
            gaps[0, lane], gaps[1, lane] = angles[0, k], angles[1, k]
            factors[0, lane] = weights[k] if weighted else 1.0
        gaps_to_one(gaps, 0, gaps)
        p, d = recurrence.begin(gaps, 0, chebyshev)
        weight = load(factors, (0, 0), LANES)
        for j in range(0, n, _STRIP):
            for i in range(min(_STRIP, (n - j + TILE - 1) & -TILE)):
                store(strip, (i, 0), p * (weight * scales[j + i]) if is_scaled else p)
                p, d = recurrence.advance(p, d, j + i, gaps, 0, chebyshev, factors)
            _store_strip(matrix, first, j, strip)
    _mend_middle(matrix)
    fill_plain(matrix)


@kernel
def between_bases(matrix: Dense, inverse: int, power: float) -> None:
    """Fill in leg2cheb or its `inverse`, with (j + 1/2)^power on the Legendre coefficients."""
    n = matrix.n
    lower = matrix.form == LOWER
    half = (depth(n) + gamma_ratios.LANES - 1) & -gamma_ratios.LANES
    toeplitz = local(2 * half, ROOM)
    hankel = local(2 * half + gamma_ratios.LANES, ROOM)
    toeplitz_table(inverse, lower, toeplitz)
    gamma_ratios.tabulate(inverse, gamma_ratios.HANKEL, 0, hankel)

    # The scalings of x and of y.
    scales = local((2, 2 * half), _TWO_ROOMS)
    for side in range(2):
        is_low = bool(side) != lower
        for j in range(0, n, LANES):
            store(scales, (side, j), scaled(full(1.0, LANES), j, inverse, power, is_low))

    for first in range(0, n, PANEL):
        columns = panel(matrix, first)
        of_y = load(scales, (1, first), PANEL)
        m = first >> 1
        i, step, count = terms(matrix, first, PANEL, n)
        for _ in range(count):
            t = load(toeplitz, half + m - i, WIDTH)
            entries = interleave(t * load(hankel, i + m, WIDTH), t * load(hankel, i + m + 1, WIDTH))
            _store_row(columns, i, entries * (load_repeated(scales, (0, 2 * i), PANEL) * of_y))
            i += step
    if inverse:  # L[0, 0] has no Toeplitz-Hankel form
        matrix.entries[0] = 0.5**power
    fill_plain(matrix)
