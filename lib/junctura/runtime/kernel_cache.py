"""Where compiled kernels are kept, so that they are compiled once per installation and not once per job.

HOME and TMPDIR are avoided: workflow engines give each job new ones.
"""

import contextlib
import fcntl
import hashlib
import os
import re
import stat
import tempfile
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_IMPORT = re.compile(rb"^from (junctura[\w.]*) import (?:\(([^)]*)\)|(.*))", re.MULTILINE)


@cache
def folder_for(module: str, *settings: object) -> Path | None:
    """The cache folder for one module's kernels, or None where nothing can be written.

    Numba notices changes only in a kernel's own file, so the name covers every source that the module imports.
    """
    root = _root()
    if root is None:
        return None
    digest = hashlib.sha256(repr(settings).encode())
    for source in sorted(_imported_sources(module)):
        digest.update(source.read_bytes())
    return root / f"{module}-{digest.hexdigest()[:16]}"


def one_at_a_time(folder: Path, save: Callable[..., None]) -> Callable[..., None]:
    """Wraps numba's save: two jobs that save at once could file different signatures under one number."""

    def save_locked(*arguments: object) -> None:
        # A cache that cannot be written costs time, not the job.
        with contextlib.suppress(OSError), (folder / "lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            save(*arguments)

    return save_locked


@cache
def _root() -> Path | None:
    return next(_writable_roots(), None)


def _writable_roots() -> Iterator[Path]:
    chosen = os.environ.get("JUNCTURA_CACHE_DIR")
    for folder in [*([Path(chosen)] if chosen else []), _PACKAGE / "__pycache__" / "kernels"]:
        if _can_write(folder, 0o777):
            yield folder
    for shared in ("/var/tmp", "/tmp"):
        folder = Path(shared) / f"junctura-kernels-{os.getuid()}"
        if _can_write(folder, 0o700) and _is_private(folder):
            yield folder


def _can_write(folder: Path, mode: int) -> bool:
    try:
        folder.mkdir(mode, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def _is_private(folder: Path) -> bool:
    """Cached kernels are code, so a folder that another user made or can write is not trusted."""
    status = folder.lstat()
    return stat.S_ISDIR(status.st_mode) and status.st_uid == os.getuid() and not status.st_mode & 0o022


def _imported_sources(module: str) -> set[Path]:
    sources: set[Path] = set()
    waiting = [module]
    while waiting:
        source = _PACKAGE.parent / (waiting.pop().replace(".", "/") + ".py")
        if source not in sources and source.is_file():
            sources.add(source)
            waiting += _imports(source)
    return sources


@cache
def _imports(source: Path) -> list[str]:
    """Each `from a import b` gives both `a` and `a.b`, since b may be a module."""
    modules = []
    for parent, wrapped, plain in _IMPORT.findall(source.read_bytes()):
        modules += [parent, *(parent + b"." + name for name in re.findall(rb"\w+", wrapped + plain))]
    return [name.decode() for name in modules]
