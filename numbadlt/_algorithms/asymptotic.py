"""The paper's leg2cheb and cheb2leg, through values on a Chebyshev grid.

With P and T the Legendre and Chebyshev polynomials on the grid, D the reciprocal norms of T's
columns, W the grid's quadrature weights and S = diag(n + 1/2):

    leg2cheb = D T' P  on N points or more,      cheb2leg = S P' W T  on 2N points or more.
"""

from .._runtime import fft
from .._runtime.jit import kernel
from .._runtime.memory import Vector, clear, copy, empty, view
from . import stieltjes
from .chebyshev_grids import divide_by_norms, first_kind


@kernel
def _apply_weights(values: Vector) -> None:
    """Fejer's first rule: W = T D m, where m[n] is the integral of T_n."""
    weights = empty(values.size)
    for n in range(values.size):
        weights[n] = 0.0 if n & 1 else 2.0 / (1.0 - float(n) * n)
    divide_by_norms(weights, values.size)
    first_kind(weights, False)
    for j in range(values.size):
        values[j] *= weights[j]


@kernel
def _apply_s(source: Vector, target: Vector) -> None:
    for n in range(source.size):
        target[n] = (n + 0.5) * source[n]


@kernel
def convert(
    source: Vector, target: Vector, inverse: int, transposed: bool, tol: float, threads: int
) -> None:
    """The whole conversion, with each polynomial right to `tol` on the grid."""
    n = source.size
    values = empty(fft.fast_length(2 * n if inverse else n))
    if inverse == transposed:  # from the Legendre side
        if inverse:
            _apply_s(source, target)
        stieltjes.evaluate(target if inverse else source, values, False, tol, threads)
        if inverse:
            _apply_weights(values)
        first_kind(values, True)
        copy(view(values, 0, n), target)
        if not inverse:
            divide_by_norms(target, values.size)
    else:
        clear(values)
        copy(source, values)
        if not inverse:
            divide_by_norms(view(values, 0, n), values.size)
        first_kind(values, False)
        if inverse:
            _apply_weights(values)
        stieltjes.evaluate(target, values, True, tol, threads)
        if inverse:
            _apply_s(target, target)
