"""Every use of llvmlite, of Numba's internals and of rocket-fft. No Legendre polynomials."""
