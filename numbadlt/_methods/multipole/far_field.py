"""The multipole method's far field: from a source box's moments to a target box's nodes.

Looking toward the sources, a target takes what was too near for its parent:

    kind 0: the box two along, if the target is its parent's far half;
    kind 1: the far half of its neighbour, which is a box of the level below.

The matrix is T H entry by entry. T is the same all along a level, and H is made in registers.
"""

from ..._runtime import inline, kernel
from ..._runtime.memory import Matrix, Vector, local, view
from ..._runtime.packs import Pack, add_to, fma, full, load, lower_half, upper_half
from ..connection import gamma_ratios
from ..connection.entrywise import Conversion
from . import bases
from .tree import Level, Tree

TOEPLITZ_SIZE = 2 * bases.MATRIX


@inline
def _matrix(tree: Tree, data: Vector, start: int, kind: int) -> Vector:
    return view(data, start + kind * bases.MATRIX, tree.order * tree.lanes)


@kernel
def fill_toeplitz(job: Conversion, tree: Tree, level: Level, toeplitz: Vector) -> None:
    """T for each kind that this level has."""
    for kind in range(2):
        if (level.children if kind else level.size) > 2:
            width = level.width >> kind
            offsets = _matrix(tree, tree.tables, bases.DIFFERENCES, kind)
            distance = (2 + 0.5 * kind) * width
            matrix = _matrix(tree, toeplitz, 0, kind)
            gamma_ratios.evaluate(
                job.inverse, gamma_ratios.TOEPLITZ, distance, 2 * width, offsets, matrix
            )


@inline
def _add_product(
    columns: Pack,
    tree: Tree,
    toeplitz: Vector,
    polynomial: Vector,
    s: Vector,
    source: int,
    fields: Matrix,
    target: int,
) -> None:
    """fields[target] += (T polynomial(s)) moments[source]. `columns` is zero, two columns wide."""
    even = odd = lower_half(columns)
    for j in range(0, tree.order, 2):
        hankel = full(polynomial[polynomial.size - 1], columns)
        for m in range(polynomial.size - 2, -1, -1):
            hankel = fma(hankel, load(s, j * tree.lanes, columns), polynomial[m])
        entries = load(toeplitz, j * tree.lanes, columns) * hankel
        node = source * tree.lanes + j
        even = fma(lower_half(entries), tree.moments[0, node], even)
        odd = fma(lower_half(entries), tree.moments[1, node], odd)
        even = fma(upper_half(entries), tree.moments[0, node + 1], even)
        odd = fma(upper_half(entries), tree.moments[1, node + 1], odd)
    add_to(fields, (0, target * tree.lanes), even)
    add_to(fields, (1, target * tree.lanes), odd)


@kernel
def add(
    job: Conversion,
    tree: Tree,
    level: Level,
    first: int,
    count: int,
    toeplitz: Vector,
    fields: Matrix,
    at: int,
) -> None:
    """For `count` boxes of the level from `first` on, whose fields are kept from box `at` on."""
    series = local(gamma_ratios.TERMS, 16)
    hankel = _matrix(tree, local(bases.MATRIX, 256), 0, 0)
    downward = job.transposed
    for box in range(first, min(first + count, level.size)):
        for kind in range(0 if box & 1 == downward else 1, 2):
            other = (box << kind) + (-2 if downward else 2 + kind)
            if not 0 <= other < (level.children if kind else level.size):
                continue
            width = level.width >> kind
            centre = (box + 0.5) * level.width + (other + 0.5) * width - 0.5
            radius = 0.5 * (level.width + width)
            s = _matrix(tree, tree.tables, bases.SUMS, kind)
            degree = gamma_ratios.taylor_series(
                job.inverse, gamma_ratios.HANKEL, centre, radius, tree.tol, series
            )
            if degree < 0:  # too near the origin for that: let s be H itself
                gamma_ratios.evaluate(job.inverse, gamma_ratios.HANKEL, centre, radius, s, hankel)
                s = hankel
                degree = 1
                series[0], series[1] = 0.0, 1.0
            t, h = _matrix(tree, toeplitz, 0, kind), view(series, 0, degree + 1)
            source = level.first - 2 * kind * level.size + other
            target = at + box - first
            if tree.lanes == 16:
                _add_product(full(0.0, 32), tree, t, h, s, source, fields, target)
            else:
                _add_product(full(0.0, 16), tree, t, h, s, source, fields, target)
