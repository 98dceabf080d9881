"""Hale and Townsend's two steps."""

import numpy as np
import pytest
from numpy.polynomial import chebyshev, legendre

from numbadlt._methods.gauss import nodes
from numbadlt._methods.gauss.grids import GAUSS
from numbadlt._methods.paper import asymptotic, stieltjes, taylor

from ..reference import error, noise
from . import plain


@pytest.mark.parametrize("tol", [1e-4, 1e-14])
def test_stieltjes_formula_on_a_block(tol):
    n, length = 900, 960
    design = stieltjes.design(n, tol)
    bottom, c, values = int(np.ceil(design.ratio * n)), noise(n), np.empty(length)
    assert design.threshold < bottom
    c[:bottom] = 0
    stieltjes.evaluate(c, bottom, values, design, False, 1)
    waves = plain.uniform_waves(2 * np.arange(length)[::-1] + 1, 2 * length, n)
    assert np.abs(values - waves @ plain.leg2cheb_matrix(n) @ c).max() < tol * np.abs(c).sum()


@pytest.mark.parametrize("transposed", [False, True])
@pytest.mark.parametrize("inverse", [False, True])
def test_the_conversion_by_blocks(inverse, transposed):
    matrix, source, target = plain.leg2cheb_matrix(700), noise(700), np.empty(700)
    matrix = np.linalg.inv(matrix) if inverse else matrix
    asymptotic.convert(source, target, inverse, transposed, 2.0**-52, 1)
    assert error(target, source @ matrix if transposed else matrix @ source) < 5e-14


@pytest.mark.parametrize("star", [False, True])
@pytest.mark.parametrize("tol", [1e-3, 1e-12])
def test_the_taylor_series_meets_the_papers_bound(star, tol):
    angles, weights = np.empty((2, 32)), np.empty(32)
    nodes.tabulate(GAUSS, 60, nodes.WEIGHTS, angles, weights, 1)
    got = plain.matrix_of(lambda a, f: taylor.evaluate(a, f, angles, star, False, tol, 1), 60, 60)
    assert np.abs(got - chebyshev.chebvander(legendre.leggauss(60)[0], 59)).max() < tol
