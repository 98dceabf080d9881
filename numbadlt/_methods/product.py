"""A small matrix product, since `np.dot` in compiled code needs SciPy and may start threads."""

import numpy as np

from .._runtime import kernel
from .._runtime.memory import Stack, Strided
from .._runtime.packs import fma, full, load, store

PANEL = 8


def to_panels(matrix: np.ndarray) -> np.ndarray:
    """Cut a matrix into panels of columns, padded with zeros."""
    padded = np.pad(matrix, ((0, 0), (0, -matrix.shape[1] % PANEL)))
    return np.ascontiguousarray(padded.reshape(len(padded), -1, PANEL).swapaxes(0, 1))


@kernel
def multiply(left: Strided, panels: Stack, out: Strided) -> None:
    """out = left @ right, where `panels` holds the columns of `right`, eight at a time.

    Rows of `right` beyond the columns of `left` are not read. Sums run from the last term to the
    first, which for a decaying series is from small to large.
    """
    rows, depth = left.shape
    whole = rows & -4
    for panel in range(out.shape[1] // PANEL if whole else 0):
        for i in range(0, whole, 4):
            a = b = c = d = full(0.0, PANEL)
            for k in range(depth - 1, -1, -1):
                right = load(panels, (panel, k, 0), PANEL)
                a = fma(left[i, k], right, a)
                b = fma(left[i + 1, k], right, b)
                c = fma(left[i + 2, k], right, c)
                d = fma(left[i + 3, k], right, d)
            store(out, (i, PANEL * panel), a)
            store(out, (i + 1, PANEL * panel), b)
            store(out, (i + 2, PANEL * panel), c)
            store(out, (i + 3, PANEL * panel), d)
    # A row alone gets its four chains from two panels and two terms.
    last = out.shape[1] // PANEL - 1
    for i in range(whole, rows):
        for panel in range(0, last + 1, 2):
            other = min(panel + 1, last)
            a = b = c = d = full(0.0, PANEL)
            for k in range(depth - 1, 0, -2):
                a = fma(left[i, k], load(panels, (panel, k, 0), PANEL), a)
                b = fma(left[i, k], load(panels, (other, k, 0), PANEL), b)
                c = fma(left[i, k - 1], load(panels, (panel, k - 1, 0), PANEL), c)
                d = fma(left[i, k - 1], load(panels, (other, k - 1, 0), PANEL), d)
            if depth & 1:
                a = fma(left[i, 0], load(panels, (panel, 0, 0), PANEL), a)
                b = fma(left[i, 0], load(panels, (other, 0, 0), PANEL), b)
            store(out, (i, PANEL * panel), a + c)
            store(out, (i, PANEL * other), b + d)
