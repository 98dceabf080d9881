"""Run benchmarks, print their tables, add the results to results.json and redraw the plots.

A table that needs a package which is not installed is skipped, with a note. With
`--output docs/figures`, the generated tables in the manual are rewritten too.
"""

import argparse
import contextlib
import functools
import importlib
import importlib.util
import json
import os
import platform
import sys
import time
from importlib import metadata
from pathlib import Path

import llvmlite.binding
import numba

import numbadlt
from numbadlt._runtime.startup.cache import SOURCE_DIGEST

from . import tables, timing

# The experiments of each group, as module.function. A module is imported only when it is needed.
GROUPS = {
    "speed": """
        fresh.headline fresh.relatives scaling.scaling fresh.layers fresh.loaded fresh.targets
        avx2.on_avx2 speed.methods speed.threads stages.stages short.single short.batches
        short.long_rows speed.points speed.roots inner.inner_loops inner.awkward_points
        short.toolbox families.grids_and_spins families.shear sphere.orders sphere.spheres
        families.vandermonde jacobi.jacobi_rules jacobi.jacobi_transforms autodiff.wrappers""",
    "costs": "costs.constants costs.choices",
    "paper": "paper.grids paper.table1 paper.errors speed.methods speed.crossovers",
    "peers": "peers.libraries paper.accuracy speed.threads footprint.memory footprint.start",
}
EXPERIMENTS = list(dict.fromkeys(" ".join(GROUPS.values()).split()))
CHOICES = (
    {name: group.split() for name, group in GROUPS.items()}
    | {"all": EXPERIMENTS, "plots": []}
    | {path.partition(".")[2]: [path] for path in EXPERIMENTS}
)
MANUAL = Path(__file__).resolve().parents[1] / "docs"
PACKAGES = [
    *("numba", "numpy", "rocket-fft", "scipy"),
    *("ducc0", "fastgl", "finufft", "jax", "shenfun", "shtns", "torch"),
]


def _blas_kernels():
    """Return the names of the CPU kernels that the loaded BLAS libraries use, if that is known."""
    if not importlib.util.find_spec("threadpoolctl"):
        return []
    from threadpoolctl import threadpool_info

    return sorted({pool["architecture"] for pool in threadpool_info() if "architecture" in pool})


def _serial_blas():
    """Return a context in which BLAS has one thread. Without threadpoolctl, it does nothing."""
    if not importlib.util.find_spec("threadpoolctl"):
        return contextlib.nullcontext()
    from threadpoolctl import threadpool_limits

    with contextlib.suppress(ModuleNotFoundError):
        timing.require("scipy.linalg")  # loads SciPy's own BLAS, so that the limit reaches it
    return threadpool_limits(1, user_api="blas")


@functools.cache  # a peer that is imported later may load a BLAS of its own
def machine():
    """Return a description of the hardware, the thread settings and the package versions."""
    installed = {
        package.name.lower().replace("_", "-"): package.version
        for package in metadata.distributions()
    }
    return {
        "cpu": f"{llvmlite.binding.get_host_cpu_name()} ({platform.machine()})",
        "cores": os.cpu_count(),
        "threads": numba.get_num_threads(),
        "threading layer": numba.threading_layer(),
        "BLAS kernel": _blas_kernels(),
        "system": platform.system(),
        "python": platform.python_version(),
        "numbadlt": f"{numbadlt.__version__} (source {SOURCE_DIGEST})",
    } | {name: installed[name] for name in PACKAGES if name in installed}


def _stored(value):
    """Round floats to six digits for results.json, which is well beyond what a table shows."""
    if isinstance(value, list):
        return list(map(_stored, value))
    return float(f"{value:.6g}") if isinstance(value, float) else value


def run(path, effort):
    """Run the experiment module.function, print its table, and return its entry for results.json.

    Return None if it needs a package that is not installed.
    """
    module, name = path.split(".")
    began = time.perf_counter()
    try:
        experiment = getattr(importlib.import_module(f".{module}", __package__), name)
        print(f"\n{name}: {experiment.__doc__}\n", flush=True)
        with _serial_blas():
            rows = [{key: _stored(cell) for key, cell in row.items()} for row in experiment(effort)]
    except ModuleNotFoundError as error:
        package = error.name.partition(".")[0]
        if package in ("bench", "numbadlt", "tests"):
            raise
        print(f"\nNote: the table {name} is skipped, because it needs {package}.", flush=True)
        return None
    print(f"{tables.markdown(rows)}\n({time.perf_counter() - began:.0f} s)", flush=True)
    return {"about": experiment.__doc__, "quick": effort.quick, "machine": machine(), "rows": rows}


def main():
    """Run the experiments named on the command line, and write their results and plots."""
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    parser.add_argument(
        "names", nargs="+", choices=CHOICES, metavar="NAME", help=", ".join(CHOICES)
    )
    parser.add_argument("--quick", action="store_true", help="small sizes, to see that it works")
    parser.add_argument(
        "--output", type=Path, default=Path("build/bench"), help="default: %(default)s"
    )
    options = parser.parse_args()
    options.output.mkdir(parents=True, exist_ok=True)
    path = options.output / "results.json"
    results = json.loads(path.read_text()) if path.exists() and "all" not in options.names else {}

    for experiment in dict.fromkeys(each for name in options.names for each in CHOICES[name]):
        if entry := run(experiment, timing.Effort(options.quick)):
            results[experiment.partition(".")[2]] = entry
            path.write_text(json.dumps(results, indent=1) + "\n")
    if timing.is_installed("matplotlib"):
        from . import plots

        plots.draw(results, options.output)
    if options.output.resolve().parent == MANUAL:
        for page in MANUAL.glob("*.md"):
            page.write_text(tables.renewed(page.read_text("utf-8"), results), "utf-8")
    print(f"\nThe results and any plots are in {options.output}")


if __name__ == "__main__":
    sys.stdout.reconfigure(errors="replace")  # a Windows code page lacks some headings' symbols
    main()
