"""leg2cheb and cheb2leg in O(n), by the fast multipole method (Alpert and Rokhlin, SISC 12, 1991).

Index k sits at x = k/2, where the kernel T(y - x) H(y + x) is smooth away from the diagonal. Box b
of width h covers [bh - 1/4, (b + 1)h - 1/4], so that both parities share every matrix.

1. Upward: each box sums its sources into moments at a few nodes, children before parents.
2. Downward: each box takes its parent's field at its own nodes. It adds the field of the far half
   of its neighbour and, if it is its parent's far half, that of the box two along. These matrices
   are made as needed and never stored.
3. Each leaf spreads its field over its entries, and adds its own and its neighbour's directly.

The transpose is the same walk with the sources below the targets.
"""

from typing import NamedTuple

from .._runtime.jit import inline, kernel
from .._runtime.memory import Matrix, Stack, Vector, clear, empty, local, view
from .._runtime.simd import Pack, add_to, fma, full, item, load, lower_half, upper_half
from .._runtime.threads import spread
from . import boxes, connection, gamma
from .connection import Conversion
from .product import PANEL, multiply

NANOSECONDS_AN_ENTRY = 35.0
_CHUNK = 16  # leaves at a time


class _Tree(NamedTuple):
    """`moments` and `fields` have a row for each parity, with `lanes` numbers for each box."""

    job: Conversion
    tables: Vector
    order: int
    lanes: int
    leaf: int
    tol: float
    moments: Matrix
    fields: Matrix


class _Level(NamedTuple):
    """`size` boxes of one width, kept from box `first` of the tree on, after their children."""

    size: int
    width: int
    first: int
    children: int


@inline
def _parents(level: _Level) -> _Level:
    count = (level.size + 1) >> 1
    return _Level(count, 2 * level.width, level.first + 2 * count, level.size)


@inline
def _boxes(data: Matrix, parity: int, start: int, count: int, size: int) -> Matrix:
    """`count` rows of `size` numbers, from number `start` of one parity."""
    return view(data, parity * data.shape[1] + start, (count, size))


