"""From a Jacobi series to a trigonometric one, by steps that each keep the 2-norm in check.

1. `rotations` lower the exponents by 2 at a time into (-1, 1]. Each lengthens the series by one.
2. `connection` takes first a and then b to the nearer of -1/2 and 1/2: call those c and d.
3. There p_j has sqrt(2 / pi) cos((j + (c + d + 1) / 2) theta) in it, or the sine if c > 0.

The sum is that series over the envelope (1 - x)^p (1 + x)^q, where p = (a - a' + c + 1/2) / 2 and
a' is the lowered a. Half-integer frequencies are the odd ones of the angle theta / 2.

Going straight to Chebyshev polynomials would lose every digit, as P_j grows like j^a at an end.
"""

import math
from typing import NamedTuple

from ..._runtime import inline, kernel, memo
from ..._runtime.memory import Matrix, Vector, no_vector, view
from .. import rotations
from ..direct.differences import first_nu
from ..multipole import tree
from ..pairs import padded
from ..twofold import minus, product, times_exp2
from . import connection, norms, samples, weight
from .connection import Change
from .norms import Diagonal


class Shape(NamedTuple):
    """What the exponents decide."""

    a: float
    b: float
    lowered_a: float
    lowered_b: float
    c: float
    d: float
    sweeps: int
    p: float
    q: float


class Route(NamedTuple):
    shape: Shape
    n: int
    transposed: bool
    tol: float
    kept: Vector  # the factors of both connections, and four diagonals
    first_tables: Vector
    second_tables: Vector


@kernel
def shape_of(a: float, b: float) -> Shape:
    (lowered_a, of_a), (lowered_b, of_b) = rotations.lowered(a), rotations.lowered(b)
    c, d = 0.5 if lowered_a > 0 else -0.5, 0.5 if lowered_b > 0 else -0.5
    p, q = of_a + 0.5 * (c + 0.5), of_b + 0.5 * (d + 0.5)
    return Shape(a, b, lowered_a, lowered_b, c, d, of_a + of_b, p, q)


@inline
def is_halved(shape: Shape) -> bool:
    """Whether the trigonometric series is in theta / 2."""
    return shape.c != shape.d


@inline
def frequencies(shape: Shape, n: int) -> int:
    """The length of that series."""
    return 2 * (n + shape.sweeps) if is_halved(shape) else n + shape.sweeps + (shape.c > 0)


@inline
def _exact(shape: Shape) -> int:
    """The rest of a diagonal is sampled. Only P_j / f_j feels large exponents, as a b / j."""
    return samples.exact_entries((abs(shape.a) + abs(shape.b)) / 16)


@inline
def factors(kept: Vector, which: int) -> Vector:
    return view(kept, which * connection.SIZE, connection.SIZE)


@kernel
def _diagonal(shape: Shape, n: int, kept: Vector, which: int) -> Diagonal:
    """Before the rotations, and before, between and after the connections."""
    size = samples.size(n + shape.sweeps, _exact(shape))
    return Diagonal(view(kept, 2 * connection.SIZE + which * size, size), _exact(shape))


@inline
def change_of(shape: Shape, which: int) -> Change:
    """That of the first connection, or of the second."""
    a, b = shape.lowered_a, shape.lowered_b
    return (b, shape.d, shape.c) if which else (a, shape.c, b)


@inline
def changes(shape: Shape, which: int) -> bool:
    before, after, _ = change_of(shape, which)
    return before != after


@kernel
def _fill_diagonals(kept: Vector, key: tuple[Shape, int, float], _: int) -> None:
    """For coefficients that are scaled as `norms.tabulate` has it, with this power."""
    shape, n, power = key
    a, b, c, d = shape.lowered_a, shape.lowered_b, shape.c, shape.d
    before, between = _diagonal(shape, n, kept, 1), _diagonal(shape, n, kept, 2)
    after, no_levels = _diagonal(shape, n, kept, 3), view(kept, 0, (2, 0))
    norms.fill(1.0, before)
    norms.fill(1.0, between)
    # The rotations take the coefficients of f_j / sqrt(mass nu_0), whose squared norm is 1 / nu_j.
    norms.tabulate(shape.a, shape.b, power, 0.5, _diagonal(shape, n, kept, int(not shape.sweeps)))
    masses = product(minus(weight.log_mass(c, d), weight.log_mass(a, b)), (0.5, 0.0))
    norms.fill(times_exp2(math.sqrt(2 / math.pi * first_nu(c, d) / first_nu(a, b)), masses), after)
    norms.by_nu(c, d, -0.5, 1.0, after)
    after.entries[0] *= math.sqrt(0.5) if c + d < 0 else 1.0  # the norm of cos(0)
    if changes(shape, 0):
        connection.describe(change_of(shape, 0), factors(kept, 0))
        connection.diagonals(change_of(shape, 0), before, between, no_levels)
    if changes(shape, 1):
        connection.describe(change_of(shape, 1), factors(kept, 1))
        connection.diagonals(change_of(shape, 1), between, after, no_levels)


