"""The Gauss rule as users see it: whole vectors of doubles, in ascending order of x."""

import math
from typing import Annotated, Any

import numpy as np

from .._algorithms import nodes
from .._algorithms.angles import PI_LOW, cosines, sines, times, two_sum
from .._algorithms.mirror import LANES, pair_count, write_pairs
from .._runtime.closures import ClosureType, invoke
from .._runtime.jit import entry, kernel
from .._runtime.memory import Matrix, Vector, local, view
from .._runtime.simd import fma, full, load, sqrt
from .._runtime.threads import available_threads, spread

_ALTERNATING = (-1.0) ** np.arange(LANES)

# (first pair, its block's angles, their weights)
_Write = Annotated[Any, ClosureType(int, Matrix, Vector)]


@kernel
def _write_blocks(start: int, stop: int, n: int, write: _Write) -> None:
    buffer = local(3 * nodes.BLOCK, 1536)
    for first in range(start * nodes.BLOCK, stop * nodes.BLOCK, nodes.BLOCK):
        count = min(nodes.BLOCK, pair_count(n) - first)
        angles, weights = view(buffer, 0, (2, count)), view(buffer, 2 * count, count)
        nodes.fill_block(n, first, angles, weights)
        invoke(write, first, angles, weights)


@kernel
def _write_all(n: int, write: _Write) -> None:
    blocks, cost = (pair_count(n) + nodes.BLOCK - 1) // nodes.BLOCK, 3.0 * nodes.NANOSECONDS_A_PAIR
    threads = available_threads(-1, cost * pair_count(n))
    spread((_write_blocks, n, write), blocks, cost * nodes.BLOCK, threads)


@kernel
def _write_rule(
    first: int, angles: Matrix, weights: Vector, x: Vector, w: Vector, middle: float, radius: float
) -> None:
    cosines(angles, 0, angles)
    for k in range(0, weights.size, LANES):
        cosine, weight = load(angles, (0, k), LANES), load(weights, k, LANES) * radius
        low = load(angles, (1, k), LANES) * radius
        write_pairs(
            x, first + k, fma(cosine, radius, middle) + low, fma(cosine, -radius, middle) - low
        )
        write_pairs(w, first + k, weight, weight)


@entry
def nodes_and_weights(x: Vector, w: Vector, middle: float, radius: float) -> None:
    """The rule on the interval of that middle and radius."""
    _write_all(x.size, (_write_rule, x, w, middle, radius))


@kernel
def _write_angles(first: int, angles: Matrix, weights: Vector, theta: Vector) -> None:
    pi, pi_low = full(math.pi, LANES), full(PI_LOW, LANES)
    for k in range(0, weights.size, LANES):
        near, low = times(load(angles, (0, k), LANES), load(angles, (1, k), LANES), pi, pi_low)
        far, far_low = two_sum(pi, -near)
        write_pairs(theta, first + k, near + low, far + (far_low + (pi_low - low)))


@entry
def node_angles(theta: Vector) -> None:
    """The arccosines of the nodes."""
    _write_all(theta.size, (_write_angles, theta))


@kernel
def _write_barycentric(first: int, angles: Matrix, weights: Vector, v: Vector) -> None:
    """1 / P_n'(x_k), which is (-1)^k sin(theta_k) sqrt(w_k / 2)."""
    sines(angles, 0, angles)
    for k in range(0, weights.size, LANES):
        near = (
            load(_ALTERNATING, 0, LANES)
            * load(angles, (0, k), LANES)
            * sqrt(load(weights, k, LANES))
        )
        write_pairs(v, first + k, near, near if v.size & 1 else -near)


@entry
def barycentric(v: Vector) -> None:
    """The barycentric weights, scaled so that the largest, in the middle, has magnitude 1."""
    _write_all(v.size, (_write_barycentric, v))
    largest = 0.0
    for k in range(v.size):
        largest = max(largest, abs(v[k]))
    for k in range(v.size):
        v[k] /= largest
