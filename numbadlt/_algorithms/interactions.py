"""The multipole method's far field: from a source box's moments to a target box's nodes.

Looking toward the sources, a target takes what was too near for its parent:

    kind 0: the box two along, if the target is its parent's far half;
    kind 1: the far half of its neighbour, which is a box of the level below.

The matrix is T H entry by entry. T is the same all along a level, and H is made in registers.
"""

from .._runtime.jit import inline, kernel
from .._runtime.memory import Matrix, Vector, local, view
from .._runtime.simd import Pack, add_to, fma, full, item, load, lower_half, upper_half
from . import boxes, gamma
from .tree import Level, Tree

TOEPLITZ_SIZE = 2 * boxes.MATRIX


@inline
def _matrix(tree: Tree, data: Vector, start: int, kind: int) -> Vector:
    return view(data, start + kind * boxes.MATRIX, tree.order * tree.lanes)


@kernel
def fill_toeplitz(tree: Tree, level: Level, toeplitz: Vector) -> None:
    """T for each kind that this level has."""
    for kind in range(2):
        if (level.children if kind else level.size) > 2:
            width, inverse = level.width >> kind, tree.job.inverse
            offsets = _matrix(tree, tree.tables, boxes.DIFFERENCES, kind)
            distance, matrix = (2 + 0.5 * kind) * width, _matrix(tree, toeplitz, 0, kind)
            gamma.evaluate(inverse, gamma.TOEPLITZ, distance, 2 * width, offsets, matrix)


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
        hankel = full(item(polynomial, polynomial.size - 1), columns)
        for m in range(polynomial.size - 2, -1, -1):
            hankel = fma(hankel, load(s, j * tree.lanes, columns), item(polynomial, m))
        entries, node = load(toeplitz, j * tree.lanes, columns) * hankel, source * tree.lanes + j
        even = fma(lower_half(entries), item(tree.moments, (0, node)), even)
        odd = fma(lower_half(entries), item(tree.moments, (1, node)), odd)
        even = fma(upper_half(entries), item(tree.moments, (0, node + 1)), even)
        odd = fma(upper_half(entries), item(tree.moments, (1, node + 1)), odd)
    add_to(fields, (0, target * tree.lanes), even)
    add_to(fields, (1, target * tree.lanes), odd)


@kernel
def add_far_fields(
    tree: Tree, level: Level, first: int, count: int, toeplitz: Vector, fields: Matrix, at: int
) -> None:
    """For `count` boxes of the level from `first` on, whose fields are kept from box `at` on."""
    series, hankel = local(gamma.TERMS, 16), _matrix(tree, local(boxes.MATRIX, 256), 0, 0)
    inverse, downward = tree.job.inverse, tree.job.transposed
    for box in range(first, min(first + count, level.size)):
        for kind in range(0 if box & 1 == downward else 1, 2):
            other = (box << kind) + (-2 if downward else 2 + kind)
            if not 0 <= other < (level.children if kind else level.size):
                continue
            width = level.width >> kind
            centre = (box + 0.5) * level.width + (other + 0.5) * width - 0.5
            radius, s = 0.5 * (level.width + width), _matrix(tree, tree.tables, boxes.SUMS, kind)
            degree = gamma.taylor_series(inverse, gamma.HANKEL, centre, radius, tree.tol, series)
            if degree < 0:  # too near the origin for that: let s be H itself
                gamma.evaluate(inverse, gamma.HANKEL, centre, radius, s, hankel)
                s, degree, series[0], series[1] = hankel, 1, 0.0, 1.0
            t, h = _matrix(tree, toeplitz, 0, kind), view(series, 0, degree + 1)
            source, target = level.first - 2 * kind * level.size + other, at + box - first
            if tree.lanes == 16:
                _add_product(full(0.0, 32), tree, t, h, s, source, fields, target)
            else:
                _add_product(full(0.0, 16), tree, t, h, s, source, fields, target)
