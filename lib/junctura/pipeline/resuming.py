"""Runs a step unless an earlier run left its outputs, untouched, from the same inputs and settings."""

import json
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

import xxhash

from junctura import __version__
from junctura.formats.documents import Document, read_document
from junctura.formats.outputs import staged_outputs
from junctura.formats.vcf_version import written_version
from junctura.runtime.progress import announce


class Steps:
    """Each finished step leaves NAME.done: a digest of its recipe, and the state of its outputs."""

    def __init__(self, folder: Path, digests: Mapping[Path, str], excerpt: str = "") -> None:
        """`excerpt` is a digest of the regions that all inputs were cut down to, if they were."""
        self._excerpt = excerpt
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
        inputs = list(inputs)
        recipe = self._recipe(inputs, settings, outputs)
        if self.is_done(name, inputs, settings, outputs):
            announce(f"{name}: done earlier")
            self.reused.append(name)
        else:
            announce(name)
            work()
            with staged_outputs(self._stamp(name)) as staged:
                staged.path("").write_text(_state(recipe, outputs))
        self.results.append((outputs[0], read_document(outputs[0])))

    def is_done(self, name: str, inputs: Iterable[Path | None], settings: object, outputs: Sequence[Path]) -> bool:
        if not (self.has_run(name) and all(path.exists() for path in outputs)):
            return False
        return self._stamp(name).read_bytes() == _state(self._recipe(inputs, settings, outputs), outputs).encode()

    def has_run(self, name: str) -> bool:
        """With any inputs and settings."""
        return self._stamp(name).exists()

    def _stamp(self, name: str) -> Path:
        return self._folder / f"{name}.done"

    def _recipe(self, inputs: Iterable[Path | None], settings: object, outputs: Sequence[Path]) -> str:
        vcf_version = any(path.name.endswith((".vcf", ".vcf.gz")) for path in outputs) and written_version()
        return repr(
            (__version__, settings, vcf_version, self._excerpt, [self._identity(path) for path in inputs if path])
        )

    def _identity(self, path: Path) -> object:
        return self._digests.get(path) or (os.path.realpath(path), _size_and_time(path), path.stat().st_ctime_ns)


def _state(recipe: str, outputs: Sequence[Path]) -> str:
    digest = xxhash.xxh3_128_hexdigest(recipe.encode())
    return json.dumps({"recipe": digest, "outputs": [_size_and_time(path) for path in outputs]})


def _size_and_time(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns
