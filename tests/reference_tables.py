"""Tables of every family by the textbook recurrence, in doubles. They are quick, and not exact.

Each has a row for each point and a column for each degree, and is orthonormal. Points may be
complex, so that Cauchy's integral gives the derivatives.
"""

import math

import numpy as np
from numba import njit
from scipy.special import betaln


@njit
def _recur(x, a, b, table):
    """x p_j = B_(j+1) p_(j+1) + A_j p_j + B_j p_(j-1), from the first column."""
    below = 0.0
    for j in range(table.shape[1] - 1):
        t = 2 * j + a + b
        centre = (b - a) / (t + 2) * ((a + b) / t if j else 1.0)
        square = 4 * (j + 1) * (j + 1 + a) * (j + 1 + b) / ((t + 2) ** 2 * (t + 3))
        above = math.sqrt(square * ((j + 1 + a + b) / (t + 1) if j else 1.0))
        for k in range(x.size):
            older = below * table[k, j - 1] if j else 0.0
            table[k, j + 1] = ((x[k] - centre) * table[k, j] - older) / above
        below = above


def mass(a, b):
    return math.exp((a + b + 1) * math.log(2) + betaln(a + 1, b + 1))


def jacobi(x, count, a=0.0, b=0.0):
    table = np.full((len(x), count), mass(a, b) ** -0.5, complex)
    _recur(np.asarray(x, complex), float(a), float(b), table)
    return table if np.iscomplexobj(x) else table.real


def norms(count, a=0.0, b=0.0):
    """Of the usual P_j, for which P_j(1) = binomial(j + a, j)."""
    j = np.arange(1, count)
    ratios = (j + a) * (j + b) / (j * (2 * j + a + b + 1))
    ratios[1:] *= (2 * j[1:] + a + b - 1) / (j[1:] + a + b)
    return np.sqrt(mass(a, b) * np.cumprod(np.r_[1, ratios]))


def chebyshev_norms(count):
    return np.sqrt(np.where(np.arange(count), np.pi / 2, np.pi))


def wigner(theta, count, spin):
    (m, k), lowest = spin, max(map(abs, spin))
    a, b, table = abs(m - k), abs(m + k), np.zeros((len(theta), count), theta.dtype)
    if lowest < count:
        envelope = np.sin(theta / 2) ** a * np.cos(theta / 2) ** b * 2 ** ((a + b) / 2)
        table[:, lowest:] = envelope[:, None] * jacobi(np.cos(theta), count - lowest, a, b)
    return table * (-1) ** (a * (m > k))


def derivative(table_at, x, order, radius):
    """By the trapezium rule on a circle, within which the functions should vary little."""
    if not order:
        return table_at(x)
    turns = np.exp(2j * np.pi * np.arange(16) / 16)
    mean = sum(table_at(x + radius * turn) / turn**order for turn in turns).real / 16
    return mean * math.factorial(order) / np.reshape(radius, (-1, 1)) ** order
