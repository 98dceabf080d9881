"""Inside other people's programs: threads, pranges, forks and cached callers."""

import platform
import subprocess
import sys

import pytest

import numbadlt as nd

from .reference import noise

PRELUDE = """
import multiprocessing, os, threading, numba, numpy as np
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from numba import njit, prange
c = np.random.default_rng(0).standard_normal((4, 2**15))

def there_and_back(row):
    import numbadlt as nd
    return nd.idlt(nd.dlt(row))

def workers(start):
    return ProcessPoolExecutor(2, mp_context=multiprocessing.get_context(start))

@njit(parallel=True)
def own_loop(row):
    return row + 0.0
"""
USES = {
    "a cached prange": """
import numbadlt as nd
@njit(parallel=True, cache=True, fastmath=True)
def solver(c, plan):
    out = np.empty_like(c)
    for i in prange(len(c)):
        nd.idlt(nd.dlt(c[i]), plan=plan, out=out[i])
    return out
def main():
    return solver(c, nd.plan(c.shape[1]))
""",
    "a cached caller of a cached caller": """
import numbadlt as nd
@njit(cache=True)
def inner(c):
    return nd.dlt(c)
@njit(cache=True)
def outer(c):
    return inner(c)
def main():
    if not os.path.exists("inner is cached"):
        open("inner is cached", "w").close()
        return nd.idlt(inner(c))
    return nd.idlt(outer(c))
""",
    "threads beside the main one": """
def main():
    others = ThreadPoolExecutor(4).map(there_and_back, list(c) * 20)
    for _ in range(20):
        back = there_and_back(c)
    assert np.array_equal(list(others)[-4:], back)
    return back
""",
    "fork after use": """
def main():
    there_and_back(c)
    return list(workers("fork").map(there_and_back, c))
""",
    "fork after a short transform, then a prange": """
def work(row):
    return own_loop(there_and_back(row))
def main():
    there_and_back(c[0, :50])
    return list(workers("fork").map(work, c))
""",
    "import only after the fork": """
def main():
    own_loop(c)
    return list(workers("fork").map(there_and_back, c))
""",
    "spawn": """
def main():
    return list(workers("spawn").map(there_and_back, c))
""",
}
CHECK = "if __name__ == '__main__':\n    assert np.abs(np.array(main()) - c).max() < 1e-12"


@pytest.fixture(scope="module", params=["workqueue", "omp", "tbb"])
def layer(request):
    probe = (
        f"import numba; numba.config.THREADING_LAYER = '{request.param}'; numba.get_num_threads()"
    )
    if subprocess.run([sys.executable, "-c", probe], capture_output=True).returncode:
        pytest.skip(f"the {request.param} layer does not load here")
    nd.idlt(nd.dlt(noise(2**15)))  # so that the scripts find the kernels in the cache
    return request.param


@pytest.mark.parametrize("use", USES)
def test_survives(run, layer, use):
    if "fork" in use and sys.platform != "linux":
        pytest.skip("forking with threads is only safe on Linux")
    for _ in range(1 + use.count("cached")):
        run(PRELUDE + USES[use] + CHECK, NUMBA_THREADING_LAYER=layer)


def test_an_error_in_a_prange_is_never_silent(run, layer):
    done = run(
        """
        import numpy as np, numbadlt as nd
        from numba import njit, prange

        @njit(parallel=True)
        def solver(c, out, tol):
            for i in prange(2):
                nd.dlt(c[i], tol=tol[i], out=out[i])

        for in_place in (False, True):
            c = np.ones((2, 5))
            out = c if in_place else np.ones((2, 5))
            try:
                solver(c, out, np.array([0.1, 7.0]))
            except (ValueError, SystemError):  # this iteration ran on the caller's own thread
                print("raised")
            else:
                assert np.all(out[1] == 1) if in_place else np.isnan(out[1]).all()
        """,
        NUMBA_THREADING_LAYER=layer,
        NUMBA_NUM_THREADS="2",
    )
    assert done.stdout.count("raised") + done.stderr.count("tol must be") == 2


