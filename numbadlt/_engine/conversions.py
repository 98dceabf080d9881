"""leg2cheb and cheb2leg along an axis, with an entry for each method."""

from .._algorithms import asymptotic, connection, multipole
from .._runtime.closures import invoke
from .._runtime.erased import AnyArray
from .._runtime.jit import entry, inline, kernel
from .._runtime.memory import Matrix, Vector, row_of, view
from .._runtime.threads import available_threads
from .lines import along_axis, line_count
from .request import Request, working_tolerance
from .scaling import Scaling, scaled
from .sums import Convert, conversion_share

_LONGEST_DIRECT = 700  # measured by `python -m bench crossovers`


@kernel
def _each_row(
    source: Matrix, target: Matrix, threads: int, convert: Convert, request: Request, tol: float
) -> None:
    for row in range(len(source)):
        taken, made = row_of(source, row), row_of(target, row)
        invoke(convert, taken, made, request.inverse, request.transpose, tol, threads)


@kernel
def _apply(
    source: AnyArray,
    target: AnyArray,
    request: Request,
    planned: Vector,
    convert: Convert,
    cost: float,
) -> None:
    """`cost` is for one entry. A plan has nothing that a conversion needs."""
    axis, tol = request.axis, conversion_share(working_tolerance(request, target))
    n, power = source.shape[axis], (-0.5 if request.inverse else 0.5) * request.orthonormal
    scaling = Scaling(power, view(planned, 0, 0), request.inverse == request.transpose, False)
    threads = available_threads(request.workers, line_count(source, axis) * cost * n)
    stage = (scaled, (_each_row, convert, request, tol), scaling)
    along_axis(stage, source, target, axis, (n, n), cost * n, threads)


@inline
def _direct_cost(source: AnyArray, request: Request) -> float:
    return 10.0 + connection.NANOSECONDS_AN_ENTRY * source.shape[request.axis] / 4


@entry
def _direct(source: AnyArray, target: AnyArray, request: Request, planned: Vector) -> None:
    _apply(source, target, request, planned, (connection.convert,), _direct_cost(source, request))


@entry
def _asymptotic(source: AnyArray, target: AnyArray, request: Request, planned: Vector) -> None:
    _apply(source, target, request, planned, (asymptotic.convert,), 400.0)


@entry
def _multipole(source: AnyArray, target: AnyArray, request: Request, planned: Vector) -> None:
    _apply(source, target, request, planned, (multipole.convert,), multipole.NANOSECONDS_AN_ENTRY)


@entry
def _auto(source: AnyArray, target: AnyArray, request: Request, planned: Vector) -> None:
    if source.shape[request.axis] <= _LONGEST_DIRECT:
        _direct(source, target, request, planned)
    else:
        _multipole(source, target, request, planned)


METHODS = {"auto": _auto, "direct": _direct, "asymptotic": _asymptotic, "multipole": _multipole}
