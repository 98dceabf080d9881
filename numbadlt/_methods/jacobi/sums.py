"""A long Jacobi series at the nodes or at any points: its `route`, and then gridding.

The few points that would lose digits that way have the factor 0, and take the recurrence.
"""

import math

from numba import njit, prange

from ..._runtime import Shared, inline, kernel, share, threaded
from ..._runtime.memory import Indices, Matrix, Vector, clear, empty, empty_indices, local, view
from ..._runtime.packs import full, load, store, store_clipped
from .. import classical
from .. import points as located
from ..connection.entrywise import TOGETHER
from ..fast import polar, scattered, two_steps
from ..fast.polar import Split
from ..fast.scattered import Sorted
from ..fast.two_steps import Series, rows_of, split_tolerance
from ..gauss.grids import RADAU
from ..gauss.nodes import BLOCK
from ..gridding import bins
from ..gridding.interpolation import Points
from ..pairs import LANES, padded, write_halves
from ..points import ANGLE, ANGLE_LOW, FACTOR, ROWS, SIDE
from ..twofold import plus, two_sum
from . import route, rule, samples, weight
from .route import Route, Shape
from .rule import BLOCK_ROOM, Rule
from .samples import STRETCH

# Below this exponent the end node's weight is so much more than the next that it would magnify
# gridding's error by over sqrt(20 n).
_HEAVY = -0.95


@inline
def node_size(n: int) -> int:
    """Angles and factors for two padded lists, the heavy ends, and the first list's length."""
    return 3 * (padded(n) + LANES) + ROWS * LANES + 1


@inline
def _node_table(room: Vector, n: int) -> Matrix:
    return view(room, 0, (3, padded(n) + LANES))


@inline
def _heavy_count(shape: Shape, n: int) -> int:
    return min(n, (shape.a < _HEAVY) + (shape.b < _HEAVY))


@inline
def _heavy_index(shape: Shape, n: int, place: int) -> int:
    return 0 if place == 0 and shape.b < _HEAVY else n - 1


@inline
def _heavy_points(room: Vector, shape: Shape, n: int) -> Matrix:
    return view(room, _node_table(room, n).size, (ROWS, padded(_heavy_count(shape, n))))


@kernel
def _halve(points: Matrix, first: int) -> None:
    """Turn a block's angles into theta / 2, where all are near points."""
    for k in range(first, min(first + BLOCK, points.shape[1]), LANES):
        side = load(points, (SIDE, k), LANES)
        half = (
            load(points, (ANGLE, k), LANES) * side * 0.5,
            load(points, (ANGLE_LOW, k), LANES) * side * 0.5,
        )
        high, low = plus(half, ((1.0 - side) * 0.25, 0.0))
        store(points, (ANGLE, k), high)
        store(points, (ANGLE_LOW, k), low)
        store(points, (SIDE, k), abs(side))


@kernel
def _prepare(shape: Shape, weighted: bool, points: Matrix) -> None:
    """From nodes with their spacings to the points of gridding, with their factors."""
    a, b = (-shape.p, 0.0), (-shape.q, 0.0)
    if weighted:
        a, b = two_sum(shape.a, 0.5 - shape.p), two_sum(shape.b, 0.5 - shape.q)
    for k in range(0, 0 if weighted else points.shape[1], LANES):
        store(points, (FACTOR, k), full(1.0, LANES))
    if a[0] or b[0]:
        weight.multiply(points, 0, a, b, (0.0, 0.0))
    if route.is_halved(shape):
        _halve(points, 0)


