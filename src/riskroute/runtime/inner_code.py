"""Has each kernel optimised once, and only the outermost turned into machine code.

numba optimises every function together with all that it calls, and makes machine code of that.
In a deep tree of calls, most of the compile time goes to code that was finished already.
"""

from itertools import count
from types import FunctionType
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

# If numba no longer has these, importing fails, and kernels are compiled in its usual way.
for _name in (
    "_optimize_functions",
    "_optimize_final_module",
    "_finalize_final_module",
    "_finalize_dynamic_globals",
    "_get_module_for_linking",
):
    getattr(JITCodeLibrary, _name)

_finishing_order = count()


class _Unloaded:
    def set_env(self, *_: object) -> None:
        """Such code has no address, and touches no Python object."""


class _Library(JITCodeLibrary):
    """Keeps the inner kernels that it calls out of numba's linking."""

    def __init__(self, codegen: Any, name: str) -> None:
        super().__init__(codegen, name)
        self.merged: set[_InnerLibrary] = set()
        self.called: set[_InnerLibrary] = set()

    def add_linking_library(self, library: Any) -> None:
        if not isinstance(library, _InnerLibrary):
            super().add_linking_library(library)
            return
        self.called |= library.called
        if isinstance(library, _MergedLibrary):
            self.merged |= library.merged | {library}
        else:
            self.called.add(library)

    def _optimize_functions(self, module: Any) -> None:
        """The passes over the whole module do this work too."""
        module.data_layout = self._codegen._data_layout


def _link(module: Any, libraries: set["_InnerLibrary"]) -> None:
    # Callers come first, since the linker takes only what is called by then.
    for library in sorted(libraries, key=lambda each: -each.finished):
        module.link_in(library.own_module(), preserve=True)


class _OuterLibrary(_Library):
    def _optimize_final_module(self) -> None:
        _link(self._final_module, self.merged)
        super()._optimize_final_module()
        _link(self._final_module, self.called)


class _InnerLibrary(_Library):
    finished = 0

    def own_module(self) -> Any:
        return super()._get_module_for_linking()

    def _get_module_for_linking(self) -> Any:
        """For a caller that numba compiles in its usual way."""
        whole = self.own_module().clone()
        _link(whole, self.merged | self.called)
        return whole

    def _optimize_final_module(self) -> None:
        _link(self._final_module, self.merged)
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized, self.finished = True, next(_finishing_order)

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        return _Unloaded() if self._finalized else self._codegen


class _MergedLibrary(_InnerLibrary):
    def _optimize_final_module(self) -> None:
        """Its callers do."""


class OuterCompiler(Compiler):
    library: type[_Library] = _OuterLibrary

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.library(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(_as_needed(function, self.state.args))


class InnerCompiler(OuterCompiler):
    library = _InnerLibrary


class MergedCompiler(OuterCompiler):
    library = _MergedLibrary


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
