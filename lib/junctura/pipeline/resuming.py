"""Runs a step unless an earlier run left its outputs, untouched, from the same inputs and settings."""

import json
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

import xxhash

from junctura import __version__
from junctura.formats.documents import Document, read_document
from junctura.formats.outputs import staged_outputs
from junctura.runtime.progress import announce


class Steps:
    """Each finished step leaves NAME.done: a digest of its recipe, and the state of its outputs."""

    def __init__(self, folder: Path, digests: Mapping[Path, str]) -> None:
        self._folder, self._digests = folder, digests  # of the copies of pipes, whose paths are new each time
        self.results: list[tuple[Path, Document]] = []
        self.reused: list[str] = []

    def run(
        self,
        name: str,
        inputs: Iterable[Path | None],
        settings: object,
        outputs: Sequence[Path],
        work: Callable[[], object],
    ) -> None:
        """The first output is the step's JSON file."""
        recipe = repr((__version__, settings, [self._identity(path) for path in inputs if path]))
        stamp = self._folder / f"{name}.done"

        def state() -> str:
            digest = xxhash.xxh3_128_hexdigest(recipe.encode())
            return json.dumps({"recipe": digest, "outputs": [_size_and_time(path) for path in outputs]})

        if stamp.exists() and all(path.exists() for path in outputs) and stamp.read_bytes() == state().encode():
            announce(f"{name}: done earlier")
            self.reused.append(name)
        else:
            announce(name)
            work()
            with staged_outputs(stamp) as staged:
                staged.path("").write_text(state())
        self.results.append((outputs[0], read_document(outputs[0])))

    def _identity(self, path: Path) -> object:
        return self._digests.get(path) or (os.path.realpath(path), _size_and_time(path), path.stat().st_ctime_ns)


def _size_and_time(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns
