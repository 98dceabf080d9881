"""Where a series has fallen to its noise, after Aurentz and Trefethen (ACM TOMS 43, 2017).

Rounding in the values puts noise of size sqrt(n + 1/2) on coefficient n. So e_n is the largest of
|c_j| / sqrt(j + 1/2) for j >= n, over e_0, and has a level floor. A plateau starts where

    e_(1.25 n + 5) / e_n > 3 (1 - log e_n / log eps):

the nearer e is to the precision eps, the less flat it need be. The cut goes at the corner before
the plateau, where log e is least once it has been tilted upward.
"""

import math

from ..._runtime import kernel
from ..._runtime.memory import Matrix, Vector, scratch


@kernel
def _corner(envelope: Vector, eps: float) -> int:
    """The length to keep."""
    for n in range(1, envelope.size):
        ahead = int(1.25 * n + 5.75)
        if ahead >= envelope.size:
            break
        if envelope[n] == 0:
            return n
        is_low = envelope[n] ** 3 < eps * eps  # or else no ratio is enough
        if is_low and envelope[ahead] > envelope[n] * 3 * (
            1 - math.log(envelope[n]) / math.log(eps)
        ):
            least, corner = math.inf, ahead
            for j in range(ahead + 1):
                height = math.log(max(envelope[j], eps ** (7 / 6))) - math.log(eps) * j / (
                    3 * ahead
                )
                if height < least:
                    least, corner = height, j
            return max(1, corner)
    return envelope.size


@kernel
def _above(sizes: Vector, level: float) -> int:
    """The length up to the last size above the level."""
    length = sizes.size
    while length > 1 and sizes[length - 1] <= level:
        length -= 1
    is_parity = length == sizes.size - 1 and length >= 2 and sizes[length - 2] <= level
    return sizes.size if is_parity else length  # an even or odd series has not converged for that


@kernel
def lengths(series: Matrix, result: Matrix, job: tuple[int, float, float], threads: int) -> None:
    """Each row of the result gets the length to keep. A series has `parts` rows."""
    parts, eps, tol = job
    sizes = scratch(series.shape[1])
    for row in range(0, len(series), parts):
        largest, is_finite = 0.0, True
        for n in range(sizes.size):
            real, imaginary = series[row, n], series[row + parts - 1, n] * (parts - 1)
            is_finite &= math.isfinite(real) and math.isfinite(imaginary)
            sizes[n] = math.hypot(0.5 * real, 0.5 * imaginary) if parts == 2 else abs(real)
            largest = max(largest, sizes[n])
        length = _above(sizes, (tol or 0.25 * eps) * largest) if is_finite else sizes.size
        if is_finite and largest:
            so_far = 0.0
            for n in range(sizes.size - 1, -1, -1):
                so_far = sizes[n] = max(so_far, sizes[n] / largest / math.sqrt(n + 0.5))
            for n in range(sizes.size):
                sizes[n] /= so_far
            length = min(length, _corner(sizes, eps))
        result[row, 0] = result[row + parts - 1, 0] = length
