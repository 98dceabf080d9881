"""leg2cheb and cheb2leg in O(n), by the fast multipole method (Alpert and Rokhlin, SISC 12, 1991).

Index k sits at x = k/2, where the kernel T(y - x) H(y + x) is smooth away from the diagonal. Box b
of width h covers [bh - 1/4, (b + 1)h - 1/4], so that both parities share every matrix.

1. Upward: each box sums its sources into moments at a few nodes, children before parents.
2. Downward: each box takes its parent's field at its own nodes, and adds that of the one or two
   boxes that were too near for the parent. These matrices are made as needed and never stored.
3. Each leaf spreads its field over its entries, and adds its own and its neighbour's directly.

The transpose is the same walk with the sources below the targets.
"""

import math
from typing import NamedTuple

import numpy as np

from .._runtime.jit import constant, inline, kernel
from .._runtime.memory import Matrix, Stack, Vector, clear, empty, local, strided, view
from .._runtime.simd import fma, full, item, load, store
from .._runtime.threads import spread
from . import boxes, connection, gamma
from .connection import Conversion
from .product import PANEL, multiply

NANOSECONDS_AN_ENTRY = 45.0
_CHUNK = 8  # leaves at a time, which fit the first cache
_TAYLOR_TERMS = 16
_LANES = 32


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
    """`count` boxes of one width, kept from box `first` of the tree on, before their parents."""

    count: int
    width: int
    first: int


@inline
def _parents(level: _Level) -> _Level:
    count = (level.count + 1) >> 1
    return _Level(count, 2 * level.width, level.first + 2 * count)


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
    rows = local((2, _CHUNK * leaf), 512)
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
        if stop == above.count and stop & 1:  # the last parent has no sibling
            clear(_boxes(tree.moments, parity, (above.first + stop) * lanes, 1, lanes))


@constant
def _taylor_table() -> np.ndarray:
    """[inverse][k][m]: the term in y^(-p - 2k - m) s^m of H(y + s)."""
    table = np.ones((2, 3, _TAYLOR_TERMS))
    for inverse, k in np.ndindex(2, 3):
        m = np.arange(1, _TAYLOR_TERMS)
        table[inverse, k, 1:] = np.cumprod((0.5 - inverse - 2 * k - m) / m)
        table[inverse, k] *= gamma.SCALES[inverse, gamma.HANKEL] * gamma.SERIES[inverse, k]
    return table


@kernel
def _hankel_matrix(tree: _Tree, centre: float, width: float, matrix: Vector) -> None:
    """H(centre + width (xi + eta)). Far from the origin a short Taylor series does."""
    inverse, sums = tree.job.inverse, view(tree.tables, boxes.SUMS, matrix.size)
    reciprocal = 1.0 / (centre + 0.25)
    ratio = width * reciprocal
    if ratio > 1 / 16:
        gamma.evaluate(inverse, gamma.HANKEL, centre, width, sums, matrix)
        return
    series, t = local(_TAYLOR_TERMS, 16), reciprocal * reciprocal
    terms = load(_taylor_table(), (inverse, 2, 0), _TAYLOR_TERMS)
    terms = fma(terms, t, load(_taylor_table(), (inverse, 1, 0), _TAYLOR_TERMS))
    terms = fma(terms, t, load(_taylor_table(), (inverse, 0, 0), _TAYLOR_TERMS))
    store(series, 0, terms * (math.sqrt(reciprocal) * (reciprocal if inverse else 1.0)))
    degree, power = 0, ratio
    while power > tree.tol:
        degree += 1
        series[degree] *= power
        power *= ratio
    for i in range(0, matrix.size, _LANES):
        hankel = full(item(series, degree), _LANES)
        for m in range(degree - 1, -1, -1):
            hankel = fma(hankel, load(sums, i, _LANES), item(series, m))
        store(matrix, i, hankel)


@kernel
def _toeplitz_matrices(tree: _Tree, width: int, matrices: Matrix) -> None:
    """T between boxes 2 and 3 apart, which is the same all along a level."""
    size = matrices.shape[1]
    differences = view(tree.tables, boxes.DIFFERENCES, size)
    for row in range(2):
        matrix = view(matrices, row * size, size)
        gamma.evaluate(
            tree.job.inverse, gamma.TOEPLITZ, (row + 2) * width, width, differences, matrix
        )


@inline
def _matrix_size(tree: _Tree) -> int:
    return (tree.order * tree.lanes + _LANES - 1) & -_LANES


