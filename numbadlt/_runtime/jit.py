"""The decorators that compile this package.

- `@kernel` compiles once, for the types in its annotations, and is cached on disk.
- `@allocating` is a kernel that takes memory from the heap. Others count no references, which
  would be much of the compiler's work.
- `@branch` is a kernel that many programs never reach, and so need not wait for.
- `@entry` is a kernel that Python can call too.
- `@inline` is a small helper that melts into its callers, and stays a plain function in Python.

Arrays are lent to a kernel for the length of the call, so it must not return an argument.
"""

import enum
import functools
import typing
from collections.abc import Callable, Sequence
from typing import Annotated, Any, Generic, ParamSpec, TypeVar

import numba
from llvmlite import ir
from numba.core import cgutils, config, types
from numba.core.compiler_lock import global_compiler_lock
from numba.core.imputils import lower_builtin
from numba.core.typing.templates import AbstractTemplate, Signature, infer_global

from . import cache, linker
from .compiler import collector_paused, compile_inline, compile_kernel

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")

_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean, type(None): types.none}


def numba_type(annotation: Any) -> types.Type:
    """The Numba type of a scalar, a tuple, a named tuple or an `Annotated[..., numba_type]`."""
    if typing.get_origin(annotation) is Annotated:
        return annotation.__metadata__[0]
    if typing.get_origin(annotation) is tuple:
        return types.BaseTuple.from_types([*map(numba_type, typing.get_args(annotation))])
    if annotation in _SCALARS:
        return _SCALARS[annotation]
    return types.BaseTuple.from_types(_annotated_types(annotation), annotation)


def _annotated_types(owner: Any) -> list[types.Type]:
    return [numba_type(hint) for hint in typing.get_type_hints(owner, include_extras=True).values()]


def define(key: Any, type_call: Callable[..., Any], lower_call: Callable[..., Any]) -> None:
    """Make `key` callable in compiled code, given how to type and to emit a call."""

    def generic(_: Any, arguments: Any, keywords: Any) -> Signature | None:
        return type_call(*arguments, **keywords)

    members = {"key": key, "generic": generic, "prefer_literal": True}
    template = type("Call", (AbstractTemplate,), members)
    infer_global(key, types.Function(template))
    lower_builtin(key, types.VarArg(types.Any))(lower_call)


def call_address(
    context: Any, builder: ir.IRBuilder, address: ir.Value, signature: Signature, values: Any
) -> tuple[Any, ir.Value]:
    """Emit a call in Numba's convention, and return its status and result."""
    convention, result, arguments = context.call_conv, signature.return_type, signature.args
    callee = builder.inttoptr(address, convention.get_function_type(result, arguments).as_pointer())
    callee.args = [ir.Constant(kind, None) for kind in callee.type.pointee.args]  # read for types
    return convention.call_function(builder, callee, result, arguments, values)


def propagate(context: Any, builder: ir.IRBuilder, status: Any) -> None:
    """Emit the passing on of a callee's exception."""
    with cgutils.if_unlikely(builder, status.is_error):
        context.call_conv.return_status_propagate(builder, status)


def lend(context: Any, builder: ir.IRBuilder, kind: types.Type, value: ir.Value) -> ir.Value:
    """Detach arrays from their reference counts, for which threads would contend."""
    if isinstance(kind, types.Array):
        return builder.insert_value(value, ir.Constant(value.type.elements[0], None), 0)
    model = context.data_model_manager[kind]
    members = kind if isinstance(kind, types.BaseTuple) else getattr(model, "_members", ())
    for i, member in enumerate(members):
        lent = lend(context, builder, member, builder.extract_value(value, i))
        value = builder.insert_value(value, lent, i)
    return value


class Load(enum.Enum):
    """When a kernel is compiled or fetched from the cache."""

    WITH_CALLER = enum.auto()
    # A branch that many programs never take. A user's compiled function still loads it up front,
    # so that its loops never stop for the compiler.
    ON_DEMAND = enum.auto()
    WHEN_RUN = enum.auto()


