"""Numba's dispatcher, without two costs that a user would wait for. Only this module knows numba's insides.

Numba optimises each function and makes machine code of it, together with all that it calls, so a function
at the foot of a chain of ten is finished ten times. Here a kernel is finished only when Python calls it.

Before it reads its cache, numba loads the whole of its compiler, and SciPy's linear algebra with it.
Machine code needs only the memory allocator.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from numba.core import caching, codegen, compiler, registry, types
from numba.core.runtime import rtsys


class Kernel(registry.CPUDispatcher):  # type: ignore[misc]
    """A function that is compiled on first use, and cached on disk."""

    def __init__(self, function: Callable[..., Any], **options: object) -> None:
        options |= {"nopython": True, "no_cfunc_wrapper": True}
        self._part = _Part(function, targetoptions=options | {"no_cpython_wrapper": True})
        super().__init__(function, targetoptions=options)
        self._cache = _Cache(function)

    @property
    def _numba_type_(self) -> Any:
        """What another kernel calls under this one's name."""
        return types.Dispatcher(self._part)


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


class _Part(registry.CPUDispatcher):  # type: ignore[misc]
    """A kernel as intermediate code, which only other kernels can call."""

    def __init__(self, function: Callable[..., Any], targetoptions: dict[str, object]) -> None:
        super().__init__(function, targetoptions=targetoptions, pipeline_class=_PartCompiler)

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
