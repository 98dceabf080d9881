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
    p of degree below 2n. On an interval ``(lo, hi)`` the weight is
    ``(hi - x)**alpha * (x - lo)**beta``.

    Parameters
    ----------
    n : int
        The number of nodes.
    {alpha, beta, interval, workers}

    Returns
    -------
    x : ndarray
        The nodes, ascending.
    w : ndarray
        Their weights. One that underflows is 0.

    Raises
    ------
    {errors}
        Weights whose sum would overflow are refused too.

    See Also
    --------
    legpts : The rule for alpha = beta = 0, and those that include the ends.
    djt, idjt : The transforms at these nodes.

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

    ``f[k] = sum_j c[j] P_j(x[k])``, where ``x, w = jacpts(n, alpha, beta)``.

    Parameters
    ----------
    c : array_like
        The coefficients, real or complex.
    {alpha, beta, n, axis, jacobi orthonormal, transpose}
    tol : float, optional
        Between 0 and 1; by default the precision of the dtype. A looser one is faster. The error in
        ``sqrt(w) * f`` is at most about `tol` times the 2-norm of that vector.
    {series method, workers, out}

    Returns
    -------
    f : ndarray
        The values, in the floating dtype of `c`.

    Raises
    ------
    {errors}
        An exponent is refused too if a weight or a value would be out of a double's range.

    See Also
    --------
    idjt : The inverse.
    jacval : The same sum at any points.
    dlt : The same for alpha = beta = 0, which is faster.

    Notes
    -----
    The fast method errs by about as much in every entry of ``sqrt(w) * f``. So where the weights
    are tiny, a smooth function's values keep fewer digits than "direct" gives them.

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
        The values at the ascending nodes ``jacpts(len(f), alpha, beta)[0]``, real or complex.
    {alpha, beta, n, axis, jacobi orthonormal, transpose, working tol, series method, workers, out}

    Returns
    -------
    c : ndarray
        The coefficients of the polynomial that interpolates `f`, in the floating dtype of `f`.

    Raises
    ------
    {errors}
        An exponent is refused too if a weight or a value would be out of a double's range.

    See Also
    --------
    djt : The forward transform.
    idlt : The same for alpha = beta = 0, which is faster.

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
    {x}
    c : array_like
        The coefficients along `axis`, real or complex.
    {alpha, beta, axis, jacobi orthonormal, working tol, series method, workers, out}

    Returns
    -------
    ndarray or scalar
        The values, in the floating dtype of `c`. The shape of `x` takes the place of `axis`.

    Raises
    ------
    {errors}
        Points or exponents for which a polynomial could overflow are refused too.

    See Also
    --------
    djt : The same sum at the nodes.
    jacvander : The matrix.
    legval : The same for alpha = beta = 0.

    Notes
    -----
    The errors of "multipole" grow toward the ends, as the square root of the weight falls. "auto"
    uses the recurrence at every point where that would cost over two digits.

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
    """The Jacobi polynomials at any real points: ``v[..., j] = P_j(x)`` for ``j <= deg``.

    Parameters
    ----------
    {x, deg, alpha, beta, jacobi orthonormal, workers, out}

    Returns
    -------
    v : ndarray
        The table, of shape ``x.shape + (deg + 1,)``, in the floating dtype of `x`.

    Raises
    ------
    {errors}
        Points or exponents for which a polynomial could overflow are refused too.

    See Also
    --------
    jacval : The product with this matrix, which never forms it.
    legvander : The same for alpha = beta = 0.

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
        The coefficients along `axis`, real or complex.
    source : pair of float
        The exponents ``(alpha, beta)`` of their basis: above -1, and at most 1000.
    target : pair of float
        Those of the result's basis.
    {axis, jacobi orthonormal, working tol, series method, workers, out}

    Returns
    -------
    ndarray
        The coefficients, of the shape and the floating dtype of `c`.

    Raises
    ------
    {errors}
        Exponents for which the result could overflow are refused too.

    See Also
    --------
    leg2cheb, cheb2leg : The same between Legendre's and Chebyshev's bases.

    Examples
    --------
    >>> nd.jac2jac([0, 1], (1, 0), (0, 0))
    array([0.5, 1.5])
    """
    return jacobi_calls.convert(
        legval_method(method), c, source, target, axis, orthonormal, tol, workers, out
    )