@kernel
def _descend(
    first: int, count: int, tree: _Tree, level: _Level, toeplitz: Matrix, fields: Matrix, at: int
) -> None:
    """The fields of `count` boxes from `first` on, both even, into `fields` from box `at` on."""
    lanes, above = tree.lanes, _parents(level)
    basis = _panels(tree.tables, boxes.SPLIT, lanes, 2 * lanes)
    for parity in range(2):
        parents = _boxes(
            tree.fields, parity, (above.first + (first >> 1)) * lanes, count >> 1, lanes
        )
        multiply(parents, basis, _boxes(fields, parity, at * lanes, count >> 1, 2 * lanes))

    hankel = local(toeplitz.shape[1], 256)
    direction, elder = (-1, 1) if tree.job.transposed else (1, 0)
    for box in range(first, min(first + count, level.count)):
        # The child that is further from the sources has two boxes to catch up on.
        for distance in range(2, 4 if box & 1 == elder else 3):
            other = box + direction * distance
            if not 0 <= other < level.count:
                break
            _hankel_matrix(tree, (box + other + 1) * level.width - 0.5, level.width, hankel)
            source, target = (level.first + other) * lanes, (at + box - first) * lanes
            for i in range(0, lanes, PANEL):
                even = odd = full(0.0, PANEL)
                for j in range(tree.order):
                    entry = j * lanes + i
                    kernel = load(toeplitz, (distance - 2, entry), PANEL) * load(
                        hankel, entry, PANEL
                    )
                    even = fma(kernel, item(tree.moments, (0, source + j)), even)
                    odd = fma(kernel, item(tree.moments, (1, source + j)), odd)
                store(fields, (0, target + i), even + load(fields, (0, target + i), PANEL))
                store(fields, (1, target + i), odd + load(fields, (1, target + i), PANEL))


@kernel
def _descend_chunks(start: int, stop: int, tree: _Tree, level: _Level) -> None:
    """The fields of a level; at the leaves, the result itself."""
    leaf, lanes = tree.leaf, tree.lanes
    toeplitz = local((2, _matrix_size(tree)), 512)
    _toeplitz_matrices(tree, level.width, toeplitz)
    fields, far_field = local((2, _CHUNK * lanes), 256), local((2, _CHUNK * leaf), 512)
    near_toeplitz = local(4 * leaf, 128)
    connection.toeplitz_table(tree.job, near_toeplitz)
    for first in range(start * _CHUNK, stop * _CHUNK, _CHUNK):
        count = min(_CHUNK, (level.count - first + 1) & -2)
        if level.first:
            _descend(first, count, tree, level, toeplitz, tree.fields, level.first + first)
            continue
        _descend(first, count, tree, level, toeplitz, fields, 0)
        for parity in range(2):
            basis = _panels(tree.tables, boxes.SCATTER + parity * leaf * lanes, lanes, leaf)
            at_nodes = strided(fields, parity * fields.shape[1], (count, tree.order), (lanes, 1))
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
    order, leaf = int(item(boxes.GRADES, (grade, 1))), int(item(boxes.GRADES, (grade, 2)))
    lanes, size = (order + PANEL - 1) & -PANEL, boxes.all_tables().shape[1]
    tables = view(boxes.all_tables(), (2 * grade + transposed) * size, size)

    # The top level has at most two boxes, which are neighbours and so have no far field.
    leaves, height = _Level((source.size + 2 * leaf - 1) // (2 * leaf), leaf, 0), 1
    while _level(leaves, height).count > 2:
        height += 1
    top = _level(leaves, height).first
    moments, fields = empty((2, (top + 2) * lanes)), empty((2, (top + 2) * lanes))
    for parity in range(2):
        clear(_boxes(fields, parity, top * lanes, 2, lanes))
    job = Conversion(source, target, inverse, transposed)
    tree = _Tree(job, tables, order, lanes, leaf, max(tol, 2e-16), moments, fields)

    chunks = (leaves.count + _CHUNK - 1) // _CHUNK
    spread((_gather_leaves, tree, leaves), chunks, 0.4 * _CHUNK * leaf * lanes, threads)
    for step in range(1, height - 1):
        level = _level(leaves, step)
        spread((_merge, tree, level), (level.count + 1) >> 1, 0.5 * lanes * lanes, threads)
    for step in range(height - 1, -1, -1):
        level = _level(leaves, step)
        cost = _CHUNK * (2.0 * order * lanes + (0 if step else leaf * leaf))
        spread((_descend_chunks, tree, level), (level.count + _CHUNK - 1) // _CHUNK, cost, threads)
