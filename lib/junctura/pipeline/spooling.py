"""Copies pipes to scratch files, as several steps read the same reads."""

import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import xxhash

from junctura.errors import DataError
from junctura.formats.reads.lists import listed_paths
from junctura.formats.samples import Sample
from junctura.formats.sniffing import Format, sniff
from junctura.formats.streams import InputStream
from junctura.runtime.cleanup import temporary_folder
from junctura.runtime.resources import Resources


@dataclass(frozen=True)
class Spool:
    copies: dict[Path, Path]  # by the pipe's path
    digests: dict[Path, str]  # by the copy's

    def path(self, path: Path | None) -> Path | None:
        return path and self.copies.get(path, path)

    def samples(self, samples: Sequence[Sample]) -> list[Sample]:
        return [
            replace(sample, files=tuple(file for path in sample.files for file in self._files(path)))
            for sample in samples
        ]

    def _files(self, path: Path) -> list[Path]:
        """The paths in a list from a pipe are relative to the working folder, and not to the copy."""
        if path not in self.copies:
            return [path]
        with InputStream(self.copies[path]) as stream:
            return listed_paths(stream, Path()) if sniff(stream) is Format.TEXT else [stream.path]


@contextmanager
def spooled(paths: Sequence[Path], resources: Resources) -> Iterator[Spool]:
    """An error about a copy names the pipe."""
    pipes = [path for path in dict.fromkeys(paths) if str(path) == "-" or path.is_fifo() or path.is_char_device()]
    with temporary_folder(resources.scratch_folder()) as folder:
        copies = {pipe: folder / f"pipe{number}" for number, pipe in enumerate(pipes, 1)}
        # All at once: one program may be writing several of them in turn.
        with ThreadPoolExecutor(len(pipes) or 1) as pool:
            digests = dict(zip(copies.values(), pool.map(_copy, copies, copies.values()), strict=True))
        try:
            yield Spool(copies, digests)
        except DataError as error:
            source = next((pipe for pipe, copy in copies.items() if copy == error.path), error.path)
            raise DataError(source, error.cause, error.place) from error


def _copy(pipe: Path, copy: Path) -> str:
    digest = xxhash.xxh3_128()
    is_stdin = str(pipe) == "-"
    with (
        open(sys.stdin.fileno() if is_stdin else pipe, "rb", closefd=not is_stdin) as source,
        copy.open("wb") as target,
    ):
        while chunk := source.read(1 << 20):
            digest.update(chunk)
            target.write(chunk)
    return digest.hexdigest()