def test_many_threads_give_the_same_bits_and_keep_the_users_count(run):
    run(
        """
        import numba, numpy as np, numbadlt as nd
        numba.set_num_threads(7)
        c = np.random.default_rng(0).standard_normal(70_001)
        batch = c[1:].reshape(-1, 100)
        for transform in (nd.dlt, nd.idlt):
            cases = (c, "auto"), (c[:9000], "taylor"), (c[:3000], "direct"), (batch, "auto")
            for data, method in cases:
                serial = transform(data, method=method, workers=1)
                for workers in (None, 3, 100):
                    assert np.array_equal(transform(data, method=method, workers=workers), serial)
        assert numba.get_num_threads() == 7
        """,
        NUMBA_NUM_THREADS="9",
    )


def test_workers_limits_the_threads_that_work(run):
    run(
        """
        import threading, numba, numpy as np, numbadlt as nd, pytest
        from numbadlt._runtime import entry, threads

        @entry
        def count(workers: int) -> int:
            return threads.available_threads(workers, 1e9)

        nd.dlt(np.ones(2**16), workers=1)
        pytest.raises(ValueError, numba.threading_layer)  # the pool has not started
        assert [count(workers) for workers in (-1, 1, 3, 99)] == [5, 1, 3, 5]
        numba.set_num_threads(2)
        assert count(-1) == count(3) == 2
        seen = []
        other = threading.Thread(target=lambda: seen.append(count(-1)))
        other.start(), other.join()
        assert seen == [1]
        """,
        NUMBA_NUM_THREADS="5",
    )


def test_a_shared_range_is_walked_once_and_a_failed_thread_is_noticed(run, layer):
    run(
        """
        import numpy as np, pytest
        from numba import njit, prange
        from numbadlt._runtime import Shared, entry, kernel, share, threaded
        from numbadlt._runtime.memory import Vector

        @kernel
        def visit(x: Vector, i: int) -> None:
            if x[i] < 0:
                raise MemoryError
            x[i] += 1

        @threaded
        @njit(parallel=True)
        def visit_all(x: Vector, entries: Shared) -> None:
            for _ in prange(entries.threads):
                for i in entries:
                    visit(x, i)

        @entry
        def walk(x: Vector, start: int, step: int, threads: int) -> None:
            visit_all(x, share(range(start, x.size, step), 1e9, threads))

        for threads in (1, 2, 3, 7):
            for size, start, step in ((0, 0, 1), (1, 0, 1), (5, 9, 2), (1000, 0, 1), (999, 3, 7)):
                x, want = np.zeros(size), np.zeros(size)
                walk(x, start, step, threads)
                want[start::step] = 1
                assert np.array_equal(x, want)
            for bad in (0, 500, 999):
                with pytest.raises(MemoryError):
                    walk(-np.eye(1, 1000, bad)[0], 0, 1, threads)
        """,
        NUMBA_THREADING_LAYER=layer,
        NUMBA_NUM_THREADS="3",
    )


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="counts on glibc's allocator")
@pytest.mark.parametrize("n", [2**16, 300_007, 2**20])
def test_repeated_long_calls_take_no_new_pages(run, n):
    run(
        f"""
        import resource, numpy as np, numbadlt as nd
        c = np.ones({n})

        def faults():
            before = resource.getrusage(resource.RUSAGE_SELF).ru_minflt
            nd.dlt(c, workers=1)
            nd.idlt(c, workers=1)
            return resource.getrusage(resource.RUSAGE_SELF).ru_minflt - before

        assert sum([faults() for _ in range(8)][4:]) < 100
        """
    )


def test_kernels_release_the_gil(run):
    """With switching off, the main thread can only run before the end if the kernel lets go."""
    run(
        """
        import sys, threading, numpy as np, numbadlt as nd
        c, out = np.ones(30_000), np.full(30_000, np.nan)
        nd.dlt(c[:50], method="direct")
        sys.setswitchinterval(1000)
        worker = threading.Thread(target=lambda: nd.dlt(c, method="direct", out=out))
        worker.start()
        assert worker.is_alive()
        worker.join()
        assert np.isfinite(out).all()
        """
    )
