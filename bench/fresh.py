"""Long transforms as a user's process gets them: each in a new one, with medians for times."""

import sys

from tests.cases import METHODS

from .timing import in_new_process

REPEAT = """
import ast, sys, time, numpy as np, scipy.fft, numbadlt as nd
name, n, near, dtype, options, seconds = ast.literal_eval(sys.argv[1])
transform, rng = getattr(nd, name), np.random.default_rng(0)

def times(function, data, **options):
    taken = []
    while sum(taken) < seconds or len(taken) < 4:
        start = time.perf_counter()
        function(data, **options)
        taken.append(time.perf_counter() - start)
    return taken[0], np.median(taken[1:])

transform(np.ones(700, dtype), **options)  # loads the kernels
print(*times(transform, rng.standard_normal(n, dtype), **options))
print(times(scipy.fft.dct, rng.standard_normal(near), type=3)[1])
"""


def _times(effort, name, n, near, dtype="f8", layer="default", **options):
    """The first call, a repeated call and a DCT of length `near`: the least of a few processes."""
    arguments = name, n, near, dtype, options, effort.pick(0.25, 0)
    runs = effort.pick(2 if n < 2**23 else 1, 1)
    found = [in_new_process(REPEAT, arguments, NUMBA_THREADING_LAYER=layer) for _ in range(runs)]
    return map(min, zip(*found, strict=True))


def headline(effort):
    """The default method on one thread, in DCTs of a fast length near N."""
    lengths = [(2**12,) * 2, (2**16,) * 2, (1_000_003, 2**20), (2**20,) * 2, (10**7,) * 2]
    for n, near in effort.pick(lengths, lengths[:1]):
        found = {
            name: _times(effort, name, n, near, workers=1) for name in effort.pick(METHODS, ["dlt"])
        }
        found["dlt, tol 1e-6"] = _times(effort, "dlt", n, near, workers=1, tol=1e-6)
        firsts, repeats, units = zip(*found.values(), strict=True)
        row = {"N": n, "DCT, ms": 1e3 * min(units), "first dlt": firsts[0] / min(units)}
        yield row | {name: time / min(units) for name, time in zip(found, repeats, strict=True)}


def layers(effort):
    """dlt with the default threads, over its time on one."""
    for n in effort.pick([2**p for p in (13, 14, 16, 17, 18, 20)], [2**14]):
        _, one, _ = _times(effort, "dlt", n, 1, workers=1)
        row = {"N": n}
        for layer in ("omp", "workqueue") if sys.platform == "linux" else ("workqueue",):
            _, several, _ = _times(effort, "dlt", n, 1, layer=layer)
            row[layer] = several / one
        yield row
