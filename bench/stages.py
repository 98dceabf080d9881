"""The default method, stage by stage."""

from functools import partial

import numpy as np

from numbadlt._methods.connection.entrywise import Conversion
from numbadlt._methods.fourier import four_step
from numbadlt._methods.gauss import nodes
from numbadlt._methods.gridding import interpolation
from numbadlt._methods.multipole import passes
from numbadlt._runtime import entry
from numbadlt._runtime.memory import Matrix, Vector, view
from tests.reference import noise

from .timing import thread_counts

TOL = 2.0**-52


@entry
def _nodes(n: int, angles: Matrix, weights: Vector, weighted: bool, threads: int) -> None:
    nodes.gauss_rule(n, angles, weights, weighted, threads)


@entry
def _multipole(source: Vector, target: Vector, transposed: bool, threads: int) -> None:
    passes.convert(Conversion(source, target, 0, transposed), TOL, threads)


@entry
def _fft(series: Vector, room: Vector, transposed: bool, threads: int) -> None:
    grid = view(room, 0, four_step.shape(2 * series.size, False))
    four_step.apply(series, grid, False, transposed, threads)


@entry
def _gridding(
    source: Vector, target: Vector, angles: Matrix, transposed: bool, threads: int
) -> None:
    interpolation.evaluate(source, target, angles, transposed, TOL, threads)


def stages(effort):
    """Nanoseconds a point on one thread, and the serial share that Amdahl's law infers on all."""
    most = thread_counts()[-1]
    for n in effort.pick([2**16, 2**20], [2**12]):
        source, target, zeros = noise(n), np.empty(n), np.zeros(3 * n)
        angles, weights = np.empty((2, n // 2)), np.empty(n // 2)
        for name, transposed in (("dlt", False), ("idlt", True)):
            calls = {
                "nodes": partial(_nodes, n, angles, weights, transposed),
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
