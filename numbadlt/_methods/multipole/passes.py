"""leg2cheb and cheb2leg in O(n), by the fast multipole method (Alpert and Rokhlin, SISC 12, 1991).

Index k sits at x = k/2, where the kernel T(y - x) H(y + x) is smooth away from the diagonal. Box b
of width h covers [bh - 1/4, (b + 1)h - 1/4], so that both parities share every matrix.

1. Upward: each box sums its sources into moments at a few nodes, children before parents.
2. Downward: each box takes its parent's field at its own nodes, and adds its `far_field`.
3. Each leaf spreads its field over its entries, and adds its own and its neighbour's directly.

The transpose is the same walk with the sources below the targets.
"""

from numba import njit, prange

from ..._runtime import Shared, inline, kernel, share, threaded
from ..._runtime.memory import Matrix, Vector, local, view
from ..connection import entrywise
from ..connection.entrywise import Conversion
from ..product import PANEL, multiply
from . import far_field
from .bases import GATHER, MERGE, SCATTER, SPLIT
from .tree import CHUNK_ENTRIES, Level, Tree, clear_box, level_at, parents, plant

NANOSECONDS_AN_ENTRY = 35.0

# Both parities' rows, the first number to use in each, and how many numbers make an item.
_Items = tuple[Matrix, int, int]


@kernel
def _change_basis(tables: Vector, table: int, count: int, source: _Items, target: _Items) -> None:
    """Multiply `count` items of each parity by that parity's matrix."""
    (taken, start, depth), (made, place, columns) = source, target
    for parity in range(2):
        multiply(
            view(taken, parity * taken.shape[1] + start, (count, depth)),
            view(tables, table + parity * depth * columns, (columns // PANEL, depth, PANEL)),
            view(made, parity * made.shape[1] + place, (count, columns)),
        )


@inline
def _boxes(data: Matrix, first: int, lanes: int) -> _Items:
    return data, first * lanes, lanes


@inline
def _siblings(data: Matrix, first: int, lanes: int) -> _Items:
    return data, first * lanes, 2 * lanes


@kernel
def _merge_boxes(tree: Tree, children: Level, first: int, most: int) -> None:
    """The moments of up to `most` parents from `first` on, from those of their children."""
    level = parents(children)
    count = min(most, level.size - first)
    source = _siblings(tree.moments, children.first + 2 * first, tree.lanes)
    _change_basis(
        tree.tables, MERGE, count, source, _boxes(tree.moments, level.first + first, tree.lanes)
    )
    if first + count == level.size and level.size & 1:  # the last parent has no sibling
        clear_box(tree.moments, level.first + level.size, tree.lanes)


@kernel
def _gather_chunk(job: Conversion, tree: Tree, leaves: Level, first: int) -> None:
    entries = local((2, CHUNK_ENTRIES), 1024)
    count = min(tree.chunk, tree.first_parent - first)
    entrywise.split(job, first * tree.leaf, entries)
    _change_basis(
        tree.tables, GATHER, count, (entries, 0, tree.leaf), _boxes(tree.moments, first, tree.lanes)
    )
    _merge_boxes(tree, leaves, first >> 1, count >> 1)


@threaded
@njit(parallel=True)
def _gather(job: Conversion, tree: Tree, leaves: Level, chunks: Shared) -> None:
    """The moments of the leaves, and of their parents while they are in the cache."""
    for _ in prange(chunks.threads):
        for first in chunks:
            _gather_chunk(job, tree, leaves, first)


@threaded
@njit(parallel=True)
def _merge(tree: Tree, children: Level, chunks: Shared) -> None:
    """The moments of the level above `children`."""
    for _ in prange(chunks.threads):
        for first in chunks:
            _merge_boxes(tree, children, first, tree.chunk)


@kernel
def _make_fields(
    job: Conversion, tree: Tree, level: Level, first: int, toeplitz: Vector, fields: Matrix, at: int
) -> int:
    """The fields of the chunk of boxes from `first` on, kept from box `at` on; and their number."""
    count = min(tree.chunk, (level.size - first + 1) & -2)
    parent = parents(level).first + (first >> 1)
    inherited = _boxes(tree.fields, parent - tree.first_parent, tree.lanes)
    _change_basis(tree.tables, SPLIT, count >> 1, inherited, _siblings(fields, at, tree.lanes))
    far_field.add(job, tree, level, first, count, toeplitz, fields, at)
    return count


@threaded
@njit(parallel=True)
def _descend(job: Conversion, tree: Tree, level: Level, toeplitz: Vector, chunks: Shared) -> None:
    """The fields of a level above the leaves."""
    for _ in prange(chunks.threads):
        for first in chunks:
            at = level.first + first - tree.first_parent
            _make_fields(job, tree, level, first, toeplitz, tree.fields, at)


@kernel
def _scatter_chunk(
    job: Conversion, tree: Tree, leaves: Level, far: Vector, near: Vector, first: int
) -> None:
    fields = local((2, tree.chunk * tree.lanes), 512)
    at_entries = local((2, CHUNK_ENTRIES), 1024)
    count = _make_fields(job, tree, leaves, first, far, fields, 0)
    _change_basis(tree.tables, SCATTER, count, (fields, 0, tree.lanes), (at_entries, 0, tree.leaf))
    entrywise.finish(job, first * tree.leaf, at_entries, tree.leaf, near)


@threaded
@njit(parallel=True)
def _scatter(
    job: Conversion, tree: Tree, leaves: Level, far: Vector, near: Vector, chunks: Shared
) -> None:
    """The result: each leaf's field and its near field. `far` and `near` are their factors T."""
    for _ in prange(chunks.threads):
        for first in chunks:
            _scatter_chunk(job, tree, leaves, far, near, first)


@inline
def _chunks(tree: Tree, level: Level, nanoseconds_a_box: float, threads: int) -> Shared:
    return share(range(0, level.size, tree.chunk), nanoseconds_a_box * level.size, threads)


@kernel
def convert(job: Conversion, tol: float, threads: int) -> None:
    """The whole conversion, with each column right to `tol` in the 1-norm."""
    n = job.source.size
    tree, root = plant(n, job.transposed, tol)
    leaves = level_at(n, tree.leaf, 0)
    _gather(job, tree, leaves, _chunks(tree, leaves, 0.4 * tree.leaf * tree.lanes, threads))
    for height in range(1, root - 2):  # nothing is far from the root's children
        level = level_at(n, tree.leaf, height)
        _merge(tree, level, _chunks(tree, parents(level), 0.15 * tree.lanes * tree.lanes, threads))

    far = local(far_field.TOEPLITZ_SIZE, 512)
    near = local(4 * tree.leaf, 128)
    field_cost = 1.3 * tree.order * tree.lanes
    for height in range(root - 1, 0, -1):
        level = level_at(n, tree.leaf, height)
        far_field.fill_toeplitz(job, tree, level, far)
        _descend(job, tree, level, far, _chunks(tree, level, field_cost, threads))
    far_field.fill_toeplitz(job, tree, leaves, far)
    entrywise.toeplitz_table(job.inverse, job.transposed, near)
    _scatter(
        job,
        tree,
        leaves,
        far,
        near,
        _chunks(tree, leaves, field_cost + tree.leaf * tree.leaf, threads),
    )
