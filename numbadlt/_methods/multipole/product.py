"""A small matrix product, since `np.dot` in compiled code needs SciPy and may start threads."""

from ..._runtime import inline, kernel
from ..._runtime.cpu import WIDTH
from ..._runtime.memory import Matrix
from ..._runtime.packs import Pack, fma, full, load, store


@inline
def _by_strips(zero: Pack, left: Matrix, right: Matrix, out: Matrix) -> None:
    rows, depth = left.shape
    for column in range(0, out.shape[1], len(zero)):
        for i in range(0, rows & -4, 4):
            a = b = c = d = zero
            for k in range(depth - 1, -1, -1):
                entries = load(right, (k, column), zero)
                a = fma(left[i, k], entries, a)
                b = fma(left[i + 1, k], entries, b)
                c = fma(left[i + 2, k], entries, c)
                d = fma(left[i + 3, k], entries, d)
            store(out, (i, column), a)
            store(out, (i + 1, column), b)
            store(out, (i + 2, column), c)
            store(out, (i + 3, column), d)
        for i in range(rows & -4, rows):
            a = zero
            for k in range(depth - 1, -1, -1):
                a = fma(left[i, k], load(right, (k, column), zero), a)
            store(out, (i, column), a)


@kernel
def multiply(left: Matrix, right: Matrix, out: Matrix) -> None:
    """out = left @ right, whose columns are a multiple of 8. A row's bits depend on it alone."""
    if WIDTH == 8 and out.shape[1] % 16 == 0:
        _by_strips(full(0.0, 16), left, right, out)
    else:
        _by_strips(full(0.0, 8), left, right, out)
