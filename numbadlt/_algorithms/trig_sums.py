"""sum_n c[n] cos(n theta_j) or sin(n theta_j) on theta_j = (j + 1/2) pi / L, and the transposes.

These are rocket-fft's DCT and DST of kinds III and II. Once a vector has outgrown the cache,
`circle` does the same sum faster, if the length has the factors that it needs.
"""

from .._runtime import fft
from .._runtime.jit import allocating, inline, kernel
from .._runtime.memory import Vector, empty, view
from .._runtime.simd import evens, interleave, load, odds, reverse, store
from .._runtime.threads import spread
from . import circle

_SHORTEST_CUT = 100_000


@kernel
def _reorder(
    start: int, stop: int, values: Vector, grid: Vector, sine: bool, to_grid: bool
) -> None:
    """`circle` keeps the even j at theta_j and the odd j at 2 pi - theta_j."""
    sign = -1.0 if sine else 1.0
    for m in range(8 * start, 8 * stop, 8):
        image = grid.size - 8 - m
        if to_grid:
            pack = load(values, 2 * m, 16)
            store(grid, m, evens(pack))
            store(grid, image, reverse(odds(pack)) * sign)
        else:
            store(values, 2 * m, interleave(load(grid, m, 8), reverse(load(grid, image, 8)) * sign))


@allocating
def apply(buffer: Vector, sine: bool, transposed: bool, threads: int) -> None:
    """In place. A sine series has L + 1 entries, and its values start at entry 1."""
    length = buffer.size - sine
    values, kind = view(buffer, sine, length), 2 if transposed else 3
    rows, columns = circle.shape(length, True) if length >= _SHORTEST_CUT else (0, 0)
    if rows * columns == length:
        grid = empty((rows, columns))
        reorder = (_reorder, values, view(grid, 0, length), sine, transposed)
        if transposed:
            spread(reorder, length >> 4, 16.0, threads)
        circle.apply(view(buffer, 0, length), grid, sine, transposed, threads)
        if not transposed:
            spread(reorder, length >> 4, 16.0, threads)
    elif sine:
        fft.dst(values, kind, 0.5)
    else:
        values[0] *= 1.0 if transposed else 2.0
        fft.dct(values, kind, 0.5)
    if sine and transposed:
        buffer[0] = 0.0


@inline
def fast_length(least: int) -> int:
    """A length from `least` up that `apply` is quick at."""
    if least < _SHORTEST_CUT:
        return fft.fast_length(least)
    rows, columns = circle.shape(least, False)
    return rows * columns
