"""junctura compile. Numba compiles on one thread, so several processes run this module and share the warm-up."""

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from junctura.errors import JuncturaError, KilledError
from junctura.pipeline.warm_up import warm_up, write_tiny_sample
from junctura.runtime import jit, kernel_cache, numba_internals
from junctura.runtime.cleanup import child_process, temporary_folder
from junctura.runtime.interpreter import tune_interpreter
from junctura.runtime.progress import progress
from junctura.runtime.resources import Resources

_MOST_PROCESSES = 4  # more would only wait for the graph's kernels


def compile_kernels(kmer_sizes: Sequence[int], resources: Resources) -> Path:
    """Returns the folder that new kernels went to."""
    if jit.IS_INTERPRETED:
        raise JuncturaError("nothing is compiled while NUMBA_DISABLE_JIT is set")
    if not (cache := kernel_cache.writable_folder()):
        raise JuncturaError("no folder for compiled kernels can be written; set JUNCTURA_CACHE_DIR")
    with temporary_folder(resources.scratch_folder()) as folder:
        write_tiny_sample(folder)
        names = _warm_up_in_processes(folder, kmer_sizes, min(resources.threads, _MOST_PROCESSES))
        for _ in progress(_distinct(names), "compiling", len(jit.KERNELS), "kernels"):
            pass
    kernel_cache.save(_receipt(), b"compiled")
    return cache


def compile_ahead(resources: Resources) -> None:
    """For a job that would otherwise compile most of the kernels, one after another."""
    can_help = resources.threads > 1 and not jit.IS_INTERPRETED
    if can_help and not kernel_cache.load(_receipt()) and kernel_cache.writable_folder():
        compile_kernels([], resources)


def _receipt() -> str:
    """An entry whose name, like a kernel's, changes with any source that the warm-up reaches."""
    return jit.entry_name(warm_up.__module__, "all")


def _warm_up_in_processes(folder: Path, kmer_sizes: Sequence[int], count: int) -> Iterator[str]:
    """Yields the name of each kernel as it is compiled."""
    command = [sys.executable, "-P", "-m", __name__, str(folder), *map(str, kmer_sizes)]
    read_end, write_end = os.pipe()
    with ExitStack() as stack, open(read_end) as names:
        with open(write_end, "w") as pipe, (log := folder / "errors").open("a") as errors:
            start = partial(child_process, command, stdout=pipe, stderr=errors)
            workers = [stack.enter_context(start()) for _ in range(count)]
        yield from names
        for worker in workers:
            if (status := worker.wait()) < 0:
                raise KilledError("a process that compiles kernels", -status)
            if status:
                complaints = log.read_text(errors="replace").splitlines() or [f"exit status {status}"]
                raise JuncturaError(f"compiling the kernels failed: {complaints[-1]}")


def _distinct(names: Iterable[str]) -> Iterator[str]:
    """A kernel is compiled once for each set of argument types."""
    seen = set()
    for name in names:
        if name not in seen:
            seen.add(name)
            yield name


if __name__ == "__main__":
    tune_interpreter()
    numba_internals.listeners.append(partial(print, flush=True))
    warm_up(Path(sys.argv[1]), [int(word) for word in sys.argv[2:]])
