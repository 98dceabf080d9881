"""The five transforms."""

import numpy as np
from numpy.typing import ArrayLike

from .._engine.request import CHEB2LEG, DLT, IDLT, LEG2CHEB, NDCT
from .._methods.gauss.grids import GAUSS
from .plumbing.arguments import (
    NO_SPIN,
    conversion_method,
    dlt_method,
    grid_named,
    ndct_method,
    series_axis,
)
from .plumbing.calls import transform, usual_transform
from .plumbing.coercion import as_array
from .plumbing.plans import Plan
from .plumbing.public import public


@public("c", shortcut=usual_transform(DLT, "grid", "spin"))
def dlt(
    c: ArrayLike,
    n: int | None = None,
    axis: int = -1,
    orthonormal: bool = False,
    transpose: bool = False,
    tol: float | None = None,
    method: str = "auto",
    workers: int | None = None,
    out: np.ndarray | None = None,
    plan: Plan | None = None,
    grid: str = "gauss",
    spin: tuple[int, int] = NO_SPIN,
) -> np.ndarray:
    """The discrete Legendre transform: from Legendre coefficients to values at the nodes.

    ``f[k] = sum_j c[j] P_j(x[k])``, where ``x = legpts(n, grid=grid)[0]`` ascends.

    Parameters
    ----------
    c : array_like
        The coefficients, real or complex.
    n : int, optional
        The length of the result. The coefficients, whichever side they are on, are cut or padded
        with zeros to suit.
    axis : int
        The axis to transform.
    orthonormal : bool
        Whether the coefficients are those of ``sqrt(j + 1/2) P_j``.
    transpose : bool
        Apply the transposed matrix, without conjugation.
    tol : float, optional
        Between 0 and 1: the error is at most ``tol * sum(abs(c))``, and a looser one is faster.
        The default is the precision of the dtype.
    method : {"auto", "direct", "taylor", "taylor-star", "multipole"}
        "auto" is the fastest, and the two "taylor" methods are Hale and Townsend's. In compiled
        code it must be a string literal.
    workers : int, optional
        The most threads to use. None and -1 mean Numba's threads, where that pays and is safe.
    out : ndarray, optional
        Receives the result. It may be the input, or overlap it.
    plan : Plan, optional
        From `plan`, for this number of nodes and this grid.
    grid : {"gauss", "lobatto", "radau", "radau-right"}
        The nodes: see `legpts`. In compiled code it must be a string literal.
    spin : pair of int
        With ``(m, k)``, Wigner's ``d^j_mk(theta)`` takes the place of ``P_j(cos theta)``, as in
        `legval`. It needs the Gauss grid.

    Returns
    -------
    ndarray
        The values, in the floating dtype of `c`; float64 for integers, float32 for float16.

    Examples
    --------
    P_2 is (3 x^2 - 1) / 2, and the three nodes are 0 and +-sqrt(3/5):

    >>> nd.dlt([0.0, 0.0, 1.0])
    array([ 0.4, -0.5,  0.4])
    """
    chosen, rule = dlt_method(method), grid_named(grid)
    array = as_array(c, "c")
    along = series_axis(array, "c", axis)
    return transform(
        DLT, chosen, array, along, n, orthonormal, transpose, tol, workers, out, plan, rule, spin
    )


@public("f", shortcut=usual_transform(IDLT, "grid", "spin"))
def idlt(
    f: ArrayLike,
    n: int | None = None,
    axis: int = -1,
    orthonormal: bool = False,
    transpose: bool = False,
    tol: float | None = None,
    method: str = "auto",
    workers: int | None = None,
    out: np.ndarray | None = None,
    plan: Plan | None = None,
    grid: str = "gauss",
    spin: tuple[int, int] = NO_SPIN,
) -> np.ndarray:
    """The inverse of `dlt`: from values at the nodes to Legendre coefficients.

    ``c[j] = (j + 1/2) sum_k w[k] f[k] P_j(x[k])``, where ``x, w = legpts(len(f))``. On the
    Lobatto grid the last factor is ``j / 2``, so that it still interpolates.

    Parameters
    ----------
    f : array_like
        The values at the ascending nodes.
    n, axis, orthonormal, transpose, tol, method, workers, out, plan, grid, spin
        As for `dlt`, though here `tol` is a working tolerance and not a bound.

    Returns
    -------
    ndarray
        The coefficients of the polynomial that interpolates `f`.

    Examples
    --------
    >>> x, w = nd.legpts(4)
    >>> nd.idlt(3 * x**2).round(14) + 0.0
    array([1., 0., 2., 0.])
    """
    chosen, rule = dlt_method(method), grid_named(grid)
    array = as_array(f, "f")
    along = series_axis(array, "f", axis)
    return transform(
        IDLT, chosen, array, along, n, orthonormal, transpose, tol, workers, out, plan, rule, spin
    )


