"""Numbers in other libraries' containers."""

import dask.array as da
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from astropy import units
from astropy.coordinates import Angle
from astropy.table import Column
from numba import njit
from numba.experimental import jitclass
from numba.typed import List
from numpy.polynomial import Chebyshev, Legendre

import numbadlt as nd

PINT = pint.UnitRegistry()
SIXTY = np.array([60.0])
P_1 = [0.0, 1.0]
HALF_BY_POINTS = [
    lambda x, **options: nd.legval(x, P_1, **options),
    lambda x, **options: nd.chebval(x, P_1, **options),
    lambda x, **options: nd.legmoments(
        x, np.ones(np.shape(nd.legval(x, P_1, **options))), 2, **options
    )[1],
    lambda x, **options: nd.legvander(x, 1, **options)[..., 1],
    lambda x, **options: nd.legval(x, da.from_array(P_1), **options).compute(),
]


@pytest.mark.parametrize("evaluate", HALF_BY_POINTS)
def test_units_of_points(evaluate):
    for x in (
        SIXTY * units.deg,
        60 * units.deg,
        (60 * SIXTY).astype("f4") * units.arcmin,
        Angle("4h"),
        Column(SIXTY, unit="deg"),
        [60 * units.deg],
        [SIXTY * units.deg],
        SIXTY * PINT.degree,
        (60 * PINT.degree,),
        xr.DataArray(SIXTY * PINT.degree),
    ):
        assert np.allclose(evaluate(x, theta=True), 0.5, rtol=1e-15), x
        with pytest.raises(TypeError, match=r"^x must be dimensionless"):
            evaluate(x)
    for library in (units, PINT):
        assert np.allclose(evaluate([50] * library.percent), 0.5)
        assert np.allclose(evaluate([np.pi / 3] * library.m / library.m, theta=True), 0.5)
        for unit in (library.km, library.steradian):
            with pytest.raises(ValueError, match=r"^x must be an angle"):
                evaluate(SIXTY * unit, theta=True)


def test_a_lazy_angle_is_not_misread():
    with pytest.raises(TypeError, match=r"^x is lazy and has a unit"):
        nd.legvander(PINT.Quantity(da.ones(2), "degree"), 1, theta=True)


def test_coefficients_lose_their_units():
    for c in (P_1 * units.km, P_1 * PINT.km, [0 * units.km, 1 * units.km]):
        assert type(nd.leg2cheb(c)) is np.ndarray
        assert nd.leg2cheb(c).tolist() == P_1
    assert nd.leg2cheb(PINT.Quantity(da.from_array(P_1), "km")).compute().tolist() == P_1


def test_no_library_is_imported_or_needed(run):
    run("""
        import sys
        sys.modules["dask"] = None
        import numpy as np, numbadlt as nd
        nd.legval([0.5], [1.0])
        assert not {"astropy", "pint", "pandas"} & set(sys.modules)
        import pint
        assert nd.legval([0.0] * pint.UnitRegistry().degree, [1.0, 2.0], theta=True) == 3
    """)


@pytest.mark.parametrize("dtype", ["Float64", "Float32", "Int64", "UInt8", "boolean"])
def test_nullable_columns(dtype):
    frame = pd.DataFrame({"a": [1, 1], "b": [0, None]}, dtype=dtype).assign(c=[0.25, 0.5])
    got = nd.legval(0.5, frame, axis=0)
    assert np.array_equal(got, [1.5, np.nan, 0.5], equal_nan=True)
    for column in (frame["b"], frame["b"].array, pd.Index(frame["b"])):
        assert np.array_equal(nd.legval(column, P_1), [0, np.nan], equal_nan=True)
        assert nd.dlt(column).dtype == float


def test_text_in_pandas_is_refused():
    with pytest.raises(TypeError, match=r"^c must hold numbers"):
        nd.dlt(pd.Series(["1", "2"], dtype="string"))


def test_masks_in_lists_count():
    row = np.ma.array([1.0, 9e36], mask=[False, True])
    for c in ([row, row], ([[1.0, 2.0], row],), [1.0, np.ma.masked]):
        with pytest.raises(ValueError, match=r"^c has masked entries"):
            nd.dlt(c)
    assert nd.dlt([row[:1], row[:1]]).tolist() == [[1], [1]]


def test_a_list_that_holds_itself_is_refused():
    c = []
    c.append(c)
    with pytest.raises(ValueError, match=r"^c is not an array"):
        nd.dlt(c)


@pytest.mark.parametrize("c", [Legendre(P_1, domain=[0, 5]), [Chebyshev(P_1)]])
def test_a_polynomial_object_is_told_what_to_pass(c):
    with pytest.raises(TypeError, match=r"^c .*\.coef.*domain"):
        nd.legval(0.5, c)


@pytest.mark.parametrize("compiler", [lambda function: function, njit])
def test_arrays_of_no_dimensions_serve_as_options(compiler):
    @compiler
    def everything(c, two, zero, half, yes):
        return (
            nd.dlt(c, two, zero, yes, yes, half, workers=two),
            nd.legint(c, two, scl=half, k=half, lbnd=zero),
            nd.legpts(two, (zero, half))[0],
            nd.dltn(c, zero),
            nd.legvander(half, two),
        )

    options = 2, 0, 0.5, True
    got = everything(np.ones(3), *map(np.array, options))
    want = getattr(everything, "py_func", everything)(np.ones(3), *options)
    assert all(map(np.array_equal, got, want))


def test_typed_lists():
    compiled = njit(lambda x, c: nd.legval(x, c))
    assert compiled(0.5, List([1.0, 2.0])) == 2
    for rows in (List([List([1, 2]), List([3, 4])]), List(np.array([[1.0, 2], [3, 4]]))):
        assert compiled(List([0.5]), rows).tolist() == [[2], [5]]
        assert nd.legval([0.5], rows).tolist() == [[2], [5]]
    with pytest.raises(ValueError, match=r"^c .*differ in shape"):
        compiled(List([0.5]), List([np.ones(2), np.ones(3)]))


def test_a_public_function_as_an_argument():
    apply = njit(lambda transform, c: transform(c, axis=0))
    assert apply(nd.leg2cheb, np.eye(3)[2]).tolist() == [0.25, 0, 0.75]
    assert apply(nd.legder, np.eye(3)[2]).tolist() == [0, 3]


def test_a_plan_as_a_field():
    @jitclass
    class Solver:
        plan: nd.Plan

        def __init__(self, n):
            self.plan = nd.plan(n)

        def values(self, c):
            return nd.dlt(c, plan=self.plan)

    solver = Solver(3)
    assert np.allclose(solver.values(np.eye(3)[2]), [0.4, -0.5, 0.4])
    solver.plan = nd.plan(1)
    assert solver.plan == nd.plan(1)
