"""Leaves a kernel that only other kernels call as LLVM code, until an outer kernel takes it in.

numba optimises every function together with all that it calls, and makes machine code of that.
In a deep tree of calls, much of the compile time goes to code that is never run.
"""

from types import FunctionType
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

# If numba no longer has these, importing fails, and kernels are compiled in its usual way.
for _name in ("_optimize_final_module", "_finalize_final_module", "_finalize_dynamic_globals"):
    getattr(JITCodeLibrary, _name)


class _Unloaded:
    def set_env(self, *_: object) -> None:
        """Such code has no address, and touches no Python object."""


class _InnerLibrary(JITCodeLibrary):
    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        return _Unloaded() if self._finalized else self._codegen


class _LooseLibrary(_InnerLibrary):
    def _optimize_final_module(self) -> None:
        pass


class InnerCompiler(Compiler):
    library = _InnerLibrary

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.library(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(_as_needed(function, self.state.args))


def _as_needed(function: Any, arguments: Any) -> Any:
    """See `optional_kernel`."""
    if not hasattr(function, "stand_in"):
        return function
    owner = getattr(getattr(arguments[0], "target", arguments[0]), "instance_class", None)
    if not getattr(owner, "skips_optional_kernels", False):
        return function
    own, count = function.__code__, function.__code__.co_argcount
    code = function.stand_in.__code__.replace(
        co_argcount=count, co_nlocals=count, co_varnames=own.co_varnames[:count]
    )
    empty = FunctionType(code, function.__globals__, function.__name__)
    empty.__qualname__ = function.__qualname__
    return empty


class LooseCompiler(InnerCompiler):
    library = _LooseLibrary