@kernel
def _from_samples(
    nodes: Rule, shape: Shape, weighted: bool, which: int, first: int, points: Matrix
) -> None:
    """A whole block that is far from the pole, from `samples`."""
    few = local((ROWS, 2 * LANES), (ROWS, 2, LANES))
    for i in range(2):
        store(few, (ANGLE, i * LANES), samples.of_stretch(first + i * STRETCH))
    rule.by_phase(nodes, which, few)
    _prepare(shape, weighted, few)
    for i in range(2):
        high, low = (
            view(points[ANGLE], i * STRETCH, STRETCH),
            view(points[ANGLE_LOW], i * STRETCH, STRETCH),
        )
        samples.expand_angles(few, i * LANES, high, low)
        samples.expand(
            view(few[FACTOR], i * LANES, LANES), view(points[FACTOR], i * STRETCH, STRETCH)
        )


@kernel
def _fill_block(nodes: Rule, shape: Shape, weighted: bool, first: int, table: Matrix) -> None:
    room = local(BLOCK_ROOM)
    for which in range(2):
        count, points = rule.length(nodes, which), view(room, 0, (ROWS, BLOCK))
        if samples.exact_entries(2 * (abs(shape.a) + abs(shape.b))) <= first < count - BLOCK:
            _from_samples(nodes, shape, weighted, which, first, points)
        else:
            points = rule.fill_block(nodes, which, first, room)
            _prepare(shape, weighted, points)
        for row, source in enumerate((ANGLE, ANGLE_LOW, FACTOR)):
            in_turn, own = (
                view(table[row], 0, nodes.n),
                view(table[row], which * padded(nodes.near), count),
            )
            for k in range(0, points.shape[1], LANES):
                entries = load(points, (source, k), LANES)
                if which and route.is_halved(shape):  # they follow the first list, in reverse
                    write_halves(in_turn, (count, 0), first + k, entries, entries)
                else:
                    store_clipped(own, first + k, entries)


@threaded
@njit(parallel=True)
def _fill_blocks(nodes: Rule, shape: Shape, weighted: bool, table: Matrix, firsts: Shared) -> None:
    for _ in prange(firsts.threads):
        for first in firsts:
            _fill_block(nodes, shape, weighted, first, table)


@kernel
def _tabulate_ends(nodes: Rule, shape: Shape, weighted: bool, points: Matrix) -> None:
    n = nodes.n
    clear(points)
    for place in range(_heavy_count(shape, n)):
        index = _heavy_index(shape, n, place)
        which = int(index < n - nodes.near)
        k = index if which else n - 1 - index
        block = rule.fill_block(nodes, which, k & -BLOCK, local(BLOCK_ROOM))
        rule.weigh(nodes, block, (0.0, 0.0))
        for row in range(ROWS):
            points[row, place] = block[row, k % BLOCK] if weighted or row != FACTOR else 1.0


@kernel
def tabulate_nodes(room: Vector, key: tuple[Shape, int, bool], threads: int) -> None:
    """Each factor is 1 or the weight, over the envelope."""
    shape, n, weighted = key
    nodes = rule.prepare(n, shape.a, shape.b)
    table = _node_table(room, nodes.n)
    near = nodes.n if route.is_halved(shape) else nodes.near
    for row in range(3):
        for stop in (near, padded(near) + nodes.n - near):
            for k in range(stop, padded(stop)):
                table[row, k] = 0.0
    _fill_blocks(nodes, shape, weighted, table, rule.blocks(nodes, threads))
    room[node_size(nodes.n) - 1] = near
    highest = 0 if near else padded(near) + nodes.n - 1
    lowest = padded(near) if near < nodes.n else near - 1
    table[2, highest] *= shape.a >= _HEAVY
    table[2, lowest] *= shape.b >= _HEAVY
    _tabulate_ends(nodes, shape, weighted, _heavy_points(room, shape, nodes.n))


@inline
def heavy_ends(room: Vector, shape: Shape, n: int) -> tuple[Indices, Matrix]:
    """The nodes that `tabulate_nodes` left for the recurrence: their indices and `points`."""
    indices = empty_indices(_heavy_count(shape, n))
    for place in range(indices.size):
        indices[place] = _heavy_index(shape, n, place)
    return indices, _heavy_points(room, shape, n)


