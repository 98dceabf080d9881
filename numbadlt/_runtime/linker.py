"""Calls between kernels, through one table of addresses.

Numba copies a callee into each of its callers and optimises it again there. Calling through a
table compiles each kernel once, and keeps kernels out of users' functions and their caches.

Users' cached functions name the table's symbol, its first two cells and `restore`. Keep them.
"""

import ctypes
import threading
from collections.abc import Callable
from typing import Any

from llvmlite import binding, ir
from numba.core import cgutils

from .cache import SOURCE_DIGEST

WORD = ir.IntType(64)
RELEASE, LOAD, POOL_OWNER, WARN, _FIRST_KERNEL = range(5)

_SYMBOL = "numbadlt_table"
_THIS_RELEASE = int(SOURCE_DIGEST, 16)
_STALE = (
    "this function was cached with another version of numbadlt, or a kernel failed to load: "
    "delete the function's __pycache__ folder and run it again"
)

table: Any = (ctypes.c_uint64 * 256)()
table[RELEASE] = _THIS_RELEASE
binding.add_symbol(_SYMBOL, ctypes.addressof(table))

kernels: dict[int, Any] = {}
interrupts: list[KeyboardInterrupt] = []
_callbacks: list[Any] = []


def reserve(kernel: Any) -> int:
    """A cell of the table, which `kernel.load()` will fill with its address."""
    cell = _FIRST_KERNEL + len(kernels)
    kernels[cell] = kernel
    return cell


def publish(cell: int, function: Callable[..., None], *argument_types: Any) -> None:
    """Let compiled code call a Python function through a cell."""
    _callbacks.append(ctypes.CFUNCTYPE(None, *argument_types)(function))
    table[cell] = ctypes.cast(_callbacks[-1], ctypes.c_void_p).value


def _load(cell: int) -> None:
    if any(thread.ident == threading.get_ident() for thread in threading.enumerate()):
        try:
            kernels[cell].load()
        except KeyboardInterrupt as interrupt:  # it cannot pass through compiled code
            interrupts.append(interrupt)
    else:  # a thread of the pool may have too small a stack for the compiler
        helper = threading.Thread(target=kernels[cell].load)
        helper.start()
        helper.join()


publish(LOAD, _load, ctypes.c_int64)


def read(builder: ir.IRBuilder, cell: int) -> ir.Value:
    """Emit a read of a cell."""
    cells = builder.module.globals.get(_SYMBOL)
    if cells is None:
        cells = ir.GlobalVariable(builder.module, ir.ArrayType(WORD, len(table)), _SYMBOL)
    return builder.load_atomic(cgutils.gep_inbounds(builder, cells, 0, cell), "acquire", 8)


def call_python(builder: ir.IRBuilder, cell: int, argument: ir.Value) -> None:
    """Emit a call to the function published in a cell."""
    function_type = ir.FunctionType(ir.VoidType(), [argument.type])
    builder.call(builder.inttoptr(read(builder, cell), function_type.as_pointer()), [argument])


def ensure_loaded(context: Any, builder: ir.IRBuilder, cell: int) -> None:
    """Emit the loading of a kernel, if nothing has loaded it yet."""

    def fail_if(condition: ir.Value) -> None:
        with cgutils.if_unlikely(builder, condition):
            context.call_conv.return_user_exc(builder, RuntimeError, (_STALE,))

    fail_if(builder.icmp_unsigned("!=", read(builder, RELEASE), WORD(_THIS_RELEASE)))
    with cgutils.if_unlikely(builder, cgutils.is_null(builder, read(builder, cell))):
        call_python(builder, LOAD, WORD(cell))
        fail_if(cgutils.is_null(builder, read(builder, cell)))


class Dependency:
    """Stored with a cached caller: loads a kernel when that caller is loaded."""

    def __init__(self, cell: int) -> None:
        self.cell = cell

    def __call__(self) -> None:
        kernels[self.cell].load_all()

    def __reduce__(self) -> tuple[Any, ...]:
        return restore, (_THIS_RELEASE, self.cell)

    def attach(self, context: Any) -> None:
        """Store this with the function being compiled, in the list that starts Numba's pool."""
        context.active_code_library._reload_init.add(self)


def detach_dependencies(compiled: Any) -> list[int]:
    """Take the cells of its callees from a kernel, which decides for itself when they load."""
    found = [hook for hook in compiled.reload_init if isinstance(hook, Dependency)]
    compiled.reload_init[:] = [hook for hook in compiled.reload_init if hook not in found]
    return sorted({dependency.cell for dependency in found})


def restore(release: int, cell: int) -> Dependency:
    """Unpickle a dependency. Numba takes an OSError as a cache miss, and compiles afresh."""
    if release != _THIS_RELEASE:
        raise OSError("cached with another version of numbadlt")
    return Dependency(cell)
