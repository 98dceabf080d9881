"""The diagonal matrices on either side of a transform: powers of n + 1/2, and the weights."""

from typing import NamedTuple

from .._algorithms.mirror import LANES, pair_count, read_pairs, write_pairs
from .._runtime.closures import invoke
from .._runtime.jit import allocating, branch, inline, kernel
from .._runtime.memory import Matrix, Vector, row_of, scratch
from .._runtime.simd import load, load_clipped, ramp, sqrt, store_clipped
from .._runtime.threads import spread
from .lines import Operator


class Scaling(NamedTuple):
    """(n + 1/2)^power on the Legendre coefficients, and `weights`, if any, on the other side."""

    power: float
    weights: Vector
    from_coefficients: bool
    in_place: bool  # whether the operator can take its target as its source


@kernel
def _scale_coefficients(
    start: int, stop: int, source: Matrix, target: Matrix, power: float
) -> None:
    for i in range(start * LANES, stop * LANES, LANES):
        factor = ramp(i + 0.5, LANES)
        if power != 1.0:
            factor = sqrt(factor) if power > 0 else 1.0 / sqrt(factor)
        for row in range(len(source)):
            entries = load_clipped(row_of(source, row), i, LANES)
            store_clipped(row_of(target, row), i, entries * factor)


@kernel
def _scale_values(start: int, stop: int, source: Matrix, target: Matrix, weights: Vector) -> None:
    for row in range(len(source)):
        for k in range(start * LANES, stop * LANES, LANES):
            weight = load(weights, k, LANES)
            near, far = read_pairs(row_of(source, row), k)
            write_pairs(row_of(target, row), k, near * weight, far * weight)


@inline
def _is_scaled(scaling: Scaling, coefficients: bool) -> bool:
    return scaling.power != 0.0 if coefficients else scaling.weights.size > 0


@branch
def _scale(
    source: Matrix, target: Matrix, scaling: Scaling, coefficients: bool, threads: int
) -> None:
    rows, n = source.shape
    if coefficients:
        stage = (_scale_coefficients, source, target, scaling.power)
        spread(stage, (n + LANES - 1) // LANES, 0.5 * rows * LANES, threads)
    else:
        spread(
            (_scale_values, source, target, scaling.weights),
            pair_count(n) // LANES,
            1.0 * rows * LANES,
            threads,
        )


@allocating
def scaled(
    source: Matrix, target: Matrix, threads: int, operator: Operator, scaling: Scaling
) -> None:
    """`operator` between its scalings."""
    if _is_scaled(scaling, scaling.from_coefficients):
        rescaled = target if scaling.in_place else scratch(source.shape, 1024)
        _scale(source, rescaled, scaling, scaling.from_coefficients, threads)
        invoke(operator, rescaled, target, threads)
    else:
        invoke(operator, source, target, threads)
    if _is_scaled(scaling, not scaling.from_coefficients):
        _scale(target, target, scaling, not scaling.from_coefficients, threads)
