"""A Jacobi series with any exponents, at points that are listed from each pole to the equator.

The values are in ascending order of x, as in `pairs`. All points take the POLAR form of `groups`.
"""

import math
from typing import NamedTuple

from ..._runtime import inline, kernel
from ..._runtime.memory import Matrix, Vector, view
from ..family import Parameters
from ..pairs import Halves
from . import single
from .zones import UNIT, Nodes, Span, Task


class Poles(NamedTuple):
    """The near list and then the far one, each padded with its own points or with f_0 = 0."""

    gaps: Matrix  # |x| - 1, high and low
    starts: Matrix  # as in `groups.Zone`
    weights: Vector  # on the values, or none
    factor: float  # on the coefficients
    counts: Halves


@inline
def in_groups(count: int) -> int:
    return (count + UNIT - 1) & -UNIT


@inline
def first_column(counts: Halves, which: int) -> int:
    return which * in_groups(counts[0])


@kernel
def count_within(at: Poles, which: int, angle: float) -> int:
    """The points of a list that are within that angle of its pole, or are not in [-1, 1]."""
    gap, gaps = -2.0 * math.sin(0.5 * angle) ** 2, at.gaps[0][first_column(at.counts, which) :]
    low, high = 0, at.counts[which]
    while low < high:
        middle = (low + high) >> 1
        low, high = (low, middle) if gaps[middle] <= gap else (middle + 1, high)
    return low


@kernel
def apply(
    coefficients: Matrix,
    values: Matrix,
    at: Poles,
    of: Parameters,
    counts: Halves,
    transposed: bool,
    threads: int,
) -> None:
    """Write the values of so many points of each list; or if transposed, add their moments."""
    for which in range(2):
        first, count = first_column(at.counts, which), counts[which]
        weights = view(at.weights, first, count) if at.weights.size else at.weights
        nodes = Nodes(weights, (0, count) if which else (count, 0))
        own = Parameters(of.b, of.a, 0, 1.0) if which else of
        task = Task(coefficients, values, transposed, nodes, own, at.gaps, at.starts, 0.0)
        if count:
            single.apply(task, Span(first, first + in_groups(count), -first), True, threads)
