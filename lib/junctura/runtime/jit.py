"""The one place that sets how kernels are compiled and cached. It has three ways to run them:

    as a rule               with the private parts of numba that `numba_internals.py` uses, for speed
    if those parts fail     with numba's public API alone, after one warning
    NUMBA_DISABLE_JIT=1     as plain Python, for a debugger: see `interpreted.py`

Importing this module imports numba, so tools import kernels only once their arguments are parsed.
"""

import logging
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
import numba.extending
import numpy as np

from junctura.runtime import interpreted, kernel_cache, numba_internals

Function = TypeVar("Function", bound=Callable[..., Any])

IS_INTERPRETED = bool(numba.config.DISABLE_JIT)
KERNELS: dict[str, Any] = {}  # all that have been imported, by their full names

_PUBLIC_OPTIONS = {"nogil": True, "error_model": "numpy"}
_uses_internals = not IS_INTERPRETED


def kernel(function: Function) -> Function:
    """A compiled function that releases the GIL and works in arrays that its caller owns.

    It cannot allocate. In return it counts no references, which would cost an atomic operation per array and call.
    """
    if IS_INTERPRETED:
        return cast(Function, interpreted.as_kernel(function))
    dispatcher = _compiled(function, is_step=False)
    _with_internals(lambda: numba_internals.use_our_cache(dispatcher, entry_name, _fall_back))
    if not _uses_internals:
        _use_numbas_cache(dispatcher)
    KERNELS[f"{function.__module__}.{function.__name__}"] = dispatcher
    return cast(Function, dispatcher)


def inlined(function: Function) -> Function:
    """A small step of a kernel, merged into its caller. Python cannot call it."""
    return cast(Function, _compiled(function, is_step=True, is_inlined=True))


def subroutine(function: Function) -> Function:
    """A larger step of a kernel, compiled once for all its callers. Python cannot call it."""
    return cast(Function, _compiled(function, is_step=True))


def intrinsic(twin: Callable[..., Any]) -> Callable[[Callable[..., Any]], Any]:
    """An operation that is written in LLVM's instructions. `twin` does the same in plain Python."""
    return (lambda _: twin) if IS_INTERPRETED else numba.extending.intrinsic


def entry_name(module: str, name: str, *details: str) -> str:
    """Where the cache keeps something of a module, for this processor and these libraries."""
    versions = sys.implementation.cache_tag, numba.__version__, np.__version__
    target = _with_internals(numba_internals.processor), bool(numba.config.BOUNDSCHECK)
    return kernel_cache.entry_name(module, name, *details, versions, target)


def _compiled(function: Function, is_step: bool, is_inlined: bool = False) -> Any:
    lean = _with_internals(lambda: numba_internals.lean_dispatcher(function, is_step, is_inlined, _PUBLIC_OPTIONS))
    return lean or numba.njit(**_PUBLIC_OPTIONS)(function)


def _with_internals(action: Callable[[], Any]) -> Any:
    """None if they fail, or have failed before."""
    try:
        return action() if _uses_internals else None
    except Exception as error:
        _fall_back(error)
        return None


def _fall_back(error: Exception) -> None:
    global _uses_internals
    if _uses_internals:
        _uses_internals = False
        logging.getLogger(__name__).warning(
            f"junctura: warning: the internals of numba {numba.__version__} are not as expected ({error!r:.200}); "
            "using its public API, which gives the same results more slowly"
        )
        for dispatcher in list(KERNELS.values()):
            numba_internals.leave_our_cache(dispatcher)
            _use_numbas_cache(dispatcher)


def _use_numbas_cache(dispatcher: Any) -> None:
    """It misses a change to a callee in another file, so it gets a folder whose name covers those files."""
    if folder := kernel_cache.writable_folder():
        usual = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(folder / entry_name(dispatcher.py_func.__module__, "public"))
        with suppress(Exception):  # having no cache costs time, not the job
            dispatcher.enable_caching()
        numba.config.CACHE_DIR = usual
