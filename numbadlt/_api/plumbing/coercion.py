"""The few steps that differ between callers: Python looks at values, and the compiler at types.

Each function here has a compiled twin beside it. The rules that use them are in `arguments`.
"""

import numbers
import operator
from typing import Any

import numpy as np
from numba import TypingError, types

from ..._engine.request import Request
from ..._runtime.inlining import compiled_as
from ..._runtime.refusals import refuse

_RESULT_DTYPES: dict[str, np.dtype] = {
    **dict.fromkeys("?bBhHiIlLqQnNpPd", np.dtype(np.float64)),
    **dict.fromkeys("ef", np.dtype(np.float32)),
    "F": np.dtype(np.complex64),
    "D": np.dtype(np.complex128),
}
_BAD_OUT = "must be a writeable array with the shape and dtype of the result"


class _WrongTypeError(TypeError, ValueError):
    """An option of the wrong type, which is also a bad value for it."""


def wrong_type(name: str, wanted: str, value: Any) -> Exception:
    return _WrongTypeError(f"{name} must be {wanted}, not {type(value).__name__}")


def _require_type(kind: Any, classes: Any, name: Any, wanted: str) -> None:
    if not isinstance(kind.type if isinstance(kind, types.Optional) else kind, classes):
        raise TypingError(f"{getattr(name, 'literal_value', name)} must be {wanted}, not {kind}")


def as_integer(value: Any, name: str) -> int:
    if type(value) is int:
        return value
    if isinstance(value, (bool, np.bool_)) or not isinstance(value, numbers.Integral):
        raise wrong_type(name, "an integer", value)
    return operator.index(value)


@compiled_as(as_integer)
def _(value: Any, name: Any) -> Any:
    _require_type(value, types.Integer, name, "an integer")
    return lambda value, name: (
        2**62 if value > 2**62 else np.int64(+value)
    )  # a uint64 must not wrap


def as_real(value: Any, name: str) -> float:
    if not isinstance(value, numbers.Real):
        raise wrong_type(name, "a real number", value)
    try:
        return float(value)
    except OverflowError:
        raise ValueError(f"{name} is too large") from None


@compiled_as(as_real)
def _(value: Any, name: Any) -> Any:
    _require_type(value, (types.Integer, types.Float), name, "a real number")
    return lambda value, name: np.float64(+value)  # the + unwraps an optional value


def as_flag(value: Any, name: str) -> bool:
    if not isinstance(value, (int, np.integer, np.bool_)):
        raise wrong_type(name, "True or False", value)
    return bool(value)


@compiled_as(as_flag)
def _(value: Any, name: Any) -> Any:
    _require_type(value, (types.Boolean, types.Integer), name, "True or False")
    return lambda value, name: bool(value)


def as_sequence(value: Any, name: str) -> Any:
    """Something to loop over; a lone number counts as one member."""
    if isinstance(value, numbers.Number):
        return (value,)
    if not isinstance(value, (tuple, list, range)) and np.ndim(value) != 1:
        raise wrong_type(name, "a sequence of numbers", value)
    return value


@compiled_as(as_sequence)
def _(value: Any, name: Any) -> Any:
    if isinstance(value, types.Number):
        return lambda value, name: (value,)
    _require_type(value, (types.BaseTuple, types.List, types.Array), name, "a sequence of numbers")
    return lambda value, name: np.asarray(value)


def as_request(fields: tuple[Any, ...]) -> Request:
    return tuple.__new__(Request, fields)  # in half the time of Request(*fields)


@compiled_as(as_request)
def _(fields: Any) -> Any:
    return lambda fields: Request(*fields)


def is_lazy(value: Any) -> bool:
    """Whether this is, or wraps, a Dask collection."""
    return hasattr(type(value), "__dask_graph__") and value.__dask_graph__() is not None


def as_array(value: Any, name: str) -> np.ndarray:
    """An array of numbers, with no copy of one that is an array already."""
    if type(value) is not np.ndarray:
        if np.ma.is_masked(value):
            refuse(name, "has masked entries: fill them first")
        if is_lazy(value):
            raise TypeError(f"{name} is lazy and would be loaded whole: compute it first")
        try:
            value = np.asarray(value)
        except ValueError as error:
            raise ValueError(f"{name} is not an array of numbers: {error}") from None
    if value.dtype.char not in _RESULT_DTYPES:
        kind = "long double" if value.dtype.char in "gG" else value.dtype
        raise TypeError(f"{name} must hold numbers of at most double precision, not {kind}")
    return value


