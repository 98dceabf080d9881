"""Every use of llvmlite, of Numba's extension API and of rocket-fft. No Legendre polynomials.

These are the names that the mathematics is written with; `packs` and `memory` have the rest.
"""

from . import fft, memo
from .inlining import constant, inline
from .kernels import branch, entry, kernel
from .pool import available_threads
from .threads import Shared, share, threaded

__all__ = [
    "Shared",
    "available_threads",
    "branch",
    "constant",
    "entry",
    "fft",
    "inline",
    "kernel",
    "memo",
    "share",
    "threaded",
]
