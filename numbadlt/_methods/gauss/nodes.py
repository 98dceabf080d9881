"""Gauss-Legendre nodes and weights in O(n).

With rho = n + 1/2, node k lies at theta_k = (k + 3/4) pi / rho + delta_k. The small shift delta_k
is computed on its own, so that the sum is good to far more than a double holds.

Small n take Newton's method. Otherwise we use Bogaert's expansion (SISC 36, 2014) about
alpha = j_k / rho, where j_k is a zero of J_0:

    theta = alpha (1 + sum_m F_m(alpha^2) / rho^(2m)),   weight = sin(theta) dtheta/dk.

Each F_m is a power series, so for a given n the whole sum is one polynomial in alpha^2. Away
from the ends it collapses further. With phi = (k + 3/4) pi / rho and t = cot(phi):

    delta = t / (8 rho^2) - (33 t + 31 t^3) / (384 rho^4),
    weight = (pi / rho) sin(phi) (1 - 1 / (8 rho^2) + (33 + 84 t^2 + 56 t^4) / (384 rho^4)).
"""

import math

import numpy as np
from numba import njit, prange

from ..._runtime import Shared, inline, kernel, share, threaded
from ..._runtime.memory import Matrix, Vector, copy, local, view
from ..._runtime.packs import Pack, fma, full, fused, load, minimum, ramp, store
from ..angles import gaps_to_one, phases, progression, sines, two_sum
from ..constants import BESSEL_ZEROS, NODE_SERIES
from ..pairs import LANES, pair_count

NANOSECONDS_A_PAIR = 2.5
_NEWTON_BELOW = 20
_SERIES = np.array(NODE_SERIES)
_TERMS = _SERIES.shape[1]
_ZEROS = np.array(BESSEL_ZEROS)
_TABULATED = _ZEROS.shape[1]
_INTERIOR_FROM = 512  # where the first term left out moves rho theta by 2e-17
BLOCK = 512  # pairs at a time
BLOCK_ROOM = 3 * BLOCK


@inline
def _shift(angles: Matrix, k: int, delta: Pack) -> None:
    """Move the angles from k on by delta. The padding is held to pi/2."""
    high, low = two_sum(
        load(angles, (0, k), LANES), fma(delta, 1 / math.pi, load(angles, (1, k), LANES))
    )
    store(angles, (0, k), minimum(high, 0.5))
    store(angles, (1, k), low)


@kernel
def _newton(n: int, angles: Matrix, weights: Vector) -> None:
    """Newton's method in theta. The `recurrence` ends with sin(theta) dP/dtheta = n u P + d."""
    work = local((2, LANES), 32)
    progression(3, 4, 4 * n + 2, angles)
    for k in range(LANES):
        angles[0, k] = phase = angles[0, min(k, (n - 1) >> 1)]  # pad with the last root
        work[0, k] = 1.0 / (8.0 * (n + 0.5) * (n + 0.5) * math.tan(math.pi * phase))
    step = load(work, (0, 0), LANES)
    for _ in range(3):  # the guess has three digits, and each step triples them
        _shift(angles, 0, step)
        gaps_to_one(angles, 0, work)
        u = load(work, (0, 0), LANES) + load(work, (1, 0), LANES)
        # The last digit of a node rests on these roundings, so they are fused on every CPU.
        p, d = full(1.0, LANES), full(0.0, LANES)
        for degree in range(n):
            odd = 2 * degree + 1
            d = fused(fma(load(work, (0, 0), LANES), odd, load(work, (1, 0), LANES) * odd), p, d)
            p = fused(1.0 / (degree + 1), d, p)
        sines(angles, 0, work)
        sine = load(work, (0, 0), LANES)
        slope = fma(u * n, p, d) / sine
        step = -p / slope
        step = fma(step * step, (u + 1.0) / (sine * 2.0), step)  # P'' = -cot(theta) P' at a root
        store(weights, 0, 2.0 / (slope * slope))


@inline
def _bessel_zeros(k: int, beta: Pack) -> tuple[Pack, Pack]:
    """j_k - beta, and its derivative in beta = (k + 3/4) pi: a table, then McMahon's expansion."""
    if k < _TABULATED:
        return load(_ZEROS, (0, k), LANES), load(_ZEROS, (1, k), LANES)
    reciprocal = 1.0 / beta
    t = reciprocal * reciprocal
    offset = fma(fma(fma(t, -6277237 / 3440640, 3779 / 15360), t, -31 / 384), t, 1 / 8)
    slope = fma(fma(fma(t, 6277237 / 491520, -3779 / 3072), t, 31 / 128), t, -1 / 8)
    return offset * reciprocal, slope * t


