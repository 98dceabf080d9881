"""The Gauss-Legendre rule."""

from collections.abc import Sequence

import numpy as np

from .._methods.gauss import quadrature
from .plumbing.arguments import checked_interval, checked_length, checked_workers
from .plumbing.public import public


@public()
def legpts(
    n: int, interval: Sequence[float] = (-1.0, 1.0), workers: int | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """The Gauss-Legendre nodes and weights, in O(n).

    On [-1, 1] the nodes are the roots of ``P_n``, and ``w = 2 / ((1 - x**2) P_n'(x)**2)``.

    Parameters
    ----------
    n : int
        The number of nodes.
    interval : pair of float
        The finite ends of the interval, the lower first.
    workers : int, optional
        As for `dlt`.

    Returns
    -------
    x, w : ndarray
        The nodes, ascending, and their weights.

    Examples
    --------
    >>> x, w = nd.legpts(3, interval=(0.0, 1.0))
    >>> print(round(w @ x**5, 15))
    0.166666666666667
    """
    length = checked_length(n)
    low, high = checked_interval(interval)
    x, w = np.empty(length), np.empty(length)
    quadrature.nodes_and_weights(
        x, w, 0.5 * low + 0.5 * high, 0.5 * high - 0.5 * low, checked_workers(workers)
    )
    return x, w


@public()
def legpts_theta(n: int, workers: int | None = None) -> np.ndarray:
    """``arccos(legpts(n)[0])``, to full relative accuracy even where x is near 1.

    Parameters
    ----------
    n : int
        The number of nodes.
    workers : int, optional
        As for `dlt`.

    Returns
    -------
    ndarray
        The angles, which descend.

    Examples
    --------
    >>> np.cos(nd.legpts_theta(2))
    array([-0.57735027,  0.57735027])
    """
    theta = np.empty(checked_length(n))
    quadrature.node_angles(theta, checked_workers(workers))
    return theta


@public()
def barycentric_weights(n: int, workers: int | None = None) -> np.ndarray:
    """The weights of barycentric interpolation at the Gauss nodes: a multiple of ``1 / P_n'(x)``.

    The interpolant of `f` is ``sum(v f / (t - x)) / sum(v / (t - x))``.

    Parameters
    ----------
    n : int
        The number of nodes.
    workers : int, optional
        As for `dlt`.

    Returns
    -------
    ndarray
        The weights `v`. The last is positive, and the largest magnitude is 1.

    Examples
    --------
    >>> nd.barycentric_weights(3)
    array([ 0.5, -1. ,  0.5])
    """
    weights = np.empty(checked_length(n))
    quadrature.barycentric(weights, checked_workers(workers))
    return weights
