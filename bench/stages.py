"""The default method, stage by stage."""

from functools import partial

import numba
import numpy as np

from numbadlt._algorithms import circle, gridding, multipole, nodes
from tests.reference import noise

from .timing import thread_counts

TOL = 2.0**-52


@numba.njit
def _nodes(n, angles, weights, threads):
    nodes.gauss_rule(n, angles, weights, threads)


@numba.njit
def _multipole(source, target, transposed, threads):
    multipole.convert(source, target, 0, transposed, TOL, threads)


@numba.njit
def _fft(series, room, transposed, threads):
    rows, columns = circle.shape(2 * series.size, False)
    circle.apply(series, room[: rows * columns].reshape(rows, columns), False, transposed, threads)


@numba.njit
def _gridding(source, target, angles, transposed, threads):
    gridding.evaluate(source, target, angles, transposed, TOL, threads)


def stages(effort):
    """Nanoseconds a point on one thread, and the serial share that Amdahl's law infers on all."""
    most = thread_counts()[-1]
    for n in effort.pick([2**16, 2**20], [2**12]):
        source, target, zeros = noise(n), np.empty(n), np.zeros(3 * n)
        angles, weights = np.empty((2, n // 2)), np.empty(n // 2)
        for name, transposed in (("dlt", False), ("idlt", True)):
            calls = {
                "nodes": partial(_nodes, n, angles, weights if transposed else weights[:0]),
                "multipole": partial(_multipole, source, target, transposed),
                "gridding": partial(_gridding, source, target, angles, transposed),
                "of which the FFT": partial(_fft, np.zeros(n), zeros, transposed),
            }
            runs = {
                (stage, k): partial(call, k) for stage, call in calls.items() for k in {1, most}
            }
            times = effort.best_times(runs, 4)
            for stage in calls:
                row = {"transform": name, "N": n, "stage": stage, "ns": 1e9 * times[stage, 1] / n}
                if most > 1:
                    row["serial share"] = (most * times[stage, most] / times[stage, 1] - 1) / (
                        most - 1
                    )
                yield row
