"""leg2cheb and cheb2leg in O(n), by the fast multipole method (Alpert and Rokhlin, SISC 12, 1991).

Index k sits at x = k/2, where the kernel T(y - x) H(y + x) is smooth away from the diagonal. Box b
of width h covers [bh - 1/4, (b + 1)h - 1/4], so that both parities share every matrix.

1. Upward: each box sums its sources into moments at a few nodes, children before parents.
2. Downward: each box takes its parent's field at its own nodes, and adds its `interactions`.
3. Each leaf spreads its field over its entries, and adds its own and its neighbour's directly.

The transpose is the same walk with the sources below the targets.
"""

from .._runtime.jit import allocating, inline, kernel
from .._runtime.memory import Matrix, Vector, local, view
from .._runtime.threads import spread
from . import connection, interactions
from .boxes import GATHER, MERGE, SCATTER, SPLIT
from .connection import Conversion
from .product import PANEL, multiply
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
def _merge(start: int, stop: int, tree: Tree, level: Level) -> None:
    """The moments of parents `start` to `stop`, from those of their children in `level`."""
    above = parents(level)
    for first in range(start, stop, tree.chunk):
        children = _siblings(tree.moments, level.first + 2 * first, tree.lanes)
        merged = _boxes(tree.moments, above.first + first, tree.lanes)
        _change_basis(tree.tables, MERGE, min(tree.chunk, stop - first), children, merged)
    if stop == above.size and stop & 1:  # the last parent has no sibling
        clear_box(tree.moments, above.first + stop, tree.lanes)


@kernel
def _gather_chunks(start: int, stop: int, tree: Tree, leaves: Level) -> None:
    """The moments of the leaves, and of their parents while they are in the cache."""
    entries = local((2, CHUNK_ENTRIES), 1024)
    for first in range(start * tree.chunk, stop * tree.chunk, tree.chunk):
        count, moments = (
            min(tree.chunk, parents(leaves).first - first),
            _boxes(tree.moments, first, tree.lanes),
        )
        connection.split(tree.job, first * tree.leaf, entries)
        _change_basis(tree.tables, GATHER, count, (entries, 0, tree.leaf), moments)
        _merge(first >> 1, (first + count) >> 1, tree, leaves)


@kernel
def _descend_chunks(start: int, stop: int, tree: Tree, level: Level) -> None:
    """The fields of a level. A leaf's is never stored, but goes straight into the result."""
    leaf, lanes, at_leaves = tree.leaf, tree.lanes, level.first == 0
    far_toeplitz, near_toeplitz = local(interactions.TOEPLITZ_SIZE, 512), local(4 * leaf, 128)
    interactions.fill_toeplitz(tree, level, far_toeplitz)
    connection.toeplitz_table(tree.job, near_toeplitz)
    fields = local((2, tree.chunk * lanes), 512) if at_leaves else tree.fields
    at_entries = local((2, CHUNK_ENTRIES), 1024)

    for first in range(start * tree.chunk, stop * tree.chunk, tree.chunk):
        count, at = (
            min(tree.chunk, (level.size - first + 1) & -2),
            0 if at_leaves else level.first + first,
        )
        inherited = _boxes(tree.fields, parents(level).first + (first >> 1), lanes)
        _change_basis(tree.tables, SPLIT, count >> 1, inherited, _siblings(fields, at, lanes))
        interactions.add_far_fields(tree, level, first, count, far_toeplitz, fields, at)
        if at_leaves:
            _change_basis(tree.tables, SCATTER, count, (fields, 0, lanes), (at_entries, 0, leaf))
            connection.finish(tree.job, first * leaf, at_entries, leaf, near_toeplitz)


@inline
def _chunks(tree: Tree, level: Level) -> int:
    return (level.size - 1) // tree.chunk + 1


@allocating
def convert(
    source: Vector, target: Vector, inverse: int, transposed: bool, tol: float, threads: int
) -> None:
    """The whole conversion, with each column right to `tol` in the 1-norm."""
    tree, root = plant(Conversion(source, target, inverse, transposed), tol)
    leaf, lanes = tree.leaf, tree.lanes
    leaves = level_at(source.size, leaf, 0)
    spread(
        (_gather_chunks, tree, leaves), _chunks(tree, leaves), 0.4 * CHUNK_ENTRIES * lanes, threads
    )
    for height in range(1, root - 2):  # nothing is far from the root's children
        level = level_at(source.size, leaf, height)
        spread((_merge, tree, level), parents(level).size, 0.15 * lanes * lanes, threads)
    for height in range(root - 1, -1, -1):
        level = level_at(source.size, leaf, height)
        cost = tree.chunk * (1.3 * tree.order * lanes + (0 if height else leaf * leaf))
        spread((_descend_chunks, tree, level), _chunks(tree, level), cost, threads)
