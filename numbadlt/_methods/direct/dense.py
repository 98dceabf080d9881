"""Short transforms as matrix products, for batches and plans.

A polynomial of even degree has the same value at both points of a pair, and one of odd degree has
opposite values. So the n x n matrix is two of n/2 x n/2: half the arithmetic of a plain product.
"""

from numba import njit, prange

from ..._runtime import Shared, inline, kernel, share, threaded
from ..._runtime.memory import Matrix, Stack, Vector, local, scratch, strided, view
from ..._runtime.packs import interleave, load, store, store_clipped
from ..angles import gaps_to_one
from ..pairs import LANES, pair_count, read_pairs, write_pairs
from ..product import PANEL, multiply
from . import recurrence

# For one degree and one pair of points.
NANOSECONDS_AN_ENTRY = 0.12
NANOSECONDS_TO_TABULATE = 1.5


@inline
def matrix_size(n: int) -> int:
    """The doubles in the two matrices of a transform of length n."""
    return 2 * pair_count(n) * pair_count(n)


@inline
def _panels(matrices: Vector, half: int, parity: int) -> Stack:
    return view(matrices, parity * half * half, (half // PANEL, half, PANEL))


@kernel
def _tabulate_group(
    angles: Matrix, k: int, chebyshev: bool, transposed: bool, matrices: Vector
) -> None:
    """The entries for the pairs from k on."""
    half = angles.shape[1]
    gaps = local((2, LANES), 32)
    table = scratch((2 * half, LANES), 2048)
    gaps_to_one(angles, k, gaps)
    recurrence.tabulate(gaps, 0, chebyshev, table)
    for n in range(2 * half):
        panels = _panels(matrices, half, n & 1)
        j = n >> 1
        if transposed:
            for lane in range(LANES):
                panels[j // PANEL, k + lane, j % PANEL] = table[n, lane]
        else:
            for lane in range(0, LANES, PANEL):
                store(panels, ((k + lane) // PANEL, j, 0), load(table, (n, lane), PANEL))


@threaded
@njit(parallel=True)
def _tabulate_groups(
    angles: Matrix, chebyshev: bool, transposed: bool, matrices: Vector, groups: Shared
) -> None:
    for _ in prange(groups.threads):
        for k in groups:
            _tabulate_group(angles, k, chebyshev, transposed, matrices)


@kernel
def tabulate(
    angles: Matrix, chebyshev: bool, transposed: bool, matrices: Vector, threads: int
) -> None:
    """Fill in the matrices for the even and the odd degrees."""
    groups = share(
        range(0, angles.shape[1], LANES), NANOSECONDS_TO_TABULATE * matrices.size, threads
    )
    _tabulate_groups(angles, chebyshev, transposed, matrices, groups)


@kernel
def apply(source: Matrix, target: Matrix, matrices: Vector, transposed: bool) -> None:
    """Each row from coefficients to values, or the transpose."""
    rows, n = source.shape
    half = pair_count(n)
    products = scratch((2, rows, half), 1024)
    if transposed:
        folded = scratch((2, rows, half), 1024)
        for row in range(rows):
            for k in range(0, half, LANES):
                near, far = read_pairs(source[row], k)
                store(folded, (0, row, k), near + far)
                store(folded, (1, row, k), near - far)
    for parity in range(2):
        if transposed:
            left = strided(folded, parity * rows * half, (rows, (n + 1) >> 1), (half, 1))
        else:
            left = strided(source, parity, (rows, (n + 1 - parity) >> 1), (n, 2))
        multiply(
            left,
            _panels(matrices, half, parity),
            view(products, parity * rows * half, (rows, half)),
        )
    for row in range(rows):
        result = target[row]
        for k in range(0, half, LANES):
            even, odd = load(products, (0, row, k), LANES), load(products, (1, row, k), LANES)
            if transposed:
                store_clipped(result, 2 * k, interleave(even, odd))
            else:
                write_pairs(result, k, even + odd, even - odd)
