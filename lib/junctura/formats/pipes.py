"""Reads several pipes that one program may be writing in turn, as `samtools fastq -1 A -2 B` does.

Waiting on one of them alone could wait for ever: the writer may be stuck on opening or filling the next.
"""

import io
import os
import queue
import stat
import threading
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

_CHUNK = 1 << 16
_FEWEST_CHUNKS, _MOST_CHUNKS = 16, 1024
_PATIENCE = 0.05  # seconds without data, after which a pipe has run dry


class Pipe(io.RawIOBase):
    """A thread opens the pipe and reads ahead. It goes further ahead each time that a neighbour runs dry."""

    def __init__(self, path: Path) -> None:
        self.neighbours: list[Pipe] = []
        self._chunks: queue.SimpleQueue[bytes | OSError] = queue.SimpleQueue()
        self._room, self._depth = threading.Semaphore(_FEWEST_CHUNKS), _FEWEST_CHUNKS
        self._current, self._has_ended = io.BytesIO(), False
        threading.Thread(target=self._read_ahead, args=[path], daemon=True).start()

    def readinto(self, buffer: Any) -> int:
        while not (count := self._current.readinto(buffer)) and not self._has_ended:
            try:
                chunk = self._chunks.get(timeout=_PATIENCE)
            except queue.Empty:
                for neighbour in self.neighbours:
                    neighbour._deepen()
                continue
            self._room.release()
            if isinstance(chunk, OSError):
                raise chunk
            self._current, self._has_ended = io.BytesIO(chunk), not chunk
        return count

    def close(self) -> None:
        super().close()
        self._room.release()

    def _deepen(self) -> None:
        if self._depth < _MOST_CHUNKS:
            self._room.release(self._depth)
            self._depth *= 2

    def _read_ahead(self, path: Path) -> None:
        try:
            with path.open("rb", 0) as file:
                while self._room.acquire() and not self.closed and (chunk := file.read(_CHUNK)):
                    self._chunks.put(chunk)
            self._chunks.put(b"")
        except OSError as error:
            self._chunks.put(error)


def open_pipes(paths: Sequence[Path]) -> dict[Path, Pipe]:
    """Those of the paths that are pipes, if there are several."""
    found = [path for path in dict.fromkeys(paths) if os.path.exists(path) and stat.S_ISFIFO(path.stat().st_mode)]
    pipes = {path: Pipe(path) for path in found if len(found) > 1}
    for first, second in pairwise(pipes.values()):
        first.neighbours.append(second)
        second.neighbours.append(first)
    return pipes
