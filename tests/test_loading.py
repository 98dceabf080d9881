"""A compiled caller loads all that it can reach, so that it never stops for the compiler."""

import inspect

import numbadlt as nd
from numbadlt._api.plumbing import arguments
from numbadlt._api.plumbing.public import DERIVED_WORDS
from numbadlt._runtime import kernels
from numbadlt._runtime.threads import PARALLEL

from .cases import METHODS


def test_each_cue_is_made_of_words_that_a_call_can_have():
    functions = {name for name in nd.__all__ if inspect.isfunction(getattr(nd, name))}
    methods = {method for methods in METHODS.values() for method in methods}
    words = {PARALLEL, *functions, *methods, *arguments.GRIDS, *DERIVED_WORDS}
    for name, kernel in kernels.ALL.items():
        assert set(" ".join(kernel.cues or ()).split()) <= words, name


# `c` is a vector, `rows` a batch of complex ones, and `x` has points of every kind.
CALLS = [
    "nd.dlt(c)",
    "nd.idlt(c, orthonormal=True, grid='radau')",
    "nd.ndct(rows, n=3 * len(c), grid='radau-right')",
    "nd.idlt(c, method='direct', out=c)",
    "nd.idlt(c, method='taylor-star')",
    "nd.dlt(c, method='multipole', spin=(9, 2))",
    "nd.idlt(rows, spin=(2, 1))",
    "nd.cheb2leg(c, orthonormal=True)",
    "nd.leg2cheb(rows, method='asymptotic')",
    "nd.dltn(rows.real.copy())",
    "nd.legval(x, rows, orthonormal=True)",
    "nd.legval(0.1, c, theta=True)",
    "nd.chebval(x, c, method='gridding')",
    "nd.legmoments(x, x, len(c), orthonormal=True)",
    "nd.legvander(x, 9, orthonormal=True)",
    "nd.legmul(c, c)",
    "nd.plan(len(c), grid='radau')",
]
SCRIPT = """
import numba, numpy as np, numbadlt as nd
from numbadlt._runtime import cells, kernels
numba.set_num_threads(1)
x, late = np.linspace(-1.001, 1.001, 999), {{}}

def data(n):
    return np.ones(n), np.ones((9, n), complex)

for call in {calls}:
    for kernel in kernels.ALL.values():  # as in a new process, but quicker
        kernel.code, cells.cell(kernel.name).value = None, 0
    solver = numba.njit(eval(f"lambda x, c, rows: {{call}}"))
    solver.compile(tuple(map(numba.typeof, (x, *data(2)))))
    ready = {{name for name, kernel in kernels.ALL.items() if kernel.code}}
    for n in (3, 100, 250, 700, 2**20 + 1 if call.startswith("nd.legval(0") else 5000):
        solver(x, *data(n))
    late[call] = [name for name, kernel in kernels.ALL.items() if kernel.code and name not in ready]
assert not any(late.values()), late
"""


def test_no_cue_is_missing(run):
    run(SCRIPT.format(calls=CALLS))
