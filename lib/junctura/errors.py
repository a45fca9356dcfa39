"""The errors that a user is meant to see. Anything else is a bug."""

from os import PathLike


class JuncturaError(Exception):
    """A failure with a one-line explanation."""


class UsageError(JuncturaError):
    """The arguments make no sense, whatever the files hold. Tools exit with 2."""


class DataError(JuncturaError):
    """A file cannot be used. Tools exit with 1."""

    def __init__(self, path: str | PathLike[str], cause: str, place: str = "") -> None:
        super().__init__(path, cause, place)
        self.path, self.cause, self.place = path, cause, place

    def __str__(self) -> str:
        name = "standard input" if str(self.path) == "-" else str(self.path)
        return f"{name}, {self.place}: {self.cause}" if self.place else f"{name}: {self.cause}"


def with_article(kind: str) -> str:
    """A kind of file after "a" or "an"."""
    return f"an {kind}" if kind.startswith(("a", "e", "i", "o", "u", "fm-")) else f"a {kind}"


def quoted(text: str) -> str:
    """Some of a file's text, short enough for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
