"""The matrix of the polynomials at any points, and its products with many vectors at once.

It is made a strip at a time, by the recurrence of `abscissae`: STRIP degrees at LANES points.
"""

from numba import njit, prange

from ..._runtime import Shared, inline, kernel, share, threaded
from ..._runtime.memory import Matrix, Stack, clear, local, scratch, view
from ..._runtime.packs import Pack, fma, full, load, load_clipped, store, total
from ..pairs import LANES, padded
from ..product import add_block
from ..spin import wigner
from ..tiles import TILE, store_transposed
from .abscissae import GAP, SHIFT, Abscissae, add_gap_times, group, ratio
from .recurrence import add_parts, part_count

NANOSECONDS_A_PRODUCT = 0.045
STRIP = 128
_STRIP_ROOM = STRIP * LANES
_STATE_ROOM = 3 * LANES


@inline
def begin(at: Abscissae, k: int, factor: Pack, state: Matrix) -> None:
    """The `state` from which the strips of `factor` times the polynomials start."""
    store(state, (0, 0), fma(load(at.table, (GAP, k), LANES), 0.0, factor))  # a NaN spoils it too
    store(state, (1, 0), full(0.0, LANES))


@kernel
def next_strip(at: Abscissae, k: int, first: int, state: Matrix, strip: Matrix) -> None:
    """The degrees from `first` on at the points from k on. `state` carries p and z over."""
    if at.a or at.b:
        wigner.next_strip(at, k, first, state, strip)
        return
    point = group(at, k)
    shift = point[SHIFT]
    p, z = load(state, (0, 0), LANES), load(state, (1, 0), LANES)
    for i in range(len(strip)):
        store(strip, (i, 0), p)
        r = ratio(first + i, at.chebyshev)
        w = add_gap_times(point, at.are_angles, 1.0 + r, p, z * r)
        p, z = fma(shift, p, w), fma(shift, w, fma(shift, shift, -1.0) * p)
    store(state, (0, 0), p)
    store(state, (1, 0), z)


@inline
def _strip_from(first: int, degrees: int) -> int:
    """The rows of that strip, in whole packs."""
    return min(STRIP, padded(degrees - first))


@kernel
def _transpose(strip: Matrix, table: Matrix, row: int, column: int) -> None:
    for i in range(0, min(len(strip), table.shape[1] - column), TILE):
        store_transposed(view(strip, i * LANES, (TILE, LANES)), table, row, column + i)


@kernel
def tabulate(at: Abscissae, table: Matrix) -> None:
    """table[k, n] = p_n(x_k)."""
    state, room = local((3, LANES), _STATE_ROOM), local(_STRIP_ROOM, _STRIP_ROOM)
    for k in range(0, len(table), LANES):
        begin(at, k, 1.0, state)
        for first in range(0, table.shape[1], STRIP):
            strip = view(room, 0, (_strip_from(first, table.shape[1]), LANES))
            next_strip(at, k, first, state, strip)
            _transpose(strip, table, k, first)


@kernel
def _evaluate_group(at: Abscissae, k: int, coefficients: Matrix, values: Matrix) -> None:
    state, room = local((3, LANES), _STATE_ROOM), local(_STRIP_ROOM, _STRIP_ROOM)
    degrees = coefficients.shape[1]
    begin(at, k, 1.0, state)
    for first in range(0, degrees, STRIP):
        strip = view(room, 0, (min(STRIP, degrees - first), LANES))
        next_strip(at, k, first, state, strip)
        add_block(coefficients, first, strip, values, k)


@threaded
@njit(parallel=True)
def _evaluate_groups(at: Abscissae, coefficients: Matrix, values: Matrix, groups: Shared) -> None:
    for _ in prange(groups.threads):
        for k in groups:
            _evaluate_group(at, k, coefficients, values)


@inline
def nanoseconds(points: int, degrees: int, rows: int) -> float:
    return (0.27 + NANOSECONDS_A_PRODUCT * rows) * points * degrees


@kernel
def evaluate(at: Abscissae, coefficients: Matrix, values: Matrix, threads: int) -> None:
    """From each row of coefficients to its values."""
    rows, points = values.shape
    work = nanoseconds(points, coefficients.shape[1], rows)
    _evaluate_groups(at, coefficients, values, share(range(0, points, LANES), work, threads))


@kernel
def _project_group(at: Abscissae, k: int, values: Matrix, moments: Matrix) -> None:
    """Add the moments of the values from k on."""
    state, room = local((3, LANES), _STATE_ROOM), local(_STRIP_ROOM, _STRIP_ROOM)
    turned = local(_STRIP_ROOM, _STRIP_ROOM)
    begin(at, k, 1.0, state)
    for first in range(0, moments.shape[1], STRIP):
        strip = view(room, 0, (_strip_from(first, moments.shape[1]), LANES))
        next_strip(at, k, first, state, strip)
        block = view(turned, 0, (min(LANES, values.shape[1] - k), len(strip)))
        _transpose(strip, block, 0, 0)
        add_block(values, k, block, moments, first)


@kernel
def _project_few(at: Abscissae, k: int, values: Matrix, moments: Matrix) -> None:
    """The same for so few rows that turning the strip would not pay.

    Polynomials start from the values, so one that would overflow does no harm if its value is zero.
    """
    state, room = local((3, LANES), _STATE_ROOM), local(_STRIP_ROOM, _STRIP_ROOM)
    for row in range(len(values)):
        given = load_clipped(values[row], k, LANES)
        begin(at, k, given, state)
        factors = given if at.a or at.b else full(1.0, LANES)
        for first in range(0, moments.shape[1], STRIP):
            strip = view(room, 0, (min(STRIP, moments.shape[1] - first), LANES))
            next_strip(at, k, first, state, strip)
            sums = view(moments[row], first, len(strip))
            for i in range(len(strip)):
                sums[i] += total(factors * load(strip, (i, 0), LANES))


@threaded
@njit(parallel=True)
def _project_parts(
    at: Abscissae, values: Matrix, moments: Stack, many: bool, parts: Shared
) -> None:
    """Each matrix of `moments` gets those of one part of the points."""
    groups, count = padded(values.shape[1]) // LANES, len(moments)
    for _ in prange(parts.threads):
        for part in parts:
            clear(moments[part])
            for index in range(groups * part // count, groups * (part + 1) // count):
                if many:
                    _project_group(at, index * LANES, values, moments[part])
                else:
                    _project_few(at, index * LANES, values, moments[part])


@kernel
def project(at: Abscissae, values: Matrix, moments: Matrix, many: bool, threads: int) -> None:
    """The transpose of `evaluate`, for rows of a batch of `many` or of few."""
    (rows, points), degrees = values.shape, moments.shape[1]
    count = part_count(points, degrees)
    parts = scratch((count, rows, degrees), 1024)
    _project_parts(
        at, values, parts, many, share(range(count), nanoseconds(points, degrees, rows), threads)
    )
    add_parts(view(parts, 0, (count, moments.size)), view(moments, 0, moments.size), threads)
