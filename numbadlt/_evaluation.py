"""Series at arbitrary points, and the transpose."""

from typing import Any

import numpy as np
from numba import types
from numpy.typing import ArrayLike

from ._arguments import (
    LONGEST,
    checked_length,
    checked_request,
    checked_tol,
    series_axis,
    wrapped_axis,
)
from ._coercion import as_array, as_flag, as_floating, as_points, result_for
from ._engine import at_points
from ._engine.at_points import AUTO, DIRECT, FAST
from ._public import public
from ._runtime.jit import compiled_as, inline
from ._runtime.refusals import choice, refuse
from ._runtime.shapes import length_along, spliced

_legendre_method = choice("method", {"auto": AUTO, "direct": DIRECT, "multipole": FAST})
_chebyshev_method = choice("method", {"auto": AUTO, "direct": DIRECT, "gridding": FAST})


@inline
def _checked_points(x: Any) -> np.ndarray:
    points = as_array(x, "x")
    if points.size > LONGEST:
        refuse("x", "must have at most 2**30 points")
    return points


def _reshaped(array: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """A view if there can be one, and otherwise a copy."""
    return np.asarray(array).reshape(shape)


@compiled_as(_reshaped)
def _(array: Any, shape: Any) -> Any:
    if array.ndim == len(shape):
        return lambda array, shape: array
    return lambda array, shape: np.ascontiguousarray(array).reshape(shape)


def _deliver(flat: np.ndarray, result: np.ndarray, out: Any) -> Any:
    """The result, filled from `flat` if that is a copy; a new one of no dimensions as a scalar."""
    if out is None:
        return result[()]
    if not np.may_share_memory(flat, result):
        result[...] = flat.reshape(result.shape)
    return result


@compiled_as(_deliver)
def _(flat: Any, result: Any, out: Any) -> Any:
    def copied(flat: Any, result: Any, out: Any) -> Any:
        result[...] = flat.reshape(result.shape)
        return result

    if result.ndim == 0 and out == types.none:
        return lambda flat, result, out: result.item()
    is_view = result.layout == "C" or flat.ndim == result.ndim
    return (lambda flat, result, out: result) if is_view else copied


@inline
def _evaluate(
    method: int,
    chebyshev: bool,
    name: str,
    x: Any,
    data: Any,
    axis: Any,
    theta: Any,
    orthonormal: Any,
    tol: Any,
    workers: Any,
    out: Any,
) -> Any:
    points, array, angles = _checked_points(x), as_array(data, name), as_flag(theta, "theta")
    index, n = series_axis(array, name, axis)
    request = checked_request(index, False, orthonormal, False, checked_tol(tol), workers)
    result = result_for(array, spliced(array.shape, index, (n,), points.shape), out)
    flat = _reshaped(result, spliced(array.shape, index, (n,), (points.size,)))
    at_points.evaluate(
        as_floating(array), flat, request, as_points(points), angles, chebyshev, method
    )
    return _deliver(flat, result, out)


@public("c")
def legval(
    x: ArrayLike,
    c: ArrayLike,
    axis: int = -1,
    theta: bool = False,
    orthonormal: bool = False,
    tol: float | None = None,
    method: str = "auto",
    workers: int | None = None,
    out: np.ndarray | None = None,
) -> Any:
    """A Legendre series at any points: ``sum_j c[j] P_j(x)``, in O((N + M) log N) for M points.

    Parameters
    ----------
    x : float or array_like
        Real points, in any order. Each one outside [-1, 1] costs O(N), and NaN gives NaN.
    c : array_like
        The N coefficients along `axis`.
    theta : bool
        Whether `x` holds angles, whose cosines are the points. Near x = 1 that keeps more digits.
    method : {"auto", "direct", "multipole"}
        "auto" is the fastest.
    axis, orthonormal, tol, workers, out
        As for `dlt`.

    Returns
    -------
    ndarray or scalar
        The shape of `x` takes the place of `axis`. The dtype follows `c`.

    Examples
    --------
    >>> nd.legval([0.0, 1.0, 2.0], [0.0, 0.0, 1.0])
    array([-0.5,  1. ,  5.5])
    """
    chosen = _legendre_method(method)
    return _evaluate(chosen, False, "c", x, c, axis, theta, orthonormal, tol, workers, out)


@public("a")
def chebval(
    x: ArrayLike,
    a: ArrayLike,
    axis: int = -1,
    theta: bool = False,
    tol: float | None = None,
    method: str = "auto",
    workers: int | None = None,
    out: np.ndarray | None = None,
) -> Any:
    """A Chebyshev series at any points: ``sum_j a[j] T_j(x)``, or ``sum_j a[j] cos(j theta)``.

    Parameters
    ----------
    a : array_like
        The coefficients along `axis`.
    method : {"auto", "direct", "gridding"}
        "auto" is the fastest.
    x, axis, theta, tol, workers, out
        As for `legval`.

    Returns
    -------
    ndarray or scalar
        The shape of `x` takes the place of `axis`. The dtype follows `a`.

    Examples
    --------
    >>> print(nd.chebval(0.5, [0.0, 0.0, 1.0]))
    -0.5
    """
    chosen = _chebyshev_method(method)
    return _evaluate(chosen, True, "a", x, a, axis, theta, False, tol, workers, out)


@public("v")
def legmoments(
    x: ArrayLike,
    v: ArrayLike,
    n: int,
    axis: int = -1,
    theta: bool = False,
    orthonormal: bool = False,
    tol: float | None = None,
    method: str = "auto",
    workers: int | None = None,
    out: np.ndarray | None = None,
) -> np.ndarray:
    """The transpose of `legval`: ``m[j] = sum_k v[k] P_j(x[k])`` for ``j < n``.

    Parameters
    ----------
    v : array_like
        A value for each point: the shape of `x` stands in the place of `axis`.
    n : int
        The number of moments.
    axis : int
        The axis of the moments in the result.
    x, theta, orthonormal, tol, method, workers, out
        As for `legval`.

    Returns
    -------
    ndarray
        The moments. The dtype follows `v`.

    Examples
    --------
    >>> nd.legmoments([0.0, 1.0], [2.0, 1.0], 3)
    array([3., 1., 0.])
    """
    chosen, length, angles = _legendre_method(method), checked_length(n), as_flag(theta, "theta")
    points, array = _checked_points(x), as_array(v, "v")
    if array.ndim < points.ndim:
        refuse("v", "must have the shape of x along the axis")
    index = wrapped_axis(axis, array.ndim - points.ndim + 1, "axis")
    for offset in range(points.ndim):
        if length_along(array.shape, index + offset) != length_along(points.shape, offset):
            refuse("v", "must have the shape of x along the axis")
    request = checked_request(index, False, orthonormal, True, checked_tol(tol), workers)
    result = result_for(array, spliced(array.shape, index, points.shape, (length,)), out)
    flat = _reshaped(as_floating(array), spliced(array.shape, index, points.shape, (points.size,)))
    at_points.evaluate(flat, result, request, as_points(points), angles, False, chosen)
    return result
