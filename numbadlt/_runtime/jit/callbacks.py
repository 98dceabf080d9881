"""Calls from compiled code back into Python, which load a kernel, start the pool or warn.

A Python exception can be pending at such a call, since Numba's `prange` continues after an error.
Running Python code would lose that exception, so it is saved and restored around the call.
"""

import contextlib
import threading
from collections.abc import Callable, Iterator
from typing import Any, NoReturn

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from . import symbols
from .routines import WORD, emit_c_call, emit_raise


class Callback:
    """A decorator for a Python function of one argument that compiled code may call.

    The address of the function object is stored in a symbol, where cached code can find it.
    """

    def __init__(self, function: Callable[[Any], Any]) -> None:
        name = f"{function.__module__}.{function.__name__}"
        self.symbol = symbols.declare(name, id(symbols.immortal(function)))

    def address(self, builder: ir.IRBuilder) -> ir.Value:
        """Emit a read of the address of the Python function object."""
        return symbols.read(builder, self.symbol)

    def emit_call_with_error(self, python: Any, builder: ir.IRBuilder) -> None:
        """Emit code that clears Python's current exception and passes it to the function.

        The GIL must be held. If the function raises in turn, as when warnings are errors, nothing
        can catch that exception, so it is reported as unraisable.
        """
        parts = _fetch_error(python, builder)
        emit_c_call(builder, "PyErr_NormalizeException", ir.VoidType(), *parts)
        kind, error, traceback = map(builder.load, parts)
        answer = _emit_call(python, builder, self.address(builder), error)
        with builder.if_then(cgutils.is_null(builder, answer)):
            python.err_write_unraisable(python.get_null_object())
        for used in (answer, kind, traceback):
            python.decref(used)


def _emit_call(python: Any, builder: ir.IRBuilder, address: ir.Value, argument: ir.Value) -> Any:
    """Emit a call to the Python object at `address`, which consumes the reference to `argument`."""
    result = python.call_function_objargs(builder.inttoptr(address, python.pyobj), [argument])
    python.decref(argument)
    return result


@intrinsic
def call_with_text(_: Any, callback: Any, text: Any) -> Any:
    """Call the Python function at the address `callback` with the C string at the address `text`.

    Return its result, which must be a non-zero integer, since 0 marks a failure. Any exception that
    it raises, including KeyboardInterrupt, propagates unchanged.
    """

    def emit(context: Any, builder: ir.IRBuilder, _: Any, values: Any) -> Any:
        number = cgutils.alloca_once_value(builder, WORD(0))
        with in_python(context, builder) as python:
            string = python.string_from_string(builder.inttoptr(values[1], cgutils.voidptr_t))
            answer = _emit_call(python, builder, values[0], string)
            with builder.if_else(cgutils.is_null(builder, answer)) as (raised, returned):
                with raised:
                    _save_error.emit_call_with_error(python, builder)
                with returned:
                    builder.store(python.long_as_longlong(answer), number)
                    python.decref(answer)
        emit_raise(context, builder, cgutils.is_null(builder, builder.load(number)), _SavedError)
        return builder.load(number)

    return types.int64(types.int64, types.int64), emit


def is_unknown_to_python(builder: ir.IRBuilder) -> ir.Value:
    """Emit a test of whether this thread has no Python thread state.

    That is so on a thread of Numba's pool, and on any thread once Python has shut down.
    """
    state = emit_c_call(builder, "PyGILState_GetThisThreadState", cgutils.voidptr_t)
    return cgutils.is_null(builder, state)


def lacks_gil(builder: ir.IRBuilder) -> ir.Value:
    """Emit a test of whether this thread does not hold the GIL.

    `PyGILState_Check` alone is not enough: it always returns 1 once Python has shut down, or has
    had a subinterpreter.
    """
    check = emit_c_call(builder, "PyGILState_Check", ir.IntType(32))
    return builder.or_(cgutils.is_null(builder, check), is_unknown_to_python(builder))


def _fetch_error(python: Any, builder: ir.IRBuilder) -> list[ir.Value]:
    """Emit `PyErr_Fetch`, and return pointers to the exception's type, value and traceback."""
    parts = [cgutils.alloca_once(builder, python.pyobj) for _ in range(3)]
    emit_c_call(builder, "PyErr_Fetch", ir.VoidType(), *parts)
    return parts


@contextlib.contextmanager
def in_python(context: Any, builder: ir.IRBuilder) -> Iterator[Any]:
    """Make the code emitted in a `with` block run with the GIL held and no exception pending.

    Yield Numba's Python API. Any pending exception is restored at the end of the block.
    """
    python = context.get_python_api(builder)
    gil = python.gil_ensure()
    pending = _fetch_error(python, builder)
    yield python
    emit_c_call(builder, "PyErr_Restore", ir.VoidType(), *map(builder.load, pending))
    python.gil_release(gil)


_kept = threading.local()


@Callback
def _save_error(error: BaseException) -> None:
    """Save a callback's exception, for `_SavedError` to raise on the same thread."""
    _kept.error = error


class _SavedError(Exception):
    """A stand-in whose construction raises the exception that `_save_error` saved.

    Compiled code can raise only an exception class that was known at compile time.
    """

    def __new__(cls) -> NoReturn:
        # If the stack is nearly full, Python can run neither the callback nor `_save_error`.
        raise vars(_kept).pop("error", None) or RecursionError(
            "this thread has too little stack left for numbadlt to load its code; "
            "call `precompile` first, or raise `threading.stack_size`"
        )
