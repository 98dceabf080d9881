"""The transforms taken from rocket-fft. Each runs on its caller's thread, without scaling."""

import os
import time
from functools import partial
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from . import linker
from .kernels import Kernel
from .linker import FORKING, RUNNING_FFTS
from .memory import Strided, Vector, make_array, view
from .numba_internals import compiler_lock
from .routines import WORD

rocket_fft: Any = None
_FIRST_AXIS = np.zeros(1, np.int64)


def _import_rocket_fft() -> None:
    """Put off until needed: it imports SciPy, which takes longer than all of this package."""
    global rocket_fft
    import rocket_fft


class _FftKernel(Kernel):
    """A child must not inherit the lock on rocket-fft's plans, so forks and FFTs take turns."""

    def emit_call(self, context: Any, builder: ir.IRBuilder, _: Any, values: Any) -> Any:
        def count(change: int) -> None:
            builder.atomic_rmw(
                "add", linker.pointer(builder, RUNNING_FFTS), WORD(change), "seq_cst"
            )

        knock, entered = builder.append_basic_block(), builder.append_basic_block()
        builder.branch(knock)
        builder.position_at_end(knock)
        count(1)
        with builder.if_then(cgutils.is_not_null(builder, linker.read(builder, FORKING)), False):
            # No fork can happen while we hold the GIL, and none would end if we waited with it.
            check = cgutils.get_or_insert_function(
                builder.module, ir.FunctionType(ir.IntType(32), []), "PyGILState_Check"
            )
            with builder.if_then(cgutils.is_null(builder, builder.call(check, []))):
                count(-1)
                builder.branch(knock)
        builder.branch(entered)
        builder.position_at_end(entered)
        result = super().emit_call(context, builder, None, values)
        count(-1)
        return result


def _before_fork() -> None:
    """An FFT that takes this long is well past the lock, or has failed."""
    compiler_lock.acquire()  # first, as its holder may be waiting for an FFT
    linker.table[FORKING] = 1
    end = time.monotonic() + 1.0
    while linker.table[RUNNING_FFTS] and time.monotonic() < end:
        time.sleep(1e-4)


def _after_fork(*cells: int) -> None:
    for cell in cells:
        linker.table[cell] = 0
    compiler_lock.release()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_before_fork,
        after_in_parent=partial(_after_fork, FORKING),
        after_in_child=partial(_after_fork, FORKING, RUNNING_FFTS),
    )

_fft_kernel = partial(_FftKernel, prepare=_import_rocket_fft)


@intrinsic
def _complex_columns(_: Any, matrix: Any) -> Any:
    """View pairs of doubles along the rows as complex numbers."""
    result = types.complex128[:, :]

    def emit(context: Any, builder: ir.IRBuilder, _: Any, values: Any) -> Any:
        real = context.make_array(matrix)(context, builder, values[0])
        rows, columns = (builder.extract_value(real.shape, i) for i in range(2))
        steps = [builder.sdiv(builder.extract_value(real.strides, 0), WORD(16)), WORD(1)]
        shape = [rows, builder.sdiv(columns, WORD(2))]
        return make_array(context, builder, result, real.data, shape, steps=steps)

    return result(matrix), emit


@_fft_kernel
def fast_length(target: int) -> int:
    """The least length from `target` up whose prime factors are 2, 3 and 5."""
    return rocket_fft.good_size(target, True)


@_fft_kernel
def dct(data: Vector, kind: int, scale: float) -> None:
    """In place, `scale` times the DCT of this kind in SciPy's convention."""
    rocket_fft.dct(data, data, _FIRST_AXIS, kind, scale, False, 1)


@_fft_kernel
def dst(data: Vector, kind: int, scale: float) -> None:
    """In place, `scale` times the DST of this kind in SciPy's convention."""
    rocket_fft.dst(data, data, _FIRST_AXIS, kind, scale, False, 1)


@_fft_kernel
def complex_fft(columns: Strided, rows: Strided, forward: bool) -> None:
    """The inverse FFT of each complex column into a row; or if `forward`, the FFT back again."""
    spectra, signals = _complex_columns(columns), _complex_columns(rows).T
    source, target = (signals, spectra) if forward else (spectra, signals)
    rocket_fft.c2c(source, target, _FIRST_AXIS, forward, 1.0, 1)


@_fft_kernel
def complex_in_place(pairs: Vector, forward: bool) -> None:
    """The FFT of complex numbers that are given as pairs of doubles, or its inverse."""
    data = _complex_columns(view(pairs, 0, (1, pairs.size)))[0]
    rocket_fft.c2c(data, data, _FIRST_AXIS, forward, 1.0, 1)


@_fft_kernel
def real_fft(columns: Strided, forward: bool) -> None:
    """In place, the real FFT of each column or its inverse. A spectrum is r0, r1, i1, r2, ..."""
    rocket_fft.r2r_fftpack(columns, columns, _FIRST_AXIS, forward, forward, 1.0, 1)
