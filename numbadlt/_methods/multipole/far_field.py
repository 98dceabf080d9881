"""The multipole method's far field: from a source box's moments to a target box's nodes.

Looking toward the sources, a target takes what was too near for its parent:

    kind 0: the box two along, if the target is its parent's far half;
    kind 1: the far half of its neighbour, which is a box of the level below.

The matrix is T H entry by entry. T is the same all along a level, and H is made afresh for each
box, once for all the vectors.
"""

from ..._runtime import inline, kernel
from ..._runtime.memory import Matrix, Vector, local, view
from ..._runtime.packs import Pack, add_to, fma, full, load, store
from ..connection import gamma_ratios
from ..connection.entrywise import Conversion
from . import bases
from .tree import Level, Tree

TOEPLITZ_SIZE = 2 * bases.MATRIX


@inline
def _matrix(tree: Tree, data: Vector, start: int, kind: int) -> Vector:
    return view(data, start + kind * bases.MATRIX, tree.order * tree.lanes)


@kernel
def fill_toeplitz(inverse: int, tree: Tree, height: int, toeplitz: Vector) -> None:
    """T for both kinds at one level."""
    for kind in range(2 if height else 1):
        width = tree.leaf << height >> kind
        offsets = _matrix(tree, tree.tables, bases.DIFFERENCES, kind)
        matrix = _matrix(tree, toeplitz, 0, kind)
        gamma_ratios.evaluate(
            inverse, gamma_ratios.TOEPLITZ, (2 + 0.5 * kind) * width, 2 * width, offsets, matrix
        )


@inline
def _fill_matrix(toeplitz: Vector, polynomial: Vector, s: Vector, matrix: Vector) -> None:
    """matrix = T polynomial(s)."""
    for j in range(0, matrix.size, 32):
        argument = load(s, j, 32)
        hankel = full(polynomial[polynomial.size - 1], 32)
        for m in range(polynomial.size - 2, -1, -1):
            hankel = fma(hankel, argument, polynomial[m])
        store(matrix, j, load(toeplitz, j, 32) * hankel)


@inline
def _add_product(
    zero: Pack, tree: Tree, matrix: Vector, source: int, fields: Matrix, target: int
) -> None:
    """fields[target] += matrix moments[source], in each row. `zero` is as wide as a box."""
    for row in range(0, len(fields), 2):
        of_even = view(tree.moments[row], source * tree.lanes, tree.order)
        of_odd = view(tree.moments[row + 1], source * tree.lanes, tree.order)
        even = odd = zero
        for j in range(tree.order):
            entries = load(matrix, j * len(zero), zero)
            even, odd = fma(entries, of_even[j], even), fma(entries, of_odd[j], odd)
        add_to(fields, (row, target * tree.lanes), even)
        add_to(fields, (row + 1, target * tree.lanes), odd)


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
    matrix = _matrix(tree, local(bases.MATRIX, 256), 0, 0)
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
                gamma_ratios.evaluate(job.inverse, gamma_ratios.HANKEL, centre, radius, s, matrix)
                s = matrix
                degree = 1
                series[0], series[1] = 0.0, 1.0
            _fill_matrix(_matrix(tree, toeplitz, 0, kind), view(series, 0, degree + 1), s, matrix)
            source = level.first - 2 * kind * level.size + other
            target = at + box - first
            if tree.lanes == 16:
                _add_product(full(0.0, 16), tree, matrix, source, fields, target)
            else:
                _add_product(full(0.0, 8), tree, matrix, source, fields, target)