@compiled_as(as_array)
def _(value: Any, name: Any) -> Any:
    numeric = (types.Number, types.Boolean)
    if isinstance(value, types.Array):
        _require_type(value.dtype, numeric, name, "an array of numbers")
        return lambda value, name: value
    _require_type(value, (*numeric, types.BaseTuple, types.List), name, "an array of numbers")
    return lambda value, name: as_array(np.asarray(value), name)


def as_floating(array: np.ndarray) -> np.ndarray:
    """The array in the dtype of its result, and in native byte order."""
    dtype = _RESULT_DTYPES[array.dtype.char]
    return array if array.dtype is dtype else array.astype(dtype, copy=False)


def _result_dtype(array: Any) -> Any:
    return array.dtype if isinstance(array.dtype, (types.Float, types.Complex)) else types.float64


@compiled_as(as_floating)
def _(array: Any) -> Any:
    if _result_dtype(array) == array.dtype:
        return lambda array: array
    return lambda array: array.astype(np.float64)


def as_precise_as(array: np.ndarray, other: np.ndarray) -> np.ndarray:
    """The array in double precision if the other's result would be, and otherwise as it is."""
    if _RESULT_DTYPES[other.dtype.char].char in "fF":
        return array
    return array.astype(np.promote_types(array.dtype, np.float64), copy=False)


@compiled_as(as_precise_as)
def _(array: Any, other: Any) -> Any:
    doubles = {types.float32: np.float64, types.complex64: np.complex128}
    if other.dtype in doubles or array.dtype not in doubles:
        return lambda array, other: array
    dtype = doubles[array.dtype]
    return lambda array, other: array.astype(dtype)


def as_points(x: np.ndarray) -> np.ndarray:
    """A flat float64 copy, which `out` cannot overwrite."""
    if x.dtype.kind == "c":
        raise TypeError(f"x must be real, not {x.dtype}")
    return x.astype(np.float64, order="C").ravel()


@compiled_as(as_points)
def _(x: Any) -> Any:
    if isinstance(x.dtype, types.Complex):
        raise TypingError(f"x must be real, not {x.dtype}")
    return lambda x: x.flatten().astype(np.float64)


def result_for(array: np.ndarray, shape: tuple[int, ...], out: Any) -> np.ndarray:
    """`out` if it can hold the result for `array`, or a new array if it is None."""
    dtype = _RESULT_DTYPES[array.dtype.char]
    if out is None:
        return np.empty(shape, dtype)
    fits = isinstance(out, np.ndarray) and out.shape == shape and out.dtype == dtype
    if (
        not fits
        or not out.flags.writeable
        or (type(out) is not np.ndarray and np.ma.is_masked(out))
    ):
        refuse("out", f"{_BAD_OUT}, {shape} and {dtype}")
    return out


@compiled_as(result_for)
def _(array: Any, shape: Any, out: Any) -> Any:
    dtype = _result_dtype(array)
    given = out.type if isinstance(out, types.Optional) else out
    fits = isinstance(given, types.Array) and (given.dtype, given.ndim, given.mutable) == (
        dtype,
        len(shape),
        True,
    )

    def checked(array: Any, shape: Any, out: Any) -> Any:
        if out is None:
            return np.empty(shape, dtype)
        if out.shape != shape:
            refuse("out", _BAD_OUT)
        return out

    def refused(array: Any, shape: Any, out: Any) -> Any:
        if out is not None:
            refuse("out", _BAD_OUT)
        return np.empty(shape, dtype)

    return checked if fits else refused


def reshaped(array: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """A view if there can be one, and otherwise a copy."""
    return np.asarray(array).reshape(shape)


@compiled_as(reshaped)
def _(array: Any, shape: Any) -> Any:
    if array.ndim == len(shape):
        return lambda array, shape: array
    return lambda array, shape: np.ascontiguousarray(array).reshape(shape)


def delivered(flat: np.ndarray, result: np.ndarray, out: Any) -> Any:
    """The result, filled from `flat` if that is a copy; a new one of no dimensions as a scalar."""
    if out is None:
        return result[()]
    if not np.may_share_memory(flat, result):
        result[...] = flat.reshape(result.shape)
    return result


@compiled_as(delivered)
def _(flat: Any, result: Any, out: Any) -> Any:
    def copied(flat: Any, result: Any, out: Any) -> Any:
        for index, value in enumerate(flat.flat):  # assigning to a slice takes seconds to compile
            result.flat[index] = value
        return result

    if result.ndim == 0 and out == types.none:
        return lambda flat, result, out: result.item()
    is_view = result.layout == "C" or flat.ndim == result.ndim
    return (lambda flat, result, out: result) if is_view else copied
