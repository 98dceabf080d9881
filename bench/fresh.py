"""Long transforms as a user's process gets them: each in a new one, with medians for times."""

import platform
import sys

import numpy as np

from tests.cases import METHODS

from .timing import in_new_process

_ONE = {"workers": 1}
REPEAT = """
import ast, sys, time, numpy as np, scipy.fft, numbadlt as nd
name, n, near, options, seconds = ast.literal_eval(sys.argv[1])
transform, rng = getattr(nd, name), np.random.default_rng(0)

def times(function, data, **options):
    taken = []
    while sum(taken) < seconds or len(taken) < 4:
        start = time.perf_counter()
        function(data, **options)
        taken.append(time.perf_counter() - start)
    return taken[0], np.median(taken[1:])

transform(np.ones(700), **options)  # loads the kernels
print(*times(transform, rng.standard_normal(n), **options))
print(times(scipy.fft.dct, rng.standard_normal(near), type=3)[1])
"""


def _in_turns(effort, n, near, cases):
    """For each case, the first call, a repeated call and a DCT of length `near`.

    A case is a function's name, its options and an environment. The least of a few rounds counts.
    """
    rounds = {label: [] for label in cases}
    for _ in range(effort.pick(3 if n < 2**23 else 2, 1)):
        for label, (name, options, environment) in cases.items():
            arguments = name, n, near, options, effort.pick(0.2, 0)
            rounds[label].append(in_new_process(REPEAT, arguments, **environment))
    return {label: np.min(found, axis=0) for label, found in rounds.items()}


def headline(effort):
    """The default method on one thread, in DCTs of a fast length near N."""
    lengths = [(2**12,) * 2, (2**16,) * 2, (1_000_003, 2**20), (2**20,) * 2, (10**7,) * 2]
    for n, near in effort.pick(lengths, lengths[:1]):
        cases = {name: (name, _ONE, {}) for name in effort.pick(METHODS, ["dlt"])}
        cases["dlt, tol 1e-6"] = "dlt", _ONE | {"tol": 1e-6}, {}
        found = _in_turns(effort, n, near, cases)
        firsts, repeats, units = zip(*found.values(), strict=True)
        row = {"N": n, "DCT, ms": 1e3 * min(units), "first dlt": firsts[0] / min(units)}
        yield row | {name: time / min(units) for name, time in zip(found, repeats, strict=True)}


def _over_one_thread(effort, n, cases):
    found = _in_turns(effort, n, 1, cases | {"one": ("dlt", _ONE, {})})
    return {"N": n} | {label: found[label][1] / found["one"][1] for label in cases}


def layers(effort):
    """dlt with the default threads, over its time on one."""
    names = ("omp", "workqueue") if sys.platform == "linux" else ("workqueue",)
    cases = {layer: ("dlt", {}, {"NUMBA_THREADING_LAYER": layer}) for layer in names}
    for n in effort.pick([2**p for p in (13, 14, 16, 17, 18, 20)], [2**14]):
        yield _over_one_thread(effort, n, cases)


def targets(effort):
    """dlt on one thread when Numba compiles for an older x86 CPU, over its time for this one."""
    older = {"haswell": "+avx2,+fma", "ivybridge": "", "generic": ""}
    cases = {
        name: ("dlt", _ONE, {"NUMBA_CPU_NAME": name, "NUMBA_CPU_FEATURES": features})
        for name, features in older.items()
        if platform.machine() in ("x86_64", "AMD64") and not effort.quick  # each compiles anew
    }
    for n in effort.pick([2**8, 2**12, 2**16, 2**20], [2**12]):
        yield _over_one_thread(effort, n, cases)