@kernel
def _tables_of(shape: Shape, which: int, n: int, transposed: bool, tol: float) -> Vector:
    if not changes(shape, which):
        return no_vector()
    outline, size = connection.outline(n + shape.sweeps, transposed, tol)
    return memo.kept(connection.tabulate, size, (change_of(shape, which), outline), memo.EXPONENTS)


@kernel
def plan(shape: Shape, n: int, power: float, transposed: bool, tol: float) -> Route:
    """For n coefficients that are scaled with this power."""
    size = 2 * connection.SIZE + 4 * samples.size(n + shape.sweeps, _exact(shape))
    kept = memo.kept(_fill_diagonals, size, (shape, n, power), memo.EXPONENTS)
    tol = max(tol / (8 * (1 + shape.sweeps)), 2.0**-54)  # each connection's share
    first, second = (
        _tables_of(shape, 0, n, transposed, tol),
        _tables_of(shape, 1, n, transposed, tol),
    )
    return Route(shape, n, transposed, tol, kept, first, second)


@inline
def room_needed(shape: Shape, n: int) -> int:
    """For a row: two copies of it and the multipole method. The series lies over the last two."""
    length = n + shape.sweeps
    return 2 * padded(length) + tree.room_needed(length)


@inline
def series_in(room: Vector, shape: Shape, n: int, rows: int) -> Matrix:
    return view(room, rows * padded(n + shape.sweeps), (rows, frequencies(shape, n)))


@kernel
def apply(route: Route, coefficients: Matrix, room: Vector, threads: int) -> None:
    """From up to TOGETHER rows of coefficients to the `series_in` the room, or the transpose."""
    shape, n, transposed, tol, kept, _, _ = route
    size, series = (
        (len(coefficients), n + shape.sweeps),
        series_in(room, shape, n, len(coefficients)),
    )
    apart = size[0] * padded(size[1])
    rows, spare = view(room, 0, size), view(room, apart, size)
    rest = view(room, 2 * apart, room.size - 2 * apart)
    first, before = _diagonal(shape, n, kept, int(not shape.sweeps)), _diagonal(shape, n, kept, 1)
    between, after = _diagonal(shape, n, kept, 2), _diagonal(shape, n, kept, 3)
    is_reflected = changes(shape, 1)  # as that of b is done
    if transposed:
        norms.embed(rows, series, after, is_reflected, is_halved(shape), True, threads)
    else:
        if changes(shape, 0) != changes(shape, 1):  # so that it ends clear of the series
            rows, spare = spare, rows
        norms.embed(coefficients, rows, first, False, False, False, threads)
        if shape.sweeps:
            rotations.convert(shape.a, shape.b, shape.sweeps, rows, False, threads)
            norms.apply(rows, before, rows, threads)
    for step in range(2):
        which = step ^ transposed
        if step:
            norms.embed(rows, rows, between, is_reflected, False, False, threads)
        if changes(shape, which):
            tables = route.second_tables if which else route.first_tables
            connection.multiply(
                factors(kept, which), tables, rows, spare, transposed, tol, rest, threads
            )
            rows, spare = spare, rows
    if transposed:
        if shape.sweeps:
            norms.apply(rows, before, rows, threads)
            rotations.convert(shape.a, shape.b, shape.sweeps, rows, True, threads)
        norms.embed(coefficients, rows, first, False, False, True, threads)
    else:
        norms.embed(rows, series, after, is_reflected, is_halved(shape), False, threads)
