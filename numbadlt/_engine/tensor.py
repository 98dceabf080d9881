"""dltn and idltn. The last axes make up cells, each of which is finished in the cache."""

from typing import NamedTuple

from .._methods.dense import columns, rows
from .._runtime import available_threads, branch, entry, kernel, memo
from .._runtime.any_array import AnyArray, are_contiguous_doubles
from .._runtime.memory import Matrix, doubles_at, no_vector, view
from .._runtime.references import Operator
from . import costs, lines, rewrites, short, transforms
from .buffers import line_count
from .request import AUTO, Request

_LARGEST_CELL = 1 << 15  # entries
_BATCH = 2048  # entries of small cells at a time


class _Job(NamedTuple):
    array: AnyArray  # for its shape
    axes: int
    request: Request


@entry
def transform(source: AnyArray, target: AnyArray, request: Request, axes: int) -> None:
    """Along each axis whose bit is set in `axes`, from the last to the first."""
    if axes == 0:
        rewrites.copy(source, target, request.workers)
        return
    if request.method == AUTO and source.parts == 1 and are_contiguous_doubles(source, target):
        done = _transform_cells(source, target, request, axes)
        axes -= done
        source = target if done else source
    for axis in range(source.ndim - 1, -1, -1):
        if axes >> axis & 1:
            along = Request(request.transform, axis, *request[2:])
            transforms.along_axis(source, target, along, no_vector())
            source = target


@branch("auto")
def _transform_cells(source: AnyArray, target: AnyArray, request: Request, axes: int) -> int:
    """The axes that fit in a cell, if there are several; and their bits."""
    inside = 0
    size = cell = 1
    cost = 0.0  # for one entry
    for axis in range(source.ndim - 1, -1, -1):
        n = source.shape[axis]
        size *= n
        if axes >> axis & 1:
            if not 0 < size <= _LARGEST_CELL or not costs.product_wins(request, n, 1, False):
                break
            inside += 1 << axis
            cell = size
            cost += costs.of_product(n) / n
    if inside & (inside - 1) == 0:
        return 0
    count = line_count(source, 0) * source.shape[0] // cell
    taken = doubles_at(source.address, (count, cell))
    made = doubles_at(target.address, (count, cell))
    threads = available_threads(request.workers, cost * taken.size)
    operator = Operator(_transform_rows, _Job(source, inside, request))
    lines.for_each_line(operator, taken, made, 1, (cell, cell), cost * cell, threads)
    return inside


@kernel
def _transform_rows(source: Matrix, target: Matrix, job: _Job, threads: int) -> None:
    """Each row is a cell."""
    step = max(1, _BATCH // source.shape[1]) * source.shape[1]
    for first in range(0, max(1, source.size), step):  # with no rows it still loads the kernels
        size = min(step, source.size - first)
        taken, made = view(source, first, size), view(target, first, size)
        is_first, side_by_side = True, 1
        for axis in range(job.array.ndim - 1, -1, -1):
            n = job.array.shape[axis]
            if job.axes >> axis & 1:
                matrix = short.matrix_for(job.request, n, no_vector())
                shape = size // (n * side_by_side), n, side_by_side
                if is_first and side_by_side == 1:
                    rows.apply(matrix, view(taken, 0, shape[:2]), view(made, 0, shape[:2]))
                else:
                    columns.apply(matrix, view(taken, 0, shape), view(made, 0, shape), 0.0, 1)
                memo.give_back(matrix.entries)
                taken = made
                is_first = False
            side_by_side *= n
