"""Numba's compiler, less the work that these kernels have no use for.

Numba runs LLVM's optimiser three times on every function and then generates its machine code. Once
is enough here, and a helper that only ever gets copied into its callers needs no code of its own.
"""

import contextlib
import gc
from collections.abc import Callable, Iterator
from types import FunctionType
from typing import Any

import numba
from numba.core import codegen, compiler, typed_passes, types, untyped_passes
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from numba.extending import intrinsic

# Each is spelled out, since a callee inherits from its caller whatever it leaves unset.
_OPTIONS = {
    "fastmath": False,
    "error_model": "numpy",
    "nogil": True,
    "no_cfunc_wrapper": True,
    "no_cpython_wrapper": True,
    "_nrt": False,
}
# These serve closures, array expressions and `inline="always"`.
_UNUSED_PASSES = (
    untyped_passes.InlineClosureLikes,
    untyped_passes.InlineInlinables,
    typed_passes.NopythonRewrites,
)


class _KernelLibrary(codegen.JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        manager, builder = self._codegen._module_pass_manager(loop_vectorize=False)
        manager.run(self._final_module, builder)


class _InlineLibrary(_KernelLibrary):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _Compiler(compiler.Compiler):
    def define_pipelines(self) -> list[Any]:
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [step for step in pipeline.passes if step[0] not in _UNUSED_PASSES]
        pipeline.finalize()
        return [pipeline]


def _chooser(comparison: str) -> Any:
    @intrinsic
    def choose(typing: Any, a: Any, b: Any) -> Any:
        kind = types.unliteral(typing.unify_types(a, b))

        def emit(_: Any, builder: Any, __: Any, values: Any) -> Any:
            compare = builder.fcmp_ordered if isinstance(kind, types.Float) else builder.icmp_signed
            return builder.select(compare(comparison, values[1], values[0]), values[1], values[0])

        return kind(kind, kind), emit

    return choose


# Numba compiles a function for each of these, and for each type; here they are one instruction.
_BUILTINS = {"min": _chooser("<"), "max": _chooser(">"), "int": numba.int64}


@contextlib.contextmanager
def collector_paused() -> Iterator[None]:
    """Compiling makes many long-lived objects, which the collector would scan in vain."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@global_compiler_lock
def _compile(function: Any, arguments: Any, result: Any, library_class: Any, **options: Any) -> Any:
    flags = compiler.Flags()
    cpu_target.options.parse_as_flags(flags, _OPTIONS | {"nopython": True} | options)
    flags.no_compile = library_class is _InlineLibrary
    contexts = cpu_target.typing_context, cpu_target.target_context
    library = library_class(contexts[1].codegen(), function.__qualname__)
    library.enable_object_caching()
    function = FunctionType(
        function.__code__, function.__globals__ | _BUILTINS, closure=function.__closure__
    )
    return _Compiler(*contexts, library, arguments, result, flags, {}).compile_extra(function)


def compile_kernel(function: Callable[..., Any], signature: Any, **options: bool) -> Any:
    """Compile a function to machine code."""
    if options.get("parallel"):
        return numba.njit(signature, **_OPTIONS | options)(function).overloads[signature.args]
    return _compile(function, signature.args, signature.return_type, _KernelLibrary, **options)


def compile_inline(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """Compile a function that is only ever copied into its callers."""
    return _compile(function, arguments, None, _InlineLibrary, forceinline=True, _nrt=True)
