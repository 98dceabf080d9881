"""legval and legmoments with a spin."""

import math

import numpy as np

from ..._methods import points as located
from ..._methods.direct.abscissae import Abscissae
from ..._methods.pairs import LANES, padded
from ..._methods.spin import poles
from ..._runtime import available_threads, kernel
from ..._runtime.any_array import AnyArray
from ..._runtime.kernels import optional_entry
from ..._runtime.memory import Indices, Matrix, Vector, clear, empty, view
from .. import costs, scattered
from ..lines import line_count
from ..request import Request, degree_power
from ..scattered import Sorted
from . import sums
from .sums import Job, Polar, Spin


@kernel
def _take(points: Matrix, indices: Indices) -> Matrix:
    """Those of the points, where one with no side gives NaN."""
    chosen = empty((4, padded(indices.size)))
    clear(chosen)
    for place in range(indices.size):
        for row in range(4):
            chosen[row, place] = points[row, indices[place]]
        chosen[3, place] *= 1.0 if chosen[2, place] else math.nan
    return chosen


@kernel
def _with_proxies(
    points: Matrix, count: int, spin: Spin, degrees: int
) -> tuple[Abscissae, Matrix, Indices]:
    """Each pole that has points gets a group of proxies, the far one first."""
    has_far = has_near = False
    for i in range(count):
        has_far, has_near = has_far or points[2, i] < 0, has_near or points[2, i] > 0
    proxies = empty((4, 2 * LANES if has_far and has_near else LANES))
    of_near = proxies.shape[1] - LANES
    poles.place_proxies(poles.zone(spin.b, degrees), -1.0, proxies, 0)
    if has_near:
        poles.place_proxies(poles.zone(spin.a, degrees), 1.0, proxies, of_near)
    weights, firsts = empty((count, LANES)), np.empty(count, np.int64)
    for i in range(count):
        order, firsts[i] = (spin.a, of_near) if points[2, i] > 0 else (spin.b, 0)
        poles.weigh(points[0, i], points[3, i], order, view(proxies, firsts[i], LANES), weights[i])
    return sums.prepared(proxies, spin, degrees, 1), weights, firsts


@optional_entry("spin")
def evaluate(
    source: AnyArray, target: AnyArray, request: Request, m: int, k: int, x: Vector, theta: bool
) -> None:
    spin, lines = sums.orders(m, k), line_count(source, request.axis)
    lengths = source.shape[request.axis], target.shape[request.axis]
    if lines == 0 or lengths[1] == 0:
        return
    degrees = lengths[1] if request.transpose else lengths[0]
    is_fast, cost = sums.choose(request, spin, degrees, x.size, lines)
    threads = available_threads(request.workers, lines * cost)

    points = empty((4, padded(x.size)))
    angles, sides, factors = view(points, 0, (2, points.shape[1])), points[2], empty(x.size)
    located.locate(x, theta, angles, sides, threads)
    near, far = poles.zone(spin.a, degrees), poles.zone(spin.b, degrees)
    for i in range(x.size):
        # For odd orders d is an odd function of theta.
        points[3, i] = located.sign_of_sine(x[i]) if theta and spin.a & 1 else 1.0
        is_tiny = angles[0, i] < (near if sides[i] > 0 else far)
        factors[i] = points[3, i] if is_fast and sides[i] and not is_tiny else 0.0
    indices = located.without_side(factors)
    chosen = _take(points, indices)
    if is_fast and indices.size > 2 * LANES and max(spin.a, spin.b) <= poles.HIGHEST_ORDER:
        polar = Polar(indices, *_with_proxies(chosen, indices.size, spin, degrees))
    else:
        polar = sums.without_proxies(indices, sums.prepared(chosen, spin, degrees, threads))
    count = x.size if is_fast else 0
    slots = np.empty(count, np.int64)
    gridded = Sorted(scattered.sort(angles, sides, degrees, slots), slots, factors)
    series = sums.series_for(spin, request, target, request.transpose)
    many = lines >= costs.FEWEST_FOR_A_MATRIX
    job = Job(spin, degree_power(request), series, is_fast and count > 0, gridded, polar, many)
    sums.run(source, target, request.axis, lengths, job, cost, threads)
