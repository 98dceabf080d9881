"""What users' cache files from release 0.1 name, so that Numba recompiles them and does not fail.

Such a file is a pickle that holds machine code. Most call `linker.restore`, which rejects them.
The rest is for those that do not.
"""

import ctypes
import sys
import warnings
from typing import Any

from llvmlite import binding
from numba import types

from ._runtime.linker import STALE
from ._runtime.numba_internals import reject_cache_file

_RETIRED = "arguments calculus coercion composites evaluation quadrature transforms".split()  # noqa: SIM905


class _PlanType(types.Type):
    """The type of that release's plans. No argument has it now, so those signatures never match."""


class _RetiredModules:
    """A cache file imports the modules of its callees."""

    @staticmethod
    def find_spec(name: str, *_: Any) -> None:
        if name.removeprefix("numbadlt._") in _RETIRED and name.startswith("numbadlt._"):
            reject_cache_file(f"{name} belongs to another version of numbadlt")


sys.modules["numbadlt._plan"] = sys.modules[__name__]
sys.meta_path.append(_RetiredModules)

# Old code that gets past all that finds an empty table, and raises. In a prange it calls cell 3.
_warn = ctypes.CFUNCTYPE(None, ctypes.c_void_p)(lambda _: warnings.warn(STALE, RuntimeWarning, 1))
_table = (ctypes.c_void_p * 256)(None, None, None, ctypes.cast(_warn, ctypes.c_void_p))
binding.add_symbol("numbadlt_table", ctypes.addressof(_table))
