"""Numba's dispatcher, without the costs that a user would wait for. Only this module knows numba's insides.

Numba optimises each function and makes machine code of it, together with all that it calls, so a function
at the foot of a chain of ten is finished ten times. Here a kernel is finished only when Python calls it.

Before it reads its cache, numba loads the whole of its compiler, and SciPy's linear algebra with it; and
it keeps each function's intermediate code there. Running needs only the machine code and the allocator.
"""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, codegen, compiler, registry, types
from numba.core.runtime import rtsys

from x11.core.lazy import lazy


class Kernel(registry.CPUDispatcher):  # type: ignore[misc]
    """A function that is compiled on first use, and cached in `folder`."""

    def __init__(self, function: Callable[..., Any], folder: Path, **options: object) -> None:
        super().__init__(function, targetoptions=options | {"nopython": True, "no_cfunc_wrapper": True})
        self._cache = _Cache(function, folder)

    @property
    def _numba_type_(self) -> Any:
        """What another kernel calls under this one's name."""
        return types.Dispatcher(self._part)

    @lazy
    def _part(self) -> _Part:
        options = self.targetoptions | {"no_cpython_wrapper": True}
        return _Part(self.py_func, targetoptions=options, pipeline_class=_PartCompiler)


class _Cache(caching.NullCache):  # type: ignore[misc]
    """Opened on first use, since most kernels are only ever parts. Numba's compiler lock is held."""

    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        self._function, self._folder = function, folder

    @lazy
    def _files(self) -> Any:
        users_choice, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(self._folder)
        try:
            return caching.FunctionCache(self._function)
        finally:
            numba.config.CACHE_DIR = users_choice

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        with self._files._guard_against_spurious_io_errors():
            return self._files._load_overload(signature, context)

    def save_overload(self, signature: Any, result: Any) -> None:
        # Nothing is linked to a finished kernel, so the name of its entry stands for its intermediate code.
        entry = f'define void @"{result.fndesc.llvm_cpython_wrapper_name}"() {{ ret void }}'
        result.library._shared_module = codegen.ll.parse_assembly(entry)
        self._files.save_overload(signature, _Finished(*result))


class _Finished(compiler.CompileResult):  # type: ignore[misc]
    def _find_referenced_environments(self) -> list[Any]:
        """The parts touch no Python object. Their environments would import much of the compiler."""
        return []


class _Part(registry.CPUDispatcher):  # type: ignore[misc]
    """A kernel as intermediate code, which only other kernels can call."""

    def add_overload(self, result: Any) -> None:
        self.overloads[tuple(result.signature.args)] = result


class _PartCompiler(compiler.Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        context = self.state.targetctx
        self.state.library = _Unfinished(context.codegen(), function.__qualname__)
        self.state.flags.no_compile = True
        result = super().compile_extra(function)
        # Callers find a function by its entry point. With no machine code, its description stands in.
        context.insert_user_function(result.fndesc, result.fndesc, [result.library])
        return result._replace(entry_point=result.fndesc)


class _Unfinished(codegen.JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True
