"""The five transforms of short vectors, as products with matrices that the process keeps."""

from .._methods.dense import columns, matrices, rows
from .._methods.dense.matrices import FROM_VALUES, LOWER, TO_VALUES, UPPER, Dense
from .._methods.gauss import nodes
from .._methods.gauss.nodes import BLOCK_ROOM
from .._runtime import available_threads, branch, inline, kernel, memo
from .._runtime.any_array import AnyArray, is_contiguous, may_overlap
from .._runtime.memory import Matrix, Vector, doubles_at, empty, local, view
from .._runtime.operators import Operator
from . import costs
from .lines import along_axis, coincide
from .request import CHEB2LEG, IDLT, LEG2CHEB, NDCT, Request, is_transposed

_MATRICES = memo.new_family()


@inline
def _key(transform: int, transpose: bool, orthonormal: bool, n: int) -> int:
    return memo.key(_MATRICES, n, transform << 2 | transpose << 1 | orthonormal)


@inline
def matrix_for(
    transform: int, transpose: bool, orthonormal: bool, n: int, planned: Vector
) -> Dense:
    """From a plan's matrices, or the table, or else made now: the same numbers in each case."""
    size = matrices.size(n)
    key = _key(transform, transpose, orthonormal, n)
    entries = memo.find(key, size)
    form = _form(transform, transpose)
    if entries.size:
        return Dense(entries, n, form)
    if planned.size and n <= costs.LONGEST_PLANNED and not (transpose or orthonormal):
        return Dense(view(planned, transform * size, size), n, form)
    return _new_matrix(key, transform, form, orthonormal, n)


@inline
def _form(transform: int, transpose: bool) -> int:
    if transform >= LEG2CHEB:
        return LOWER if transpose else UPPER
    return FROM_VALUES if is_transposed(transform, transpose) else TO_VALUES


@kernel
def _new_matrix(key: int, transform: int, form: int, orthonormal: bool, n: int) -> Dense:
    entries, is_filled = memo.reserve(key, matrices.size(n), True), False
    if not entries.size:
        entries, is_filled = memo.borrow(key, matrices.size(n))
    if not is_filled:
        _tabulate(Dense(entries, n, form), transform, orthonormal)
        memo.publish(key, entries)
    return Dense(entries, n, form)


@inline
def release(matrix: Dense, transform: int, transpose: bool, orthonormal: bool) -> None:
    """Once done with what `matrix_for` gave."""
    memo.give_back(_key(transform, transpose, orthonormal, matrix.n), matrix.entries)


@inline
def _tabulate(matrix: Dense, transform: int, orthonormal: bool) -> None:
    if transform >= LEG2CHEB:
        _tabulate_conversion(matrix, transform == CHEB2LEG, orthonormal)
    else:
        _tabulate_at_nodes(matrix, transform == IDLT, orthonormal, transform == NDCT)


@branch("leg2cheb", "cheb2leg", "plan")
def _tabulate_conversion(matrix: Dense, inverse: bool, orthonormal: bool) -> None:
    matrices.between_bases(matrix, inverse, (0.5 - inverse) * orthonormal)


@branch()
def _tabulate_at_nodes(matrix: Dense, inverse: bool, orthonormal: bool, chebyshev: bool) -> None:
    angles, weights = nodes.fill_block(matrix.n, 0, local(BLOCK_ROOM, BLOCK_ROOM), inverse)
    matrices.at_nodes(
        matrix, angles, weights, inverse, 0.5 if orthonormal else 1.0 * inverse, chebyshev
    )


@kernel
def planned_matrices(n: int) -> Vector:
    """Those of the five transforms, with no options."""
    size = matrices.size(n)
    planned = empty(5 * size)
    for transform in range(5):
        matrix = Dense(view(planned, transform * size, size), n, _form(transform, False))
        _tabulate(matrix, transform, False)
    return planned


@branch("auto")
def transform_vector(
    source: Vector,
    target: Vector,
    transform: int,
    transpose: bool,
    orthonormal: bool,
    n: int,
    planned: Vector,
) -> None:
    """One contiguous float64 vector: a solver's inner loop, where every cycle counts."""
    matrix = matrix_for(transform, transpose, orthonormal, n, planned)
    rows.apply_to_one(matrix, source, target)
    release(matrix, transform, transpose, orthonormal)


@branch("auto batch")
def transform(
    source: AnyArray, target: AnyArray, request: Request, n: int, lines: int, planned: Vector
) -> None:
    """Any array."""
    matrix = matrix_for(request.transform, request.transpose, request.orthonormal, n, planned)
    axis = request.axis
    cost = costs.of_product(n)
    nanoseconds = cost * lines
    threads = available_threads(request.workers, nanoseconds)
    slabs = side_by_side = 1
    for other in range(source.ndim):
        slabs *= source.shape[other] if other < axis else 1
        side_by_side *= source.shape[other] if other > axis else 1
    side_by_side *= source.parts
    lengths = source.shape[axis], target.shape[axis]

    are_doubles = source.width == 8 and is_contiguous(source) and is_contiguous(target)
    is_tiny = lengths[0] == lengths[1] <= matrices.TINY
    if are_doubles and is_tiny and side_by_side == source.parts == 2:
        shape = slabs, 2 * n
        reals = doubles_at(source.address, shape), doubles_at(target.address, shape)
        along_axis(
            Operator(_multiply_complex, matrix),
            reals[0],
            reals[1],
            1,
            (2 * n, 2 * n),
            2 * cost,
            threads,
        )
    elif (
        are_doubles
        and side_by_side > 2
        and (coincide(source, target) or not may_overlap(source, target))
    ):
        taken = doubles_at(source.address, (slabs, lengths[0], side_by_side))
        made = doubles_at(target.address, (slabs, lengths[1], side_by_side))
        columns.apply(matrix, taken, made, nanoseconds, threads)
    else:
        along_axis(Operator(_multiply_rows, matrix), source, target, axis, lengths, cost, threads)
    release(matrix, request.transform, request.transpose, request.orthonormal)


@kernel
def _multiply_rows(source: Matrix, target: Matrix, matrix: Dense, threads: int) -> None:
    rows.apply(matrix, source, target)


@kernel
def _multiply_complex(source: Matrix, target: Matrix, matrix: Dense, threads: int) -> None:
    rows.apply_to_complex(matrix, source, target)
