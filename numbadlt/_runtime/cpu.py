"""The CPU that Numba compiles for."""

from llvmlite import binding
from numba import config


def _host_features() -> str:
    try:
        return binding.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell on some systems
        return ""


_FEATURES = _host_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
_NAME = config.CPU_NAME or binding.get_host_cpu_name()

# All that decides which instructions Numba emits.
IDENTITY = binding.get_process_triple(), _NAME, _FEATURES, bool(config.ENABLE_AVX)

_IS_X86 = IDENTITY[0].startswith(("x86", "i686"))
HAS_FMA = not _IS_X86 or bool(config.ENABLE_AVX and "+fma" in _FEATURES.split(","))

# The lanes of a pack of which the registers hold sixteen or more.
WIDTH = 8 if config.ENABLE_AVX and "+avx512f" in _FEATURES.split(",") else 4
