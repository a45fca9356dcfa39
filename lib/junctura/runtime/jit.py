"""The one place that sets how kernels are compiled and cached.

Importing this module imports numba, so tools import kernels only once their arguments are parsed.
"""

import pickle
import sys
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys

from junctura.runtime import kernel_cache
from junctura.runtime.progress import tally

Function = TypeVar("Function", bound=Callable[..., Any])

KERNELS: dict[str, Any] = {}  # all that have been imported, by their full names
listeners: list[Callable[[str], None]] = []  # each is given the full name of a kernel that has just been compiled

_missed: set[str] = set()  # the entries that this process did not find in the cache


def kernel(function: Function) -> Function:
    """A compiled function that releases the GIL and works in arrays that its caller owns.

    It cannot allocate. In return it counts no references, which would cost an atomic operation per array and call.
    """
    dispatcher: Any = _compiled(function)
    dispatcher._cache = _Cache(dispatcher)
    dispatcher.compile = dispatcher._cache.load_or_compile
    KERNELS[f"{function.__module__}.{function.__name__}"] = dispatcher
    return cast(Function, dispatcher)


def inlined(function: Function) -> Function:
    """A small step of a kernel, merged into its caller. Python cannot call it."""
    return _compiled(function, forceinline=True, no_cpython_wrapper=True)


def subroutine(function: Function) -> Function:
    """A larger step of a kernel, compiled once for all its callers. Python cannot call it."""
    return _compiled(function, no_cpython_wrapper=True)


def entry_name(module: str, name: str, *details: str) -> str:
    """Where the cache keeps something of a module, for this processor and these libraries."""
    versions = sys.implementation.cache_tag, numba.__version__, np.__version__
    target = cpu_target.target_context.codegen().magic_tuple(), bool(numba.config.BOUNDSCHECK)
    return kernel_cache.entry_name(module, name, *details, versions, target)


def _compiled(function: Function, **options: bool) -> Function:
    dispatcher = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, _nrt=False, **options)(function)
    # Numba would compile a function once more for each constant that a kernel passes to it.
    typed_call = dispatcher.get_call_template
    dispatcher.get_call_template = lambda given, named: typed_call(tuple(map(numba.types.unliteral, given)), named)
    return cast(Function, dispatcher)


class _Cache(NullCache):
    """Takes the place of numba's own cache, which needs a writable folder and trusts the times of source files."""

    def __init__(self, dispatcher: Any) -> None:
        self._module, self._name = dispatcher.py_func.__module__, dispatcher.py_func.__name__
        self._compile = dispatcher.compile  # calls `load_overload` and, if that finds nothing, `save_overload`
        self._content: bytes | None = None

    def load_or_compile(self, signature: Any) -> Any:
        entry = self._entry(signature)
        # Numba's lock comes first, as it does when one kernel's compilation asks for another.
        with global_compiler_lock, ExitStack() as compiling:
            self._content = kernel_cache.load(entry)
            if not self._content:
                _missed.add(entry)
                compiling.enter_context(tally("first run only: compiling kernel", len(_missed), self._name))
                compiling.enter_context(kernel_cache.turn_to_make(entry))
                self._content = kernel_cache.load(entry)  # another job may have had its turn first
            return self._compile(signature)

    def load_overload(self, signature: Any, context: Any) -> Any:
        if not self._content:
            return None
        if b"NRT_" in self._content:  # numba's allocator is slow to set up, and few kernels call it
            rtsys.initialize(context)
        return CompileResult._rebuild(context, *pickle.loads(self._content))

    def save_overload(self, signature: Any, result: Any) -> None:
        if not result.library.has_dynamic_globals:  # those are addresses in this process
            *parts, environments = result._reduce()
            # To load an environment is to import its module. Numba's own are large, and a kernel never looks at them.
            needed = [one for one in environments if one.consts or not one.globals["__name__"].startswith("numba.")]
            kernel_cache.save(self._entry(signature), serialize.dumps((*parts, needed)))
        for listener in listeners:
            listener(f"{self._module}.{self._name}")

    def _entry(self, signature: Any) -> str:
        return entry_name(self._module, self._name, str(signature))
