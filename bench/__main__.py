"""Run experiments, print their tables, add them to results.json and redraw its pictures."""

import argparse
import json
import os
import platform
import time
from importlib import metadata
from pathlib import Path

import llvmlite.binding
import numba
import scipy.linalg  # noqa: F401  (loads SciPy's own BLAS, so that the limit reaches it)
from threadpoolctl import threadpool_info, threadpool_limits

from . import (
    costs,
    families,
    footprint,
    fresh,
    jacobi,
    paper,
    peers,
    plots,
    short,
    speed,
    stages,
    timing,
)

GROUPS = {
    "speed": [
        fresh.headline,
        fresh.layers,
        fresh.targets,
        speed.methods,
        speed.threads,
        stages.stages,
        short.single,
        short.batches,
        short.long_rows,
        speed.points,
        short.toolbox,
        families.grids_and_spins,
        families.shear,
        families.orders,
        families.tables,
        jacobi.jacobi_rules,
        jacobi.jacobi_transforms,
    ],
    "costs": [costs.constants, costs.choices],
    "paper": [paper.grids, paper.table1, paper.errors, speed.methods, speed.crossovers],
    "peers": [peers.libraries, paper.accuracy, speed.threads, footprint.memory, footprint.start],
}
EXPERIMENTS = {experiment.__name__: experiment for group in GROUPS.values() for experiment in group}
CHOICES = (
    GROUPS
    | {"all": list(EXPERIMENTS.values()), "plots": []}
    | {k: [v] for k, v in EXPERIMENTS.items()}
)
PACKAGES = "numbadlt numba numpy rocket-fft scipy ducc0 fastgl finufft shenfun".split()  # noqa: SIM905


def machine():
    installed = {
        package.name.lower().replace("_", "-"): package.version
        for package in metadata.distributions()
    }
    return {
        "cpu": f"{llvmlite.binding.get_host_cpu_name()} ({platform.machine()})",
        "cores": os.cpu_count(),
        "threads": numba.get_num_threads(),
        "threading layer": numba.threading_layer(),
        "BLAS kernel": sorted(
            {pool["architecture"] for pool in threadpool_info() if "architecture" in pool}
        ),
        "system": platform.system(),
        "python": platform.python_version(),
    } | {name: installed[name] for name in PACKAGES if name in installed}


def run(experiment, effort):
    """Print each row as it comes, in Markdown."""
    print(f"\n{experiment.__name__}: {experiment.__doc__}")
    rows, columns, began = [], None, time.perf_counter()
    for row in experiment(effort):
        if columns is None or not row.keys() <= set(columns):
            columns = list(row)
            print("\n| " + " | ".join(columns) + " |\n|" + " --- |" * len(columns))
        rows.append({k: float(f"{v:.3g}") if isinstance(v, float) else v for k, v in row.items()})
        cells = (rows[-1].get(key, "") for key in columns)
        print(
            "| " + " | ".join(f"{v:g}" if isinstance(v, float) else str(v) for v in cells) + " |",
            flush=True,
        )
    print(f"\n({time.perf_counter() - began:.0f} s)")
    return rows


def main():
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
    results = json.loads(path.read_text()) if path.exists() else {}

    for experiment in dict.fromkeys(e for name in options.names for e in CHOICES[name]):
        with threadpool_limits(1, user_api="blas"):
            rows = run(experiment, timing.Effort(options.quick))
        about = {"about": experiment.__doc__, "quick": options.quick, "machine": machine()}
        results[experiment.__name__] = about | {"rows": rows}
        path.write_text(json.dumps(results, indent=1) + "\n")
    plots.draw(results, options.output)
    print(f"\nResults and pictures are in {options.output}")


if __name__ == "__main__":
    main()
