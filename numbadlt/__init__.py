"""The discrete Legendre transform and its inverse, for Python and for `@njit` code."""

from . import _upgrades  # noqa: F401
from ._api.calculus import legder, legint, legmul
from ._api.composites import convert, dltn, idltn
from ._api.evaluation import chebval, legmoments, legval, legvander
from ._api.plan import plan
from ._api.plumbing.plans import Plan
from ._api.quadrature import barycentric_weights, legpts, legpts_theta
from ._api.transforms import cheb2leg, dlt, idlt, leg2cheb, ndct
from ._version import __version__

__all__ = [
    "Plan",
    "__version__",
    "barycentric_weights",
    "cheb2leg",
    "chebval",
    "convert",
    "dlt",
    "dltn",
    "idlt",
    "idltn",
    "leg2cheb",
    "legder",
    "legint",
    "legmoments",
    "legmul",
    "legpts",
    "legpts_theta",
    "legval",
    "legvander",
    "ndct",
    "plan",
]
