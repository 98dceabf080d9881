"""The pictures, drawn from the results alone."""

import matplotlib.pyplot as plt

plt.switch_backend("agg")
plt.rcParams |= {"font.size": 9, "axes.grid": True, "grid.alpha": 0.25, "lines.markersize": 3.5}
EPSILON = 2.0**-53  # an error of exactly zero is drawn here


def _where(rows, **wanted):
    return [row for row in rows if all(row[key] == value for key, value in wanted.items())]


def _line(axes, rows, key, label, style="o-", floor=0.0, **options):
    rows = [row for row in rows if key in row]
    if rows:
        axes.loglog(
            [row["N"] for row in rows],
            [max(row[key], floor) for row in rows],
            style,
            label=label,
            **options,
        )
        axes.set_xlabel("N")
        axes.legend(fontsize=8, loc="upper left")


def _panels(rows, columns, **options):
    return plt.subplots(
        rows, columns, figsize=(max(4 * columns, 5), 3.4 * rows), layout="constrained", **options
    )


def _job(rows, job, title, times, errors):
    rows = _where(rows, job=job)
    for index, name in enumerate(dict.fromkeys(row["library"] for row in rows)):
        look = {"color": f"C{index}", "linewidth": 2.5 if name == "numbadlt" else 1.2}
        look |= {"color": "0.5", "style": ":"} if name == "SciPy DCT" else {}
        _line(times, _where(rows, library=name), "ms", name, **look)
        _line(errors, _where(rows, library=name), "error", name, floor=EPSILON, **look)
    times.set(title=f"{title}: time on one thread", ylabel="ms")
    errors.set(title=f"{title}: error", ylabel="relative error")


def dlt_peers(rows):
    figure, axes = _panels(1, 2)
    _job(rows, "dlt", "DLT", *axes)
    return figure


def other_peers(rows):
    figure, axes = _panels(2, 2)
    _job(rows, "ndct", "NDCT", *axes[0])
    _job(rows, "rule", "Gauss weights", *axes[1])
    return figure


def grids(rows):
    figure, axes = _panels(1, 1)
    for index, grid in enumerate(("cheb_1", "cheb_*")):
        _line(axes, rows, grid, grid, color=f"C{index}")
        _line(axes, rows, f"{grid} bound", f"{grid} bound", "--", color=f"C{index}")
    axes.set(title="Distance from the Gauss angles", ylabel="largest distance")
    return figure


def errors(rows):
    figure, axes = _panels(3, 3, sharex=True, sharey="row")
    for panels, name in zip(axes, ("ndct", "dlt", "idlt"), strict=True):
        fast = "gridding" if name == "ndct" else "multipole"
        for panel, method in zip(panels, ("direct", "taylor", fast), strict=True):
            for decay in dict.fromkeys(row["decay"] for row in rows):
                chosen = _where(rows, transform=name, decay=decay)
                _line(
                    panel,
                    chosen,
                    method,
                    "values" if name == "idlt" else f"$n^{{{-decay:g}}}$",
                    floor=EPSILON / 2,
                )
            panel.set_title(f"{name}, {method}")
        panels[0].set_ylabel("absolute error")
    return figure


def methods(rows):
    figure, axes = _panels(1, 3, sharey=True)
    for panel, name in zip(axes, ("ndct", "dlt", "idlt"), strict=True):
        for method in ("direct", "taylor", "taylor-star", "gridding", "multipole"):
            _line(panel, _where(rows, transform=name), method, method)
        _line(panel, _where(rows, transform=name), "DCT", "SciPy DCT", ":", color="0.5")
        panel.set_title(name)
    axes[0].set_ylabel("microseconds on one thread")
    return figure


PICTURES = {
    "libraries": [dlt_peers, other_peers],
    "grids": [grids],
    "errors": [errors],
    "methods": [methods],
}


def draw(results, folder):
    for name in results.keys() & PICTURES.keys():
        for picture in PICTURES[name]:
            figure = picture(results[name]["rows"])
            figure.savefig(folder / f"{picture.__name__.replace('_', '-')}.png", dpi=110)
            plt.close(figure)
