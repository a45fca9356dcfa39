"""Temporary folders and child processes, which go however a job ends.

After a signal, `abandon_work` removes them. After SIGKILL, the next job on that machine removes the folders: each is
locked while its job lives. Locks may not reach from one machine to another, so a folder's name tells its machine.
"""

import errno
import fcntl
import hashlib
import io
import os
import shutil
import subprocess
import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, BinaryIO

from junctura.errors import JuncturaError
from junctura.runtime.memory_use import counting_memory_of

uninterrupted = threading.RLock()  # a signal takes effect only when no thread holds it

_PROBE_BYTES = 1 << 20

_folders: set[Path] = set()
_children: set[subprocess.Popen[bytes]] = set()


@contextmanager
def temporary_folder(parent: Path, flag: str = "--tmp-dir") -> Iterator[Path]:
    """Makes `parent` too, if need be. `flag` is the one that chose it."""
    with blaming_folder(parent, flag), uninterrupted:
        parent.mkdir(parents=True, exist_ok=True)
        folder, lock = _new_locked_folder(parent.absolute())
        _folders.add(folder)
    try:
        _remove_orphans(parent)
        yield folder
    except OSError as error:
        # A failed write does not say which disk is full, and htslib gives no reason at all. So this one is tried.
        if error.errno in (errno.ENOSPC, errno.EDQUOT, None):
            with blaming_folder(parent, flag), tempfile.TemporaryFile(dir=folder) as probe:
                probe.write(os.urandom(_PROBE_BYTES))
        raise
    finally:
        os.close(lock)  # first, since removing a folder takes descriptors, and they may have run out
        shutil.rmtree(folder, ignore_errors=True)
        with uninterrupted:
            _folders.discard(folder)


def nameless_file(folder: Path) -> BinaryIO:
    """It goes when the process does, however that ends."""
    with blaming_folder(folder), tempfile.TemporaryFile(dir=folder) as file:
        return io.BufferedRandom(_ScratchFile(os.dup(file.fileno()), folder))


class _ScratchFile(io.FileIO):
    """Says which folder is full."""

    def __init__(self, descriptor: int, folder: Path) -> None:
        super().__init__(descriptor, "r+")
        self._folder = folder

    def write(self, data: Any) -> int:
        with blaming_folder(self._folder):
            return super().write(data)


@contextmanager
def child_process(command: Sequence[str], **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    with uninterrupted:
        child = subprocess.Popen(command, **options)
        _children.add(child)
    try:
        with counting_memory_of(child.pid):
            yield child
    finally:
        child.kill()
        child.wait()
        with uninterrupted:
            _children.discard(child)


def abandon_work() -> None:
    """For a process that is about to end. Other threads can start and publish nothing after it."""
    uninterrupted.acquire()
    for child in _children:
        child.kill()
    for folder in [*_folders] * 2:  # a thread may add a file during the first pass
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def blaming_folder(folder: Path, flag: str = "--tmp-dir") -> Iterator[None]:
    """Names the folder that the user chose, and not a random name inside it."""
    try:
        yield
    except OSError as error:
        if error.errno in (errno.EMFILE, errno.ENFILE, errno.EFBIG, errno.ENOMEM):
            raise  # no fault of this folder
        cause = "it is a file" if isinstance(error, FileExistsError) else str(error.strerror).lower()
        raise JuncturaError(f"cannot write in the folder {folder}: {cause}; choose another {flag}") from error


@cache
def _prefix() -> str:
    machine = os.uname().nodename
    with suppress(OSError):
        machine += Path("/proc/sys/kernel/random/boot_id").read_text()
    return f".junctura-{hashlib.sha256(os.fsencode(machine)).hexdigest()[:8]}-"


def _new_locked_folder(parent: Path) -> tuple[Path, int]:
    while True:  # until it is locked, another job may take it for an orphan
        folder = Path(tempfile.mkdtemp(prefix=_prefix(), dir=parent))
        with suppress(FileNotFoundError):
            lock = os.open(folder, os.O_RDONLY)
            with suppress(OSError):  # where there are no locks, no job can take one to remove the folder either
                fcntl.flock(lock, fcntl.LOCK_EX)
            if folder.exists():
                return folder, lock
            os.close(lock)


def _remove_orphans(parent: Path) -> None:
    for folder in parent.glob(f"{_prefix()}*"):
        with suppress(OSError):
            lock = os.open(folder, os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW)
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                if os.fstat(lock).st_uid == os.getuid():
                    shutil.rmtree(folder, ignore_errors=True)
            finally:
                os.close(lock)
