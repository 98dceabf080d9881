"""The operations that rewrite a copy of each vector: calculus, and the Chebyshev grids."""

from typing import NamedTuple

from .._methods.series import calculus, chebyshev_grids
from .._runtime import available_threads, entry, kernel, memory
from .._runtime.any_array import AnyArray
from .._runtime.memory import Matrix, clear, empty, view
from .._runtime.references import AnyOperator, Operator
from .lines import add_to_lines, for_each_line, line_count


@kernel
def _rewrite(
    operator: AnyOperator, source: AnyArray, target: AnyArray, axis: int, cost: float, workers: int
) -> None:
    """Take each line at the longer of its two lengths; `cost` is for one entry."""
    n = max(source.shape[axis], target.shape[axis])
    threads = available_threads(workers, line_count(source, axis) * n * cost)
    for_each_line(operator, source, target, axis, (n, n), n * cost, threads)


@kernel
def _copy_rows(source: Matrix, target: Matrix, _: None, threads: int) -> None:
    memory.copy(source, target)


@entry
def copy(source: AnyArray, target: AnyArray, workers: int) -> None:
    """`target[...] = source`, even where they overlap."""
    _rewrite(Operator(_copy_rows, None), source, target, source.ndim - 1, 1.0, workers)


class Calculus(NamedTuple):
    times: int
    scale: float  # each time
    start: float  # of each integral


@kernel
def _differentiate_rows(source: Matrix, target: Matrix, job: Calculus, threads: int) -> None:
    memory.copy(source, target)
    rows, n = target.shape
    for row in range(rows):
        for done in range(min(job.times, n)):
            calculus.differentiate(view(target, row * n, n - done), job.scale)


@entry
def derivative(source: AnyArray, target: AnyArray, axis: int, job: Calculus, workers: int) -> None:
    _rewrite(Operator(_differentiate_rows, job), source, target, axis, 1.0 + job.times, workers)


@kernel
def _integrate_rows(source: Matrix, target: Matrix, job: Calculus, threads: int) -> None:
    memory.copy(source, target)
    rows, n = target.shape
    for row in range(rows):
        for left in range(job.times - 1, -1, -1):
            calculus.integrate(view(target, row * n, n - left), job.scale, job.start)


@entry
def integral(source: AnyArray, target: AnyArray, axis: int, job: Calculus, workers: int) -> None:
    """Each integral vanishes at the start."""
    _rewrite(Operator(_integrate_rows, job), source, target, axis, 1.0 + 7.0 * job.times, workers)


@entry
def add_constants(array: AnyArray, axis: int, job: Calculus, constants: Matrix) -> None:
    """Give the integrals these values at the start: a row of real parts, and one of imaginary."""
    polynomial = empty((2, job.times))
    clear(polynomial)
    for part in range(array.parts):
        for done in range(job.times):
            if done:
                calculus.integrate(view(polynomial[part], 0, done + 1), job.scale, job.start)
            polynomial[part, 0] += constants[part, done] if done < constants.shape[1] else 0.0
    add_to_lines(array, axis, polynomial)


@kernel
def _grid_rows(source: Matrix, target: Matrix, job: tuple[int, bool], threads: int) -> None:
    kind, inverse = job
    memory.copy(source, target)
    for row in range(len(target)):
        data = target[row]
        if kind == 2:
            chebyshev_grids.second_kind(data, inverse)
        else:
            chebyshev_grids.first_kind(data, inverse, threads)
            if inverse:
                chebyshev_grids.divide_by_norms(data, data.size)


@entry
def chebyshev_values(array: AnyArray, axis: int, kind: int, inverse: bool, workers: int) -> None:
    """From Chebyshev coefficients to values on the grid of that kind, or the inverse."""
    _rewrite(Operator(_grid_rows, (kind, inverse)), array, array, axis, 15.0, workers)
