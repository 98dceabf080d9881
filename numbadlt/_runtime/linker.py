"""Calls between kernels, through one table of addresses; and the few calls back into Python.

Numba copies a callee into each of its callers and optimises it again there. Calling through a
table compiles each kernel once, and keeps kernels out of users' functions and their caches.

Users' cached functions name the table's symbol, its first three cells and `restore`. Keep them.
"""

import ctypes
import pickle
import threading
from collections.abc import Callable
from typing import Any, NoReturn

from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .cache import SOURCE_DIGEST
from .numba_internals import reject_cache_file
from .routines import WORD, emit_raise

RELEASE, WARN, KEEP_ERROR, LOAD, POOL_SIZE, POOL_OWNER, LEAST_A_THREAD, LEAST_A_CALL = range(8)
FORKING, RUNNING_FFTS, SCORE, CREW, FIRST_KERNEL = 8, 16, 24, 32, 40  # a cache line each

_SYMBOL = "numbadlt_addresses"
_THIS_RELEASE = int(SOURCE_DIGEST, 16)
STALE = (
    "this function was cached with another version of numbadlt: "
    "delete the function's __pycache__ folder and run it again"
)

table: Any = (ctypes.c_uint64 * 1024)()
table[RELEASE] = _THIS_RELEASE
binding.add_symbol(_SYMBOL, ctypes.addressof(table))


def pointer(builder: ir.IRBuilder, cell: int) -> ir.Value:
    cells = builder.module.globals.get(_SYMBOL)
    if cells is None:
        cells = ir.GlobalVariable(builder.module, ir.ArrayType(WORD, len(table)), _SYMBOL)
    return cgutils.gep_inbounds(builder, cells, 0, cell)


def read(builder: ir.IRBuilder, cell: int) -> ir.Value:
    """Emit a read of a cell."""
    return builder.load_atomic(pointer(builder, cell), "acquire", 8)


# Cells for kernels. All threads see these operations in one order.


@intrinsic(prefer_literal=True)
def get_cell(_: Any, cell: Any) -> Any:
    def emit(_: Any, builder: ir.IRBuilder, *__: Any) -> Any:
        return builder.load_atomic(pointer(builder, cell.literal_value), "seq_cst", 8)

    return types.int64(cell), emit


def _update(operation: str, cell: Any) -> tuple[Any, Any]:
    def emit(_: Any, builder: ir.IRBuilder, __: Any, values: Any) -> None:
        builder.atomic_rmw(operation, pointer(builder, cell.literal_value), values[1], "seq_cst")

    return types.none(cell, types.int64), emit


@intrinsic(prefer_literal=True)
def set_cell(_: Any, cell: Any, number: Any) -> Any:
    return _update("xchg", cell)


@intrinsic(prefer_literal=True)
def add_to_cell(_: Any, cell: Any, number: Any) -> Any:
    return _update("add", cell)


# Calls between kernels


def call_address(
    context: Any, builder: ir.IRBuilder, address: ir.Value, signature: Any, values: Any
) -> ir.Value:
    """Emit a call in Numba's convention, which passes on any exception."""
    convention, result, kinds = context.call_conv, signature.return_type, signature.args
    callee = builder.inttoptr(address, convention.get_function_type(result, kinds).as_pointer())
    callee.args = [ir.Constant(kind, None) for kind in callee.type.pointee.args]  # read for types
    status, value = convention.call_function(builder, callee, result, kinds, values)
    with cgutils.if_unlikely(builder, status.is_error):
        convention.return_status_propagate(builder, status)
    return value


# Calls back into Python


def publish(cell: int) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Let compiled code call a module-level function of one argument."""

    def register(function: Callable[..., Any]) -> Callable[..., Any]:
        table[cell] = id(function)
        return function

    return register


def _call(python: Any, builder: ir.IRBuilder, cell: int, argument: ir.Value) -> ir.Value:
    function = builder.inttoptr(read(builder, cell), python.pyobj)
    result = python.call_function_objargs(function, [argument])
    python.decref(argument)
    return result


def hand_over_error(python: Any, builder: ir.IRBuilder, cell: int) -> None:
    """With the GIL held, emit the handing of Python's exception to the function in a cell."""
    parts = [cgutils.alloca_once(builder, python.pyobj) for _ in range(3)]
    function_type = ir.FunctionType(ir.VoidType(), [part.type for part in parts])
    for name in ("PyErr_Fetch", "PyErr_NormalizeException"):
        builder.call(cgutils.get_or_insert_function(builder.module, function_type, name), parts)
    kind, error, traceback = map(builder.load, parts)
    for used in (_call(python, builder, cell, error), kind, traceback):
        python.decref(used)


_kept = threading.local()


@publish(KEEP_ERROR)
def _keep_error(error: BaseException) -> None:
    _kept.error = error


class _KeptError(Exception):
    """Compiled code can raise only what it knew when it compiled. This becomes the real error."""

    def __new__(cls) -> NoReturn:
        raise vars(_kept).pop("error")


def _python_caller(context: Any, module: ir.Module, cell: int) -> ir.Function:
    """A function from integer to integer, which gives -1 if the cell's function raises."""
    function = cgutils.get_or_insert_function(
        module, ir.FunctionType(WORD, [WORD]), f"numbadlt.python.{cell}"
    )
    if function.is_declaration:
        function.linkage = "internal"
        function.attributes.add("noinline")
        builder = ir.IRBuilder(function.append_basic_block())
        python = context.get_python_api(builder)
        gil = python.gil_ensure()
        answer = _call(python, builder, cell, python.long_from_longlong(function.args[0]))
        with builder.if_then(cgutils.is_null(builder, answer)):
            hand_over_error(python, builder, KEEP_ERROR)
            python.gil_release(gil)
            builder.ret(WORD(-1))
        number = python.long_as_longlong(answer)
        python.decref(answer)
        python.gil_release(gil)
        builder.ret(number)
    return function


def call_python(context: Any, builder: ir.IRBuilder, cell: int, number: ir.Value) -> ir.Value:
    """Emit a call to the function in a cell. What that raises, Ctrl-C too, arrives as itself."""
    answer = builder.call(_python_caller(context, builder.module, cell), [number])
    emit_raise(context, builder, builder.icmp_signed("<", answer, WORD(0)), _KeptError)
    return answer


# Users' cached functions


class Dependency:
    """Pickled with a user's cached function. Unpickling calls `prepare(*arguments)`."""

    def __init__(self, prepare: Callable[..., None], *arguments: Any) -> None:
        self.call = prepare, arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return restore, (_THIS_RELEASE, pickle.dumps(self.call))


def restore(release: int, call: bytes) -> Dependency:
    """Unpickle a dependency."""
    if release != _THIS_RELEASE:
        reject_cache_file("cached with another version of numbadlt")
    prepare, arguments = pickle.loads(call)
    prepare(*arguments)
    return Dependency(prepare, *arguments)


def check_release(context: Any, builder: ir.IRBuilder) -> None:
    """Emit the last guard against a stale caller, whose cells would hold other kernels."""
    is_stale = builder.icmp_unsigned("!=", read(builder, RELEASE), WORD(_THIS_RELEASE))
    emit_raise(context, builder, is_stale, RuntimeError, STALE)
