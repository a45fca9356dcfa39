"""Where compiled kernels are kept, so that they are compiled once per installation and not once per job.

HOME and TMPDIR are avoided: workflow engines give each job new ones. An entry is a file named after all that its
content depends on, so it holds wherever the installation is moved, and can be read where nothing can be written.
"""

import contextlib
import fcntl
import hashlib
import os
import re
import stat
import tempfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_INSTALLED = _PACKAGE / "__pycache__" / "kernels"
_SHARED_FOLDERS = ("/var/tmp", "/tmp")
_IMPORT = re.compile(rb"^from (junctura[\w.]*) import (?:\(([^)]*)\)|(.*))", re.MULTILINE)
_DIGEST_BYTES = 32


def entry_name(module: str, function: str, *settings: object) -> str:
    """The name also covers every source that the module imports, since a kernel holds a copy of what it calls."""
    digest = hashlib.sha256(_sources_digest(module) + repr(settings).encode())
    return f"{module}.{function}-{digest.hexdigest()[:24]}"


def load(name: str) -> bytes | None:
    """An entry that is damaged counts as missing."""
    for folder in _folders():
        with contextlib.suppress(OSError):
            stored = (folder / name).read_bytes()
            if hashlib.sha256(content := stored[_DIGEST_BYTES:]).digest() == stored[:_DIGEST_BYTES]:
                return content
    return None


def save(name: str, content: bytes) -> None:
    """A cache that cannot be written costs time, not the job."""
    if folder := writable_folder():
        draft = folder / f"{name}.{os.urandom(8).hex()}.draft"
        with contextlib.suppress(OSError):
            try:
                draft.write_bytes(hashlib.sha256(content).digest() + content)
                draft.replace(folder / name)
            finally:
                draft.unlink(missing_ok=True)


@contextlib.contextmanager
def turn_to_make(name: str) -> Iterator[None]:
    """Jobs that miss the same entry wait here for the first, instead of all compiling it. The lock dies with a job."""
    with contextlib.ExitStack() as stack:
        if folder := writable_folder():
            lock = folder / f"{name}.lock"
            with contextlib.suppress(OSError):  # some network file systems have no locks
                fcntl.flock(stack.enter_context(lock.open("a")), fcntl.LOCK_EX)
        yield
        if folder:
            with contextlib.suppress(OSError):
                lock.unlink()


@cache
def writable_folder() -> Path | None:
    return next(filter(_can_write, _folders()), None)


def _folders() -> Iterator[Path]:
    if chosen := os.environ.get("JUNCTURA_CACHE_DIR"):
        yield Path(chosen)
    yield _INSTALLED
    if not _can_write(_INSTALLED):
        yield from filter(None, [_private_folder()])


@cache
def _private_folder() -> Path | None:
    """Cached kernels are code, so a folder that another user made or can write is not trusted."""
    for shared in _SHARED_FOLDERS:
        folder = Path(shared) / f"junctura-kernels-{os.getuid()}"
        with contextlib.suppress(OSError):
            folder.mkdir(0o700, exist_ok=True)
            status = folder.lstat()
            if stat.S_ISDIR(status.st_mode) and status.st_uid == os.getuid() and not status.st_mode & 0o022:
                return folder
    return None


@cache
def _can_write(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


@cache
def _sources_digest(module: str) -> bytes:
    reached: set[str] = set()
    waiting = [module]
    while waiting:
        if (name := waiting.pop()) not in reached:
            reached.add(name)
            waiting += _imports(name)
    return hashlib.sha256(b"".join(map(_source, sorted(reached)))).digest()


@cache
def _source(module: str) -> bytes:
    """Empty for a name that is not a module's."""
    path = f"{_PACKAGE.parent}/{module.replace('.', '/')}.py"
    return Path(path).read_bytes() if os.path.isfile(path) else b""


@cache
def _imports(module: str) -> list[str]:
    """Each `from a import b` gives both `a` and `a.b`, since b may be a module."""
    modules = []
    for parent, wrapped, plain in _IMPORT.findall(_source(module)):
        modules += [parent, *(parent + b"." + name for name in re.findall(rb"\w+", wrapped + plain))]
    return [name.decode() for name in modules]
