"""The five transforms of short vectors, as products with matrices that the process keeps."""

from .._methods.dense import columns, matrices, rows
from .._methods.dense.matrices import FROM_VALUES, FULL, LOWER, TO_VALUES, UPPER, Dense
from .._methods.gauss import nodes
from .._methods.gauss.nodes import BLOCK_ROOM
from .._runtime import available_threads, branch, inline, kernel, memo
from .._runtime.any_array import AnyArray, are_contiguous_doubles, may_overlap
from .._runtime.memory import Matrix, Vector, doubles_at, empty, local, view
from .._runtime.operators import Operator
from . import costs
from .lines import coincide, for_each_line
from .request import (
    CHEB2LEG,
    IDLT,
    LEG2CHEB,
    NDCT,
    Request,
    degree_power,
    is_transposed,
    plain_request,
)

_MATRICES, _DOUBLED = memo.new_family(), memo.new_family()


@inline
def _key(family: int, request: Request, n: int) -> int:
    options = request.transpose << 1 | request.orthonormal
    return memo.key(family, n, request.transform << 2 | options)


@inline
def matrix_for(request: Request, n: int, planned: Vector) -> Dense:
    """From the table, or a plan's matrices, or else made now: the same numbers in each case.

    Its entries may be borrowed, so `memo.give_back` them.
    """
    size, key = matrices.size(n), _key(_MATRICES, request, n)
    entries = memo.find(key, size)
    if entries.size:
        return Dense(entries, n, _form(request))
    if (
        planned.size
        and n <= costs.LONGEST_PLANNED
        and not (request.transpose or request.orthonormal)
    ):
        return Dense(view(planned, request.transform * size, size), n, _form(request))
    return _new_matrix(key, request, n)


@inline
def _form(request: Request) -> int:
    if request.transform >= LEG2CHEB:
        return LOWER if request.transpose else UPPER
    return FROM_VALUES if is_transposed(request.transform, request.transpose) else TO_VALUES


@kernel
def _new_matrix(key: int, request: Request, n: int) -> Dense:
    entries, is_filled = memo.reserve(key, matrices.size(n), True), False
    if not entries.size:
        entries, is_filled = memo.borrow(key, matrices.size(n))
    if not is_filled:
        _tabulate(entries, request, n)
        memo.publish(key, entries)
    return Dense(entries, n, _form(request))


@inline
def _tabulate(entries: Vector, request: Request, n: int) -> None:
    matrix = Dense(entries, n, _form(request))
    if request.transform >= LEG2CHEB:
        _tabulate_conversion(matrix, request)
    else:
        _tabulate_at_nodes(matrix, request)


@branch("leg2cheb", "cheb2leg", "legmul", "plan")
def _tabulate_conversion(matrix: Dense, request: Request) -> None:
    matrices.between_bases(matrix, request.transform == CHEB2LEG, degree_power(request))


@branch()
def _tabulate_at_nodes(matrix: Dense, request: Request) -> None:
    weighted, chebyshev = request.transform == IDLT, request.transform == NDCT
    angles, weights = nodes.fill_block(matrix.n, 0, local(BLOCK_ROOM, BLOCK_ROOM), weighted)
    matrices.at_nodes(matrix, angles, weights, weighted, degree_power(request), chebyshev)


@kernel
def _for_complex(matrix: Dense, request: Request) -> Dense:
    """The matrix that takes complex rows as they lie."""
    key, n = _key(_DOUBLED, request, matrix.n), 2 * matrix.n
    entries = memo.find(key, matrices.size(n))
    if not entries.size:
        entries = memo.room_for(key, matrices.size(n), True)
        rows.widen(matrix, Dense(entries, n, FULL))
        memo.publish(key, entries)
    return Dense(entries, n, FULL)


@kernel
def planned_matrices(n: int) -> Vector:
    """Those of the five transforms, with no options."""
    size = matrices.size(n)
    planned = empty(5 * size)
    for transform in range(5):
        _tabulate(view(planned, transform * size, size), plain_request(transform, 0, 1), n)
    return planned


@branch("auto")
def transform_vector(
    source: Vector, target: Vector, request: Request, n: int, planned: Vector
) -> None:
    """One contiguous float64 vector: a solver's inner loop, where every cycle counts."""
    matrix = matrix_for(request, n, planned)
    rows.apply_to_one(matrix, source, target)
    memo.give_back(matrix.entries)


@branch("auto batch")
def transform(
    source: AnyArray, target: AnyArray, request: Request, n: int, lines: int, planned: Vector
) -> None:
    """Any array."""
    matrix = matrix_for(request, n, planned)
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

    are_doubles = are_contiguous_doubles(source, target)
    if are_doubles and side_by_side == source.parts == 2 and n <= costs.LONGEST_DOUBLED:
        lengths = 2 * lengths[0], 2 * lengths[1]
        given = doubles_at(source.address, (slabs, lengths[0]))
        wanted = doubles_at(target.address, (slabs, lengths[1]))
        doubled = _for_complex(matrix, request)
        for_each_line(
            Operator(_multiply_rows, doubled), given, wanted, 1, lengths, 2 * cost, threads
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
        for_each_line(
            Operator(_multiply_rows, matrix), source, target, axis, lengths, cost, threads
        )
    memo.give_back(matrix.entries)


@kernel
def _multiply_rows(source: Matrix, target: Matrix, matrix: Dense, threads: int) -> None:
    rows.apply(matrix, source, target)
