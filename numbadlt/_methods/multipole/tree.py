"""The multipole method's binary tree of boxes, and the numbers that it keeps for each."""

from typing import NamedTuple

from ..._runtime import inline, kernel
from ..._runtime.memory import Matrix, Vector, clear, empty, view
from . import bases

CHUNK_ENTRIES = 512  # of each parity, in a chunk of leaves


class Tree(NamedTuple):
    """A source box has `order` nodes and a target box `lanes`; a leaf has `leaf` entries a parity.

    `moments` and `fields` have a row for each parity, with `lanes` numbers for each box. A leaf's
    field is never stored, so `fields` starts at box `first_parent`.
    """

    tables: Vector
    order: int
    lanes: int
    leaf: int
    chunk: int  # boxes at a time
    tol: float
    first_parent: int
    moments: Matrix
    fields: Matrix


class Level(NamedTuple):
    """`size` boxes of one width, numbered from `first` on, straight after their `children`.

    Each level is padded to an even size.
    """

    size: int
    width: int
    first: int
    children: int


@inline
def parents(level: Level) -> Level:
    size = (level.size + 1) >> 1
    return Level(size, 2 * level.width, level.first + 2 * size, level.size)


@kernel
def level_at(n: int, leaf: int, height: int) -> Level:
    """The level that many above the leaves, for vectors of length n."""
    level = Level((n + 2 * leaf - 1) // (2 * leaf), leaf, 0, 0)
    for _ in range(height):
        level = parents(level)
    return level


@inline
def clear_box(data: Matrix, box: int, lanes: int) -> None:
    for parity in range(2):
        clear(view(data, parity * data.shape[1] + box * lanes, lanes))


@inline
def plant(n: int, transposed: bool, tol: float) -> tuple[Tree, int]:
    """The cheapest tree that meets `tol`, and the height of its root, which has no field."""
    index = 0
    while bases.GRADES[index].error > tol:
        index += 1
    _, order, lanes, leaf = bases.GRADES[index]
    height = 1
    while level_at(n, leaf, height).size > 1:
        height += 1
    root = level_at(n, leaf, height).first
    first_parent = level_at(n, leaf, 1).first
    moments = empty((2, (root + 2) * lanes))
    fields = empty((2, (root + 2 - first_parent) * lanes))
    clear_box(fields, root - first_parent, lanes)
    tables = bases.all_tables()[2 * index + transposed]
    # H's Taylor series errs by a fraction of this tolerance, and only in a matrix's corners.
    series_tol = max(tol, 2e-15)
    chunk = CHUNK_ENTRIES // leaf
    return Tree(
        tables, order, lanes, leaf, chunk, series_tol, first_parent, moments, fields
    ), height
