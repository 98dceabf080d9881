"""The mathematics: one algorithm a file, with its transpose, on contiguous float64.

Points come in mirror pairs, theta and pi - theta, with theta in [0, pi/2]. A matrix `angles` holds
theta / pi as an unrounded sum: row 0 plus row 1. See `mirror` for the order of their values.
"""