@inline
def _panels(tables: Vector, start: int, depth: int, columns: int) -> Stack:
    return view(tables, start, (columns // PANEL, depth, PANEL))


@kernel
def _gather_leaves(start: int, stop: int, tree: _Tree, level: _Level) -> None:
    """The moments of the leaves, and of their parents while they are in the cache."""
    leaf, lanes = tree.leaf, tree.lanes
    rows = local((2, _CHUNK * leaf), 1024)
    for first in range(start * _CHUNK, stop * _CHUNK, _CHUNK):
        count = min(_CHUNK, _parents(level).first - first)
        connection.split(tree.job, first * leaf, rows)
        for parity in range(2):
            basis = _panels(tree.tables, boxes.GATHER + parity * leaf * lanes, leaf, lanes)
            moments = _boxes(tree.moments, parity, first * lanes, count, lanes)
            multiply(_boxes(rows, parity, 0, count, leaf), basis, moments)
        _merge(first >> 1, (first + count) >> 1, tree, level)


@kernel
def _merge(start: int, stop: int, tree: _Tree, level: _Level) -> None:
    """The moments of parents `start` to `stop`, from those of their children in `level`."""
    lanes, above = tree.lanes, _parents(level)
    basis = _panels(tree.tables, boxes.MERGE, 2 * lanes, lanes)
    for parity in range(2):
        for first in range(start, stop, 32):
            count = min(32, stop - first)
            children = _boxes(
                tree.moments, parity, (level.first + 2 * first) * lanes, count, 2 * lanes
            )
            multiply(
                children,
                basis,
                _boxes(tree.moments, parity, (above.first + first) * lanes, count, lanes),
            )
        if stop == above.size and stop & 1:  # the last parent has no sibling
            clear(_boxes(tree.moments, parity, (above.first + stop) * lanes, 1, lanes))


@inline
def _matrix(tree: _Tree, data: Vector, start: int, kind: int) -> Vector:
    """Of two matrices, that for a target as wide as the source (kind 0) or twice as wide (1)."""
    return view(data, start + kind * boxes.MATRIX, tree.order * tree.lanes)


@inline
def _interact(
    zero: Pack,
    toeplitz: Vector,
    series: Vector,
    s: Vector,
    tree: _Tree,
    source: int,
    fields: Matrix,
    place: int,
) -> None:
    """Add the field of box `source` at `place`, where H is the polynomial `series` in `s`."""
    even = odd = lower_half(zero)
    for j in range(0, tree.order, 2):  # two columns at a time, to hide latency
        hankel = full(item(series, series.size - 1), zero)
        for m in range(series.size - 2, -1, -1):
            hankel = fma(hankel, load(s, j * tree.lanes, zero), item(series, m))
        entries, node = load(toeplitz, j * tree.lanes, zero) * hankel, source * tree.lanes + j
        even = fma(lower_half(entries), item(tree.moments, (0, node)), even)
        odd = fma(lower_half(entries), item(tree.moments, (1, node)), odd)
        even = fma(upper_half(entries), item(tree.moments, (0, node + 1)), even)
        odd = fma(upper_half(entries), item(tree.moments, (1, node + 1)), odd)
    add_to(fields, (0, place), even)
    add_to(fields, (1, place), odd)


@kernel
def _descend(
    first: int, count: int, tree: _Tree, level: _Level, toeplitz: Vector, fields: Matrix, at: int
) -> None:
    """The fields of `count` boxes from `first` on, both even, into `fields` from box `at` on."""
    lanes, above = tree.lanes, _parents(level)
    basis = _panels(tree.tables, boxes.SPLIT, lanes, 2 * lanes)
    for parity in range(2):
        parents = _boxes(
            tree.fields, parity, (above.first + (first >> 1)) * lanes, count >> 1, lanes
        )
        multiply(parents, basis, _boxes(fields, parity, at * lanes, count >> 1, 2 * lanes))

    hankel, transposed = _matrix(tree, local(boxes.MATRIX, 256), 0, 0), tree.job.transposed
    series, inverse = local(gamma.TERMS, 16), tree.job.inverse
    for box in range(first, min(first + count, level.size)):
        for kind in range(0 if box & 1 == transposed else 1, 2):
            if kind:
                other, count_there = 2 * box - 2 if transposed else 2 * box + 3, level.children
                source = level.first - 2 * level.size + other
            else:
                other, count_there = box - 2 if transposed else box + 2, level.size
                source = level.first + other
            if not 0 <= other < count_there:
                continue
            width = level.width >> kind
            centre = (box + 0.5) * level.width + (other + 0.5) * width - 0.5
            sums, radius = _matrix(tree, tree.tables, boxes.SUMS, kind), 0.5 * (level.width + width)
            degree = gamma.taylor_series(inverse, gamma.HANKEL, centre, radius, tree.tol, series)
            if degree < 0:  # too near the origin: evaluate H, and take the polynomial s
                gamma.evaluate(inverse, gamma.HANKEL, centre, radius, sums, hankel)
                sums, degree, series[0], series[1] = hankel, 1, 0.0, 1.0
            t, h = _matrix(tree, toeplitz, 0, kind), view(series, 0, degree + 1)
            place = (at + box - first) * lanes
            if lanes == 16:
                _interact(full(0.0, 32), t, h, sums, tree, source, fields, place)
            else:
                _interact(full(0.0, 16), t, h, sums, tree, source, fields, place)


@kernel
def _descend_chunks(start: int, stop: int, tree: _Tree, level: _Level) -> None:
    """The fields of a level; at the leaves, the result itself."""
    leaf, lanes = tree.leaf, tree.lanes
    toeplitz = local(2 * boxes.MATRIX, 512)  # T is the same all along a level
    for kind in range(2):
        if (level.children > 2) if kind else (level.size > 2):
            width = level.width >> kind
            differences, matrix = (
                _matrix(tree, tree.tables, boxes.DIFFERENCES, kind),
                _matrix(tree, toeplitz, 0, kind),
            )
            gamma.evaluate(
                tree.job.inverse,
                gamma.TOEPLITZ,
                (2 + 0.5 * kind) * width,
                2 * width,
                differences,
                matrix,
            )
    fields, far_field = local((2, _CHUNK * lanes), 512), local((2, _CHUNK * leaf), 1024)
    near_toeplitz = local(4 * leaf, 128)
    connection.toeplitz_table(tree.job, near_toeplitz)
    for first in range(start * _CHUNK, stop * _CHUNK, _CHUNK):
        count = min(_CHUNK, (level.size - first + 1) & -2)
        if level.first:
            _descend(first, count, tree, level, toeplitz, tree.fields, level.first + first)
            continue
        _descend(first, count, tree, level, toeplitz, fields, 0)
        for parity in range(2):
            basis = _panels(tree.tables, boxes.SCATTER + parity * leaf * lanes, lanes, leaf)
            at_nodes = _boxes(fields, parity, 0, count, lanes)
            multiply(at_nodes, basis, _boxes(far_field, parity, 0, count, leaf))
        connection.finish(tree.job, first * leaf, far_field, leaf, near_toeplitz)


@inline
def _level(leaves: _Level, height: int) -> _Level:
    level = leaves
    for _ in range(height):
        level = _parents(level)
    return level


@kernel
def convert(
    source: Vector, target: Vector, inverse: int, transposed: bool, tol: float, threads: int
) -> None:
    """The whole conversion, with entries of the far field right to `tol`."""
    grade = 0
    while item(boxes.GRADES, (grade, 0)) > tol:
        grade += 1
    order, lanes = int(item(boxes.GRADES, (grade, 1))), int(item(boxes.GRADES, (grade, 2)))
    leaf, size = int(item(boxes.GRADES, (grade, 3))), boxes.all_tables().shape[1]
    tables = view(boxes.all_tables(), (2 * grade + transposed) * size, size)

    # The root is one box, with no field. Its children have one, but nobody needs their moments.
    leaves, height = _Level((source.size + 2 * leaf - 1) // (2 * leaf), leaf, 0, 0), 1
    while _level(leaves, height).size > 1:
        height += 1
    top = _level(leaves, height).first
    moments, fields = empty((2, (top + 2) * lanes)), empty((2, (top + 2) * lanes))
    for parity in range(2):
        clear(_boxes(fields, parity, top * lanes, 2, lanes))
    job = Conversion(source, target, inverse, transposed)
    tree = _Tree(job, tables, order, lanes, leaf, max(tol, 2e-15), moments, fields)

    chunks = (leaves.size + _CHUNK - 1) // _CHUNK
    spread((_gather_leaves, tree, leaves), chunks, 0.4 * _CHUNK * leaf * lanes, threads)
    for step in range(1, height - 2):
        level = _level(leaves, step)
        spread((_merge, tree, level), (level.size + 1) >> 1, 0.5 * lanes * lanes, threads)
    for step in range(height - 1, -1, -1):
        level = _level(leaves, step)
        cost = _CHUNK * (1.3 * order * lanes + (0 if step else leaf * leaf))
        spread((_descend_chunks, tree, level), (level.size + _CHUNK - 1) // _CHUNK, cost, threads)
