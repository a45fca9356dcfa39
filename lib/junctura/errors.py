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