@public("a", shortcut=usual_transform(NDCT, "grid"))
def ndct(
    a: ArrayLike,
    n: int | None = None,
    axis: int = -1,
    transpose: bool = False,
    tol: float | None = None,
    method: str = "auto",
    workers: int | None = None,
    out: np.ndarray | None = None,
    plan: Plan | None = None,
    grid: str = "gauss",
) -> np.ndarray:
    """The non-uniform cosine transform: from Chebyshev coefficients to values at the nodes.

    ``f[k] = sum_j a[j] T_j(x[k])``, where ``x = legpts(n, grid=grid)[0]`` ascends.

    Parameters
    ----------
    a : array_like
        The Chebyshev coefficients.
    method : {"auto", "direct", "taylor", "taylor-star", "gridding"}
        "auto" is the fastest.
    n, axis, transpose, tol, workers, out, plan, grid
        As for `dlt`.

    Returns
    -------
    ndarray
        The values.

    Examples
    --------
    >>> nd.ndct([0.0, 0.0, 1.0])
    array([ 0.2, -1. ,  0.2])
    """
    chosen, rule = ndct_method(method), grid_named(grid)
    array = as_array(a, "a")
    along = series_axis(array, "a", axis)
    return transform(
        NDCT, chosen, array, along, n, False, transpose, tol, workers, out, plan, rule, NO_SPIN
    )


@public("c", shortcut=usual_transform(LEG2CHEB))
def leg2cheb(
    c: ArrayLike,
    axis: int = -1,
    orthonormal: bool = False,
    transpose: bool = False,
    tol: float | None = None,
    method: str = "auto",
    workers: int | None = None,
    out: np.ndarray | None = None,
    plan: Plan | None = None,
) -> np.ndarray:
    """From Legendre to Chebyshev coefficients: ``sum_k a[k] T_k = sum_j c[j] P_j``.

    Parameters
    ----------
    c : array_like
        The Legendre coefficients.
    method : {"auto", "direct", "asymptotic", "multipole"}
        "auto" is the fastest, and "asymptotic" is Hale and Townsend's.
    axis, orthonormal, transpose, tol, workers, out, plan
        As for `dlt`.

    Returns
    -------
    ndarray
        The Chebyshev coefficients `a`.

    Examples
    --------
    >>> nd.leg2cheb([0.0, 0.0, 1.0])
    array([0.25, 0.  , 0.75])
    """
    chosen = conversion_method(method)
    array = as_array(c, "c")
    along = series_axis(array, "c", axis)
    return transform(
        LEG2CHEB,
        chosen,
        array,
        along,
        None,
        orthonormal,
        transpose,
        tol,
        workers,
        out,
        plan,
        GAUSS,
        NO_SPIN,
    )


@public("a", shortcut=usual_transform(CHEB2LEG))
def cheb2leg(
    a: ArrayLike,
    axis: int = -1,
    orthonormal: bool = False,
    transpose: bool = False,
    tol: float | None = None,
    method: str = "auto",
    workers: int | None = None,
    out: np.ndarray | None = None,
    plan: Plan | None = None,
) -> np.ndarray:
    """From Chebyshev to Legendre coefficients: ``sum_j c[j] P_j = sum_k a[k] T_k``.

    Parameters
    ----------
    a : array_like
        The Chebyshev coefficients.
    axis, orthonormal, transpose, tol, method, workers, out, plan
        As for `leg2cheb`, though here `tol` is a working tolerance and not a bound.

    Returns
    -------
    ndarray
        The Legendre coefficients `c`.

    Examples
    --------
    >>> nd.cheb2leg([0.0, 0.0, 3.0]) + 0.0
    array([-1.,  0.,  4.])
    """
    chosen = conversion_method(method)
    array = as_array(a, "a")
    along = series_axis(array, "a", axis)
    return transform(
        CHEB2LEG,
        chosen,
        array,
        along,
        None,
        orthonormal,
        transpose,
        tol,
        workers,
        out,
        plan,
        GAUSS,
        NO_SPIN,
    )
