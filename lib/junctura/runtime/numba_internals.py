"""All that Junctura takes from the private parts of numba, which any release of it may change.

Each function imports the parts that it needs, so that `jit.py` can catch a failure and do without them.
"""

import inspect
import pickle
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from typing import Any

import numba

from junctura.runtime import kernel_cache
from junctura.runtime.progress import tally

listeners: list[Callable[[str], None]] = []  # each is given the full name of a kernel that has just been compiled

_missed: set[str] = set()  # the entries that this process did not find in the cache


def processor() -> tuple[str, ...]:
    """What the machine code is made for."""
    from numba.core.registry import cpu_target

    return tuple(cpu_target.target_context.codegen().magic_tuple())


def lean_dispatcher(
    function: Callable[..., Any], is_step: bool, is_inlined: bool, options: Mapping[str, object]
) -> Any:
    """Compiles with no reference counts, and for a step of a kernel with no way in from Python."""
    from numba.core.registry import cpu_target

    private = {"_nrt": False, "no_cfunc_wrapper": True, "no_cpython_wrapper": is_step, "forceinline": is_inlined}
    for name in private:
        getattr(cpu_target.options, name)  # numba would refuse an unknown option only when it compiles
    dispatcher = numba.njit(**options, **private)(function)
    # Numba would compile a function once more for each constant that a kernel passes to it.
    typed_call, unliteral = dispatcher.get_call_template, numba.types.unliteral
    inspect.signature(typed_call).bind("given", "named")
    dispatcher.get_call_template = lambda given, named: typed_call(tuple(map(unliteral, given)), named)
    return dispatcher


def use_our_cache(dispatcher: Any, entry_name: Callable[..., str], on_failure: Callable[[Exception], None]) -> None:
    """`on_failure` is told if a kernel cannot be loaded or saved, and must call `leave_our_cache`."""
    cache = _Cache(dispatcher, entry_name, on_failure)
    dispatcher._cache, dispatcher.compile = cache, cache.compile


def leave_our_cache(dispatcher: Any) -> None:
    if isinstance(cache := getattr(dispatcher, "_cache", None), _Cache):
        dispatcher._cache, dispatcher.compile = cache.replaced, cache.numbas_compile


class _Cache:
    """Takes the place of numba's own cache, which needs a writable folder and trusts the times of source files."""

    cache_path = None

    def __init__(
        self, dispatcher: Any, entry_name: Callable[..., str], on_failure: Callable[[Exception], None]
    ) -> None:
        self.replaced = dispatcher._cache
        self.numbas_compile = dispatcher.compile  # calls `load_overload` and, if that finds nothing, `save_overload`
        self._module, self._name = dispatcher.py_func.__module__, dispatcher.py_func.__name__
        self._entry_name, self._on_failure = entry_name, on_failure
        self._content: bytes | None = None

    def compile(self, signature: Any) -> Any:
        try:
            return self._load_or_compile(signature)
        except (numba.NumbaError, MemoryError):  # the fault of the kernel, or of the machine
            raise
        except Exception as error:
            self._on_failure(error)
        return self.numbas_compile(signature)

    def _load_or_compile(self, signature: Any) -> Any:
        from numba.core.compiler_lock import global_compiler_lock

        entry = self._entry(signature)
        # Numba's lock comes first, as it does when one kernel's compilation asks for another.
        with global_compiler_lock, ExitStack() as compiling:
            self._content = kernel_cache.load(entry)
            if not self._content:
                _missed.add(entry)
                compiling.enter_context(tally("first run only: compiling kernel", len(_missed), self._name))
                compiling.enter_context(kernel_cache.turn_to_make(entry))
                self._content = kernel_cache.load(entry)  # another job may have had its turn first
            return self.numbas_compile(signature)

    def load_overload(self, signature: Any, context: Any) -> Any:
        from numba.core.compiler import CompileResult
        from numba.core.runtime import rtsys

        if not self._content:
            return None
        if b"NRT_" in self._content:  # numba's allocator is slow to set up, and few kernels call it
            rtsys.initialize(context)
        return CompileResult._rebuild(context, *pickle.loads(self._content))

    def save_overload(self, signature: Any, result: Any) -> None:
        from numba.core.serialize import dumps

        if not result.library.has_dynamic_globals:  # those are addresses in this process
            *parts, environments = result._reduce()
            # To load an environment is to import its module. Numba's own are large, and a kernel never looks at them.
            needed = [one for one in environments if one.consts or not one.globals["__name__"].startswith("numba.")]
            kernel_cache.save(self._entry(signature), dumps((*parts, needed)))
        for listener in listeners:
            listener(f"{self._module}.{self._name}")

    def _entry(self, signature: Any) -> str:
        return self._entry_name(self._module, self._name, str(signature))