@kernel
def _expansion(n: int, first: int, angles: Matrix, weights: Vector, weighted: bool) -> None:
    rho = n + 0.5
    series = local(_TERMS, 32)
    collapsed = full(0.0, _TERMS)
    for m in range(_SERIES.shape[0] - 1, -1, -1):
        collapsed = (collapsed + load(_SERIES, (m, 0), _TERMS)) * (1.0 / (rho * rho))
    store(series, 0, collapsed)
    # Term j moves rho theta by less than (alpha / pi)^2j / (8 rho): stop at 2^-57.
    reach = min(0.5, (first + angles.shape[1]) / rho)
    terms = min(_TERMS, 1 + int(math.log(2.0**-54 * rho) / math.log(reach * reach)))

    progression(4 * first + 3, 4, 4 * n + 2, angles)
    for k in range(0, angles.shape[1], LANES):
        beta = minimum(ramp(first + k + 0.75, LANES), 0.5 * rho) * math.pi
        offset, offset_slope = _bessel_zeros(first + k, beta)
        alpha = (beta + offset) * (1.0 / rho)
        square = alpha * alpha
        excess = derivative = full(0.0, LANES)
        for j in range(terms - 1, -1, -1):
            if weighted:
                derivative = fma(derivative, square, excess)
            excess = fma(excess, square, series[j])
        _shift(angles, k, fma(alpha, excess, offset * (1.0 / rho)))
        if weighted:
            slope = fma(derivative, square * 2.0, excess)  # dtheta/dalpha - 1
            store(weights, k, fma(slope, offset_slope, slope + offset_slope))
    if weighted:  # which so far hold (rho / pi) dtheta/dk - 1
        work = local(angles.shape, 1024)
        sines(angles, 0, work)
        for k in range(0, weights.size, LANES):
            sine, low = load(work, (0, k), LANES), load(work, (1, k), LANES)
            store(weights, k, (sine + fma(sine, load(weights, k, LANES), low)) * (math.pi / rho))


@kernel
def _interior(n: int, first: int, angles: Matrix, weights: Vector, weighted: bool) -> None:
    rho = n + 0.5
    trig = local(angles.shape, 1024)
    e = 1.0 / (rho * rho)
    progression(4 * first + 3, 4, 4 * n + 2, angles)
    phases(4 * first + 3, 4, 4 * n + 2, trig)
    for k in range(0, angles.shape[1], LANES):
        sine = load(trig, (1, k), LANES)
        t = load(trig, (0, k), LANES) / sine
        square = t * t
        _shift(angles, k, t * fma(square, -31 / 384 * e * e, e / 8 - 33 / 384 * e * e))
        if weighted:
            fourth = fma(fma(square, 56 / 384, 84 / 384), square, 33 / 384)
            excess = fma(fourth, e * e, -e / 8)
            store(weights, k, fma(sine, excess, sine) * (math.pi / rho))


@kernel
def fill_block(n: int, first: int, room: Vector, weighted: bool) -> tuple[Matrix, Vector]:
    """The angles of the block of pairs from `first` on and, if `weighted`, their weights.

    Both lie in `room`, which holds BLOCK_ROOM numbers.
    """
    count = min(BLOCK, pair_count(n) - first)
    angles = view(room, 0, (2, count))
    weights = view(room, 2 * count, count)
    if n < _NEWTON_BELOW:
        _newton(n, angles, weights)
    elif first < _INTERIOR_FROM:
        _expansion(n, first, angles, weights, weighted)
    else:
        _interior(n, first, angles, weights, weighted)
    middle = (n >> 1) - first
    if n & 1 and 0 <= middle < count:
        angles[0, middle], angles[1, middle] = 0.5, 0.0
    return angles, weights


@inline
def blocks_of(n: int) -> range:
    """The first pair of each block."""
    return range(0, pair_count(n), BLOCK)


@kernel
def _store_block(n: int, first: int, angles: Matrix, weights: Vector) -> None:
    new_angles, new_weights = fill_block(n, first, local(BLOCK_ROOM, BLOCK_ROOM), True)
    count = new_weights.size
    for row in range(2):
        copy(new_angles[row], view(angles[row], first, count))
    copy(new_weights, view(weights, first, count))


@threaded
@njit(parallel=True)
def _store_blocks(n: int, angles: Matrix, weights: Vector, blocks: Shared) -> None:
    for _ in prange(blocks.threads):
        for first in blocks:
            _store_block(n, first, angles, weights)


@kernel
def gauss_rule(n: int, angles: Matrix, weights: Vector, threads: int) -> None:
    """The angles of all the n-point rule's pairs and their weights."""
    blocks = share(blocks_of(n), NANOSECONDS_A_PAIR * pair_count(n), threads)
    _store_blocks(n, angles, weights, blocks)
