"""Gauss-Jacobi rules, and transforms and series in Jacobi polynomials."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._engine import jacobi
from .._engine.request import DLT, IDLT
from .plumbing import jacobi_calls
from .plumbing.arguments import checked_interval, checked_length, checked_workers, legval_method
from .plumbing.jacobi_calls import checked_exponent
from .plumbing.public import public


@public()
def jacpts(
    n: int,
    alpha: float,
    beta: float,
    interval: Sequence[float] = (-1.0, 1.0),
    workers: int | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """The Gauss-Jacobi nodes and weights, in O(n).

    ``w @ p(x)`` is the integral of ``(1 - x)**alpha * (1 + x)**beta * p(x)``, for any polynomial
    `p` of degree below 2n.

    Parameters
    ----------
    n : int
        The number of nodes.
    alpha, beta : float
        The exponents, above -1 and at most 1000.
    interval : pair of float
        The finite ends ``(lo, hi)``. The weight there is ``(hi - x)**alpha * (x - lo)**beta``.
    workers : int, optional
        As for `dlt`.

    Returns
    -------
    x, w : ndarray
        The nodes, ascending, and their weights. A weight that underflows is 0.

    Raises
    ------
    ValueError
        If the sum of the weights would overflow.

    See Also
    --------
    legpts, djt

    Examples
    --------
    >>> x, w = nd.jacpts(3, 0, -0.5, interval=(0, 1))
    >>> print(round(w @ x**2, 15))  # the integral of x**1.5
    0.4
    """
    length = checked_length(n)
    a, b = checked_exponent(alpha, "alpha"), checked_exponent(beta, "beta")
    low, high = checked_interval(interval)
    x, w = np.empty(length), np.empty(length)
    jacobi.nodes_and_weights(a, b, x, w, low, high, checked_workers(workers))
    return x, w


@public("c")
def djt(
    c: ArrayLike,
    alpha: float,
    beta: float,
    n: int | None = None,
    axis: int = -1,
    orthonormal: bool = False,
    transpose: bool = False,
    tol: float | None = None,
    method: str = "auto",
    workers: int | None = None,
    out: np.ndarray | None = None,
) -> np.ndarray:
    """The discrete Jacobi transform: from Jacobi coefficients to values at the nodes.

    ``f[k] = sum_j c[j] P_j(x[k])``, where ``x, w = jacpts(n, alpha, beta)`` and
    ``P_j(1) = binomial(j + alpha, j)``.

    Parameters
    ----------
    c : array_like
        The coefficients, real or complex.
    alpha, beta : float
        The exponents, above -1 and at most 1000.
    n, axis, transpose, workers, out
        As for `dlt`.
    orthonormal : bool
        Whether the polynomials have norm 1 under the weight.
    tol : float, optional
        Between 0 and 1: a looser one is faster. The error in ``sqrt(w) * f`` is at most about `tol`
        times the 2-norm of that vector.
    method : {"auto", "direct", "multipole"}
        "direct" is the recurrence, in O(n**2). In compiled code it must be a string literal.

    Returns
    -------
    ndarray
        The values, in the floating dtype of `c`.

    Raises
    ------
    ValueError
        If an exponent is so large that a weight or a value would be out of a double's range.

    See Also
    --------
    idjt, jacval, dlt

    Notes
    -----
    The fast method's errors are even in ``sqrt(w) * f``. So where the weights are tiny, a smooth
    function's values keep fewer digits than "direct" gives them.

    Examples
    --------
    >>> x, _ = nd.jacpts(2, 1, 0)
    >>> np.allclose(nd.djt([0, 1], 1, 0), (3 * x + 1) / 2)
    True
    """
    return jacobi_calls.transform(
        DLT,
        "c",
        legval_method(method),
        c,
        alpha,
        beta,
        n,
        axis,
        orthonormal,
        transpose,
        tol,
        workers,
        out,
    )


@public("f")
def idjt(
    f: ArrayLike,
    alpha: float,
    beta: float,
    n: int | None = None,
    axis: int = -1,
    orthonormal: bool = False,
    transpose: bool = False,
    tol: float | None = None,
    method: str = "auto",
    workers: int | None = None,
    out: np.ndarray | None = None,
) -> np.ndarray:
    """The inverse of `djt`: from values at the Gauss-Jacobi nodes to Jacobi coefficients.

    Parameters
    ----------
    f : array_like
        The values, real or complex, at the ascending nodes.
    alpha, beta, n, axis, orthonormal, transpose, tol, method, workers, out
        As for `djt`.

    Returns
    -------
    ndarray
        The coefficients of the interpolant, in the floating dtype of `f`.

    See Also
    --------
    djt, jacpts, idlt

    Examples
    --------
    >>> x, _ = nd.jacpts(2, 1, 0)
    >>> nd.idjt(3 * x + 2, 1, 0)
    array([1., 2.])
    """
    return jacobi_calls.transform(
        IDLT,
        "f",
        legval_method(method),
        f,
        alpha,
        beta,
        n,
        axis,
        orthonormal,
        transpose,
        tol,
        workers,
        out,
    )


@public("c")
def jacval(
    x: ArrayLike,
    c: ArrayLike,
    alpha: float,
    beta: float,
    axis: int = -1,
    orthonormal: bool = False,
    tol: float | None = None,
    method: str = "auto",
    workers: int | None = None,
    out: np.ndarray | None = None,
) -> Any:
    """A Jacobi series at any real points.

    Parameters
    ----------
    x : array_like
        The points, of any shape.
    c : array_like
        The coefficients along `axis`.
    alpha, beta, axis, orthonormal, tol, workers, out
        As for `djt`.
    method : {"auto", "direct", "multipole"}
        The errors of "multipole" grow toward the ends as the root of the weight falls. "auto" gives
        the recurrence every point where that would cost over two digits.

    Returns
    -------
    ndarray or scalar
        The shape of `x` takes the place of the axis.

    Raises
    ------
    ValueError
        If a polynomial's value at one of the points could overflow.

    See Also
    --------
    jacvander, legval

    Examples
    --------
    >>> nd.jacval([0, 1], [0, 1], 1, 0)
    array([0.5, 2. ])
    """
    return jacobi_calls.evaluate(
        legval_method(method), x, c, alpha, beta, axis, orthonormal, tol, workers, out
    )


@public("x")
def jacvander(
    x: ArrayLike,
    deg: int,
    alpha: float,
    beta: float,
    orthonormal: bool = False,
    workers: int | None = None,
    out: np.ndarray | None = None,
) -> np.ndarray:
    """The Jacobi polynomials of degrees 0 to `deg` at any real points.

    Parameters
    ----------
    x : array_like
        The points, of any shape.
    deg : int
        The highest degree.
    alpha, beta, orthonormal, workers, out
        As for `djt`.

    Returns
    -------
    ndarray
        Of shape ``x.shape + (deg + 1,)``.

    Raises
    ------
    ValueError
        If a value could overflow.

    See Also
    --------
    jacval, legvander

    Examples
    --------
    >>> nd.jacvander(1.0, 3, 2, 0)
    array([ 1.,  3.,  6., 10.])
    """
    return jacobi_calls.tabulate(x, deg, alpha, beta, orthonormal, workers, out)


@public("c")
def jac2jac(
    c: ArrayLike,
    source: Sequence[float],
    target: Sequence[float],
    axis: int = -1,
    orthonormal: bool = False,
    tol: float | None = None,
    method: str = "auto",
    workers: int | None = None,
    out: np.ndarray | None = None,
) -> np.ndarray:
    """The same polynomial in another Jacobi basis.

    It costs O(n) for each unit by which an exponent changes.

    Parameters
    ----------
    c : array_like
        The coefficients along `axis`.
    source, target : pair of float
        The exponents ``(alpha, beta)`` of the two bases.
    axis, orthonormal, method, workers, out
        As for `djt`.
    tol : float, optional
        Between 0 and 1: the relative error allowed in the matrix of each step.

    Returns
    -------
    ndarray
        The coefficients, of the shape of `c`.

    Raises
    ------
    ValueError
        If the result could overflow.

    See Also
    --------
    leg2cheb, cheb2leg

    Examples
    --------
    >>> nd.jac2jac([0, 1], (1, 0), (0, 0))
    array([0.5, 1.5])
    """
    return jacobi_calls.convert(
        legval_method(method), c, source, target, axis, orthonormal, tol, workers, out
    )
