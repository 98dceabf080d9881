"""Wigner's d as a family. Its squared norm is 1 / (l + 1/2), as Legendre's is.

`rotations` takes even orders to (0, 0), a Legendre series, and odd ones to (1, 1). That is minus
d/dtheta of a Legendre series whose coefficients are divided by sqrt(l (l + 1)). So it is a series
of sines, with n times the coefficients of that series' cosines.
"""

from numba import njit, prange

from ..._runtime import Shared, branch, inline, kernel, reference, share, threaded
from ..._runtime.memory import Matrix, Vector, clear, view
from ..._runtime.packs import if_at_most, load_clipped, ramp, rsqrt, store_clipped
from .. import rotations, scaling
from ..connection.entrywise import Conversion
from ..direct import differences
from ..family import Family, Parameters
from ..multipole import passes
from ..pairs import LANES
from . import wigner


@kernel
def _scale(of: Parameters, source: Matrix, target: Matrix, power: float, threads: int) -> None:
    scaling.by_degree(source, target, power, threads, of.sign, of.lowest)
    for row in range(len(target)):
        clear(view(target[row], 0, min(of.lowest, target.shape[1])))


@threaded
@njit(parallel=True)
def _scale_for_sines(rows: Matrix, are_sines: bool, degrees: Shared) -> None:
    """Divide Legendre coefficients by sqrt(l (l + 1)); or multiply those of the sines by n."""
    for _ in prange(degrees.threads):
        for first in degrees:
            n = ramp(first, LANES)
            factor = n if are_sines else if_at_most(n, 0.0, 0.0, rsqrt(n * (n + 1.0)))
            for row in range(len(rows)):
                store_clipped(rows[row], first, load_clipped(rows[row], first, LANES) * factor)


@kernel
def _if_odd(of: Parameters, rows: Matrix, are_sines: bool, threads: int) -> None:
    if int(of.a) & 1:
        _scale_for_sines(
            rows, are_sines, share(range(0, rows.shape[1], LANES), 0.7 * rows.size, threads)
        )


@branch("auto", "multipole")
def _route(of: Parameters, job: Conversion, tol: float, room: Vector, threads: int) -> None:
    source, target = job.source, job.target
    if job.transposed:
        _if_odd(of, source, True, threads)
        passes.convert(Conversion(source, target, 0, True, 0.0), tol, room, threads)
        _if_odd(of, target, False, threads)
        rotations.convert(of.a, of.b, of.lowest, target, True, threads)
        _scale(of, target, target, job.power, threads)
    else:
        series = view(room, room.size - source.size, source.shape)
        _scale(of, source, series, job.power, threads)
        rotations.convert(of.a, of.b, of.lowest, series, False, threads)
        _if_odd(of, series, False, threads)
        passes.convert(Conversion(series, target, 0, False, 0.0), tol, room, threads)
        _if_odd(of, target, True, threads)


@inline
def wigner_d(m: int, k: int, degrees: int) -> Family:
    """For a series of so many `degrees`. All orders too high for it give the same zeros."""
    a, b = abs(m - k), abs(m + k)
    if a + b >= 2 * degrees:
        a, b = 0, 2 * degrees
    parameters = Parameters(float(a), float(b), (a + b) >> 1, -1.0 if m > k and a & 1 else 1.0)
    recurrence = reference(wigner.start), reference(wigner.begin), reference(differences.next_strip)
    return Family(parameters, reference(_scale), *recurrence, reference(_route), a & 1 == 1)
