"""The multipole method's binary tree of boxes, and the numbers that it keeps for each."""

from typing import NamedTuple

from .._runtime.jit import inline, kernel
from .._runtime.memory import Matrix, Vector, clear, empty, view
from .._runtime.simd import item
from . import boxes
from .connection import Conversion

CHUNK_ENTRIES = 512  # of each parity, in a chunk of leaves


class Tree(NamedTuple):
    """A source box has `order` nodes and a target box `lanes`; a leaf has `leaf` entries a parity.

    `moments` and `fields` have a row for each parity, with `lanes` numbers for each box.
    """

    job: Conversion
    tables: Vector
    order: int
    lanes: int
    leaf: int
    chunk: int  # boxes at a time
    tol: float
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
def plant(job: Conversion, tol: float) -> tuple[Tree, int]:
    """The cheapest tree that meets `tol`, and the height of its root, which has no field."""
    grade = 0
    while item(boxes.GRADES, (grade, 0)) > tol:
        grade += 1
    order, lanes = int(item(boxes.GRADES, (grade, 1))), int(item(boxes.GRADES, (grade, 2)))
    leaf, size = int(item(boxes.GRADES, (grade, 3))), boxes.all_tables().shape[1]
    tables = view(boxes.all_tables(), (2 * grade + job.transposed) * size, size)
    height = 1
    while level_at(job.source.size, leaf, height).size > 1:
        height += 1
    root = level_at(job.source.size, leaf, height).first
    moments, fields = empty((2, (root + 2) * lanes)), empty((2, (root + 2) * lanes))
    clear_box(fields, root, lanes)
    # H's Taylor series errs by a fraction of this tolerance, and only in a matrix's corners.
    return Tree(
        job, tables, order, lanes, leaf, CHUNK_ENTRIES // leaf, max(tol, 2e-15), moments, fields
    ), height
