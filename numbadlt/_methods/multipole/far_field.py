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
from .tree import FINEST, Level, Tree

_KEPT = 16  # boxes of each level: this near the origin H is dear, so the matrices are tabulated


@inline
def _matrix(tree: Tree, data: Vector, start: int, kind: int) -> Vector:
    return view(data, start + kind * bases.MATRIX, tree.order * tree.lanes)


@inline
def table_size(tree: Tree, height: int) -> int:
    """T for both kinds, and then both matrices of each of the first boxes."""
    return 2 * bases.MATRIX * (1 + min(_KEPT, 1 << (tree.root - height)))


@inline
def _source(box: int, kind: int, downward: bool) -> int:
    """The box that a target takes, or a negative number."""
    return (box << kind) + (-2 if downward else 2 + kind) if kind or box & 1 == downward else -1


@kernel
def tabulate(job: Conversion, tree: Tree, height: int, table: Vector) -> None:
    """Fill in what a level needs, whatever the length and the tolerance are."""
    for kind in range(2 if height else 1):
        width = tree.leaf << height >> kind
        offsets = _matrix(tree, tree.tables, bases.DIFFERENCES, kind)
        toeplitz = _matrix(tree, table, 0, kind)
        gamma_ratios.evaluate(
            job.inverse,
            gamma_ratios.TOEPLITZ,
            (2 + 0.5 * kind) * width,
            2 * width,
            offsets,
            toeplitz,
        )
        for box in range(table.size // (2 * bases.MATRIX) - 1):
            if _source(box, kind, job.transposed) >= 0:
                matrix = _matrix(tree, table, 2 * bases.MATRIX * (1 + box), kind)
                _make_matrix(job, tree, tree.leaf << height, box, kind, toeplitz, FINEST, matrix)


@inline
def _make_matrix(
    job: Conversion,
    tree: Tree,
    box_width: int,
    box: int,
    kind: int,
    toeplitz: Vector,
    tol: float,
    matrix: Vector,
) -> None:
    """matrix = T H(centre + radius s), with H as a polynomial in s."""
    width = box_width >> kind
    centre = (box + 0.5) * box_width + (_source(box, kind, job.transposed) + 0.5) * width - 0.5
    radius = 0.5 * (box_width + width)
    s = _matrix(tree, tree.tables, bases.SUMS, kind)
    series = local(gamma_ratios.TERMS, 16)
    degree = gamma_ratios.taylor_series(
        job.inverse, gamma_ratios.HANKEL, centre, radius, tol, series
    )
    if degree < 0:  # too near the origin for that: let s be H itself
        gamma_ratios.evaluate(job.inverse, gamma_ratios.HANKEL, centre, radius, s, matrix)
        s = matrix
        degree = 1
        series[0], series[1] = 0.0, 1.0
    polynomial = view(series, 0, degree + 1)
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
    table: Vector,
    fields: Matrix,
    at: int,
) -> None:
    """For `count` boxes of the level from `first` on, whose fields are kept from box `at` on."""
    room = _matrix(tree, local(bases.MATRIX, 256), 0, 0)
    for box in range(first, min(first + count, level.size)):
        for kind in range(2):
            other = _source(box, kind, job.transposed)
            if not 0 <= other < (level.children if kind else level.size):
                continue
            if box < _KEPT:
                matrix = _matrix(tree, table, 2 * bases.MATRIX * (1 + box), kind)
            else:
                matrix = room
                _make_matrix(
                    job,
                    tree,
                    level.width,
                    box,
                    kind,
                    _matrix(tree, table, 0, kind),
                    tree.tol,
                    matrix,
                )
            source = level.first - 2 * kind * level.size + other
            target = at + box - first
            if tree.lanes == 16:
                _add_product(full(0.0, 16), tree, matrix, source, fields, target)
            else:
                _add_product(full(0.0, 8), tree, matrix, source, fields, target)
