"""The mathematics: a folder for each method, with its transpose, on contiguous float64.

Points come in mirror pairs, theta and pi - theta, with theta in [0, pi/2]. A matrix `angles` holds
theta / pi as an unrounded sum: row 0 plus row 1. See `pairs` for the order of their values.

`@kernel` is `@njit` with one signature and a disk cache, `@inline` is `@njit(forceinline=True)`,
and `@threaded` adds a serial twin to an `@njit(parallel=True)` function. A pack is a SIMD vector.
The second argument of `share` is the loop's rough duration in nanoseconds.
"""
