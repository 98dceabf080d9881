"""The few steps that differ between callers: Python looks at values, and the compiler at types.

Each function here has a compiled twin beside it. The rules that use them are in `arguments`.
"""

import numbers
import operator
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numba import TypingError, types

from ..._engine.request import Request
from ..._runtime.inlining import compiled_as, inline
from ..._runtime.memory import empty
from ..._runtime.optionals import unwrapped
from ..._runtime.refusals import WrongTypeError, refuse
from .containers import bare_numbers, in_radians_or_pure
from .results import RESULT_DTYPES

_LISTS = types.List, types.ListType


def wrong_type(name: str, wanted: str, value: Any) -> Exception:
    return WrongTypeError(f"{name} must be {wanted}, not {type(value).__name__}")


def _require_type(kind: Any, classes: Any, name: Any, wanted: str) -> None:
    if not isinstance(kind.type if isinstance(kind, types.Optional) else kind, classes):
        raise TypingError(f"{getattr(name, 'literal_value', name)} must be {wanted}, not {kind}")


def _is_0d(kind: Any) -> bool:
    return isinstance(kind, types.Array) and kind.ndim == 0


def _scalar(value: Any) -> Any:
    """The number in an array of no dimensions; anything else as it is."""
    return value[()] if type(value) is np.ndarray and value.ndim == 0 else value


def as_integer(value: Any, name: str) -> int:
    if type(value) is int:
        return value
    value = _scalar(value)
    if isinstance(value, (bool, np.bool_)) or not isinstance(value, numbers.Integral):
        raise wrong_type(name, "an integer", value)
    return operator.index(value)


@compiled_as(as_integer)
def _(value: Any, name: Any) -> Any:
    if _is_0d(value):
        return lambda value, name: as_integer(value.item(), name)
    _require_type(value, types.Integer, name, "an integer")
    # A uint64 must not wrap.
    return lambda value, name: 2**62 if value > 2**62 else np.int64(+value)


def as_real(value: Any, name: str) -> float:
    value = _scalar(value)
    if not isinstance(value, numbers.Real):
        raise wrong_type(name, "a real number", value)
    try:
        return float(value)
    except OverflowError:
        raise ValueError(f"{name} is too large") from None


@compiled_as(as_real)
def _(value: Any, name: Any) -> Any:
    if _is_0d(value):
        return lambda value, name: as_real(value.item(), name)
    _require_type(value, (types.Integer, types.Float), name, "a real number")
    return lambda value, name: np.float64(+value)  # the + unwraps an optional value


def as_flag(value: Any, name: str) -> bool:
    value = _scalar(value)
    if not isinstance(value, (int, np.integer, np.bool_)):
        raise wrong_type(name, "True or False", value)
    return bool(value)


@compiled_as(as_flag)
def _(value: Any, name: Any) -> Any:
    if _is_0d(value):
        return lambda value, name: as_flag(value.item(), name)
    _require_type(value, (types.Boolean, types.Integer), name, "True or False")
    return lambda value, name: bool(value)


def as_sequence(value: Any, name: str) -> Any:
    """Something to loop over; a lone number counts as one member."""
    if isinstance(_scalar(value), numbers.Number):
        return (value,)
    if not isinstance(value, (tuple, list, range)) and np.ndim(value) != 1:
        raise wrong_type(name, "a sequence of numbers", value)
    return value


@compiled_as(as_sequence)
def _(value: Any, name: Any) -> Any:
    if isinstance(value, types.Number) or _is_0d(value):
        return lambda value, name: (value,)
    _require_type(value, (types.BaseTuple, *_LISTS, types.Array), name, "a sequence of numbers")
    if isinstance(value, types.BaseTuple) and any(map(_is_0d, value)):
        return lambda value, name: value
    return lambda value, name: np.asarray(value)


def as_request(fields: tuple[Any, ...]) -> Request:
    return tuple.__new__(Request, fields)  # in half the time of Request(*fields)


@compiled_as(as_request)
def _(fields: Any) -> Any:
    return lambda fields: Request(*fields)


def _checked_array(value: Any, name: str, measure: Callable[..., Any] | None) -> np.ndarray:
    if type(value) is not np.ndarray:
        bare = bare_numbers(value, name, measure)
        try:
            value = np.asarray(bare)
        except ValueError as error:
            raise ValueError(f"{name} is not an array of numbers: {error}") from None
    if value.dtype.char not in RESULT_DTYPES:
        kind = "long double" if value.dtype.char in "gG" else value.dtype
        raise TypeError(f"{name} must hold numbers of at most double precision, not {kind}")
    return value


def as_array(value: Any, name: str) -> np.ndarray:
    """An array of numbers, with no copy of one that is an array already."""
    return _checked_array(value, name, None)


def _stacked(value: Any, name: Any) -> Any:
    if len(value) == 0:
        refuse(name, "is not an array of numbers: it has no rows")
    first = as_array(value[0], name)
    result = np.empty((len(value), *first.shape), first.dtype)
    for i in range(len(value)):
        row = as_array(value[i], name)
        if row.shape != first.shape:
            refuse(name, "is not an array of numbers: its rows differ in shape")
        for j, number in enumerate(row.flat):
            result.flat[i * row.size + j] = number
    return result


@compiled_as(as_array)
def _(value: Any, name: Any) -> Any:
    numeric = (types.Number, types.Boolean)
    if isinstance(value, types.Array):
        _require_type(value.dtype, numeric, name, "an array of numbers")
        return lambda value, name: value
    _require_type(value, (*numeric, types.BaseTuple, *_LISTS), name, "an array of numbers")
    if isinstance(getattr(value, "dtype", None), (types.Array, *_LISTS)):
        return _stacked
    return lambda value, name: as_array(np.asarray(value), name)


def as_measured(x: Any, theta: bool) -> np.ndarray:
    """`as_array` for the points, whose unit matters."""
    return _checked_array(x, "x", partial(in_radians_or_pure, theta))


@compiled_as(as_measured)
def _(x: Any, theta: Any) -> Any:
    return lambda x, theta: as_array(x, "x")


def as_points(x: np.ndarray) -> np.ndarray:
    """A flat float64 copy, which `out` cannot overwrite."""
    if x.dtype.kind == "c":
        raise TypeError(f"x must be real, not {x.dtype}")
    return x.astype(np.float64, order="C").ravel()


@compiled_as(as_points)
def _(x: Any) -> Any:
    if isinstance(x.dtype, types.Complex):
        raise TypingError(f"x must be real, not {x.dtype}")

    def copied(x: Any) -> Any:  # `flatten` and `astype` take longer to compile
        flat = empty(x.size)
        for i, point in enumerate(x.flat):
            flat[i] = point
        return flat

    return copied


@inline
def _parts_of_constants(k: Any) -> np.ndarray:
    given = as_array(k, "k")
    if given.ndim > 1:
        refuse("k", "must be a number or a sequence of numbers")
    constants = np.empty((2, given.size))
    for i, number in enumerate(given.flat):
        constants[0, i], constants[1, i] = number.real, number.imag
    return constants


def as_constants(k: Any) -> np.ndarray:
    """The constants of integration, as a row of real parts and one of imaginary parts."""
    return np.empty((2, 0)) if k is None else _parts_of_constants(unwrapped(k))


@compiled_as(as_constants)
def _(k: Any) -> Any:
    return (lambda k: np.empty((2, 0))) if k in (types.none, types.Tuple(())) else as_constants
