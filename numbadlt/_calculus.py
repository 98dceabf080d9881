"""Derivatives, integrals and products of Legendre series."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import LONGEST, checked_workers, series_axis, wrapped_axis
from ._coercion import as_array, as_floating, as_integer, as_precise_as, result_for
from ._engine import in_place
from ._public import public
from ._runtime.jit import inline
from ._runtime.refusals import refuse
from ._runtime.shapes import length_along, spliced
from ._transforms import dlt, idlt


@inline
def _repeat(run: Any, growth: int, c: Any, m: Any, axis: Any, workers: Any, out: Any) -> np.ndarray:
    """Apply m times an operation that changes the length by `growth`."""
    array, times, threads = as_array(c, "c"), as_integer(m, "m"), checked_workers(workers)
    index, n = series_axis(array, "c", axis)
    if times < 0:
        refuse("m", "must not be negative")
    times = min(times, LONGEST)
    if n + growth * times > LONGEST:
        refuse("m", "must leave the result a length of at most 2**30")
    result = result_for(
        array, spliced(array.shape, index, (n,), (max(1, n + growth * times),)), out
    )
    run(as_floating(array), result, index, times, threads)
    return result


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
    return _repeat(in_place.derivative, -1, c, m, axis, workers, out)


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
    return _repeat(in_place.integral, 1, c, m, axis, workers, out)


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
    ndim = max(max(first.ndim, second.ndim), 1)
    back = wrapped_axis(axis, ndim, "axis") - ndim
    n = series_axis(first, "a", back)[1] + series_axis(second, "b", back)[1] - 1
    if n > LONGEST:
        refuse("a and b", "must have a product of length at most 2**30")
    for other in range(-min(first.ndim, second.ndim), 0):
        p, q = (
            length_along(first.shape, first.ndim + other),
            length_along(second.shape, second.ndim + other),
        )
        if other != back and p != q and p != 1 and q != 1:
            refuse("a and b", "must have shapes that broadcast, apart from the axis")
    p_values = dlt(as_precise_as(first, second), n, back, tol=tol, workers=workers)
    q_values = dlt(as_precise_as(second, first), n, back, tol=tol, workers=workers)
    return idlt(p_values * q_values, None, back, tol=tol, workers=workers, out=out)
