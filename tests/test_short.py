"""Short transforms: each kernel of the dense product, and the table that keeps its matrices."""

import sys

import numpy as np
import pytest
from numba import njit
from numpy.polynomial import legendre

import numbadlt as nd

from .cases import METHODS
from .reference import error, noise

LENGTHS = [*range(1, 42), 63, 64, 65, 127, 192, 193, 257, 400, 401, 640]


def options_of(name, n):
    yield {}
    yield {"transpose": True}
    if name != "ndct":
        yield {"orthonormal": True}
        yield {"orthonormal": True, "transpose": True}
    if "leg" not in name:
        yield {"n": n // 2 + 1}
        yield {"n": n + 3}


@pytest.mark.parametrize("name", METHODS)
def test_every_kernel_matches_the_direct_sum(name):
    """43 vectors leave a remainder for every block of rows and every strip of columns."""
    transform = getattr(nd, name)
    for n in LENGTHS:
        u = noise(43, n)
        for options in options_of(name, n):
            want = transform(u, method="direct", **options)
            results = {
                "rows": transform(u, **options),
                "one": np.array([transform(row, **options) for row in u]),
                "columns": transform(u.T.copy(), axis=0, **options).T,
                "strided": transform(np.asfortranarray(u), **options),
                "complex": transform(u * (2 + 1j), **options).imag,
                "one complex": np.array([transform(row * (1 + 2j), **options).real for row in u]),
            }
            for kernel, got in results.items():
                # The two recurrences round differently, and each walks as the root of n.
                assert error(got, want) < 3e-16 * np.sqrt(n + 400), (n, options, kernel)
            assert error(transform(u.astype("f4"), **options), want) < 1e-6, (n, options)
            singles = transform((u * (1 - 2j)).astype("c8"), **options)
            assert error(singles, want * (1 - 2j)) < 1e-6, (n, options)


@pytest.mark.parametrize("n", [2, 4, 5, 8, 9, 17])
def test_neighbours_in_the_lanes_stay_apart(n):
    for axis in (0, 1):
        u = np.ascontiguousarray(np.moveaxis(noise(50, n), 1, axis))
        want = np.moveaxis(nd.idlt(u, axis=axis), axis, 1)
        np.moveaxis(u, axis, 1)[::3, -1] = np.nan
        got = np.moveaxis(nd.idlt(u, axis=axis, out=u), axis, 1)
        assert np.isnan(got[::3]).all()
        assert np.array_equal(np.delete(got, np.s_[::3], 0), np.delete(want, np.s_[::3], 0))


@pytest.mark.parametrize(
    ("shape", "axes"),
    [
        ((70, 8, 8, 8), (1, 2, 3)),
        ((3, 4, 5, 6), (0, 2)),
        ((7, 3, 1), (0, 1)),
        ((2, 40, 41, 42), (1, 2, 3)),
        ((5, 450, 3), (0, 1, 2)),
    ],
)
def test_cells_match_vandermonde_matrices(shape, axes):
    c = want = noise(*shape)
    for axis in axes:
        matrix = legendre.legvander(legendre.leggauss(shape[axis])[0], shape[axis] - 1)
        want = np.moveaxis(np.tensordot(matrix, want, (1, axis)), 0, axis)
    assert error(nd.dltn(c, axes), want) < 1e-11
    assert error(nd.idltn(want, axes, out=want), c) < 1e-11


@njit
def in_a_loop(rows, n):
    out = np.empty((len(rows), n))
    for i in range(len(rows)):
        nd.dlt(rows[i], n, out=out[i])
    return out


@pytest.mark.parametrize("n", [3, 8, 12, 96, 400, 401])
def test_a_compiled_call_has_the_bits_of_pythons(n):
    c = noise(3, 2 * n // 3)
    assert np.array_equal(in_a_loop(c, n), [nd.dlt(row, n) for row in c])


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize("n", [700, 5000, 40_001])
def test_long_rows_have_the_bits_that_they_have_alone(name, n):
    transform, u = getattr(nd, name), noise(7, n)
    assert np.array_equal(transform(u), [transform(row) for row in u])


TABLE = """
import hashlib, os, threading, numpy as np, numbadlt as nd
from numbadlt._runtime import memo
c = np.random.default_rng(0).standard_normal(70_000)

def bits(lengths):
    digest = hashlib.sha256()
    for n in lengths:
        for transform in (nd.dlt, nd.idlt, nd.cheb2leg):
            digest.update(transform(c[:n]))
    return digest.hexdigest()
"""


def test_thousands_of_lengths_keep_to_the_cap_and_change_no_bit(run):
    sample = "print(bits([5, 100, 333, 384, 2000, 2999, 70_000]))\n"
    fill = """
def resident():
    status = "/proc/self/statm"
    return 4096 * int(open(status).read().split()[1]) if os.path.exists(status) else 0

bits([2, 1000])
before = resident()
bits([*range(3000, 2000, -1), *range(384, 0, -2), *range(385, 2001)])
assert 0.8 * memo.BYTES < memo.bytes_used() < memo.BYTES == 64_000_000
assert resident() - before < 80e6
"""
    assert run(TABLE + fill + sample).stdout == run(TABLE + sample).stdout


def test_set_up_that_the_table_has_no_room_for_outlives_its_use(run):
    """glibc overwrites what is freed."""
    source = """
if os.environ["FULL"]:
    memo._words[memo._FILL] = memo._END
digest, x = hashlib.sha256(), np.cos(c[:999])
for n, method in ((90, "auto"), (3000, "direct"), (3000, "multipole")):
    for options in ({}, {"grid": "radau"}, {"spin": (9, 0)}, {"spin": (9, 2)}):
        digest.update(nd.idlt(nd.dlt(c[:n], method=method, **options), method=method, **options))
    digest.update(nd.legval(x, c[:n], method=method, spin=(9, 2)))
print(digest.hexdigest())
"""
    assert (
        len({run(TABLE + source, FULL=full, MALLOC_PERTURB_="85").stdout for full in ("", "1")})
        == 1
    )


def test_another_tolerance_leaves_no_trace(run):
    """Tolerances of one grade share their tables."""
    last = "print(hashlib.sha256(nd.dlt(c[:3000], tol=1e-12)).hexdigest())"
    assert run(TABLE + "nd.dlt(c[:3000], tol=1e-7)\n" + last).stdout == run(TABLE + last).stdout


def test_a_full_table_has_spares_and_plans_to_fall_back_on(run):
    source = """
from concurrent.futures import ThreadPoolExecutor
from numba.core.runtime import rtsys
bits([2, 1000])
memo._words[memo._FILL] = memo._END

def allocations(n, **options):
    nd.idlt(np.ones((8, n)), **options)
    before = rtsys.get_allocation_stats().alloc
    nd.idlt(np.ones((8, n)), **options)
    return rtsys.get_allocation_stats().alloc - before

spare, planned = allocations(350, tol=0.1), allocations(500, plan=nd.plan(500))
assert spare == planned == allocations(500, tol=0.1) - 1
lengths = [[n] for n in range(100, 112)] * 40  # more than there are spares
assert list(ThreadPoolExecutor(6).map(bits, lengths)) == list(map(bits, lengths))
assert not memo._words[memo._LOCKS : memo._ARENA : 8].any()
"""
    run(TABLE + source, NUMBA_NRT_STATS="1")


def test_threads_that_race_for_a_length_store_it_once(run):
    race = """
bits([2, 1000])
results = [[] for _ in range(int(os.environ["THREADS"]))]
lengths = [*range(150, 190), *range(5000, 5020)]

def work(mine):
    for n in lengths:
        start.wait()
        mine.append(bits([n]))

threads = [threading.Thread(target=work, args=(mine,)) for mine in results]
start = threading.Barrier(len(threads))
[thread.start() for thread in threads], [thread.join() for thread in threads]
assert all(mine == results[0] for mine in results)
print(results[0], memo.bytes_used())
"""
    assert run(TABLE + race, THREADS="8").stdout == run(TABLE + race, THREADS="1").stdout


@pytest.mark.skipif(sys.platform != "linux", reason="forking with threads is only safe on Linux")
def test_a_child_takes_over_what_another_thread_was_building(run):
    source = """
want = bits([60])
states = memo._words[1 : memo._FILL : 2]
states[states > 0] = memo._CLAIMED  # as if each were half built
used = memo.bytes_used()
assert bits([60]) == want and memo.bytes_used() == used
if not os.fork():
    os._exit(not (bits([60]) == want and memo.bytes_used() == 2 * used))
assert os.wait()[1] == 0 and memo.bytes_used() == used
"""
    run(TABLE + source)
