"""Memory and start-up, each measured in new processes."""

import tempfile

from .timing import in_new_process

MEMORY = """
import resource, sys, numpy as np, numbadlt as nd
transform, n = getattr(nd, sys.argv[1]), int(sys.argv[2])
def peak():
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return 1024 * int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
transform(np.ones(2**14))
data = np.ones(n)
before = peak()
transform(data)
print((peak() - before) / data.nbytes)
"""
START = """
import time, numba, numpy as np
marks = [time.perf_counter()]
import numbadlt as nd
for call in (
    lambda: None,
    lambda: nd.dlt(np.ones(2**17)),
    lambda: nd.dlt(np.ones((2, 2**17, 2), "c8"), axis=1),
    lambda: numba.njit(lambda c: nd.dlt(c))(np.ones(8)),
):
    call()
    marks.append(time.perf_counter())
print(*np.diff(marks))
"""


def memory(effort):
    """Peak memory beyond the input, in copies of it; the result is one of them."""
    for n in effort.pick([2**20, 2**24], [2**18]):
        names = effort.pick(["dlt", "idlt", "ndct", "leg2cheb"], ["dlt"])
        yield {"N": n} | {name: in_new_process(MEMORY, name, n)[0] for name in names}


def start(effort):
    """Seconds for each step in turn, after Numba's own import."""
    steps = "import", "first dlt", "another dtype and rank", "first @njit caller"
    with tempfile.TemporaryDirectory() as folder:
        for state in effort.pick(["empty", "warm"], ["as found"]):
            cache = effort.pick({"NUMBA_CACHE_DIR": folder}, {})
            yield {"cache": state} | dict(zip(steps, in_new_process(START, **cache), strict=True))
