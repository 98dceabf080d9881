"""The product for vectors that are columns. The lanes hold neighbouring vectors.

The arrays have the shape (slabs, n, columns), and may be the same array. A strip is PANEL columns
of one slab.
"""

from numba import njit, prange

from ..._runtime import Shared, inline, kernel, share, threaded
from ..._runtime.cpu import WIDTH
from ..._runtime.memory import Matrix, Stack, Vector, clear, scratch, view
from ..._runtime.packs import Pack, fma, full, load, load_first, store, store_first
from .matrices import FROM_VALUES, PANEL, TO_VALUES, Dense, depth, nonzero_rows, panel

_TASK = 16384  # entries that a thread takes at a time


@inline
def _strip(
    matrix: Dense, zero: Pack, source: Matrix, target: Matrix, column: int, count: int, room: Vector
) -> None:
    """The `count` columns from `column` on, which fit in a pack like `zero`."""
    n, given, wanted = matrix.n, min(matrix.n, len(source)), min(matrix.n, len(target))
    x = view(room, 0, (2 * depth(n), len(zero)))
    if matrix.form == FROM_VALUES:
        for k in range(depth(n)):
            near = load_first(source, (n - 1 - k, column), count, zero)
            far = load_first(source, (k, column), count, zero)
            store(x, (2 * k, 0), near + far)
            store(x, (2 * k + 1, 0), near - far)
    else:
        store(x, (given - 1 | 1, 0), zero)
        for j in range(given):
            store(x, (j, 0), load_first(source, (j, column), count, zero))

    for first in range(0, wanted, 4):
        entries, k = panel(matrix, first & -PANEL), first & (PANEL - 1)
        start, stop = nonzero_rows(matrix, first, 4, given)
        a = b = c = d = zero
        for i in range(stop - 1, start - 1, -1):
            even, odd = load(x, (2 * i, 0), zero), load(x, (2 * i + 1, 0), zero)
            a = fma(entries[i, k], even, a)
            b = fma(entries[i, k + 1], odd, b)
            c = fma(entries[i, k + 2], even, c)
            d = fma(entries[i, k + 3], odd, d)
        if matrix.form == TO_VALUES:
            pair = first >> 1
            store_first(target, (pair, column), count, a - b)
            store_first(target, (n - 1 - pair, column), count, a + b)
            if first + 2 < n:
                store_first(target, (pair + 1, column), count, c - d)
                store_first(target, (n - 2 - pair, column), count, c + d)
        else:
            store_first(target, (first, column), count, a)
            if first + 1 < wanted:
                store_first(target, (first + 1, column), count, b)
            if first + 2 < wanted:
                store_first(target, (first + 2, column), count, c)
            if first + 3 < wanted:
                store_first(target, (first + 3, column), count, d)


@kernel
def _strips(matrix: Dense, source: Stack, target: Stack, first: int, count: int) -> None:
    columns = source.shape[2]
    room = scratch((matrix.n + 1) * PANEL, 2080)
    slab, strip = divmod(first, (columns + PANEL - 1) // PANEL)
    column = strip * PANEL
    while count > 0 and slab < len(source):
        taken, made = source[slab], target[slab]
        while count > 0 and column + PANEL <= columns:
            _strip(matrix, full(0.0, PANEL), taken, made, column, PANEL, room)
            column += PANEL
            count -= 1
        if count > 0 and column < columns:
            for left in range(column, columns, WIDTH):
                _strip(
                    matrix, full(0.0, WIDTH), taken, made, left, min(WIDTH, columns - left), room
                )
            count -= 1
        slab += 1
        column = 0


@threaded
@njit(parallel=True)
def _all_strips(matrix: Dense, source: Stack, target: Stack, tasks: Shared) -> None:
    for _ in prange(tasks.threads):
        for first in tasks:
            _strips(matrix, source, target, first, tasks.step)


@kernel
def apply(matrix: Dense, source: Stack, target: Stack, nanoseconds: float, threads: int) -> None:
    slabs, length, columns = target.shape
    strips = range(0, slabs * ((columns + PANEL - 1) // PANEL), _TASK // (PANEL * matrix.n) + 1)
    _all_strips(matrix, source, target, share(strips, nanoseconds, threads))
    for slab in range(slabs if length > matrix.n else 0):
        clear(view(target[slab], matrix.n * columns, (length - matrix.n) * columns))
