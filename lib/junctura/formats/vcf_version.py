"""The version of VCF that is written. A tool sets it once, around its work, and it holds for every file of the run."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

VERSIONS = ("4.2", "4.3")
DEFAULT_VERSION = "4.3"

_version = ContextVar("version", default=DEFAULT_VERSION)


@contextmanager
def writing_version(version: str) -> Iterator[None]:
    token = _version.set(version)
    try:
        yield
    finally:
        _version.reset(token)


def written_version() -> str:
    return _version.get()


def format_line() -> str:
    return f"##fileformat=VCFv{written_version()}"
