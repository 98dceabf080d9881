"""Small matrix products, since `np.dot` in compiled code needs SciPy and may start threads.

The bits of a row of the result depend on that row alone.
"""

from .._runtime import branch, inline, kernel
from .._runtime.cpu import WIDTH
from .._runtime.memory import Matrix, Vector, view
from .._runtime.packs import Pack, fma, full, load, load_clipped, prefetch, store, store_clipped

_STRIP = 2 * WIDTH


@inline
def _rows(
    left: Matrix, i: int, four: bool, first: int, right: Matrix, column: int, zero: Pack
) -> tuple[Pack, Pack, Pack, Pack]:
    """left[i, first:] @ right[:, column:], as wide as `zero`; and the next three if `four`."""
    rows = view(left, i * left.shape[1], (4 if four else 1, left.shape[1]))
    a = b = c = d = zero
    for k in range(len(right) - 1, -1, -1):
        entries = load(right, (k, column), zero)
        a = fma(rows[0, first + k], entries, a)
        if four:
            b = fma(rows[1, first + k], entries, b)
            c = fma(rows[2, first + k], entries, c)
            d = fma(rows[3, first + k], entries, d)
    return a, b, c, d


@inline
def _by_strips(zero: Pack, left: Matrix, right: Matrix, out: Matrix) -> None:
    for column in range(0, out.shape[1], len(zero)):
        for i in range(0, len(left) & -4, 4):
            a, b, c, d = _rows(left, i, True, 0, right, column, zero)
            store(out, (i, column), a)
            store(out, (i + 1, column), b)
            store(out, (i + 2, column), c)
            store(out, (i + 3, column), d)
        for i in range(len(left) & -4, len(left)):
            store(out, (i, column), _rows(left, i, False, 0, right, column, zero)[0])


@kernel
def multiply(left: Matrix, right: Matrix, out: Matrix) -> None:
    """out = left @ right, whose columns are a multiple of 8."""
    if out.shape[1] % _STRIP == 0:
        _by_strips(full(0.0, _STRIP), left, right, out)
    else:
        multiply_narrow(left, right, out)


@branch("tol", "batch")
def multiply_narrow(left: Matrix, right: Matrix, out: Matrix) -> None:
    """For the small boxes of a loose tolerance."""
    _by_strips(full(0.0, 8), left, right, out)


@inline
def _add(row: Vector, column: int, pack: Pack, is_first: bool) -> None:
    store_clipped(row, column, pack if is_first else pack + load_clipped(row, column, _STRIP))


@kernel
def add_block(left: Matrix, first: int, block: Matrix, out: Matrix, column: int) -> None:
    """One block's share of out = left @ right: `block` starts at right[first, column].

    A block with `first` = 0 overwrites. Its columns are a multiple of 16, and may overhang.
    """
    zero = full(0.0, _STRIP)
    for j in range(0, min(block.shape[1], out.shape[1] - column), _STRIP):
        for i in range(0, len(left) & -4, 4):
            for row in range(i, i + 4):  # the hardware does not foresee strips of so many rows
                for line in range(0, _STRIP + 1, 8):
                    prefetch(out, row * out.shape[1] + column + j + line)
            a, b, c, d = _rows(left, i, True, first, block, j, zero)
            _add(out[i], column + j, a, first == 0)
            _add(out[i + 1], column + j, b, first == 0)
            _add(out[i + 2], column + j, c, first == 0)
            _add(out[i + 3], column + j, d, first == 0)
        for i in range(len(left) & -4, len(left)):
            _add(out[i], column + j, _rows(left, i, False, first, block, j, zero)[0], first == 0)
