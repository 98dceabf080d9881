"""Calculus against NumPy, and products against exact arithmetic. Also run with bounds checks."""

import math
from fractions import Fraction

import dask.array as da
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba import njit
from numpy.polynomial import legendre

import numbadlt as nd
from numbadlt._methods.series import products

from .. import reference
from ..reference import error, noise
from ..strategies import vectors

series = vectors(st.integers(1, 60), "dD")
scales = st.floats(0.1, 4) | st.sampled_from([1, -2])


@given(c=series, m=st.integers(0, 4), scl=scales)
def test_derivatives(c, m, scl):
    block = np.array([c, 2 * c]).T
    assert error(nd.legder(block, m, axis=0, scl=scl), legendre.legder(block, m, scl)) < 1e-13


@given(c=series, m=st.integers(0, 4), scl=scales, lbnd=st.floats(-1.05, 1.05), data=st.data())
def test_integrals(c, m, scl, lbnd, data):
    block = np.array([c, 2 * c]).T
    k = list(c[0] * noise(data.draw(st.integers(0, m))))
    got = nd.legint(block, m, axis=0, scl=scl, k=k, lbnd=lbnd)
    assert error(got, legendre.legint(block, m, k, lbnd, scl)) < 1e-13


def test_a_real_constant_goes_to_the_real_part():
    assert nd.legint(np.array([1j], "c8"), k=3, lbnd=-1).tolist() == [3 + 1j, 1j]


def test_trailing_zeros_are_kept():
    assert nd.legint([0.0]).tolist() == [0, 0]
    assert nd.legmul([1.0, 0.0], [2.0, 0.0]).tolist() == [2, 0, 0]
    assert nd.legder([1.0, 2.0], 10**12).tolist() == [0]


@given(a=vectors(st.integers(1, 14), "d"), b=vectors(st.integers(1, 40), "d"))
def test_products(a, b):
    a, b = a / np.abs(a).max(), b / np.abs(b).max()
    want = reference.product(a, b)
    assert error(nd.legmul(a, b), want) < 3e-15
    assert error(nd.legmul(b * (1 + 1j), a * (2 - 1j)), want * (3 + 1j)) < 3e-15
    assert error(nd.legmul(a, b, method="transform"), want) < 2e-14


@given(lengths=st.tuples(st.integers(1, 12), st.integers(1, 40)), decay=st.floats(0.01, 0.6))
def test_a_decaying_product_keeps_each_entrys_digits(lengths, decay):
    a, b = decay ** np.arange(lengths[0]), 0.5 ** np.arange(lengths[1])
    assert np.allclose(nd.legmul(a, b), reference.product(a, b), rtol=1e-14, atol=0)


@njit
def workspace_size(shorter, length):
    return products.workspace_size(shorter, length)


@pytest.mark.parametrize("shorter", [1, 2, 3, 8, 9, 10, 64, 65])
def test_a_product_stays_inside_its_workspace(shorter):
    """Every remainder of the length modulo a pack, in a first chunk and in a later one."""
    for longer in [*range(shorter, shorter + 17), 3 * products.PRODUCT_CHUNK]:
        a, b = noise(shorter) + 1j, noise(longer) - 1j
        c = np.empty(shorter + longer - 1, complex)
        lines = [products.Line(each.view(float), 2, each.size, 2) for each in (a, b, c)]
        for first in range(0, c.size, products.PRODUCT_CHUNK):
            workspace = np.full(10 * products.PRODUCT_CHUNK, 7.0)
            products.multiply_legendre(*lines, first, workspace)
            assert np.all(workspace[workspace_size(shorter, c.size) :] == 7)


@pytest.mark.parametrize(("n", "decay"), [(100, 0.5), (900, 0.5), (5000, 0.9)])
def test_a_long_tail_times_one_or_x(n, decay):
    c, j = decay ** np.arange(n), np.arange(n)
    assert np.allclose(nd.legmul([1], c), c, rtol=1e-14, atol=0)
    want = np.r_[0, c * (j + 1) / (2 * j + 1)] + np.r_[(c * j / (2 * j + 1))[1:], 0, 0]
    assert np.allclose(nd.legmul(c, [0, 1]), want, rtol=1e-14, atol=0)


