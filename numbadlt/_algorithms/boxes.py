"""How the multipole method represents a smooth function on a box.

Scale a box to [-1/2, 1/2]. Seen from a box on the low side, the kernel's singularities lie beyond
3/2 (the nearest source) and below -5/2 (its image in the origin). Rational interpolation with its
poles spread over just that set, at Zolotarev's points, gains a factor of 14 with each node where
polynomials gain 5.8. So 14 nodes do the work of 20. The high side takes the mirror image.

All of this is built when the kernels are compiled, and none of it depends on the length.
"""

import decimal
import math
from decimal import Decimal

import numpy as np

from .._runtime.jit import constant
from .product import PANEL, to_panels

# Relative error of the far field, nodes in a box, entries of one parity in a leaf.
GRADES = np.array([(2e-5, 4, 16), (1e-8, 7, 16), (1e-11, 10, 32), (0.0, 14, 32)])

# The tables of one grade and side: where each starts, with room for the largest grade.
GATHER, MERGE, SPLIT, SCATTER, SUMS, DIFFERENCES, _SIZE = 0, 1024, 1536, 2048, 3072, 3328, 3584


def _zolotarev_points(count: int) -> tuple[np.ndarray, np.ndarray]:
    """Nodes and poles of a low box. A Moebius map takes it to [k, 1], and the rest to [-1, -k]."""
    left, right = -2.48, 1.48  # the gamma functions' poles lie a little nearer than the boxes

    def cross_ratio(x: np.ndarray | float, a: float, b: float, c: float) -> np.ndarray | float:
        return (x - a) * (b - c) / ((x - c) * (b - a))

    ratio = (right + 0.5) * (0.5 - left) / ((right - 0.5) * (-0.5 - left))
    k = 2 * ratio - 1 - 2 * math.sqrt(ratio * (ratio - 1))  # from ratio = (1 + k)^2 / 4k

    def mean(a: float, b: float) -> float:
        return a if abs(a - b) < 1e-14 else mean((a + b) / 2, math.sqrt(a * b))

    # Jacobi's dn at the midpoints of a quarter period, from its theta series.
    nome = math.exp(-math.pi * mean(1, k) / mean(1, math.sqrt(1 - k * k)))
    m = np.arange(-12, 13)[:, None]
    terms = nome ** (m * m) * np.cos(m * np.pi * (np.arange(count) + 0.5) / count)
    dn = math.sqrt(k) * terms.sum(0) / ((-1.0) ** m * terms).sum(0)

    def to_box(t: np.ndarray) -> np.ndarray:
        w = cross_ratio(t, 1, k, -k) * (0.5 + 0.5) / (0.5 - right)
        return np.round((-0.5 - w * right) / (1 - w) * 2**20) / 2**20  # short, so sums are exact

    return to_box(dn), to_box(-dn)


def _cardinals(points: np.ndarray, nodes: np.ndarray, poles: np.ndarray) -> np.ndarray:
    """[point][node]: the rational function that is 1 at that node and 0 at the others."""
    with decimal.localcontext(decimal.Context(prec=40)):
        x, t, s = (np.array([Decimal(v) for v in values]) for values in (points, nodes, poles))

        def unscaled(at: np.ndarray) -> np.ndarray:
            gaps = at[:, None] - t
            numerators = [np.delete(gaps, j, 1).prod(1) for j in range(len(t))]
            return (np.array(numerators) / (at[:, None] - s).prod(1)).T

        return (unscaled(x) / unscaled(t).diagonal()).astype(float)


def _side_tables(order: int, leaf: int, transposed: bool) -> np.ndarray:
    nodes, poles = _zolotarev_points(order)
    lanes, sign = -(-order // PANEL) * PANEL, 1 if transposed else -1  # of the source's side
    entries = (np.arange(2 * leaf) + 0.5) / (2 * leaf) - 0.5

    def basis(points: np.ndarray, side: int) -> np.ndarray:
        return np.pad(_cardinals(side * points, nodes, poles), ((0, 0), (0, lanes - order)))

    def children(side: int) -> np.ndarray:
        halves = [basis(side * nodes / 2 + centre, side) for centre in (-0.25, 0.25)]
        return np.vstack([np.pad(half, ((0, lanes - order), (0, 0))) for half in halves])

    at_sources, at_targets = basis(entries, sign), basis(entries, -sign)
    sources, targets = sign * nodes[:, None], np.pad(-sign * nodes, (0, lanes - order))
    pieces = {
        GATHER: [to_panels(at_sources[parity::2]) for parity in (0, 1)],
        MERGE: to_panels(children(sign)),
        SPLIT: to_panels(children(-sign).T),
        SCATTER: [to_panels(at_targets[parity::2].T) for parity in (0, 1)],
        SUMS: sources + targets,
        DIFFERENCES: sign * (targets - sources),  # high less low
    }
    tables = np.zeros(_SIZE)
    for start, piece in pieces.items():
        tables[start : start + np.size(piece)] = np.ravel(piece)
    return tables


@constant
def all_tables() -> np.ndarray:
    """The tables of each grade, for the matrix and then for its transpose."""
    sides = [(int(order), int(leaf), side) for _, order, leaf in GRADES for side in (False, True)]
    return np.array([_side_tables(*side) for side in sides])
