"""Operations on one series, in place: calculus, and values on the Chebyshev grids."""
