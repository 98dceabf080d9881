"""The library's own use of Numba's pool."""

import pytest
from numba import njit

from numbadlt._runtime import threaded
from numbadlt._runtime.jit import callbacks

from ..manual import ROOT


def test_many_threads_give_the_same_bits_and_keep_the_users_count(run):
    run(
        """
        from functools import partial
        import numba, numpy as np, numbadlt as nd
        from tests.laws.test_same_bits import with_its_pranges

        numba.set_num_threads(7)
        c = np.random.default_rng(0).standard_normal(700_001)
        batch = c[1:].reshape(-1, 400)
        for transform in (nd.dlt, nd.idlt):
            cases = (c, "auto"), (c[:20_000], "taylor"), (c[:12_000], "direct"), (batch, "auto")
            for data, method in cases:
                serial = transform(data, method=method, workers=1)
                for workers in (3, 100):  # a default call may back off, as the cores are few
                    call = partial(transform, data, method=method, workers=workers)
                    shared, pranges = with_its_pranges(call)
                    assert pranges and np.array_equal(shared, serial), (method, workers)
        assert numba.get_num_threads() == 7
        """,
        PYTHONPATH=str(ROOT),
        NUMBA_NUM_THREADS="9",
    )


def test_workers_limits_the_threads_that_work(run):
    run(
        """
        import threading, numba, numpy as np, numbadlt as nd, pytest
        from numbadlt._runtime import available_threads, entry

        @entry
        def count(workers: int) -> int:
            return available_threads(workers, 1e9)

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
        import numba, numpy as np, pytest
        from numba import get_thread_id, njit, prange
        from numbadlt._runtime import Shared, entry, kernel, share, threaded
        from numbadlt._runtime.arrays.memory import Vector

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

        @threaded
        @njit(parallel=True)
        def sign_in(seen: Vector, entries: Shared) -> None:
            for _ in prange(entries.threads):
                seen[get_thread_id()] = 1
                for i in entries:
                    pass

        @entry
        def roll_call(seen: Vector) -> None:
            sign_in(seen, share(range(1000), 1e9, seen.size))

        roll_call(seen := np.zeros(3))
        assert seen.sum() == 3 or numba.threading_layer() == "tbb"  # which steals work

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


def test_branches_load_on_the_main_thread_before_a_batch_goes_parallel(run):
    run(
        """
        import threading, numpy as np, numbadlt as nd
        from numbadlt._runtime.jit import kernels, symbols

        loaders, load = set(), kernels.Kernel.load

        def noted(kernel):
            loaders.add(threading.current_thread().name)
            return load(kernel)

        kernels.Kernel.load = noted
        c, x = np.ones((64, 3000)), np.linspace(-1.01, 1.01, 3001)
        for function, arguments, options in (
            (nd.dlt, [c], {}),
            (nd.idlt, [c], {"spin": (12, 1)}),
            (nd.dlt, [c], {"method": "taylor", "orthonormal": True}),
            (nd.cheb2leg, [c], {}),
            (nd.legmoments, [x[1:], c, 3000], {}),
            (nd.legval, [x, c], {}),
            (nd.legvander, [x, 3000], {}),
            (nd.legvander, [x, 3000], {"derivative": 1}),
            (nd.legval, [x, c[:, :99]], {"orthonormal": True}),
            (nd.idlt, [c.T], {"axis": 0, "grid": "lobatto"}),
            (nd.dlt, [c[:, :900]], {"method": "direct"}),
            (nd.ndct, [np.ones((8, 40_000))], {}),
            (nd.dltn, [np.ones((999, 9, 9)), (1, 2)], {"grid": "radau"}),
            (nd.djt, [c, 0.3, 2.1], {}),
            (nd.jac2jac, [c, (0, 0), (1, 0.5)], {}),
        ):
            for kernel in kernels.ALL.values():  # as in a new process, but quicker
                kernel.code, symbols.symbol(kernel.name).value = None, 0
                if isinstance(kernel, kernels.Entry):
                    kernel.from_python = kernel._first_call
            function(*arguments, **options)
        assert kernels.ALL["numbadlt._engine.batching.lines._apply_to_blocks-parallel"].code
        assert loaders == {"MainThread"}
        """,
        NUMBA_THREADING_LAYER="workqueue",  # whose main thread takes no part in a loop
        NUMBA_NUM_THREADS="2",
    )


def test_a_threaded_loop_takes_no_other_option():
    with pytest.raises(TypeError, match="no other option"):
        threaded(njit(parallel=True, fastmath=True)(lambda x, entries: None))


def test_a_callback_that_could_not_even_save_its_error_blames_the_stack():
    with pytest.raises(RecursionError, match=r"too little stack.*precompile"):
        callbacks._SavedError()


def test_the_deepest_calls_fit_a_thread_of_128_kb(run):
    """That is musl's default. The calls load their kernels from the thread, too."""
    run("""
        import threading, numpy as np, numbadlt as nd
        x, rows = np.r_[np.linspace(-1, 1, 700), 1e-9, 1.0001], np.ones((5, 300), complex)
        calls = [
            lambda: nd.legmoments(x, rows[:, :1] * x, 300, derivative=2, method="multipole"),
            lambda: nd.legval(x, rows, derivative=2, method="multipole"),
            lambda: nd.legmoments(x / 2, rows[:, :1] * x, 3000, derivative=2, theta=True),
            lambda: nd.jacmoments(x / 2, rows[:, :1] * x, 3000, 2, 0.1, derivative=1),
            lambda: nd.legval(0.3, rows, derivative=2, theta=True),
            lambda: nd.idlt(rows, spin=(3, 1), method="direct"),
            lambda: nd.idlt(rows, grid="radau"),
            lambda: nd.idlt(np.ones(70_001), spin=(9, 2)),
            lambda: nd.djt(rows, 2, 0.1),
            lambda: nd.idlt(rows, method="taylor"),
        ]
        results = []
        threading.stack_size(128 << 10)
        thread = threading.Thread(target=lambda: results.extend(call() for call in calls))
        thread.start(), thread.join()
        assert threading.stack_size() == 128 << 10
        for result, call in zip(results, calls, strict=True):
            assert np.array_equal(result, call())
    """)
