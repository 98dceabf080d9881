"""Each family's route to a trigonometric sum, and the sums that follow it."""

import mpmath as mp
import numpy as np
import pytest
from numpy.polynomial import chebyshev

from numbadlt._methods import classical
from numbadlt._methods.connection.entrywise import Conversion
from numbadlt._methods.family import Family
from numbadlt._methods.fast import polar, proxies, symmetric, two_steps
from numbadlt._methods.fast.two_steps import Series
from numbadlt._methods.gauss.grids import GAUSS
from numbadlt._methods.gridding.interpolation import Points
from numbadlt._methods.multipole import tree
from numbadlt._methods.points import ANGLE, ROWS
from numbadlt._methods.spin.family import wigner_d
from numbadlt._runtime import kernel
from numbadlt._runtime.memory import Vector

from ..reference import error, noise, wigner
from . import plain

N, TOL = 150, 2.0**-52
SCALES = np.sqrt(np.arange(N) + 0.5)
spins = pytest.mark.parametrize("spin", [(0, 0), (2, -2), (3, 0)])


def family_and_table(spin, fractions):
    if spin == (0, 0):
        return classical.family(0), plain.legendre_table(fractions, N)
    with mp.workdps(60):
        return wigner_d(*spin, N), np.array([wigner(spin, mp.pi * t, N) for t in fractions])


@kernel
def follow_route(family: Family, job: Conversion, tol: float, room: Vector, threads: int) -> None:
    family.route(family.parameters, job, tol, room, threads)


@spins
def test_a_route_gives_the_same_sum_in_cosines_or_sines(spin):
    fractions, c, waves = plain.fractions(9), noise(1, N), np.empty((1, N))
    family, table = family_and_table(spin, fractions)
    room = np.empty(N + tree.room_needed(N))
    follow_route(family, Conversion(c, waves, 0, False, 0.5), TOL, room, 1)
    assert error(plain.waves(fractions, N, family.sine) @ waves[0], table @ (SCALES * c[0])) < 1e-14


@spins
def test_two_steps_at_pairs(spin):
    near = np.sort(plain.fractions(6, 0.5))
    family, table = family_and_table(spin, plain.with_mirrors(near))
    at = Points(plain.as_angles(near), plain.EMPTY, False, 1, GAUSS, 0)
    c, values, moments = noise(9, N), np.empty((9, 12)), np.empty((9, N))
    two_steps.by_gridding(c, values, at, Series(family, 0.5, False, TOL), 1)
    assert error(values, c * SCALES @ table.T) < 1e-14
    two_steps.by_gridding(values, moments, at, Series(family, 0.5, True, TOL), 1)
    assert error(moments, values @ table * SCALES) < 1e-14


def test_points_outside_and_near_the_middle_are_set_apart():
    x, family = np.array([0.3, 1.0001, 1e-9, -0.9, -2e-3]), classical.family(-0.5)
    split = symmetric.split(x, False, family.parameters, N, 1)
    assert (split.outside.indices.tolist(), split.central.indices.tolist()) == ([1], [2, 4])
    c, values = noise(1, N), np.empty((1, 5))
    symmetric.apply(c, values, (split, Series(family, 0.0, False, TOL)), 1)
    assert error(values[0], chebyshev.chebval(x, c[0])) < 5e-14


def test_points_near_a_pole_are_set_apart_and_keep_their_digits():
    theta, family = np.array([1e-6, 0.4, 3.1, 0.02]), wigner_d(2, -2, N)
    split = polar.split_points(family, theta, True, N, True, 1)
    assert split.apart.indices.tolist() == [0, 3]
    c, values = np.abs(noise(1, N)), np.empty((1, 4))
    polar.apply(c, values, (split, Series(family, 0.0, False, TOL), False), 1)
    want = np.array([wigner((2, -2), t, N) for t in theta]) @ c[0]
    assert np.abs(values[0] / want - 1).max() < 1e-13


def test_proxies_interpolate_a_power_times_an_even_function():
    places, weights = np.empty((ROWS, 16)), np.empty(16)
    proxies.place(0.01, 1.0, places, 0)
    proxies.weigh(0.003, 2.0, 3, places[ANGLE], weights)
    sums = places[ANGLE] ** 3 * np.cos(300 * places[ANGLE])
    assert weights @ sums == pytest.approx(2 * 0.003**3 * np.cos(0.9), rel=1e-14, abs=0)
