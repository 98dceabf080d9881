"""The discrete Legendre transform and its inverse, for Python and for `@njit` code."""

from ._calculus import legder, legint, legmul
from ._composites import convert, dltn, idltn
from ._evaluation import chebval, legmoments, legval
from ._plan import Plan, plan
from ._quadrature import barycentric_weights, legpts, legpts_theta
from ._transforms import cheb2leg, dlt, idlt, leg2cheb, ndct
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
    "ndct",
    "plan",
]
