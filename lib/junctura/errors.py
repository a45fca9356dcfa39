"""The errors that a user is meant to see. Anything else is a bug."""

import signal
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


class KilledError(JuncturaError):
    """A helper process died of a signal. Tools exit as if they had, so that a workflow engine tries the job again."""

    def __init__(self, process: str, number: int) -> None:
        super().__init__(process, number)
        self.process, self.number = process, number

    def __str__(self) -> str:
        if self.number == signal.SIGKILL:
            return f"{self.process} was killed, as happens when memory runs out; lower --threads, or give the job more"
        if self.number == signal.SIGXCPU:
            return f"{self.process} reached its limit of CPU time; give the job more time"
        if self.number in (signal.SIGSEGV, signal.SIGILL, signal.SIGFPE, signal.SIGABRT):
            return f"{self.process} crashed ({signal.strsignal(self.number)}); please report it"
        return f"{self.process} was stopped by signal {self.number} ({signal.strsignal(self.number)})"


def with_article(kind: str) -> str:
    """A kind of file after "a" or "an"."""
    return f"an {kind}" if kind.startswith(("a", "e", "i", "o", "u", "fm-")) else f"a {kind}"


def quoted(text: str) -> str:
    """Some of a file's text, short enough for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
