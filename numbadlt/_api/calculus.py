"""Derivatives, integrals and products of Legendre series."""

import numpy as np
from numpy.typing import ArrayLike

from .._engine.request import AUTO, DIRECT
from .plumbing.arguments import legmul_method
from .plumbing.coercion import as_array
from .plumbing.public import public
from .plumbing.results import as_precise_as
from .plumbing.series_calls import differentiate, integrate, multiply_directly, product_axis
from .transforms import dlt, idlt


@public("c")
def legder(
    c: ArrayLike,
    m: int = 1,
    axis: int = -1,
    workers: int | None = None,
    out: np.ndarray | None = None,
    scl: float = 1.0,
    orthonormal: bool = False,
) -> np.ndarray:
    """Differentiate a Legendre series in O(N): ``d[j] = (2j + 1) (c[j + 1] + c[j + 3] + ...)``.

    Parameters
    ----------
    c : array_like
        The N coefficients along `axis`.
    m : int
        How many times.
    axis, workers, out, orthonormal
        As for `dlt`.
    scl : float
        Multiplies each derivative. For a series on [a, b] it is ``2 / (b - a)``.

    Returns
    -------
    ndarray
        The ``max(N - m, 1)`` coefficients of the derivative.

    Examples
    --------
    >>> nd.legder([0.0, 0.0, 0.0, 1.0])
    array([1., 0., 5.])
    """
    return differentiate(c, m, axis, workers, out, scl, orthonormal)


@public("c")
def legint(
    c: ArrayLike,
    m: int = 1,
    axis: int = -1,
    workers: int | None = None,
    out: np.ndarray | None = None,
    scl: float = 1.0,
    k: ArrayLike | None = None,
    lbnd: float = 0.0,
    orthonormal: bool = False,
) -> np.ndarray:
    """Integrate a Legendre series, in O(N).

    ``b[j] = c[j - 1] / (2j - 1) - c[j + 1] / (2j + 3)``, and ``b[0]`` gives it its value at `lbnd`.

    Parameters
    ----------
    c : array_like
        The N coefficients along `axis`.
    m : int
        How many times.
    axis, workers, out, orthonormal
        As for `dlt`.
    scl : float
        Multiplies each integral, before its constant is added. On [a, b] it is ``(b - a) / 2``.
    k : number or sequence, optional
        The values of the first, second, ... integrals at `lbnd`. Those not given are zero. Each is
        a number, or an array that broadcasts to the other axes of `c`.
    lbnd : float
        The lower bound of each integral.

    Returns
    -------
    ndarray
        The ``N + m`` coefficients of the integral.

    Examples
    --------
    >>> nd.legint([0.0, 6.0])  # 3 x^2
    array([1., 0., 2.])
    >>> nd.legint([1.0], k=2.0, lbnd=-1.0)  # 2 + (x + 1)
    array([3., 1.])
    """
    return integrate(c, m, axis, workers, out, scl, k, lbnd, orthonormal)


@public("a", "b")
def legmul(
    a: ArrayLike,
    b: ArrayLike,
    axis: int = -1,
    tol: float | None = None,
    workers: int | None = None,
    out: np.ndarray | None = None,
    method: str = "auto",
) -> np.ndarray:
    """Multiply two Legendre series.

    Parameters
    ----------
    a, b : array_like
        The coefficients along `axis`. The other axes broadcast, as in ``a * b``.
    axis, tol, workers, out
        As for `dlt`. `axis` is one of the result, and both series must have it.
    method : {"auto", "direct", "transform"}
        "direct" costs the product of the lengths, and a decaying tail keeps its own digits.
        "transform" is ``idlt(dlt(a, n) * dlt(b, n))``, and errs relative to the largest
        coefficient. "auto" is "direct" if the shorter factor has at most 512 terms.

    Returns
    -------
    ndarray
        The ``len(a) + len(b) - 1`` coefficients of the product.

    Examples
    --------
    >>> nd.legmul([0.0, 3.0], [0.0, 1.0]).round(14) + 0.0
    array([1., 0., 2.])
    """
    chosen = legmul_method(method)
    first, second = as_array(a, "a"), as_array(b, "b")
    back, n, shorter = product_axis(first, second, axis)
    if chosen == DIRECT or (chosen == AUTO and shorter <= 512):
        return multiply_directly(first, second, back, n, tol, workers, out)
    p_values = dlt(as_precise_as(first, second), n, back, tol=tol, workers=workers)
    q_values = dlt(as_precise_as(second, first), n, back, tol=tol, workers=workers)
    return idlt(p_values * q_values, None, back, tol=tol, workers=workers, out=out)
