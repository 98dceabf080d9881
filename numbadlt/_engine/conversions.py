"""leg2cheb and cheb2leg along an axis."""

from typing import NamedTuple

from .._methods.connection import entrywise
from .._methods.connection.entrywise import Conversion
from .._methods.multipole import passes
from .._methods.paper import asymptotic
from .._runtime import available_threads, branch, inline, kernel
from .._runtime.any_array import AnyArray
from .._runtime.memory import Matrix, scratch
from .._runtime.operators import Operator
from . import costs, scaling
from .lines import along_axis
from .request import AUTO, CHEB2LEG, DIRECT, FAST, Request, working_tolerance
from .two_steps import split_tolerance


class _Job(NamedTuple):
    method: int
    inverse: bool
    transposed: bool
    orthonormal: bool
    tol: float


@branch("leg2cheb", "cheb2leg")
def convert(source: AnyArray, target: AnyArray, request: Request, lines: int) -> None:
    n = source.shape[request.axis]
    method = request.method
    if method == AUTO:
        method = DIRECT if costs.of_conversion(DIRECT, n) < costs.of_conversion(FAST, n) else FAST
    cost = costs.of_conversion(method, n)
    threads = available_threads(request.workers, lines * cost)
    tol, _ = split_tolerance(working_tolerance(request, target))
    job = _Job(method, request.transform == CHEB2LEG, request.transpose, request.orthonormal, tol)
    along_axis(Operator(_convert_rows, job), source, target, request.axis, (n, n), cost, threads)


@kernel
def _convert_rows(source: Matrix, target: Matrix, job: _Job, threads: int) -> None:
    from_legendre = job.inverse == job.transposed
    power = -0.5 if job.inverse else 0.5
    rows = source
    if job.orthonormal and from_legendre:
        rows = scratch(source.shape, 1024)
        scaling.by_degree(source, rows, power, threads)
    if job.method == DIRECT:
        _by_entries(rows, target, job, threads)
    elif job.method == FAST:
        _by_multipole(rows, target, job, threads)
    else:
        _by_asymptotics(rows, target, job, threads)
    if job.orthonormal and not from_legendre:
        scaling.by_degree(target, target, power, threads)


@inline
def _of_row(source: Matrix, target: Matrix, row: int, job: _Job) -> Conversion:
    return Conversion(source[row], target[row], int(job.inverse), job.transposed)


@branch("auto", "direct")
def _by_entries(source: Matrix, target: Matrix, job: _Job, threads: int) -> None:
    for row in range(len(source)):
        entrywise.convert(_of_row(source, target, row, job), threads)


@branch("auto", "multipole")
def _by_multipole(source: Matrix, target: Matrix, job: _Job, threads: int) -> None:
    for row in range(len(source)):
        passes.convert(_of_row(source, target, row, job), job.tol, threads)


@branch("asymptotic")
def _by_asymptotics(source: Matrix, target: Matrix, job: _Job, threads: int) -> None:
    for row in range(len(source)):
        asymptotic.convert(_of_row(source, target, row, job), job.tol, threads)
