"""The decorator that makes a function public: for Python, for compiled code and for Dask."""

import functools
import inspect
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

import numpy as np
from numba import types

from ..._runtime.optionals import ABSENT
from ..._runtime.public_calls import expose
from .containers import is_lazy

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")
Shortcut = Callable[[np.ndarray, dict[str, Any]], np.ndarray | None]


DERIVED_WORDS = "batch", "out", "tol", "spin", "points", "legendre"


_OPTION_LISTS = "spin", "axes", "interval"


def _is_batch(kind: types.Type) -> bool:
    """Whether it may be more than one contiguous vector of doubles."""
    kind = kind.type if isinstance(kind, types.Optional) else kind
    containers = types.Array, types.List, types.ListType, types.BaseTuple
    return isinstance(kind, containers) and kind != types.float64[::1]


def words_of(name: str, arguments: dict[str, types.Type]) -> set[str]:
    """What a compiled call may need: its function, its strings such as the method, and these."""
    kinds = arguments.values()
    words = {name, *(kind.literal_value for kind in kinds if isinstance(kind, types.StringLiteral))}
    if any(_is_batch(kind) for label, kind in arguments.items() if label not in _OPTION_LISTS):
        words.add("batch")
    if arguments.get("out", types.none) != types.none:
        words.add("out")
    if {arguments.get("tol", types.none), arguments.get("plan", types.none)} != {types.none}:
        words.add("tol")
    if arguments.get("spin", ABSENT) != ABSENT:
        words.add("spin")
    if "x" in arguments:
        words.add("points")
    if name not in ("ndct", "chebval"):
        words.add("legendre")
    return words


def public(
    *arrays: str, shortcut: Shortcut | None = None
) -> Callable[[Callable[Parameters, Result]], Callable[Parameters, Result]]:
    """`arrays` names the parameters that may be Dask arrays.

    From Python, `shortcut` sees a lone array and the keywords first, and may give the result.
    """

    def decorate(body: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
        places = [(body.__code__.co_varnames.index(name), name) for name in arrays]
        is_first = [position for position, _ in places] == [0]  # the usual case

        @functools.wraps(body)
        def function(*arguments: Any, **keywords: Any) -> Any:
            if is_first and arguments and type(arguments[0]) is np.ndarray:
                result = (
                    shortcut(arguments[0], keywords) if shortcut and len(arguments) == 1 else None
                )
                return body(*arguments, **keywords) if result is None else result
            for position, name in places:
                array = arguments[position] if position < len(arguments) else keywords.get(name)
                if type(array) is not np.ndarray and is_lazy(array):
                    from .lazy import lazily

                    bound = inspect.signature(body).bind(*arguments, **keywords)
                    bound.apply_defaults()
                    return lazily(function, arrays, bound.arguments)
            return body(*arguments, **keywords)

        function.__module__ = "numbadlt"  # the name that pickles will keep
        expose(function, body, functools.partial(words_of, body.__name__))
        return function

    return decorate
