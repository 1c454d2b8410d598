"""Compiles hot loops with numba. Each use of its internals only saves time, and may fall away."""

import gc
import logging
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
from numba.extending import register_jitable

from riskroute.runtime.compile_cache import keep_compiled
from riskroute.runtime.formulas import Function, unregistered


def kernel(function: Function) -> Function:
    """Compile a function that may allocate arrays. It runs without the GIL."""
    return keep_compiled(_compile(function, "OuterCompiler"))


def lean_kernel(function: Function) -> Function:
    """Compile a function that neither allocates nor returns arrays.

    Leaving out reference counting makes calls that pass tuples of arrays several times faster.
    """
    return keep_compiled(_compile(function, "OuterCompiler", _nrt=False))


def inner_kernel(function: Function) -> Function:
    """A `lean_kernel` that only other kernels call, which spares compiling its Python wrapper."""
    return _widening(_compile(function, "InnerCompiler", _nrt=False, no_cpython_wrapper=True))


def inline_kernel(function: Function) -> Function:
    """An `inner_kernel` so small and hot that it must be merged into its callers."""
    options = {"_nrt": False, "no_cpython_wrapper": True, "forceinline": True}
    return _widening(_compile(function, "MergedCompiler", **options))


def optional_kernel(stand_in: Callable[[], Any]) -> Callable[[Function], Function]:
    """An `inner_kernel` that few jobs need, whose first argument is a named tuple.

    If that tuple's class has `skips_optional_kernels`, `stand_in` is compiled in its place. Without
    the JIT it is not, so a job must come out the same with either.
    """

    def compiled(function: Function) -> Function:
        function.stand_in = stand_in  # type: ignore[attr-defined]
        return inner_kernel(function)

    return compiled


def seconds_compiling() -> float:
    """Time that this process has spent compiling, which time limits leave out."""
    return _compilations.seconds


def is_compiling() -> bool:
    return _compilations.depth > 0


def _compile(function: Function, compiler: str, **options: bool) -> Function:
    while unregistered:
        # Ignoring the sign of zero lets the compiler drop the zeros that formulas add.
        merged = _known(_nrt=False, forceinline=True) | _pipeline("MergedCompiler")
        register_jitable(error_model="numpy", fastmath={"nsz"}, **merged)(unregistered.pop())
    known = _known(no_cfunc_wrapper=True, **options) | _pipeline(compiler)
    return numba.njit(nogil=True, error_model="numpy", **known)(function)


def _pipeline(compiler: str) -> dict[str, Any]:
    try:
        from riskroute.runtime import inner_code
    except (ImportError, AttributeError):
        return {}
    return {"pipeline_class": getattr(inner_code, compiler)}


def _known(**options: bool) -> dict[str, Any]:
    """Those of these undocumented options that numba has."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}


def _widening(dispatcher: Any) -> Any:
    """Compile once for all signed integer arguments, not again for each width and constant."""
    if not hasattr(dispatcher, "get_call_template"):  # as with the JIT off
        return dispatcher
    resolve = dispatcher.get_call_template

    def widened(argument: Any) -> Any:
        plain = numba.types.unliteral(argument)
        return numba.int64 if plain in numba.types.signed_domain else plain

    dispatcher.get_call_template = lambda given, named: resolve(tuple(map(widened, given)), named)
    return dispatcher


class _Compilations:
    """Times compilation and announces it once. numba holds a global lock around these calls."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self.depth = 0
        self._started = 0.0
        self._collecting = True

    def notify(self, event: Any) -> None:
        self.depth += 1 if event.is_start else -1
        if event.is_start and self.depth == 1:
            if not self.seconds:
                logging.getLogger("riskroute").info(
                    "Compiling for this machine. This happens once and can take half a minute."
                )
            self._started, self._collecting = time.monotonic(), gc.isenabled()
            gc.disable()  # it would search numba's many objects again and again
        elif self.depth == 0:
            if self._collecting:
                gc.enable()
            self.seconds += time.monotonic() - self._started


_compilations = _Compilations()
with suppress(ImportError, AttributeError):
    from numba.core.event import Listener, register

    Listener.register(_Compilations)
    register("numba:compile", _compilations)  # type: ignore[arg-type]