@inline
def at_nodes(room: Vector, shape: Shape, n: int) -> Sorted:
    """What `tabulate_nodes` left there, as gridding takes it."""
    table, count = _node_table(room, n), bins.bin_count(route.frequencies(shape, n))
    lists = Points(rows_of(table, 0, 2), table[2], True, count, RADAU, int(room[node_size(n) - 1]))
    return Sorted(lists, empty_indices(0), view(room, 0, 0))


@threaded
@njit(parallel=True)
def _divide_blocks(points: Matrix, shape: Shape, firsts: Shared) -> None:
    for _ in prange(firsts.threads):
        for first in firsts:
            weight.multiply(points, first, (-shape.p, 0.0), (-shape.q, 0.0), (0.0, 0.0))


@kernel
def at_points(x: Vector, shape: Shape, n: int, most: float, threads: int) -> tuple[Sorted, Indices]:
    """The points for gridding, and those that are left for the recurrence.

    Dividing by the envelope magnifies errors. So a point is left if that is by more than `most`
    times what it is at best, or if it is so near a pole that no polynomial has begun to oscillate.
    """
    points = empty((ROWS, padded(x.size)))
    angles, sides, factors = view(points, 0, (2, points.shape[1])), points[SIDE], empty(x.size)
    located.locate(x, False, angles, sides, threads)
    for k in range(0, points.shape[1], LANES):
        store(points, (FACTOR, k), full(1.0, LANES))
    _divide_blocks(points, shape, share(range(0, x.size, BLOCK), 3.0 * x.size, threads))
    p, q = shape.p, shape.q
    mean = max(0.5 * (p + q), 1e-300)
    limit = most / ((p / mean) ** p * (q / mean) ** q)
    for i in range(x.size):
        zone = 2 * (p if sides[i] > 0 else q) / (math.pi * n)
        is_gridded = sides[i] != 0 and points[ANGLE, i] > zone and points[FACTOR, i] <= limit
        factors[i] = points[FACTOR, i] if is_gridded else 0.0
    for first in range(0, x.size if route.is_halved(shape) else 0, BLOCK):
        _halve(points, first)
    slots = empty_indices(x.size)
    pairs = scattered.sort(angles, sides, route.frequencies(shape, n), slots)
    return Sorted(pairs, slots, factors), located.without_side(factors)


@kernel
def _by_gridding(source: Matrix, target: Matrix, way: Route, at: Sorted, threads: int) -> None:
    family = classical.family(classical.CHEBYSHEV, way.shape.c > 0)
    series = Series(family, 0.0, way.transposed, split_tolerance(4 * way.tol)[1])
    room = empty(min(TOGETHER, len(source)) * route.room_needed(way.shape, way.n))
    for top in range(0, max(1, len(source)), TOGETHER):  # with no rows it still loads branches
        count = min(TOGETHER, len(source) - top)
        taken, made = rows_of(source, top, count), rows_of(target, top, count)
        terms = route.series_in(room, way.shape, way.n, count)
        if way.transposed:
            two_steps.by_gridding(taken, terms, at.pairs, series, threads)
            route.apply(way, made, room, threads)
        else:
            route.apply(way, taken, room, threads)
            if at.slots.size:
                scattered.by_gridding(terms, made, at, series, threads)
            else:
                two_steps.by_gridding(terms, made, at.pairs, series, threads, True)


@kernel
def apply(
    source: Matrix, target: Matrix, job: tuple[Route, Sorted, Split, Series], threads: int
) -> None:
    """From rows of coefficients to their values; or at the nodes, the transpose."""
    way, gridded, left, series = job
    _by_gridding(source, target, way, gridded, threads)
    if left.apart.indices.size:
        rest = empty(target.shape) if way.transposed else target
        polar.apply(source, rest, (left, series, False), threads)
        if way.transposed:
            scattered.add(rest, target)
