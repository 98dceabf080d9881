"""Every use of llvmlite and of rocket-fft, and all that kernels need. No Legendre polynomials.

These are the names that the mathematics is written with; `packs` and `memory` have the rest.
"""

from . import fft, forks, memo
from .inlining import constant, inline
from .kernels import branch, entry, kernel, preload
from .pool import available_threads
from .references import reference
from .threads import Shared, share, threaded

__all__ = [
    "Shared",
    "available_threads",
    "branch",
    "constant",
    "entry",
    "fft",
    "forks",
    "inline",
    "kernel",
    "memo",
    "preload",
    "reference",
    "share",
    "threaded",
]
