"""What the functions of points do: check everything, and then call the engine."""

from typing import Any

import numpy as np
from numba import types

from ..._engine import at_points
from ..._engine import spin as with_spin
from ..._engine.request import DLT, Request
from ..._runtime import inline
from ..._runtime.inlining import compiled_as
from ..._runtime.optionals import ABSENT
from ..._runtime.refusals import refuse
from ..._runtime.shapes import length_along, spliced
from .arguments import (
    LONGEST,
    checked_length,
    checked_request,
    checked_spin,
    checked_tol,
    checked_workers,
    series_axis,
    wrapped_axis,
)
from .coercion import as_array, as_flag, as_integer, as_measured, as_points, as_real
from .results import as_floating, delivered, reshaped, result_for, scalar_like

Orders = tuple[int, int]


@inline
def _checked_points(x: Any, theta: bool) -> np.ndarray:
    points = as_measured(x, theta)
    if points.size > LONGEST:
        refuse("x", "must have at most 2**30 points")
    return points


@inline
def _sum(source: Any, target: Any, request: Request, x: Any, theta: bool, spin: Orders) -> None:
    if spin[0] or spin[1]:
        with_spin.evaluate(source, target, request, spin[0], spin[1], x, theta)
    else:
        at_points.evaluate(source, target, request, x, theta)


@inline
def _at_any_points(
    x: Any, array: np.ndarray, request: Request, theta: bool, spin: Any, out: Any
) -> Any:
    points, index = _checked_points(x, theta), request.axis
    n, orders = length_along(array.shape, index), checked_spin(spin)
    result = result_for(array, spliced(array.shape, index, (n,), points.shape), out)
    flat = reshaped(result, spliced(array.shape, index, (n,), (points.size,)))
    _sum(as_floating(array), flat, request, as_points(points), theta, orders)
    return delivered(flat, result, out)


@inline
def _without_spin(
    x: Any, array: np.ndarray, request: Request, theta: bool, spin: Any, out: Any
) -> Any:
    series = as_floating(array)
    if at_points.sums_directly(request, len(array)):
        parts = at_points.sum_at(
            as_real(x, "x"), series, theta, request.orthonormal, request.transform
        )
    else:
        parts = at_points.long_sum_at(as_real(x, "x"), series, request, theta)
    return scalar_like(series, parts)


def _at_one_point(
    x: Any, array: np.ndarray, request: Request, theta: bool, spin: Any, out: Any
) -> Any:
    orders = checked_spin(spin)
    if orders[0] or orders[1]:
        return _at_any_points(x, array, request, theta, spin, out)
    return _without_spin(x, array, request, theta, spin, out)


def _at_points(
    x: Any, array: np.ndarray, request: Request, theta: bool, spin: Any, out: Any
) -> Any:
    """One series at one number needs no array."""
    is_one = isinstance(x, float) and array.ndim == 1 and out is None
    return (_at_one_point if is_one else _at_any_points)(x, array, request, theta, spin, out)


@compiled_as(_at_points)
def _(x: Any, array: Any, request: Any, theta: Any, spin: Any, out: Any) -> Any:
    is_one = isinstance(x, (types.Float, types.Integer)) and array.ndim == 1 and out == types.none
    if not is_one:
        return _at_any_points
    return _without_spin if spin == ABSENT else _at_one_point


@inline
def evaluate(
    which: int,
    name: str,
    method: int,
    x: Any,
    data: Any,
    axis: Any,
    theta: Any,
    orthonormal: Any,
    tol: Any,
    workers: Any,
    out: Any,
    spin: Any,
) -> Any:
    """legval and chebval. `name` is that of `data`."""
    array = as_array(data, name)
    index, _ = series_axis(array, name, axis)
    request = checked_request(which, index, method, orthonormal, False, checked_tol(tol), workers)
    return _at_points(x, array, request, as_flag(theta, "theta"), spin, out)


@inline
def moments(
    method: int,
    x: Any,
    v: Any,
    n: Any,
    axis: Any,
    theta: Any,
    orthonormal: Any,
    tol: Any,
    workers: Any,
    out: Any,
    spin: Any,
) -> np.ndarray:
    """legmoments."""
    length = checked_length(n)
    are_angles = as_flag(theta, "theta")
    points = _checked_points(x, are_angles)
    array = as_array(v, "v")
    if array.ndim < points.ndim:
        refuse("v", "must have the shape of x along the axis")
    index = wrapped_axis(axis, array.ndim - points.ndim + 1, "axis")
    for offset in range(points.ndim):
        if length_along(array.shape, index + offset) != length_along(points.shape, offset):
            refuse("v", "must have the shape of x along the axis")
    request = checked_request(DLT, index, method, orthonormal, True, checked_tol(tol), workers)
    result = result_for(array, spliced(array.shape, index, points.shape, (length,)), out)
    flat = reshaped(as_floating(array), spliced(array.shape, index, points.shape, (points.size,)))
    _sum(flat, result, request, as_points(points), are_angles, checked_spin(spin))
    return result


@inline
def tabulate(x: Any, deg: Any, theta: Any, orthonormal: Any, workers: Any, out: Any) -> np.ndarray:
    """legvander."""
    degree = as_integer(deg, "deg")
    if not 0 <= degree < LONGEST:
        refuse("deg", "must be between 0 and 2**30 - 1")
    are_angles, is_orthonormal = as_flag(theta, "theta"), as_flag(orthonormal, "orthonormal")
    points, threads = _checked_points(x, are_angles), checked_workers(workers)
    column = as_points(points).reshape((*points.shape, 1))
    result = result_for(points, (*points.shape, degree + 1), out)
    at_points.tabulate(column, result, are_angles, is_orthonormal, threads)
    return result
