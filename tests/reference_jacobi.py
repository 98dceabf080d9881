"""Jacobi polynomials by their three-term recurrence, in 60-digit arithmetic."""

import decimal
import functools
from decimal import Decimal

import mpmath as mp
import numpy as np

DIGITS = decimal.Context(prec=60)


def mass(a, b):
    with mp.workprec(200):
        a, b = mp.mpf(a), mp.mpf(b)
        return Decimal(mp.nstr(2 ** (a + b + 1) * mp.beta(a + 1, b + 1), 55))


def _usual(n, x, a, b):
    """P_0 to P_n, by DLMF 18.9.2."""
    rows = [x * 0 + 1, ((a + b + 2) * x + a - b) / 2]
    for j in range(1, n):
        t = 2 * j + a + b
        line = (t + 1) * (t * (t + 2) * x + (a * a - b * b))
        older = 2 * (j + a) * (j + b) * (t + 2)
        rows.append((line * rows[-1] - older * rows[-2]) / (2 * (j + 1) * (j + a + b + 1) * t))
    return np.array(rows[: n + 1])


def _squared_norms(n, a, b):
    squares = [mass(float(a), float(b))]
    for j in range(1, n):
        t = 2 * j + a + b
        ratio = (j + a) * (j + b) / (j * (t + 1))
        squares.append(squares[-1] * (ratio if j == 1 else ratio * (t - 1) / (j + a + b)))
    return np.array(squares)


def _table(n, x, a, b, orthonormal):
    rows = _usual(n - 1, x, a, b).T
    return rows / [square.sqrt() for square in _squared_norms(n, a, b)] if orthonormal else rows


def _decimals(x):
    return np.array([Decimal(float(point)) for point in x])


def table(n, x, a, b, orthonormal=False):
    """A row of n polynomials for each point."""
    with decimal.localcontext(DIGITS):
        return _table(n, _decimals(x), Decimal(a), Decimal(b), orthonormal).astype(float)


def weighted_table(n, x, a, b):
    """The orthonormal table times the root of the weight, where neither need fit a double."""
    with decimal.localcontext(DIGITS):
        x, a, b = _decimals(x), Decimal(a), Decimal(b)
        roots = np.array([((1 - t) ** a * (1 + t) ** b).sqrt() for t in x])
        return (roots[:, None] * _table(n, x, a, b, True)).astype(float)


def norms(n, a, b):
    with decimal.localcontext(DIGITS):
        return np.array([float(h.sqrt()) for h in _squared_norms(n, Decimal(a), Decimal(b))])


def at_zeros(n, guesses, a, b):
    """The zeros of P_n nearest the guesses, their weights, and rows of the orthogonal matrix."""
    with decimal.localcontext(DIGITS):
        x, a, b = _decimals(guesses), Decimal(a), Decimal(b)
        for _ in range(4):
            x = x - 2 * _usual(n, x, a, b)[n] / (
                (n + a + b + 1) * _usual(n - 1, x, a + 1, b + 1)[-1]
            )
        rows = _table(n, x, a, b, True)
        weights = 1 / (rows * rows).sum(1)
        rows *= np.array([weight.sqrt() for weight in weights])[:, None]
        return x.astype(float), weights.astype(float), rows.astype(float)


@functools.cache
def connection(n, source, target):
    """The matrix between the usual bases, by one recurrence on coefficients in the other."""
    with decimal.localcontext(decimal.Context(prec=60 + 2 * n)):

        def times_x(a, b):
            """x P_j = up P_(j+1) + same P_j + down P_(j-1)."""
            a, b = Decimal(a), Decimal(b)
            rows = [(2 / (a + b + 2), (b - a) / (a + b + 2), Decimal(0))]
            for j in range(1, n):
                t = 2 * j + a + b
                up = 2 * (j + 1) * (j + a + b + 1) / ((t + 1) * (t + 2))
                rows.append(
                    (up, (b * b - a * a) / (t * (t + 2)), 2 * (j + a) * (j + b) / (t * (t + 1)))
                )
            return np.array(rows)

        (up, same, down), own = times_x(*target).T, times_x(*source)
        columns = [np.array([Decimal(0)] * n), _decimals(np.eye(n)[0])]
        for j in range(n - 1):
            c = columns[-1]
            product = np.roll(up * c, 1) + same * c + np.roll(down * c, -1)
            columns.append((product - own[j, 1] * c - own[j, 2] * columns[-2]) / own[j, 0])
        return np.array(columns[1:]).T.astype(float)
