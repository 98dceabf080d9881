"""The matrices that connect Legendre and Chebyshev coefficients, and their direct product."""
