"""The matrix f_n(x_k) of a family's functions at any points, and its products with many vectors.

The family's recurrence, `recur`, makes the matrix one strip at a time. A strip has up to STRIP
degrees as its rows, and LANES points as its columns.
"""

from numba import njit, prange

from ..._runtime import Shared, inline, kernel, share, threaded
from ..._runtime.arrays.memory import FEW, Matrix, Stack, clear, local, scratch, view
from ..._runtime.arrays.packs import Pack, full, load, load_clipped, store, total
from .. import tuning
from ..arithmetic.long_sums import LONGEST_RUN, fold
from ..arithmetic.product import add_block
from ..arithmetic.tiles import TILE, store_transposed
from ..family import STATE_ROWS, Abscissae, Recur
from ..points.pairs import LANES, padded
from .recurrence import add_parts, part_count

STRIP = 128


@inline
def begin(factor: Pack, state: Matrix) -> None:
    """Set `state` so that the recurrence gives `factor` times the functions, from degree 0."""
    store(state, (0, 0), factor)


@inline
def _strip_from(first: int, degrees: int) -> int:
    """Return the number of rows in the strip from degree `first`, rounded up to whole packs."""
    return min(STRIP, padded(degrees - first))


@kernel
def _transpose(strip: Matrix, table: Matrix, row: int, column: int) -> None:
    """Set table[row + k, column + i] = strip[i, k], as far as the table extends."""
    for i in range(0, min(len(strip), table.shape[1] - column), TILE):
        store_transposed(view(strip, i * LANES, (TILE, LANES)), table, row, column + i)


@kernel
def tabulate(at: Abscissae, recur: Recur, table: Matrix) -> None:
    """Fill in table[k, n] = f_n(x_k)."""
    state, workspace = local((STATE_ROWS, LANES)), local((STRIP, LANES))
    for k in range(0, len(table), LANES):
        begin(full(1.0, LANES), state)
        for first in range(0, table.shape[1], STRIP):
            strip = view(workspace, 0, (_strip_from(first, table.shape[1]), LANES))
            recur(at, k, first, state, strip)
            _transpose(strip, table, k, first)


@kernel
def _evaluate_group(
    at: Abscissae, recur: Recur, k: int, coefficients: Matrix, values: Matrix
) -> None:
    """Write the values of each row of `coefficients` at the LANES points from k on."""
    state, workspace = local((STATE_ROWS, LANES)), local((STRIP, LANES))
    degrees = coefficients.shape[1]
    begin(full(1.0, LANES), state)
    for first in range(0, degrees, STRIP):
        strip = view(workspace, 0, (min(STRIP, degrees - first), LANES))
        recur(at, k, first, state, strip)
        add_block(coefficients, first, strip, values, k)


@threaded
@njit(parallel=True)
def _evaluate_groups(
    at: Abscissae, recur: Recur, coefficients: Matrix, values: Matrix, groups: Shared
) -> None:
    for _ in prange(groups.threads):
        for k in groups:
            _evaluate_group(at, recur, k, coefficients, values)


@inline
def nanoseconds(points: int, degrees: int, rows: int) -> float:
    """Return the estimated time to make the matrix and multiply `rows` vectors by it."""
    return (tuning.TABLE_ENTRY + tuning.TABLE_PRODUCT * rows) * points * degrees


@kernel
def evaluate(
    at: Abscissae, recur: Recur, coefficients: Matrix, values: Matrix, threads: int
) -> None:
    """Fill in values[r, k] = sum_n coefficients[r, n] f_n(x_k)."""
    rows, points = values.shape
    work = nanoseconds(points, coefficients.shape[1], rows)
    _evaluate_groups(at, recur, coefficients, values, share(range(0, points, LANES), work, threads))


@kernel
def _project_strip(strip: Matrix, k: int, values: Matrix, moments: Matrix, first: int) -> None:
    """Add to `moments`, from degree `first` on, the terms of a strip at the points from k on.

    The strip is transposed, so that the sum over its points is a matrix product. This is a separate
    kernel so that the transpose takes no stack while the recurrence runs, or is being loaded.
    """
    block = local((min(LANES, values.shape[1] - k), len(strip)), (LANES, STRIP))
    _transpose(strip, block, 0, 0)
    add_block(values, k, block, moments, first)


@kernel
def _project_group(at: Abscissae, recur: Recur, k: int, values: Matrix, moments: Matrix) -> None:
    """Add to `moments` the terms of the LANES points from k on, for all rows at once."""
    state, workspace = local((STATE_ROWS, LANES)), local((STRIP, LANES))
    begin(full(1.0, LANES), state)
    for first in range(0, moments.shape[1], STRIP):
        strip = view(workspace, 0, (_strip_from(first, moments.shape[1]), LANES))
        recur(at, k, first, state, strip)
        _project_strip(strip, k, values, moments, first)


@kernel
def _project_few(at: Abscissae, recur: Recur, k: int, values: Matrix, moments: Matrix) -> None:
    """Add to `moments` the terms of the LANES points from k on, one row at a time.

    This is for so few rows that transposing the strip would not pay. The recurrence starts from the
    values, so a function that would overflow does no harm where the value is zero.
    """
    state, workspace = local((STATE_ROWS, LANES)), local((STRIP, LANES))
    for row in range(len(values)):
        begin(load_clipped(values[row], k, LANES), state)
        for first in range(0, moments.shape[1], STRIP):
            strip = view(workspace, 0, (min(STRIP, moments.shape[1] - first), LANES))
            recur(at, k, first, state, strip)
            sums = view(moments[row], first, len(strip))
            for i in range(len(strip)):
                sums[i] += total(load(strip, (i, 0), LANES))


@threaded
@njit(parallel=True)
def _project_parts(
    at: Abscissae, recur: Recur, values: Matrix, sums: Stack, many: bool, parts: Shared
) -> None:
    """Overwrite each matrix of `sums` with the moments of one part of the points.

    If the parts are long, `sums` has a second matrix for each, after all the first ones. It holds
    the totals of `long_sums.fold`. Either way, the moments are the sum of all the matrices.
    """
    groups, count, size = padded(values.shape[1]) // LANES, parts.stop, sums.size // len(sums)
    for _ in prange(parts.threads):
        for part in parts:
            for matrix in range(part, len(sums), count):
                clear(sums[matrix])
            low, high = groups * part // count, groups * (part + 1) // count
            for index in range(low, high):
                if index > low and (index - low) % LONGEST_RUN == 0:
                    fold(view(sums[part], 0, size), view(sums[count + part], 0, size))
                if many:
                    _project_group(at, recur, index * LANES, values, sums[part])
                else:
                    _project_few(at, recur, index * LANES, values, sums[part])


@kernel
def project(
    at: Abscissae, recur: Recur, values: Matrix, moments: Matrix, many: bool, threads: int
) -> None:
    """Fill in moments[r, n] = sum_k values[r, k] f_n(x_k), which is the transpose of `evaluate`.

    If `many`, the rows share one run of the recurrence. Otherwise each row has its own.
    """
    (rows, points), degrees = values.shape, moments.shape[1]
    count = part_count(points, degrees)
    sums = scratch((count * (1 + (points > count * LANES * LONGEST_RUN)), rows, degrees), FEW)
    parts = share(range(count), nanoseconds(points, degrees, rows), threads)
    _project_parts(at, recur, values, sums, many, parts)
    add_parts(view(sums, 0, (len(sums), moments.size)), view(moments, 0, moments.size), threads)
