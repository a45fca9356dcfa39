"""Copies pipes to scratch files, as several steps read the same reads."""

import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, as_completed
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from threading import Thread

import xxhash

from junctura.errors import DataError, UsageError
from junctura.formats.reads.lists import companion_in, listed_paths
from junctura.formats.samples import Sample
from junctura.formats.sniffing import Format, sniff
from junctura.formats.streams import InputStream
from junctura.runtime.cleanup import temporary_folder
from junctura.runtime.resources import Resources


class Spool:
    """All pipes are copied at once: one program may be writing several of them in turn."""

    def __init__(self, folder: Path) -> None:
        self.copies: dict[Path, Path] = {}  # by the pipe's path
        self.digests: dict[Path, str] = {}  # by the copy's
        self._folder = folder
        self._copying: dict[Future[str], Path] = {}
        self._listed: dict[Path, list[Path]] = {}  # by the path of a list that is a pipe or names one

    def fill(self, of_samples: Sequence[Path], others: Sequence[Path]) -> None:
        """The files of samples may be lists."""
        self._start([*of_samples, *others])
        for path in of_samples:
            if path not in self.copies:
                self._follow_list(path)
        for done in as_completed([*self._copying]):
            done.result()
            if self._copying[done] in of_samples:
                self._follow_list(self._copying[done])
        self.digests = {self.copies[self._copying[done]]: done.result() for done in as_completed(self._copying)}

    def path(self, path: Path | None) -> Path | None:
        return path and self.copies.get(path, path)

    def samples(self, samples: Sequence[Sample]) -> list[Sample]:
        return [replace(one, files=tuple(self._files(one)), mates=tuple(self._mates(one))) for one in samples]

    def naming_pipes(self, text: str) -> str:
        """The user has never heard of the copies."""
        pipes = {str(copy): "standard input" if str(pipe) == "-" else str(pipe) for pipe, copy in self.copies.items()}
        return re.sub(re.escape(str(self._folder)) + r"/pipe\d+", lambda match: pipes[match[0]], text)

    def _files(self, sample: Sample) -> Iterator[Path]:
        for path in sample.files:
            yield from (self.copies.get(file, file) for file in self._listed.get(path, [path]))

    def _mates(self, sample: Sample) -> Iterator[tuple[Path, Path]]:
        return ((self.copies.get(first, first), self.copies.get(second, second)) for first, second in sample.mates)

    def _follow_list(self, path: Path) -> None:
        """The paths in a list from a pipe are relative to the working folder, and not to the copy."""
        is_copied = path in self.copies
        with InputStream(self.copies.get(path, path)) as stream:
            if sniff(stream) is not Format.TEXT or companion_in(stream):
                return
            listed = listed_paths(stream, Path() if is_copied else None)
        if is_copied or any(map(_is_pipe, listed)):
            self._listed[path] = listed
            self._start(listed)

    def _start(self, paths: Iterable[Path]) -> None:
        """On daemon threads, so that an error elsewhere does not wait for a pipe that nobody writes."""
        for pipe in paths:
            if _is_pipe(pipe) and pipe not in self.copies:
                self.copies[pipe] = self._folder / f"pipe{len(self.copies) + 1}"
                digest: Future[str] = Future()
                self._copying[digest] = pipe
                Thread(target=_copy, args=(pipe, self.copies[pipe], digest), daemon=True).start()


@contextmanager
def spooled(paths: Sequence[Path], resources: Resources, samples: Sequence[Sample] = ()) -> Iterator[Spool]:
    """Copies the pipes among the paths and the samples' files. An error about a copy names the pipe."""
    with temporary_folder(resources.scratch_folder()) as folder:
        spool = Spool(folder)
        try:
            spool.fill([path for sample in samples for path in sample.files], paths)
            yield spool
        except DataError as error:
            source = next((pipe for pipe, copy in spool.copies.items() if copy == error.path), error.path)
            raise DataError(source, spool.naming_pipes(error.cause), error.place) from error
        except UsageError as error:
            raise UsageError(spool.naming_pipes(str(error))) from error


def _is_pipe(path: Path) -> bool:
    return str(path) == "-" or path.is_fifo() or path.is_char_device()


def _copy(pipe: Path, copy: Path, result: Future[str]) -> None:
    digest, is_stdin = xxhash.xxh3_128(), str(pipe) == "-"
    try:
        with (
            open(sys.stdin.fileno() if is_stdin else pipe, "rb", 0, closefd=not is_stdin) as source,
            copy.open("wb") as target,
        ):
            while chunk := source.read(1 << 20):
                digest.update(chunk)
                target.write(chunk)
        result.set_result(digest.hexdigest())
    except Exception as error:
        result.set_exception(error)
