"""After `precompile`, no call compiles a kernel or reads a file."""

import inspect
import pickle
import re

import pytest

import numbadlt as nd

from ..functions import NUMERICAL
from ..manual import ROOT
from .test_loading import CALLS

PRELUDE = f"""
import sys
sys.path.append({str(ROOT)!r})
import numba, numpy as np, pytest, numbadlt as nd
from numba.core import event
from numbadlt._runtime.jit import kernels, symbols

def loaded():
    return {{name for name, kernel in kernels.ALL.items() if kernel.code}}
"""


def test_no_call_compiles_or_opens_a_file(run):
    source = """
import dask.array as da
lazy = da.ones((4, 9), chunks=(2, 9))
lazy.map_blocks(np.sin).compute(scheduler="sync")  # Dask imports some of its own modules late
nd.precompile(nd.dlt, nd.idlt)
before, opened = loaded(), []
sys.addaudithook(lambda name, arguments: name == "open" and opened.append(arguments[0]))
with event.install_recorder("numba:compile") as compiles:
    for shape in 2, 401, 70_000, (9, 33), (500, 300):
        for dtype in "dFi":
            for options in {}, {"grid": "radau"}, {"spin": (1, -1)}, {"method": "taylor"}:
                nd.idlt(nd.dlt(np.ones(shape, dtype), **options), **options)
    nd.dlt([1, 2], n=5), nd.dlt(lazy).compute(scheduler="sync")
assert (loaded() - before, compiles.buffer, opened) == (set(), [], [])
assert not [name for name in before if "jacobi.quadrature" in name]
"""
    run(PRELUDE + source)


# Each function is precompiled alone, and then makes all its calls from the two tables of calls.
EACH_ALONE = """
from tests.functions import LINEAR, NONLINEAR, OTHERS, TABLES

def make_calls(name, n):
    x, c = np.linspace(-1, 1, n), np.cos(np.arange(n) ** 2.0)
    # The later calls of a Jacobi transform have exponents that are too large for the longest n.
    count = 1 if n > 5000 and name in ("djt", "idjt", "jac2jac") else None
    for call in (LINEAR | NONLINEAR).get(name, [])[:count]:
        call(c, 0, x, c), call(np.array([c, 1j * c]).T, 0, x, c[:, None])
    for call in (TABLES | OTHERS).get(name, ()):
        if name != "plan":  # whose call also makes a transform
            call(min(n, 700), x[:99])
    rows, x = np.ones((9, n), complex), np.linspace(-1.001, 1.001, 999)
    for call in CALLS:
        if call.startswith(f"nd.{name}(") and (n <= 5000 or "direct" not in call):
            eval(call)

late = {}
for name in NAMES:
    for kernel in kernels.ALL.values():  # as in a new process, but quicker
        kernel.code, symbols.symbol(kernel.name).value = None, 0
        if isinstance(kernel, kernels.Entry):
            kernel.from_python = kernel._first_call
    nd.precompile(getattr(nd, name))
    ready = loaded()
    for n in 3, 100, 250, 700, 5000, 40_000:
        make_calls(name, n)
    if loaded() != ready:
        late[name] = loaded() - ready
assert not late, late
"""


@pytest.mark.slow
def test_each_function_alone_is_ready_for_every_call(run):
    assert {re.match(r"nd\.(\w+)", call)[1] for call in CALLS} <= NUMERICAL
    run(f"{PRELUDE}\nNAMES, CALLS = {sorted(NUMERICAL)}, {CALLS}\n{EACH_ALONE}")


def test_one_worker_loads_all_but_the_threaded_loops_and_the_default_loads_those_too(run):
    source = """
started = []
import rocket_fft, numpy.testing  # in NumPy 2.0 it runs lscpu
sys.addaudithook(lambda name, arguments: name == "subprocess.Popen" and started.append(arguments))
nd.precompile(workers=1)
rest = {*kernels.ALL} - loaded()
assert rest and all(name.endswith("-parallel") or ".contention." in name for name in rest), rest
before = loaded()
nd.idjt(nd.dlt(np.ones(2**17), workers=1), 1, 2, workers=1)
assert loaded() == before and not started
pytest.raises(ValueError, numba.threading_layer)  # the pool has not started
nd.precompile()
assert loaded() == {*kernels.ALL}
"""
    run(PRELUDE + source, timeout=1200)


@pytest.mark.parametrize("function", [print, "dlt", None, [nd.dlt], nd.Plan, nd, inspect.unwrap])
def test_only_functions_of_the_library_are_taken(function):
    with pytest.raises(TypeError, match=r"^functions must be"):
        nd.precompile(nd.dlt, function)


@pytest.mark.parametrize(
    ("workers", "error"), [(0, ValueError), (-2, ValueError), (1.5, TypeError)]
)
def test_workers_is_checked(workers, error):
    with pytest.raises(error, match=r"^workers"):
        nd.precompile(nd.legder, workers=workers)


def test_it_pickles_under_its_public_name():
    stored = pickle.dumps(nd.precompile)
    assert b"_api" not in stored
    assert pickle.loads(stored) is nd.precompile
