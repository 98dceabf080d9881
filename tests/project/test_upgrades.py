"""Users' own `cache=True` functions, across versions of this package."""

import io
import subprocess
import tarfile

import pytest

from ..manual import ROOT

pytestmark = pytest.mark.full

RELEASES = {
    "format 1": "45945b7",
    "format 2": "ae78d40",
    "format 3": "b86ea1b",
    "format 4": "6bb18be",
}

# `outer` is first compiled in the second run, when `inner` comes from the disk.
SOLVERS = """
import os, numba, numpy as np, numbadlt as nd

@numba.njit(cache=True)
def inner(c):
    return nd.legder(c)

@numba.njit(cache=True)
def outer(c):
    return inner(c)

@numba.njit(cache=True)
def length(plan):
    return plan.n

solver = globals()[os.environ["SOLVER"]]
assert solver(np.array([0.0, 0.0, 1.0])).tolist() == [0, 3]
assert length(nd.plan(600)) == 600
print(*(sum(f.stats.cache_hits.values()) for f in (solver, length)))
"""


@pytest.fixture(params=RELEASES)
def release(request, tmp_path):
    commit = RELEASES[request.param]
    command = ["git", "-C", ROOT, "archive", commit, "numbadlt"]
    try:
        archive = subprocess.run(command, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        pytest.skip("needs the project's git history")
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extraction_filter = lambda member, _: member
        files.extractall(tmp_path / "old")
    return tmp_path / "old"


def check_upgrade(run, old):
    def hits(solver, **environment):
        return run(SOLVERS, SOLVER=solver, **environment).stdout.split()

    assert hits("inner", PYTHONPATH=str(old)) == ["0", "0"]
    assert hits("outer", PYTHONPATH=str(old)) == ["0", "1"]
    assert hits("outer") == ["0", "0"]
    assert hits("outer") == hits("inner") == ["1", "1"]


def test_from_a_release(run, release):
    check_upgrade(run, release)


def test_from_another_version_of_this_source(run, private_copy, tmp_path):
    (tmp_path / "old").mkdir()
    with (private_copy.rename(tmp_path / "old" / "numbadlt") / "__init__.py").open("a") as file:
        file.write("# an earlier release\n")
    check_upgrade(run, tmp_path / "old")


@pytest.mark.parametrize("release", ["format 3", "format 4"], indirect=True)
def test_an_index_that_names_the_type_of_a_public_function(run, release):
    source = """
        import numba, numpy as np, numbadlt as nd

        @numba.njit(cache=True)
        def apply(function, c):
            return function(c)

        assert apply(nd.legder, np.array([0.0, 0.0, 1.0])).tolist() == [0, 3]
    """
    for environment in ({"PYTHONPATH": str(release)}, {}, {}):
        run(source, **environment)


def test_a_cached_gufunc(run, release):
    """The other function shifts the numbers in Numba's names, once it comes from the disk."""
    source = """
        import numba, numpy as np, numbadlt as nd

        @numba.njit("f8(f8)", cache=True)
        def other(x):
            return x + 1

        @numba.guvectorize(["void(f8[:], f8[:])"], "(n)->(n)", cache=True)
        def double_prime(c, out):
            out[0] = nd.legder(c, 2)[0]

        assert double_prime(np.eye(3))[:, 0].tolist() == [0, 0, 3]
    """
    for environment in ({"PYTHONPATH": str(release)}, {}, {}):
        run(source, **environment)


def test_a_cache_file_that_names_a_module_that_is_gone(run):
    """Numba may import the modules of a cached function's callees before it meets our own check."""
    source = """
        import importlib, numba, numbadlt as nd

        class Needs:
            def __reduce__(self):
                return importlib.import_module, ("numbadlt._engine.gone",)

        @numba.njit(cache=True)
        def solver():
            return 1

        save = numba.core.caching.IndexDataCacheFile._save_data
        numba.core.caching.IndexDataCacheFile._save_data = lambda *a: save(*a[:2], (Needs(), a[2]))
        assert solver() == 1 and not solver.stats.cache_hits
    """
    run(source), run(source)
