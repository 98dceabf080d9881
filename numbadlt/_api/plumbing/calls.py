"""What each family of public functions does: check everything, and then call the engine.

`name` is the name of the array `data`, for errors.
"""

from typing import Any

import numpy as np

from ..._engine import at_points, rewrites, tensor, transforms
from ..._engine.request import DLT, is_transposed
from ..._runtime import inline
from ..._runtime.memory import no_vector
from ..._runtime.refusals import refuse
from ..._runtime.shapes import length_along, spliced
from .arguments import (
    LONGEST,
    checked_length,
    checked_request,
    checked_tol,
    checked_workers,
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
from .public import Shortcut

_USUAL = {"axis", "out", "workers"}


@inline
def transform(
    which: int,
    name: str,
    method: int,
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
    """The five transforms."""
    array = as_array(data, name)
    index, given = series_axis(array, name, axis)
    wanted = given if n is None else checked_length(n)
    shape = array.shape if n is None else spliced(array.shape, index, (given,), (wanted,))
    transposed = transpose is not False and as_flag(transpose, "transpose")
    nodes = given if is_transposed(which, transposed) else wanted
    planned_tol, set_up = (0.0, no_vector()) if plan is None else checked_plan(plan, nodes)
    tolerance = planned_tol if tol is None else checked_tol(tol)
    request = checked_request(which, index, method, orthonormal, transposed, tolerance, workers)
    result = result_for(array, shape, out)
    transforms.run(as_floating(array), result, request, nodes, set_up)
    return result


def usual_transform(which: int) -> Shortcut:
    """From Python, the checks cost more than a short transform. This is the plain float64 call."""
    double = np.dtype(np.float64)

    def run(array: np.ndarray, keywords: dict[str, Any]) -> np.ndarray | None:
        shape = array.shape
        axis, out, workers = -1, None, -1
        if keywords:
            axis, out = keywords.get("axis", -1), keywords.get("out")
            workers = checked_workers(keywords.get("workers"))
            if not keywords.keys() <= _USUAL or type(axis) is not int:
                return None
        if (
            array.dtype is not double
            or not -len(shape) <= axis < len(shape)
            or not 0 < shape[axis] <= LONGEST
        ):
            return None
        if out is None:
            out = np.empty(shape)
        elif not (
            type(out) is np.ndarray
            and out.dtype is double
            and out.shape == shape
            and out.flags.writeable
        ):
            return None
        transforms.with_defaults.from_python(array, out, which, axis, workers)
        return out

    return run


@inline
def working_copy(array: np.ndarray, workers: int, out: Any) -> np.ndarray:
    """The result, holding a copy of the input for each step to transform in place."""
    result = result_for(array, array.shape, out)
    rewrites.copy(as_floating(array), result, workers)
    return result


@inline
def transform_axes(
    which: int,
    name: str,
    method: int,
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
    request = checked_request(which, 0, method, orthonormal, transpose, checked_tol(tol), workers)
    result = result_for(array, array.shape, out)
    tensor.transform(as_floating(array), result, request, chosen)
    return result


@inline
def _checked_points(x: Any) -> np.ndarray:
    points = as_array(x, "x")
    if points.size > LONGEST:
        refuse("x", "must have at most 2**30 points")
    return points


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
) -> Any:
    """legval and chebval."""
    points = _checked_points(x)
    array = as_array(data, name)
    are_angles = as_flag(theta, "theta")
    index, n = series_axis(array, name, axis)
    request = checked_request(which, index, method, orthonormal, False, checked_tol(tol), workers)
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
    request = checked_request(DLT, index, method, orthonormal, True, checked_tol(tol), workers)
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
