"""The operations that rewrite one vector where it lies: calculus, and the Chebyshev grids."""

from typing import Annotated, Any

from .._algorithms import calculus, chebyshev_grids
from .._runtime.closures import ClosureType, invoke
from .._runtime.erased import AnyArray
from .._runtime.jit import entry, kernel
from .._runtime.memory import Matrix, Vector, copy, row_of, view
from .._runtime.threads import available_threads
from .lines import along_axis, line_count

_Rewrite = Annotated[Any, ClosureType(Vector)]


@kernel
def _each_row(source: Matrix, target: Matrix, _: int, rewrite: _Rewrite) -> None:
    copy(source, target)
    for row in range(len(target)):
        invoke(rewrite, row_of(target, row))


@kernel
def _apply(
    rewrite: _Rewrite, source: AnyArray, target: AnyArray, axis: int, cost: float, workers: int
) -> None:
    """Rewrite each line at the longer of its two lengths; `cost` is for one entry."""
    n = max(source.shape[axis], target.shape[axis])
    threads = available_threads(workers, line_count(source, axis) * n * cost)
    along_axis((_each_row, rewrite), source, target, axis, (n, n), n * cost, threads)


@kernel
def _differentiate(c: Vector, times: int) -> None:
    for done in range(min(times, c.size)):
        calculus.differentiate(view(c, 0, c.size - done))


@entry
def derivative(source: AnyArray, target: AnyArray, axis: int, times: int, workers: int) -> None:
    """The derivative of that order. Of order zero, a copy."""
    _apply((_differentiate, times), source, target, axis, 1.0 + times, workers)


@kernel
def _integrate(c: Vector, times: int) -> None:
    for left in range(times - 1, -1, -1):
        calculus.integrate(view(c, 0, c.size - left))


@entry
def integral(source: AnyArray, target: AnyArray, axis: int, times: int, workers: int) -> None:
    """The integral from zero, that many times."""
    _apply((_integrate, times), source, target, axis, 1.0 + 5.0 * times, workers)


@kernel
def _on_grid(data: Vector, kind: int, inverse: bool) -> None:
    if kind == 2:
        chebyshev_grids.second_kind(data, inverse)
    else:
        chebyshev_grids.first_kind(data, inverse, 1)
        if inverse:
            chebyshev_grids.divide_by_norms(data, data.size)


@entry
def chebyshev_values(array: AnyArray, axis: int, kind: int, inverse: bool, workers: int) -> None:
    """From Chebyshev coefficients to values on the grid of that kind, or the inverse."""
    _apply((_on_grid, kind, inverse), array, array, axis, 15.0, workers)
