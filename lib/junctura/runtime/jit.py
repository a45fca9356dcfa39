"""The one place that sets how kernels are compiled and cached.

Importing this module imports numba, so tools import kernels only once their arguments are parsed.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from junctura.runtime import kernel_cache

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
    folder = kernel_cache.folder_for(function.__module__, numba.__version__, bool(numba.config.BOUNDSCHECK))
    if folder is not None:
        # The setting is read here only; other users of numba in this process keep theirs.
        previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            dispatcher.enable_caching()
        finally:
            numba.config.CACHE_DIR = previous
        dispatcher._cache.save_overload = kernel_cache.one_at_a_time(folder, dispatcher._cache.save_overload)
    return cast(Function, dispatcher)
