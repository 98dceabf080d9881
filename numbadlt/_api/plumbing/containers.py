"""What other libraries wrap numbers in. Each is known by its attributes, and none is imported."""

from collections import deque
from collections.abc import Callable
from typing import Any

import numpy as np

from ..._runtime.refusals import WrongTypeError, refuse

_PLAIN = {float, int, bool, complex, np.float64, np.ndarray}
_DEEPEST = 64  # NumPy's limit


def unit_of(value: Any) -> Any:
    """That of an astropy or a pint quantity, or None."""
    value = _unlabelled(value)
    if hasattr(type(value), "to_root_units"):
        return value.units
    unit = getattr(value, "unit", None)
    return unit if hasattr(type(unit), "is_equivalent") else None


def contents(value: Any) -> Any:
    """What lies inside xarray's labels and pint's units."""
    value = _unlabelled(value)
    return value.magnitude if hasattr(type(value), "to_root_units") else value


def _unlabelled(value: Any) -> Any:
    return value.data if hasattr(type(value), "dims") and hasattr(type(value), "data") else value


def is_lazy(value: Any) -> bool:
    """Whether this is, or wraps, a Dask collection."""
    value = contents(value)
    return hasattr(type(value), "__dask_graph__") and value.__dask_graph__() is not None


def _from_pandas(value: Any) -> Any:
    """With nullable columns, NumPy alone would make objects."""
    dtypes = list(value.dtypes) if hasattr(type(value), "columns") else [value.dtype]
    is_nullable = any(type(getattr(d, "na_value", None)).__name__ == "NAType" for d in dtypes)
    kinds = {getattr(dtype, "kind", "O") for dtype in dtypes}
    if is_nullable and kinds <= set("biufc"):
        return value.to_numpy(complex if "c" in kinds else float, na_value=np.nan)
    return value


def bare_numbers(value: Any, name: str, measure: Callable[..., Any] | None, depth: int = 0) -> Any:
    """What `np.asarray` reads rightly. Units are dropped, or go to `measure`."""
    if isinstance(value, (list, tuple, deque)):
        if set(map(type, value)) <= _PLAIN:
            return value
        if depth == _DEEPEST:
            refuse(name, "is not an array of numbers: it is nested too deeply")
        return [bare_numbers(member, name, measure, depth + 1) for member in value]
    if hasattr(value, "coef") and hasattr(type(value), "mapparms"):
        raise TypeError(
            f"{name} must be an array, not a {type(value).__name__}: pass its .coef, which is the"
            " series on its window, and map points there from its domain with .mapparms()"
        )
    if is_lazy(value):
        raise TypeError(f"{name} is lazy and would be loaded whole: compute it first")
    if type(value).__module__.startswith("pandas") and hasattr(value, "to_numpy"):
        return _from_pandas(value)
    unit, value = unit_of(value), contents(value)
    if np.ma.is_masked(value):
        refuse(name, "has masked entries: fill them first")
    if unit is None:
        return value
    return measure(np.asarray(value), unit) if measure else np.asarray(value)


def in_radians_or_pure(theta: bool, numbers: np.ndarray, unit: Any) -> Any:
    """The points `x` of a quantity. An angle counts only with `theta`."""
    if numbers.dtype.char not in "?bBhHiIlLqQefd":
        return numbers  # whose dtype is refused
    try:
        quantity = numbers.astype(np.float64) * unit
        if hasattr(quantity, "to_root_units"):  # to pint, every angle is dimensionless
            root = quantity.to_root_units()
            if root.unitless or (theta and (root / type(root)(1, "radian")).unitless):
                return root.magnitude
        else:
            return quantity.to_value("rad" if theta and unit.is_equivalent("rad") else "")
    except (TypeError, ValueError):
        pass
    wanted = "an angle" if theta else "dimensionless, unless it is an angle and theta=True"
    raise WrongTypeError(f"x must be {wanted}; its unit is {unit}")
