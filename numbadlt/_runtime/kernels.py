"""Kernels: `numba.njit` functions that are compiled once, for the types in their annotations.

A kernel is cached on disk, and callers reach it through the linker's table. Arrays are lent to it
for the length of the call, so it must not return an argument.
"""

import functools
import inspect
import sys
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any, Generic, ParamSpec, TypeVar

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import typeof_impl

from . import cache, linker, numba_internals
from .lending import Lent
from .loading import run_steps
from .numba_internals import MachineCode
from .routines import (
    WORD,
    annotated_types,
    define,
    emit_dispatch,
    njit,
    note_callees,
    typeof_routine,
)

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")

ALL: list["Kernel"] = []  # in the order of their cells


class Kernel(Generic[Parameters, Result]):
    """A kernel loads with its callers unless it has `cues`: see `branch`.

    `prepare` runs before it loads, and `options` go to Numba.
    """

    def __init__(
        self,
        function: Callable[Parameters, Result],
        *,
        cues: Collection[str] | None = None,
        prepare: Callable[[], object] = lambda: None,
        **options: bool,
    ) -> None:
        functools.update_wrapper(self, function)
        self.function, self.cues, self.prepare, self.options = function, cues, prepare, options
        self.__qualname__ = function.__qualname__ + (".parallel" if "parallel" in options else "")
        self.name = f"{self.__module__}.{self.__qualname__}"
        self._is_ours = self.name.startswith("numbadlt.")  # the cache knows no other source
        self._is_entry = "no_cpython_wrapper" in options
        self.cell = linker.FIRST_KERNEL + len(ALL)
        self.code: MachineCode | None = None
        self._own_code: MachineCode | None = None
        self.callees: Collection[int] = ()
        self.from_python = self._first_call
        ALL.append(self)
        define(self, lambda *_: self.signature, self.emit_call)

    @functools.cached_property
    def signature(self) -> Any:
        *arguments, result = annotated_types(self.function)
        return result(*arguments)

    @functools.cached_property
    def dispatcher(self) -> Any:
        _announce_compiling()
        kinds = dict(
            zip(inspect.signature(self.function).parameters, self.signature.args, strict=True)
        )
        lent = {
            name: kind
            for name, kind in kinds.items()
            if isinstance(kind, (types.Array, types.BaseTuple)) and not self._is_entry
        }
        arguments = [Lent(kind) if name in lent else kind for name, kind in kinds.items()]
        signature = self.signature.return_type(*arguments)
        # With `locals`, the body sees the ordinary types.
        return njit(self.function, signature, locals=lent, nogil=True, **self.options)

    def load(self) -> MachineCode:
        """Fetch the kernel from the cache or compile it, with the callees that load with it."""
        while self.code is None:
            run_steps(self._loading())
        return self.code

    def _loading(self) -> Iterator[None]:
        """A step for each kernel. This one is ready only after its callees."""
        if self.code is not None:
            return
        if self._own_code is None:
            self.prepare()
            self._own_code, self.callees = self._fetch() or self._compile()
            yield
        for callee in map(at_cell, self.callees):
            if callee.cues is None:
                yield from callee._loading()
        linker.table[self.cell] = self._own_code.address
        self.code = self._own_code

    def _fetch(self) -> tuple[MachineCode, Collection[int]] | None:
        stored, callees = (self._is_ours and cache.load(self.name)) or (None, ())
        code = stored and numba_internals.from_bytes(stored, njit)
        return (code, callees) if code else None

    def _compile(self) -> tuple[MachineCode, Collection[int]]:
        code = numba_internals.machine_code(self.dispatcher)
        if self._is_ours and (stored := numba_internals.to_bytes(code)):
            cache.save(self.name, (stored, self.dispatcher.callees))
        return code, self.dispatcher.callees

    def __call__(self, *arguments: Parameters.args, **_: Parameters.kwargs) -> Result:
        """Call an `entry` from Python. Nothing checks the types: the caller has."""
        return self.from_python(*arguments)

    def _first_call(self, *arguments: Any) -> Result:
        if not self._is_entry:
            raise TypeError(f"{self.name} can only be called from compiled code")
        self.from_python = self.load().from_python
        return self.from_python(*arguments)

    def emit_call(self, context: Any, builder: ir.IRBuilder, _: Any, values: Sequence[Any]) -> Any:
        """Emit a call with values of the kernel's own argument types."""
        if not _has_addresses():
            return self._emit_numbas_call(context, builder, values)
        note_callees(self.cell)
        if self.cues is not None:
            with builder.if_then(cgutils.is_null(builder, linker.read(builder, self.cell)), False):
                linker.call_python(context, builder, linker.LOAD, WORD(self.cell))
        address = linker.read(builder, self.cell)
        return linker.call_address(context, builder, address, self.signature, values)

    def _emit_numbas_call(self, context: Any, builder: ir.IRBuilder, values: Any) -> Any:
        self.prepare()
        return emit_dispatch(context, builder, self.dispatcher, values)


typeof_impl.register(Kernel)(typeof_routine)


def kernel(function: Callable[Parameters, Result]) -> Kernel[Parameters, Result]:
    """`@njit`, compiled once and cached, for other kernels to call."""
    return Kernel(function)


def entry(function: Callable[Parameters, Result]) -> Kernel[Parameters, Result]:
    """A kernel that a public function calls, from Python or from a user's compiled code."""
    return Kernel(function, cues=(), no_cpython_wrapper=False)


def branch(*cues: str) -> Callable[[Callable[Parameters, Result]], Kernel[Parameters, Result]]:
    """A kernel that many programs never reach, and that loads only when it is first run.

    A user's compiled function should not stop for the compiler. So it loads the branch beforehand
    if there are no `cues`, or if its call has all the words of one. `public.words_of` says what a
    call's words are.
    """
    return functools.partial(Kernel, cues=cues)


def optional_entry(
    cue: str,
) -> Callable[[Callable[Parameters, Result]], Kernel[Parameters, Result]]:
    """An `entry` that is also a `branch`."""
    return functools.partial(Kernel, cues=[cue], no_cpython_wrapper=False)


def at_cell(cell: int) -> Kernel:
    return ALL[cell - linker.FIRST_KERNEL]


@linker.publish(linker.LOAD)
def _load_cell(cell: int) -> int:
    return at_cell(cell).load().address


@functools.cache
def _announce_compiling() -> None:
    if getattr(sys.stderr, "isatty", bool)():
        print("numbadlt: compiling kernels, which later runs will find cached", file=sys.stderr)


def _probe() -> None:
    pass


@functools.cache
def _has_addresses() -> bool:
    if any(kernel.code and kernel.code.address for kernel in ALL):
        return True
    return numba_internals.machine_code(njit(_probe, ())).address != 0


def load_reachable(cells: Collection[int], words: Collection[str]) -> None:
    """Load these kernels and all that they could reach, in a call that has these strings."""
    waiting, seen = list(cells), set(cells)
    while waiting:
        kernel = at_cell(waiting.pop())
        if not kernel.cues or any(set(cue.split()) <= set(words) for cue in kernel.cues):
            kernel.load()
            waiting += set(kernel.callees) - seen
            seen.update(kernel.callees)
