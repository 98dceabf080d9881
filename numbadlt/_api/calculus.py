"""Derivatives, integrals and products of Legendre series."""

import numpy as np
from numpy.typing import ArrayLike

from .._engine import rewrites
from .plumbing.arguments import checked_workers
from .plumbing.calls import prepare_calculus, product_axis
from .plumbing.coercion import as_array, as_precise_as
from .plumbing.public import public
from .transforms import dlt, idlt


@public("c")
def legder(
    c: ArrayLike,
    m: int = 1,
    axis: int = -1,
    workers: int | None = None,
    out: np.ndarray | None = None,
) -> np.ndarray:
    """Differentiate a Legendre series in O(N): ``d[j] = (2j + 1) (c[j + 1] + c[j + 3] + ...)``.

    Parameters
    ----------
    c : array_like
        The N coefficients along `axis`.
    m : int
        How many times.
    axis, workers, out
        As for `dlt`.

    Returns
    -------
    ndarray
        The ``max(N - m, 1)`` coefficients of the derivative.

    Examples
    --------
    >>> nd.legder([0.0, 0.0, 0.0, 1.0])
    array([1., 0., 5.])
    """
    source, result, index, times = prepare_calculus(-1, c, m, axis, out)
    rewrites.derivative(source, result, index, times, checked_workers(workers))
    return result


@public("c")
def legint(
    c: ArrayLike,
    m: int = 1,
    axis: int = -1,
    workers: int | None = None,
    out: np.ndarray | None = None,
) -> np.ndarray:
    """Integrate a Legendre series from x = 0, in O(N).

    ``b[j] = c[j - 1] / (2j - 1) - c[j + 1] / (2j + 3)``, and ``b[0]`` makes it vanish at 0.

    Parameters
    ----------
    c : array_like
        The N coefficients along `axis`.
    m : int
        How many times.
    axis, workers, out
        As for `dlt`.

    Returns
    -------
    ndarray
        The ``N + m`` coefficients of the integral.

    Examples
    --------
    >>> nd.legint([0.0, 6.0])  # 3 x^2
    array([1., 0., 2.])
    """
    source, result, index, times = prepare_calculus(1, c, m, axis, out)
    rewrites.integral(source, result, index, times, checked_workers(workers))
    return result


@public("a", "b")
def legmul(
    a: ArrayLike,
    b: ArrayLike,
    axis: int = -1,
    tol: float | None = None,
    workers: int | None = None,
    out: np.ndarray | None = None,
) -> np.ndarray:
    """Multiply two Legendre series: ``idlt(dlt(a, n) * dlt(b, n))`` at the product's length n.

    Parameters
    ----------
    a, b : array_like
        The coefficients along `axis`. The other axes broadcast, as in ``a * b``.
    axis, tol, workers, out
        As for `dlt`. `axis` is one of the result, and both series must have it.

    Returns
    -------
    ndarray
        The ``len(a) + len(b) - 1`` coefficients of the product.

    Examples
    --------
    >>> nd.legmul([0.0, 3.0], [0.0, 1.0]).round(14) + 0.0
    array([1., 0., 2.])
    """
    first, second = as_array(a, "a"), as_array(b, "b")
    back, n = product_axis(first, second, axis)
    p_values = dlt(as_precise_as(first, second), n, back, tol=tol, workers=workers)
    q_values = dlt(as_precise_as(second, first), n, back, tol=tol, workers=workers)
    return idlt(p_values * q_values, None, back, tol=tol, workers=workers, out=out)
