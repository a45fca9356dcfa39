"""The one place that sets how kernels are compiled and cached.

Importing this module imports numba, so tools import kernels only once their arguments are parsed.
"""

import pickle
import sys
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys

from junctura.runtime import kernel_cache
from junctura.runtime.progress import announce

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """A compiled function that releases the GIL and works in arrays that its caller owns.

    It cannot allocate. In return it counts no references, which would cost an atomic operation per array and call.
    """
    return _cached(function, _nrt=False)


def allocating_kernel(function: Function) -> Function:
    """A kernel that may create arrays and lists. Keep its inner loops in `kernel` or `inlined` functions."""
    return _cached(function, _nrt=True)


def inlined(function: Function) -> Function:
    """A small step of a kernel, merged into its caller. Python cannot call it."""
    return _compiled(function, _nrt=False, forceinline=True, no_cpython_wrapper=True)


def subroutine(function: Function) -> Function:
    """A larger step of a kernel, compiled once for all its callers. Python cannot call it."""
    return _compiled(function, _nrt=False, no_cpython_wrapper=True)


def _compiled(function: Function, **options: bool) -> Function:
    dispatcher = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    # Numba would compile a function once more for each constant that a kernel passes to it.
    typed_call = dispatcher.get_call_template
    dispatcher.get_call_template = lambda given, named: typed_call(tuple(map(numba.types.unliteral, given)), named)
    return cast(Function, dispatcher)


def _cached(function: Function, **options: bool) -> Function:
    dispatcher: Any = _compiled(function, **options)
    dispatcher._cache = _Cache(dispatcher)
    dispatcher.compile = dispatcher._cache.load_or_compile
    return cast(Function, dispatcher)


class _Cache(NullCache):
    """Takes the place of numba's own cache, which needs a writable folder and trusts the times of source files."""

    def __init__(self, dispatcher: Any) -> None:
        self._function, self._codegen = dispatcher.py_func, dispatcher.targetctx.codegen()
        self._compile = dispatcher.compile

    def load_or_compile(self, signature: Any) -> Any:
        name = self._name(signature)
        if kernel_cache.load(name):
            return self._compile(signature)
        _announce_compiling()
        # Numba's lock comes first, as it does when one kernel's compilation asks for another.
        with global_compiler_lock, kernel_cache.turn_to_make(name):
            return self._compile(signature)

    def load_overload(self, signature: Any, context: Any) -> Any:
        if not (content := kernel_cache.load(self._name(signature))):
            return None
        rtsys.initialize(context)  # all that running needs; the rest of numba's set-up is a quarter of a small job
        return CompileResult._rebuild(context, *pickle.loads(content))

    def save_overload(self, signature: Any, result: Any) -> None:
        if not result.library.has_dynamic_globals:  # those are addresses in this process
            kernel_cache.save(self._name(signature), serialize.dumps(result._reduce()))

    def _name(self, signature: Any) -> str:
        versions = sys.implementation.cache_tag, numba.__version__, np.__version__
        target = self._codegen.magic_tuple(), bool(numba.config.BOUNDSCHECK)
        function = self._function
        return kernel_cache.entry_name(function.__module__, function.__name__, str(signature), versions, target)


@cache
def _announce_compiling() -> None:
    announce("compiling kernels, which only a first run does")
