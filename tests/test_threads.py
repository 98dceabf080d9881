"""The library's own use of Numba's pool: shared ranges, crews, and rests."""


def test_many_threads_give_the_same_bits_and_keep_the_users_count(run):
    run(
        """
        import numba, numpy as np, numbadlt as nd
        from numbadlt._runtime import linker
        numba.set_num_threads(7)
        c = np.random.default_rng(0).standard_normal(70_001)
        batch = c[1:].reshape(-1, 100)
        for transform in (nd.dlt, nd.idlt):
            cases = (c, "auto"), (c[:9000], "taylor"), (c[:3000], "direct"), (batch, "auto")
            for data, method in cases:
                serial = transform(data, method=method, workers=1)
                for workers in (None, 3, 100):
                    linker.table[linker.SCORE : linker.CREW] = [0] * 8  # no rest for the pool
                    assert np.array_equal(transform(data, method=method, workers=workers), serial)
        assert numba.get_num_threads() == 7
        """,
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


def test_a_crew_gives_the_same_bits_in_one_region_and_loads_on_the_main_thread(run):
    run(
        """
        import threading, numpy as np, numbadlt as nd
        from numbadlt._runtime import kernels, linker

        loaders = set()

        @linker.publish(linker.LOAD)
        def load(cell):
            loaders.add(threading.current_thread().name)
            return kernels.at_cell(cell).load().address

        rng = np.random.default_rng(0)
        c, x = rng.standard_normal(200_001), rng.uniform(-1, 1, 50_000)
        nd.dlt(c, workers=2)  # the first call learns the layer
        for function, arguments, options in (
            (nd.dlt, [c], {}),
            (nd.idlt, [c], {"grid": "lobatto"}),
            (nd.idlt, [c], {"spin": (2, 1)}),
            (nd.dlt, [c[:20_000]], {"method": "taylor"}),
            (nd.idlt, [c[:9000]], {"method": "direct"}),
            (nd.cheb2leg, [c], {}),
            (nd.legval, [x, c], {}),
            (nd.legval, [x, c[:500]], {"method": "direct"}),
        ):
            results = []
            for workers in (None, 3, 1):
                linker.table[linker.SCORE : linker.CREW] = [0] * 8  # no rest for the pool
                results.append(function(*arguments, workers=workers, **options))
            assert all(np.array_equal(result, results[-1]) for result in results)

        assert loaders == {"MainThread"}
        regions = {k.name for k in kernels.ALL if k.code and k.name.endswith(".parallel")}
        assert "numbadlt._runtime.crew._take_roles.parallel" in regions
        assert not [name for name in regions if "multipole" in name or "gridding.i" in name]
        """,
        NUMBA_THREADING_LAYER="workqueue",
        NUMBA_NUM_THREADS="5",
    )


def test_a_crew_shares_its_loops_and_outlives_a_failure(run):
    run(
        """
        import numpy as np, pytest
        from numba import njit, prange
        from numbadlt._runtime import Shared, available_threads, entry, kernel, share, threaded
        from numbadlt._runtime.crew import apply
        from numbadlt._runtime.linker import CREW, get_cell
        from numbadlt._runtime.memory import Matrix
        from numbadlt._runtime.operators import Operator

        @kernel
        def visit(x: Matrix, i: int) -> None:
            if x[0, i] < 0:
                raise MemoryError
            # Only another thread can end this wait. The atomic read makes it look at x again.
            while i == 0 and get_cell(CREW) and x[0, -1] == 0:
                pass
            x[0, i] += 1

        @threaded
        @njit(parallel=True)
        def visit_all(x: Matrix, entries: Shared) -> None:
            for _ in prange(entries.threads):
                for i in entries:
                    visit(x, i)

        @kernel
        def loops(x: Matrix, same: Matrix, count: int, threads: int) -> None:
            for _ in range(count * len(x)):
                visit_all(x, share(range(x.size), 1e9, threads))
            if len(x) and count == 0:
                raise MemoryError

        @entry
        def operate(x: Matrix, count: int, threads: int) -> None:
            available_threads(-1, 1e12)  # which learns the layer
            apply(Operator(loops, count), x, x, threads)

        for threads in (2, 3):
            for bad in (0, 500, 999):
                x = np.ones((1, 1000))
                x[0, bad] = -1
                pytest.raises(MemoryError, operate, x, 3, threads)
            pytest.raises(MemoryError, operate, x, 0, threads)  # outside a loop
            for count in (1, 2000):
                x = np.zeros((1, 1000))
                operate(x, count, threads)
                assert np.all(x == count)
        assert visit_all.parallel.code is None
        """,
        NUMBA_THREADING_LAYER="workqueue",
        NUMBA_NUM_THREADS="3",
    )


def test_the_pool_rests_for_longer_and_longer_while_loops_go_unshared(run):
    run(
        """
        from numbadlt._runtime import available_threads, entry
        from numbadlt._runtime.pool import note_loop

        @entry
        def calls_until_threads(shared: int, unshared: int) -> int:
            for loop in range(shared + unshared):
                note_loop(16, loop < shared)
            calls = 1
            while available_threads(-1, 5e6) == 1:
                calls += 1
            return calls

        assert [calls_until_threads(8, 2) for _ in range(20)] == [1] * 20  # a few do not matter
        assert calls_until_threads(99, 11) == 4  # 20 ms
        rests = [calls_until_threads(0, 6) for _ in range(9)]
        assert rests == [8, 16, 32, 64, 128, 256, 512, 512, 512]
        assert calls_until_threads(99, 0) == 1
        assert calls_until_threads(0, 11) == 4
        """,
        NUMBA_NUM_THREADS="2",
    )
