"""The few calls from compiled code back into Python: to load a kernel, to start the pool, to warn.

An exception can be pending at such a call, since Numba's `prange` goes on after an error. Python
would lose it, so it is put aside meanwhile.
"""

import contextlib
import threading
from collections.abc import Callable, Iterator
from typing import Any, NoReturn

from llvmlite import ir
from numba.core import cgutils

from . import cells
from .routines import WORD, emit_c_call, emit_raise


class Callback:
    """A decorator for a function of one argument that compiled code may call."""

    def __init__(self, function: Callable[[Any], Any]) -> None:
        name = f"{function.__module__}.{function.__name__}"
        self.cell = cells.declare(name, id(cells.immortal(function)))

    def _emit(self, python: Any, builder: ir.IRBuilder, argument: ir.Value) -> ir.Value:
        function = builder.inttoptr(cells.read(builder, self.cell), python.pyobj)
        result = python.call_function_objargs(function, [argument])
        python.decref(argument)
        return result

    def emit_call_with_error(self, python: Any, builder: ir.IRBuilder) -> None:
        """With the GIL held, clear Python's exception and pass it to the function."""
        parts = _fetch_error(python, builder)
        emit_c_call(builder, "PyErr_NormalizeException", ir.VoidType(), *parts)
        kind, error, traceback = map(builder.load, parts)
        for used in (self._emit(python, builder, error), kind, traceback):
            python.decref(used)

    def emit_call(self, context: Any, builder: ir.IRBuilder, text: str) -> ir.Value:
        """Pass `text`, for a positive integer. What that raises, Ctrl-C too, arrives as itself."""
        argument = context.insert_const_string(builder.module, text)
        answer = builder.call(self._caller(context, builder.module), [argument])
        emit_raise(context, builder, cgutils.is_null(builder, answer), _KeptError)
        return answer

    def _caller(self, context: Any, module: ir.Module) -> ir.Function:
        """A function from a C string to an integer, which is 0 if Python raised."""
        kind = ir.FunctionType(WORD, [cgutils.voidptr_t])
        function = cgutils.get_or_insert_function(module, kind, f"{self.cell}.caller")
        if function.is_declaration:
            function.linkage = "internal"
            function.attributes.add("noinline")
            builder = ir.IRBuilder(function.append_basic_block())
            number = cgutils.alloca_once_value(builder, WORD(0))
            with in_python(context, builder) as python:
                answer = self._emit(python, builder, python.string_from_string(function.args[0]))
                with builder.if_else(cgutils.is_null(builder, answer)) as (raised, returned):
                    with raised:
                        _keep_error.emit_call_with_error(python, builder)
                    with returned:
                        builder.store(python.long_as_longlong(answer), number)
                        python.decref(answer)
            builder.ret(builder.load(number))
        return function


def lacks_gil(builder: ir.IRBuilder) -> ir.Value:
    return cgutils.is_null(builder, emit_c_call(builder, "PyGILState_Check", ir.IntType(32)))


def _fetch_error(python: Any, builder: ir.IRBuilder) -> list[ir.Value]:
    parts = [cgutils.alloca_once(builder, python.pyobj) for _ in range(3)]
    emit_c_call(builder, "PyErr_Fetch", ir.VoidType(), *parts)
    return parts


@contextlib.contextmanager
def in_python(context: Any, builder: ir.IRBuilder) -> Iterator[Any]:
    """Emit code that holds the GIL, with no exception pending. It gives Numba's Python API."""
    python = context.get_python_api(builder)
    gil = python.gil_ensure()
    pending = _fetch_error(python, builder)
    yield python
    emit_c_call(builder, "PyErr_Restore", ir.VoidType(), *map(builder.load, pending))
    python.gil_release(gil)


_kept = threading.local()


@Callback
def _keep_error(error: BaseException) -> None:
    _kept.error = error


class _KeptError(Exception):
    """Compiled code can raise only what it knew when it compiled. This becomes the real error."""

    def __new__(cls) -> NoReturn:
        raise vars(_kept).pop("error")