@pytest.mark.parametrize(
    ("m", "n", "padding"), [(3, 100, 0), (3, 100, 300), (90, 200, 0), (0, 5000, 0), (40, 2040, 0)]
)
def test_a_product_of_two_polynomials_is_banded(m, n, padding):
    def share(j):  # the Adams-Neumann formula is a ratio of these
        return Fraction(math.comb(2 * j, j), 2**j)

    want = np.zeros(m + n + 1 + padding)
    for r in range(m + 1):
        k = m + n - 2 * r
        ratio = share(r) * share(m - r) * share(n - r) / share(k + r)
        want[k] = ratio * (2 * k + 1) / (2 * (k + r) + 1)
    a, b = np.r_[reference.basis(m), np.zeros(padding)], reference.basis(n)
    assert np.allclose(nd.legmul(a, b), want, rtol=1e-13, atol=0)
    assert np.allclose(nd.legmul(1j * b, [a, 2 * a])[1], 2j * want, rtol=1e-13, atol=0)


@pytest.mark.parametrize("short", [[1.0], [0.5, 0.25, 2.0]])
def test_a_growing_factor_keeps_its_small_terms(short):
    growing = 10.0 ** np.arange(-20, 1)
    assert np.allclose(nd.legmul(short, growing), reference.product(short, growing), 1e-15, 0)


@pytest.mark.parametrize("lengths", [(64, 9000), (65, 9000), (512, 9000), (2500, 2600)])
def test_the_methods_agree_on_long_products(lengths):
    a, b = map(noise, lengths)
    direct = nd.legmul(a, b, method="direct")
    assert error(nd.legmul(a, b, method="transform"), direct) < 1e-12
    assert np.array_equal(nd.legmul(a, b), direct) == (len(a) <= 512)


@pytest.mark.parametrize("method", ["direct", "transform"])
def test_products_broadcast(method):
    a, b = noise(3, 5, 1), noise(4, 2).astype("f4")
    got = nd.legmul(a, b, axis=1, method=method)
    assert got.shape == (3, 8, 2)
    for i, j in np.ndindex(3, 2):
        assert error(got[i, :, j], reference.product(a[i, :, 0], b[:, j].astype(float))) < 2e-15
    assert nd.legmul(b, b.astype("c8"), method=method).dtype == "c8"
    assert nd.legmul(np.ones((0, 2)), [1, 2], method=method).shape == (0, 3)
    out = np.array([1.0, 2.0, 3.0])
    assert np.allclose(nd.legmul(out[:2], out[1:], out=out, method=method), [4, 7, 4])


@pytest.mark.parametrize("axis", [0, 1, 2])
@pytest.mark.parametrize("caller", ["Python", "compiled", "Dask"])
def test_a_constant_of_integration_for_each_series(axis, caller):
    c = noise(4, 5, 6) + 1j
    batch = tuple(np.delete(c.shape, axis))
    for k in ((2.0, noise(*batch) * 1j, noise(batch[1])), noise(2, batch[0], 1)):
        if caller == "compiled":
            got = compiled_integral(c, axis, k)
        else:
            given = da.from_array(c, 2) if caller == "Dask" else c
            got = np.asarray(nd.legint(given, 3, axis, k=k, lbnd=0.3))
        assert error(got, legendre.legint(c, 3, list(k), 0.3, axis=axis)) < 1e-15


@njit
def compiled_integral(c, axis, k):
    return nd.legint(c, 3, axis, k=k, lbnd=0.3)


def test_constants_may_lie_in_out():
    out = np.full((3, 2), 7.0)
    assert nd.legint(np.ones((3, 1)), k=[out[:, 1]], out=out).tolist() == [[7, 1]] * 3


@pytest.mark.parametrize(
    "k", [[np.ones(4)], np.ones((1, 1, 3)), [np.ones(3) * 1j], np.ones((2, 3))]
)
@pytest.mark.parametrize("wrap", [np.asarray, da.from_array])
def test_bad_constants_are_named(k, wrap):
    with pytest.raises(ValueError, match=r"^k "):
        np.asarray(nd.legint(wrap(np.ones((3, 5))), k=k))
