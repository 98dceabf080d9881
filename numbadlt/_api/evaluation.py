"""Series at arbitrary points, the transpose, and the matrix of both."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._engine.request import DLT, NDCT
from .plumbing.arguments import NO_DERIVATIVE, NO_SPIN, chebval_method, legval_method
from .plumbing.point_calls import evaluate, moments, tabulate
from .plumbing.public import public


@public("c")
def legval(
    x: ArrayLike,
    c: ArrayLike,
    axis: int = -1,
    theta: bool = False,
    orthonormal: bool = False,
    tol: float | None = None,
    method: str = "auto",
    workers: int | None = None,
    out: np.ndarray | None = None,
    spin: tuple[int, int] = NO_SPIN,
    derivative: int = NO_DERIVATIVE,
) -> Any:
    """A Legendre series at any points: ``sum_j c[j] P_j(x)``, in O((N + M) log N) for M points.

    Parameters
    ----------
    x : float or array_like
        Real points, in any order. Each one outside [-1, 1] costs O(N), and NaN gives NaN. A
        quantity must be dimensionless, or with `theta` an angle in any unit.
    c : array_like
        The N coefficients along `axis`.
    theta : bool
        Whether `x` holds angles, whose cosines are the points. Near x = 1 that keeps more digits.
    method : {"auto", "direct", "multipole"}
        "auto" is the fastest, except that it never sums over 2**20 terms directly at full accuracy.
    axis, orthonormal, tol, workers, out
        As for `dlt`.
    spin : pair of int
        With ``(m, k)``, sum ``c[j] d^j_mk(theta)``, where ``d^1_10 = -sin(theta) / sqrt(2)``.
        Entries below ``max(|m|, |k|)`` are ignored, and a point outside [-1, 1] gives NaN.
    derivative : {0, 1, 2}
        Differentiate so many times: in the angle with `theta`, and otherwise in x.

    Returns
    -------
    ndarray or scalar
        The shape of `x` takes the place of `axis`. The dtype follows `c`.

    Examples
    --------
    >>> nd.legval([0.0, 1.0, 2.0], [0.0, 0.0, 1.0])
    array([-0.5,  1. ,  5.5])
    >>> nd.legval([-1.0, 0.0, 1.0], [0.0, 0.0, 1.0], spin=(2, 2))  # (1 + x)^2 / 4
    array([0.  , 0.25, 1.  ])
    """
    return evaluate(
        DLT,
        "c",
        legval_method(method),
        x,
        c,
        axis,
        theta,
        orthonormal,
        tol,
        workers,
        out,
        spin,
        derivative,
    )


@public("a")
def chebval(
    x: ArrayLike,
    a: ArrayLike,
    axis: int = -1,
    theta: bool = False,
    tol: float | None = None,
    method: str = "auto",
    workers: int | None = None,
    out: np.ndarray | None = None,
) -> Any:
    """A Chebyshev series at any points: ``sum_j a[j] T_j(x)``, or ``sum_j a[j] cos(j theta)``.

    Parameters
    ----------
    a : array_like
        The coefficients along `axis`.
    method : {"auto", "direct", "gridding"}
        "auto" is the fastest.
    x, axis, theta, tol, workers, out
        As for `legval`.

    Returns
    -------
    ndarray or scalar
        The shape of `x` takes the place of `axis`. The dtype follows `a`.

    Examples
    --------
    >>> print(nd.chebval(0.5, [0.0, 0.0, 1.0]))
    -0.5
    """
    return evaluate(
        NDCT,
        "a",
        chebval_method(method),
        x,
        a,
        axis,
        theta,
        False,
        tol,
        workers,
        out,
        NO_SPIN,
        NO_DERIVATIVE,
    )


@public("v")
def legmoments(
    x: ArrayLike,
    v: ArrayLike,
    n: int,
    axis: int = -1,
    theta: bool = False,
    orthonormal: bool = False,
    tol: float | None = None,
    method: str = "auto",
    workers: int | None = None,
    out: np.ndarray | None = None,
    spin: tuple[int, int] = NO_SPIN,
    derivative: int = NO_DERIVATIVE,
) -> np.ndarray:
    """The transpose of `legval`: ``m[j] = sum_k v[k] P_j(x[k])`` for ``j < n``.

    Parameters
    ----------
    v : array_like
        A value for each point: the shape of `x` stands in the place of `axis`.
    n : int
        The number of moments.
    axis : int
        The axis of the moments in the result.
    x, theta, orthonormal, tol, method, workers, out, spin, derivative
        As for `legval`.

    Returns
    -------
    ndarray
        The moments. The dtype follows `v`.

    Examples
    --------
    >>> nd.legmoments([0.0, 1.0], [2.0, 1.0], 3)
    array([3., 1., 0.])
    """
    return moments(
        legval_method(method),
        x,
        v,
        n,
        axis,
        theta,
        orthonormal,
        tol,
        workers,
        out,
        spin,
        derivative,
    )


@public("x")
def legvander(
    x: ArrayLike,
    deg: int,
    theta: bool = False,
    orthonormal: bool = False,
    workers: int | None = None,
    out: np.ndarray | None = None,
    spin: tuple[int, int] = NO_SPIN,
    derivative: int = NO_DERIVATIVE,
) -> np.ndarray:
    """The Legendre polynomials at any points: ``v[..., j] = P_j(x)`` for ``j <= deg``.

    Parameters
    ----------
    deg : int
        The highest degree.
    x, theta, orthonormal, workers, out, spin, derivative
        As for `legval`.

    Returns
    -------
    ndarray
        Of shape ``x.shape + (deg + 1,)``. The dtype follows `x`.

    Examples
    --------
    >>> nd.legvander([0.5, 1.0], 2)
    array([[ 1.   ,  0.5  , -0.125],
           [ 1.   ,  1.   ,  1.   ]])
    """
    return tabulate(x, deg, theta, orthonormal, workers, out, spin, derivative)