class Kernel(Generic[Parameters, Result]):
    """A function with one compiled body, which callers reach through the linker's table.

    `prepare` runs before it is loaded, and `options` go to Numba.
    """

    _compiling = False  # guarded by Numba's compiler lock

    def __init__(
        self,
        function: Callable[Parameters, Result],
        *,
        when: Load = Load.WITH_CALLER,
        prepare: Callable[[], object] = lambda: None,
        **options: bool,
    ) -> None:
        self.function, self.when, self.prepare, self.options = function, when, prepare, options
        self.name = f"{function.__module__}.{function.__name__}"
        self.is_entry = not options.get("no_cpython_wrapper", True)
        self.cell = linker.reserve(self)
        self.compiled: Any = None
        self.callees: list[Kernel] = []
        self._is_complete = False
        self._entry_point = self._first_call
        define(self, self._type_call, self.emit_call)

    @functools.cached_property
    def signature(self) -> Signature:
        *arguments, result = _annotated_types(self.function)
        return result(*arguments)

    def load(self) -> Any:
        """Compile the kernel or fetch it from the cache, with the callees that come along."""
        if config.DISABLE_JIT:
            raise RuntimeError("numbadlt needs Numba's compiler: unset NUMBA_DISABLE_JIT")
        with global_compiler_lock, collector_paused():
            if self.compiled is None:
                self.prepare()
                compiled, cells = cache.load(self.name) or self._compile()
                self.callees = [linker.kernels[cell] for cell in cells]
                for callee in self.callees:
                    if callee.when is Load.WITH_CALLER:
                        callee.load()
                symbol = compiled.fndesc.llvm_func_name
                linker.table[self.cell] = compiled.library.get_pointer_to_function(symbol)
                self.compiled = compiled
        return self.compiled

    def load_all(self) -> None:
        """Load the kernel and every branch of it."""
        if self.when is not Load.WHEN_RUN and not self._is_complete:
            self.load()
            for callee in self.callees:
                callee.load_all()
            self._is_complete = True

    def _compile(self) -> tuple[Any, list[int]]:
        # Callees wait until this is done: nested compilers would soon exhaust Python's stack.
        Kernel._compiling = True
        try:
            compiled = compile_kernel(self.function, self.signature, **self.options)
        finally:
            Kernel._compiling = False
        cells = linker.detach_dependencies(compiled)
        cache.save(self.name, compiled, cells)
        return compiled, cells

    def __repr__(self) -> str:
        return self.name

    def __call__(self, *arguments: Parameters.args, **_: Parameters.kwargs) -> Result:
        """Call from Python. Nothing checks the types: the front has."""
        try:
            return self._entry_point(*arguments)
        except RuntimeError:
            if linker.interrupts:
                raise linker.interrupts.pop() from None
            raise

    def _first_call(self, *arguments: Any) -> Result:
        if not self.is_entry:
            raise TypeError(f"{self.name} can only be called from compiled code")
        self._entry_point = self.load().entry_point
        return self._entry_point(*arguments)

    def _type_call(self, *arguments: types.Type) -> Signature | None:
        return self.signature if len(arguments) == len(self.signature.args) else None

    def emit_call(self, context: Any, builder: ir.IRBuilder, _: Any, values: Sequence[Any]) -> Any:
        """Emit a call with values of the kernel's own argument types."""
        if not Kernel._compiling:
            self.load_all()
        linker.Dependency(self.cell).attach(context)
        kinds = self.signature.args
        if context.enable_nrt:
            values = [lend(context, builder, *pair) for pair in zip(kinds, values, strict=True)]
        if not Kernel._compiling or self.when is not Load.WITH_CALLER:
            linker.ensure_loaded(context, builder, self.cell)
        address = linker.read(builder, self.cell)
        status, result = call_address(context, builder, address, self.signature, values)
        propagate(context, builder, status)
        return result


def kernel(function: Callable[Parameters, Result]) -> Kernel[Parameters, Result]:
    """Compile `function` once, for compiled callers."""
    return Kernel(function)


def allocating(function: Callable[Parameters, Result]) -> Kernel[Parameters, Result]:
    """A kernel that owns memory on the heap."""
    return Kernel(function, _nrt=True)


def branch(function: Callable[Parameters, Result]) -> Kernel[Parameters, Result]:
    """A kernel that a call from Python compiles only once it gets there."""
    return Kernel(function, when=Load.ON_DEMAND, _nrt=True)


def entry(function: Callable[Parameters, Result], name: str = "") -> Kernel[Parameters, Result]:
    """Compile `function` once, for Python and compiled callers. One from a factory needs a name."""
    function.__name__ = function.__qualname__ = name.replace("-", "_") or function.__name__
    return Kernel(function, no_cpython_wrapper=False, _nrt=True)


def general_type(kind: types.Type) -> types.Type:
    """Forget a constant's value, lest each be compiled for; a string keeps its own."""
    return kind if isinstance(kind, types.StringLiteral) else types.unliteral(kind)


def compiled_as(function: Callable[..., Any]) -> Callable[[Callable[..., Any]], None]:
    """Give a Python function a compiled twin: what the decorated one returns, given the types."""

    def register(choose: Callable[..., Any]) -> None:
        @functools.cache
        def specialise(*arguments: types.Type) -> Any:
            return compile_inline(choose(*arguments), arguments)

        def type_call(*arguments: types.Type) -> Signature:
            return specialise(*map(general_type, arguments)).signature

        def lower_call(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
            compiled = specialise(*signature.args)
            context.add_linking_libs([compiled.library])
            return context.call_internal(builder, compiled.fndesc, signature, values)

        define(function, type_call, lower_call)

    return register


def inline(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """Compile `function` into its callers, once for each set of argument types."""
    compiled_as(function)(lambda *_: function)
    return function


def constant(build: Callable[[], Result]) -> Callable[[], Result]:
    """Make `build()` a constant of compiled code. It runs at compile time, never on import."""
    value = functools.cache(build)

    def type_call() -> Signature:
        return numba.typeof(value())()

    def lower_call(context: Any, builder: ir.IRBuilder, signature: Signature, _: Any) -> Any:
        known = set(builder.module.globals)
        array = context.get_constant_generic(builder, signature.return_type, value())
        for name in set(builder.module.globals) - known:
            builder.module.globals[
                name
            ].align = 64  # a pack that straddles cache lines loads slowly
        return array

    define(value, type_call, lower_call)
    return value
