"""Timing in turns, so that a slow spell of the machine falls on every side of a ratio."""

import contextlib
import math
import os
import subprocess
import sys
import time
from functools import partial

import numba
import numpy as np
import scipy.fft

from tests.reference import noise


class Effort:
    """How far an experiment goes. A quick run shows that it works, and its times mean nothing."""

    def __init__(self, quick):
        self.quick = quick

    def pick(self, full, quick):
        return quick if self.quick else full

    def best_times(self, calls, seconds=1.0):
        """The least time of each of the named calls."""
        best = dict.fromkeys(calls, math.inf)
        for call in calls.values():
            call()  # compiles
        rounds, end = 0, time.perf_counter() + self.pick(seconds, 0)
        while rounds < self.pick(3, 1) or time.perf_counter() < end:
            rounds += 1
            for name, call in calls.items():
                for _ in range(2 if best[name] < 0.05 else 1):  # the second finds the caches warm
                    start = time.perf_counter()
                    call()
                    best[name] = min(best[name], time.perf_counter() - start)
        return best


def spread(values):
    """The median, the least and the most."""
    return [float(statistic(values)) for statistic in (np.median, np.min, np.max)]


def yardstick(n):
    """One single-threaded SciPy DCT."""
    return partial(scipy.fft.dct, noise(n), 3)


def serial(function, *shape, **options):
    return partial(function, noise(*shape), workers=1, **options)


def thread_counts():
    return range(1, numba.config.NUMBA_NUM_THREADS + 1)


@contextlib.contextmanager
def thread_count(count):
    before = numba.get_num_threads()
    numba.set_num_threads(count)
    try:
        yield
    finally:
        numba.set_num_threads(before)


def in_new_process(source, *arguments, **environment):
    """The numbers that a script prints."""
    command = [sys.executable, "-c", source, *map(str, arguments)]
    return list(map(float, subprocess.check_output(command, env=os.environ | environment).split()))
