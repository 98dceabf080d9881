"""Plans: the set-up of one length, done once."""

from typing import Any, NoReturn

import numpy as np
from numba import types
from numba.extending import overload_attribute

from ._arguments import checked_length, checked_tol
from ._coercion import wrong_type
from ._engine import tables
from ._public import public
from ._runtime.jit import compiled_as, inline
from ._runtime.memory import Vector, scratch
from ._runtime.records import register_record
from ._runtime.refusals import refuse, refuse_type

_NO_TABLES = np.empty(0)


class Plan:
    """The set-up for the five transforms of one length. Make one with `plan`.

    A plan is immutable, so threads may share it. It pickles as its two parameters.

    Attributes
    ----------
    n : int
        The number of nodes.
    tol : float or None
        The tolerance of calls that give none of their own.
    """

    __module__ = "numbadlt"
    __slots__ = ("_tables", "_tol", "n")
    n: int
    _tol: float
    _tables: Vector

    def __init__(self, *_: Any, **__: Any) -> None:
        raise TypeError("make a Plan with numbadlt.plan(n)")

    @property
    def tol(self) -> float | None:
        return self._tol or None

    def __setattr__(self, name: str, value: Any = None) -> NoReturn:
        raise AttributeError("a Plan is immutable")

    __delattr__ = __setattr__

    def __reduce__(self) -> tuple[Any, tuple[int, float | None]]:
        return plan, (self.n, self.tol)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Plan) and (self.n, self.tol) == (other.n, other.tol)

    def __hash__(self) -> int:
        return hash((self.n, self.tol))

    def __repr__(self) -> str:
        return f"plan({self.n}, tol={self.tol})"


def _assemble(n: int, tol: float, contents: Vector) -> Plan:
    made = object.__new__(Plan)
    contents.flags.writeable = False
    for name, value in zip(_FIELDS, (n, tol, contents), strict=True):
        object.__setattr__(made, name, value)
    return made


class _PlanType(types.Type):
    """A plan in compiled code."""


_FIELDS = {"n": int, "_tol": float, "_tables": Vector}
_PLAN = _PlanType("Plan")
register_record(_PLAN, Plan, _assemble, _FIELDS)


@overload_attribute(_PlanType, "tol")
def _(plan: Any) -> Any:
    def tol(plan: Any) -> Any:
        return plan._tol if plan._tol else None

    return tol


@public()
def plan(n: int, tol: float | None = None) -> Plan:
    """Do the set-up of `dlt`, `idlt`, `ndct`, `leg2cheb` and `cheb2leg` once, for one length.

    A plan is never needed, but it speeds up short vectors that come one at a time. It holds the
    nodes and weights and, up to ``n = 512``, the matrices ``P_j(x_k)`` and ``T_j(x_k)``.

    Parameters
    ----------
    n : int
        The number of nodes, which for `leg2cheb` and `cheb2leg` is the number of coefficients.
    tol : float, optional
        The tolerance of calls that give none of their own.

    Returns
    -------
    Plan

    Examples
    --------
    >>> ready = nd.plan(3)
    >>> f = np.empty(3)
    >>> nd.dlt([0.0, 1.0, 0.0], plan=ready, out=f)
    array([-0.77459667,  0.        ,  0.77459667])
    """
    length, tolerance = checked_length(n), checked_tol(tol)
    return _assemble(length, tolerance, tables.for_plan(length))


def _contents(plan: Any) -> tuple[int, float, Vector]:
    """The length, tolerance and tables of a plan; zeros and nothing for None."""
    if plan is None:
        return 0, 0.0, _NO_TABLES
    if not isinstance(plan, Plan):
        raise wrong_type("plan", "made by numbadlt.plan", plan)
    return plan.n, plan._tol, plan._tables


@compiled_as(_contents)
def _(plan: Any) -> Any:
    if plan not in (types.none, _PLAN, types.Optional(_PLAN)):
        refuse_type(f"plan must be made by numbadlt.plan, not {plan}")
    return lambda plan: (
        (0, 0.0, scratch(0, 1)) if plan is None else (plan.n, plan._tol, plan._tables)
    )


@inline
def checked_plan(plan: Any, n: int) -> tuple[float, Vector]:
    """The default tolerance and the tables for a transform of length n."""
    length, tol, contents = _contents(plan)
    if length and length != n:
        refuse("plan", "was made for another length")
    return tol, contents
