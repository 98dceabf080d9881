"""The Gauss rule as users see it: whole vectors of doubles, in ascending order of x."""

import math

import numpy as np
from numba import njit, prange

from ..._runtime import Shared, available_threads, entry, inline, kernel, share, threaded
from ..._runtime.memory import Vector, local
from ..._runtime.packs import fma, full, load, sqrt
from ..angles import PI_LOW, cosines, sines, times, two_sum
from ..pairs import LANES, pair_count, write_pairs
from . import nodes
from .nodes import BLOCK_ROOM

_ALTERNATING = (-1.0) ** np.arange(LANES)


@inline
def _blocks(n: int, workers: int) -> Shared:
    nanoseconds = 2.5 * nodes.NANOSECONDS_A_PAIR * pair_count(n)
    return share(nodes.blocks_of(n), nanoseconds, available_threads(workers, nanoseconds))


@kernel
def _rule_block(first: int, x: Vector, w: Vector, middle: float, radius: float) -> None:
    table, weights = nodes.fill_block(x.size, first, local(BLOCK_ROOM, BLOCK_ROOM), True)
    cosines(table, 0, table)
    for k in range(0, weights.size, LANES):
        cosine = load(table, (0, k), LANES)
        low = load(table, (1, k), LANES) * radius
        write_pairs(
            x, first + k, fma(cosine, radius, middle) + low, fma(cosine, -radius, middle) - low
        )
        weight = load(weights, k, LANES) * radius
        write_pairs(w, first + k, weight, weight)


@threaded
@njit(parallel=True)
def _rule_blocks(x: Vector, w: Vector, middle: float, radius: float, blocks: Shared) -> None:
    for _ in prange(blocks.threads):
        for first in blocks:
            _rule_block(first, x, w, middle, radius)


@entry
def nodes_and_weights(x: Vector, w: Vector, middle: float, radius: float, workers: int) -> None:
    """The rule on the interval of that middle and radius."""
    _rule_blocks(x, w, middle, radius, _blocks(x.size, workers))


@kernel
def _angle_block(first: int, theta: Vector) -> None:
    angles, _ = nodes.fill_block(theta.size, first, local(BLOCK_ROOM, BLOCK_ROOM), False)
    pi, pi_low = full(math.pi, LANES), full(PI_LOW, LANES)
    for k in range(0, angles.shape[1], LANES):
        near, low = times(load(angles, (0, k), LANES), load(angles, (1, k), LANES), pi, pi_low)
        far, far_low = two_sum(pi, -near)
        write_pairs(theta, first + k, near + low, far + (far_low + (pi_low - low)))


@threaded
@njit(parallel=True)
def _angle_blocks(theta: Vector, blocks: Shared) -> None:
    for _ in prange(blocks.threads):
        for first in blocks:
            _angle_block(first, theta)


@entry
def node_angles(theta: Vector, workers: int) -> None:
    """The arccosines of the nodes."""
    _angle_blocks(theta, _blocks(theta.size, workers))


@kernel
def _barycentric_block(first: int, v: Vector) -> None:
    """1 / P_n'(x_k), which is (-1)^k sin(theta_k) sqrt(w_k / 2)."""
    table, weights = nodes.fill_block(v.size, first, local(BLOCK_ROOM, BLOCK_ROOM), True)
    sines(table, 0, table)
    signs = load(_ALTERNATING, 0, LANES)
    for k in range(0, weights.size, LANES):
        near = signs * load(table, (0, k), LANES) * sqrt(load(weights, k, LANES))
        write_pairs(v, first + k, near, near if v.size & 1 else -near)


@threaded
@njit(parallel=True)
def _barycentric_blocks(v: Vector, blocks: Shared) -> None:
    for _ in prange(blocks.threads):
        for first in blocks:
            _barycentric_block(first, v)


@entry
def barycentric(v: Vector, workers: int) -> None:
    """The barycentric weights, scaled so that the largest, in the middle, has magnitude 1."""
    _barycentric_blocks(v, _blocks(v.size, workers))
    largest = 0.0
    for k in range(v.size):
        largest = max(largest, abs(v[k]))
    for k in range(v.size):
        v[k] /= largest
