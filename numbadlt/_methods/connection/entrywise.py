"""leg2cheb and cheb2leg entry by entry: the direct method, and the multipole method's near field.

Even and odd indices do not mix, so a vector is handled as two rows: index 2i + s is entry i of
row s. Then, between diagonal scalings, low entry i and high entry j >= i are joined by

    T(j - i) H(i + j + s),

with the factors of `gamma_ratios`. The matrix takes the high side to the low; its
transpose, the reverse.
"""

from typing import NamedTuple

from numba import njit, prange

from ..._runtime import Shared, inline, kernel, share, threaded
from ..._runtime.memory import Matrix, Vector, clear, local, scratch, view
from ..._runtime.packs import (
    Pack,
    evens,
    fma,
    interleave,
    load,
    load_clipped,
    minimum,
    odds,
    ramp,
    reverse,
    store,
    store_clipped,
)
from . import gamma_ratios

NANOSECONDS_AN_ENTRY = 0.24
LANES = 8
_BOTH_ROWS = 2 * LANES
_CHUNK = 256
_ONE_LEAF = 1 << 30  # wide enough to hold any vector


class Conversion(NamedTuple):
    """Which matrix takes `source` to `target`: `inverse` is 1 for cheb2leg and 0 for leg2cheb."""

    source: Vector
    target: Vector
    inverse: int
    transposed: bool


@inline
def _padded_half(job: Conversion) -> int:
    return ((job.source.size - 1) // (2 * gamma_ratios.LANES) + 1) * gamma_ratios.LANES


@inline
def scaled(entries: Pack, index: int, inverse: int, low_side: bool) -> Pack:
    """Apply one side's diagonal scaling to the entries from `index` on."""
    if inverse:
        return entries * ramp(index + 0.5 * low_side, entries)
    if low_side and index == 0:
        return entries * minimum(ramp(0.5, entries), 1.0)
    return entries


@kernel
def split(job: Conversion, first: int, rows: Matrix) -> None:
    """Fill both rows with the scaled source from entry `first` on, padded with zeros."""
    for i in range(0, rows.shape[1], LANES):
        index = 2 * (first + i)
        entries = load_clipped(job.source, index, _BOTH_ROWS)
        entries = scaled(entries, index, job.inverse, job.transposed)
        store(rows, (0, i), evens(entries))
        store(rows, (1, i), odds(entries))


@kernel
def toeplitz_table(inverse: int, transposed: bool, table: Vector) -> None:
    """T by target entry less source entry, from the middle of `table`; zero on the wrong side."""
    middle = table.size >> 1
    clear(view(table, 0, middle))
    gamma_ratios.tabulate(inverse, gamma_ratios.TOEPLITZ, 0, view(table, middle, middle))
    if not transposed:
        for d in range(0, middle, LANES):
            store(table, middle - d - (LANES - 1), reverse(load(table, middle + d, LANES)))
        clear(view(table, middle + 1, middle - 1))


@kernel
def finish(job: Conversion, first: int, far_field: Matrix, leaf: int, toeplitz: Vector) -> None:
    """Write the target from entry `first` on: `far_field`, plus the sum over each entry's own
    leaf and the next one on the source's side. `leaf` is a power of two."""
    stop = min(first + far_field.shape[1], (job.source.size + 1) >> 1)
    if job.transposed:
        low, high = max(0, (first & -leaf) - leaf), (stop + LANES - 1) & -LANES
    else:
        low, high = first, min(_padded_half(job), ((stop - 1) & -leaf) + 2 * leaf)
    rows = scratch((2, high - low), 1152)
    split(job, low, rows)
    origin = (first + low) & -gamma_ratios.LANES
    hankel = scratch(
        (stop + high + LANES - origin + gamma_ratios.LANES - 1) & -gamma_ratios.LANES, 1152
    )
    gamma_ratios.tabulate(job.inverse, gamma_ratios.HANKEL, origin, hankel)

    # Sources go from far to near, which is from small to large. Row 1 needs H one place later
    # than row 0, so one row can lead and leave its H for the other's next step.
    lead, step = (1, 1) if job.transposed else (0, -1)
    for i in range(first, stop, LANES):
        if job.transposed:
            j = max(low, (i & -leaf) - leaf)
            count = i + LANES - j
        else:
            j = min(high, (i & -leaf) + 2 * leaf) - 1
            count = j + 1 - i
        leading = load(far_field, (lead, i - first), LANES)
        lagging = load(far_field, (1 - lead, i - first), LANES)
        behind = load(hankel, i + j - origin + 1 - lead, LANES)
        for _ in range(count >> 2):
            for _ in range(4):  # unrolled
                t = load(toeplitz, (toeplitz.size >> 1) + i - j, LANES)
                ahead = load(hankel, i + j - origin + lead, LANES)
                leading = fma(t * ahead, rows[lead, j - low], leading)
                lagging = fma(t * behind, rows[1 - lead, j - low], lagging)
                behind = ahead
                j += step
        entries = interleave(lagging, leading) if lead else interleave(leading, lagging)
        store_clipped(job.target, 2 * i, scaled(entries, 2 * i, job.inverse, not job.transposed))
    if job.inverse and first == 0:
        job.target[0] += job.source[0]  # L[0, 0], which has no Toeplitz-Hankel form


@threaded
@njit(parallel=True)
def _sum_chunks(job: Conversion, toeplitz: Vector, chunks: int, turns: Shared) -> None:
    for _ in prange(turns.threads):
        no_far_field = local((2, min(_CHUNK, toeplitz.size >> 1)), 512)
        clear(no_far_field)
        for turn in turns:
            # Long and short rows of the triangle take turns, to even out the threads' shares.
            chunk = chunks - 1 - (turn >> 1) if turn & 1 else turn >> 1
            finish(job, chunk * _CHUNK, no_far_field, _ONE_LEAF, toeplitz)


@kernel
def convert(job: Conversion, threads: int) -> None:
    """The whole conversion, in O(n^2) time and O(n) memory."""
    half = _padded_half(job)
    toeplitz = scratch(2 * half, 1024)
    toeplitz_table(job.inverse, job.transposed, toeplitz)
    chunks = (half + _CHUNK - 1) // _CHUNK
    _sum_chunks(
        job, toeplitz, chunks, share(range(chunks), NANOSECONDS_AN_ENTRY * half * half, threads)
    )
