"""The disk cache of compiled kernels.

Numba's own cache misses edits to a callee in another file, and cannot read from a folder
that it cannot write to. This one is keyed on the whole package and only needs to read.
"""

import contextlib
import functools
import hashlib
import os
import pickle
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba import config

from .._version import __version__
from . import cpu

_PACKAGE = Path(__file__).parents[1]


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:14]


SOURCE_DIGEST = _digest(__version__, *map(Path.read_bytes, sorted(_PACKAGE.rglob("*.py"))))


def _users_cache() -> Path:
    """Numba's folder in this user's cache."""
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or os.path.expanduser("~"), "numba", "Cache")
    if sys.platform == "darwin":
        return Path(os.path.expanduser("~/Library/Caches/numba"))
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "numba")


@functools.cache
def _folders() -> list[Path]:
    """Where kernels may be, in Numba's order of preference: <root>/<platform>/<sources>."""
    roots = (
        [Path(config.CACHE_DIR)] if config.CACHE_DIR else [_PACKAGE / "__pycache__", _users_cache()]
    )
    versions = sys.version, numba.__version__, llvmlite.__version__
    platform = _digest(
        str(_PACKAGE), versions, cpu.IDENTITY, bool(config.BOUNDSCHECK), int(config.OPT)
    )
    return [root / f"numbadlt-{platform}" / SOURCE_DIGEST for root in roots]


def load(name: str) -> Any:
    """What is stored under `name`, or None if it is missing or damaged."""
    for folder in _folders():
        with contextlib.suppress(OSError):
            stored = (folder / name).read_bytes()
            checksum, payload = stored[:32], stored[32:]
            if checksum == hashlib.sha256(payload).digest():
                return pickle.loads(payload)
    return None


def save(name: str, kernel: object) -> None:
    """Store a kernel in the first folder that takes it, if any does."""
    payload = pickle.dumps(kernel)
    for folder in _folders():
        with contextlib.suppress(OSError):
            if not folder.is_dir():
                for outdated in folder.parent.glob("*"):
                    if outdated != folder:
                        shutil.rmtree(outdated, ignore_errors=True)
                folder.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=folder) as staging:
                draft = Path(staging, name)
                draft.write_bytes(hashlib.sha256(payload).digest() + payload)
                os.replace(draft, folder / name)  # atomic, so that readers never see half a file
            return
