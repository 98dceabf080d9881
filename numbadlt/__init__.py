"""The discrete Legendre transform and its inverse, for Python and for `@njit` code."""

import importlib
from typing import TYPE_CHECKING, Any

from . import _upgrades  # noqa: F401
from ._api.calculus import legder, legint, legmul
from ._api.composites import convert, dltn, idltn
from ._api.evaluation import chebval, legmoments, legval, legvander
from ._api.plan import plan
from ._api.plumbing.plans import Plan
from ._api.quadrature import barycentric_weights, legpts, legpts_theta
from ._api.transforms import cheb2leg, dlt, idlt, leg2cheb, ndct
from ._version import __version__

if TYPE_CHECKING:
    from ._api.jacobi import djt, idjt, jac2jac, jacpts, jacval, jacvander
    from ._api.tools import chop, diffmat, legvaln

# These are imported when they are first used.
_LATER = dict.fromkeys(["chop", "diffmat", "legvaln"], "._api.tools")
_LATER |= dict.fromkeys(["djt", "idjt", "jac2jac", "jacpts", "jacval", "jacvander"], "._api.jacobi")

__all__ = [
    "Plan",
    "__version__",
    "barycentric_weights",
    "cheb2leg",
    "chebval",
    "chop",
    "convert",
    "diffmat",
    "djt",
    "dlt",
    "dltn",
    "idjt",
    "idlt",
    "idltn",
    "jac2jac",
    "jacpts",
    "jacval",
    "jacvander",
    "leg2cheb",
    "legder",
    "legint",
    "legmoments",
    "legmul",
    "legpts",
    "legpts_theta",
    "legval",
    "legvaln",
    "legvander",
    "ndct",
    "plan",
]


def __getattr__(name: str) -> Any:
    if name not in _LATER:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(importlib.import_module(_LATER[name], __name__), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *_LATER})
