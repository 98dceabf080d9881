"""What each family of public functions does: check everything, and then call the engine.

`name` is the name of the array `data`, for errors.
"""

from typing import Any

import numpy as np

from ..._engine import at_nodes, at_points, conversions, rewrites
from ..._engine.request import Request
from ..._runtime import inline
from ..._runtime.memory import no_vector
from ..._runtime.refusals import refuse
from ..._runtime.shapes import length_along, spliced
from .arguments import (
    LONGEST,
    checked_length,
    checked_request,
    checked_tol,
    chosen_axes,
    series_axis,
    wrapped_axis,
)
from .coercion import (
    as_array,
    as_flag,
    as_floating,
    as_integer,
    as_points,
    delivered,
    reshaped,
    result_for,
)
from .plans import checked_plan


@inline
def transform(
    name: str,
    method: int,
    chebyshev: bool,
    inverse: bool,
    data: Any,
    n: Any,
    axis: Any,
    orthonormal: Any,
    transpose: Any,
    tol: Any,
    workers: Any,
    out: Any,
    plan: Any,
) -> np.ndarray:
    """dlt, idlt and ndct."""
    array = as_array(data, name)
    index, given = series_axis(array, name, axis)
    wanted = given if n is None else checked_length(n)
    shape = array.shape if n is None else spliced(array.shape, index, (given,), (wanted,))
    transposed = transpose is not False and as_flag(transpose, "transpose")
    planned_tol, set_up = checked_plan(plan, given if inverse != transposed else wanted)
    tolerance = planned_tol if tol is None else checked_tol(tol)
    request = checked_request(
        index, method, chebyshev, inverse, orthonormal, transposed, tolerance, workers
    )
    result = result_for(array, shape, out)
    at_nodes.transform(as_floating(array), result, request, set_up)
    return result


@inline
def change_basis(
    name: str,
    method: int,
    inverse: bool,
    data: Any,
    axis: Any,
    orthonormal: Any,
    transpose: Any,
    tol: Any,
    workers: Any,
    out: Any,
    plan: Any,
) -> np.ndarray:
    """leg2cheb and cheb2leg, which take only its tolerance from a plan."""
    array = as_array(data, name)
    index, n = series_axis(array, name, axis)
    planned_tol, _ = checked_plan(plan, n)
    tolerance = planned_tol if tol is None else checked_tol(tol)
    request = checked_request(
        index, method, False, inverse, orthonormal, transpose, tolerance, workers
    )
    result = result_for(array, array.shape, out)
    conversions.convert(as_floating(array), result, request)
    return result


@inline
def working_copy(array: np.ndarray, workers: int, out: Any) -> np.ndarray:
    """The result, holding a copy of the input for each step to transform in place."""
    result = result_for(array, array.shape, out)
    rewrites.copy(as_floating(array), result, workers)
    return result


@inline
def transform_axes(
    name: str,
    method: int,
    inverse: bool,
    data: Any,
    axes: Any,
    orthonormal: Any,
    transpose: Any,
    tol: Any,
    workers: Any,
    out: Any,
) -> np.ndarray:
    """dltn and idltn."""
    array = as_array(data, name)
    if array.ndim == 0:
        refuse(name, "must have at least one dimension, not be a scalar")
    chosen = chosen_axes(axes, array.ndim)
    for axis in range(array.ndim):
        if chosen >> axis & 1:
            series_axis(array, name, axis)
    request = checked_request(
        0, method, False, inverse, orthonormal, transpose, checked_tol(tol), workers
    )
    result = working_copy(array, request.workers, out)
    for axis in range(array.ndim):
        if chosen >> axis & 1:
            at_nodes.transform(result, result, Request(axis, *request[1:]), no_vector())
    return result


@inline
def _checked_points(x: Any) -> np.ndarray:
    points = as_array(x, "x")
    if points.size > LONGEST:
        refuse("x", "must have at most 2**30 points")
    return points


@inline
def evaluate(
    name: str,
    method: int,
    chebyshev: bool,
    x: Any,
    data: Any,
    axis: Any,
    theta: Any,
    orthonormal: Any,
    tol: Any,
    workers: Any,
    out: Any,
) -> Any:
    """legval and chebval."""
    points = _checked_points(x)
    array = as_array(data, name)
    are_angles = as_flag(theta, "theta")
    index, n = series_axis(array, name, axis)
    request = checked_request(
        index, method, chebyshev, False, orthonormal, False, checked_tol(tol), workers
    )
    result = result_for(array, spliced(array.shape, index, (n,), points.shape), out)
    flat = reshaped(result, spliced(array.shape, index, (n,), (points.size,)))
    at_points.evaluate(as_floating(array), flat, request, as_points(points), are_angles)
    return delivered(flat, result, out)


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
) -> np.ndarray:
    """legmoments."""
    length = checked_length(n)
    are_angles = as_flag(theta, "theta")
    points = _checked_points(x)
    array = as_array(v, "v")
    if array.ndim < points.ndim:
        refuse("v", "must have the shape of x along the axis")
    index = wrapped_axis(axis, array.ndim - points.ndim + 1, "axis")
    for offset in range(points.ndim):
        if length_along(array.shape, index + offset) != length_along(points.shape, offset):
            refuse("v", "must have the shape of x along the axis")
    request = checked_request(
        index, method, False, False, orthonormal, True, checked_tol(tol), workers
    )
    result = result_for(array, spliced(array.shape, index, points.shape, (length,)), out)
    flat = reshaped(as_floating(array), spliced(array.shape, index, points.shape, (points.size,)))
    at_points.evaluate(flat, result, request, as_points(points), are_angles)
    return result


@inline
def prepare_calculus(
    growth: int, c: Any, m: Any, axis: Any, out: Any
) -> tuple[np.ndarray, np.ndarray, int, int]:
    """The source, result, axis and count for m steps that each change the length by `growth`."""
    array = as_array(c, "c")
    times = min(as_integer(m, "m"), LONGEST)
    index, n = series_axis(array, "c", axis)
    if times < 0:
        refuse("m", "must not be negative")
    if n + growth * times > LONGEST:
        refuse("m", "must leave the result a length of at most 2**30")
    shape = spliced(array.shape, index, (n,), (max(1, n + growth * times),))
    return as_floating(array), result_for(array, shape, out), index, times


@inline
def product_axis(a: np.ndarray, b: np.ndarray, axis: Any) -> tuple[int, int]:
    """The axis of a product of series, counted from the end, and its length."""
    ndim = max(max(a.ndim, b.ndim), 1)
    back = wrapped_axis(axis, ndim, "axis") - ndim
    n = series_axis(a, "a", back)[1] + series_axis(b, "b", back)[1] - 1
    if n > LONGEST:
        refuse("a and b", "must have a product of length at most 2**30")
    for other in range(-min(a.ndim, b.ndim), 0):
        p, q = length_along(a.shape, a.ndim + other), length_along(b.shape, b.ndim + other)
        if other != back and p != q and p != 1 and q != 1:
            refuse("a and b", "must have shapes that broadcast, apart from the axis")
    return back, n
