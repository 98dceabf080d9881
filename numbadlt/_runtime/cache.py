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

import llvmlite
import numba
from numba.core import compiler, config, serialize
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys
from numba.misc.appdirs import AppDirs

from .._version import __version__

_PACKAGE = Path(__file__).parents[1]


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:14]


SOURCE_DIGEST = _digest(__version__, *map(Path.read_bytes, sorted(_PACKAGE.rglob("*.py"))))


@functools.cache
def _folders() -> list[Path]:
    """Where kernels may be, in Numba's order of preference: <root>/<platform>/<sources>."""
    if config.CACHE_DIR:
        roots = [Path(config.CACHE_DIR)]
    else:
        roots = [_PACKAGE / "__pycache__", Path(AppDirs("numba", False).user_cache_dir)]
    platform = _digest(
        str(_PACKAGE),
        sys.version,
        numba.__version__,
        llvmlite.__version__,
        cpu_target.target_context.codegen().magic_tuple(),
        bool(config.BOUNDSCHECK),
        int(config.OPT),
    )
    return [root / f"numbadlt-{platform}" / SOURCE_DIGEST for root in roots]


def load(name: str) -> tuple[compiler.CompileResult, list[int]] | None:
    """The kernel stored under `name` and its callees, unless it is missing or damaged."""
    for folder in _folders():
        try:
            stored = (folder / name).read_bytes()
        except OSError:
            continue
        checksum, payload = stored[:32], stored[32:]
        if checksum == hashlib.sha256(payload).digest():
            context = cpu_target.target_context
            rtsys.initialize(context)
            reduced, callees = pickle.loads(payload)
            return compiler.CompileResult._rebuild(context, *reduced), callees
    return None


def save(name: str, compiled: compiler.CompileResult, callees: list[int]) -> None:
    """Store a kernel in the first folder that takes it, if any does."""
    assert not compiled.library.has_dynamic_globals, f"{name} holds an address of this process"
    payload = serialize.dumps((compiled._reduce(), callees))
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
