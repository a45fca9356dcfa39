"""What every executable does around its work: common flags, the error boundary, signals and the closing summary."""

import argparse
import errno
import io
import os
import signal
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NoReturn, TextIO

from junctura import __version__
from junctura.errors import JuncturaError, KilledError, UsageError
from junctura.formats.vcf_version import DEFAULT_VERSION, writing_version
from junctura.runtime.interpreter import tune_interpreter
from junctura.runtime.memory_use import peak_memory
from junctura.runtime.progress import show_progress
from junctura.runtime.resources import usable_cpus

from .options import whole_number

_LONGEST_MESSAGE = 2000  # a name in a wrong file may be megabytes long


@dataclass(frozen=True)
class Summary:
    """What was read and what was found."""

    text: str
    warnings: Sequence[str] = ()


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(message)


@dataclass(frozen=True)
class Command:
    """An executable. `run` imports the library's heavy modules itself, so that --help needs none of them."""

    name: str
    description: str
    example: str
    add_arguments: Callable[[argparse.ArgumentParser], None]
    run: Callable[[argparse.Namespace], Summary]

    def __call__(self, argv: Sequence[str] | None = None) -> int:
        """Returns the exit status: 0, 1 for bad data, 2 for bad usage, or over 128 as if a signal had ended it."""
        started = time.monotonic()
        tune_interpreter()
        _prepare_streams()
        arguments = argparse.Namespace(debug=False)
        try:
            self._parser().parse_intermixed_args(argv, arguments)
            summary = self._work(arguments)
        except Exception as error:
            if arguments.debug:
                raise
            return self._report(error)
        for warning in summary.warnings:
            self.warn(warning)
        if not arguments.quiet:
            self._say(f"{summary.text} ({time.monotonic() - started:.1f} s, peak memory {peak_memory() >> 20:,} MB)")
        return 0

    def warn(self, warning: str) -> None:
        self._say(f"warning: {warning}")

    def _work(self, arguments: argparse.Namespace) -> Summary:
        from .signals import stopping_on_signals

        show_progress(sys.stderr.isatty() and not arguments.quiet)
        with stopping_on_signals(), writing_version(vars(arguments).get("vcf_version", DEFAULT_VERSION)):
            summary = self.run(arguments)
            sys.stdout.flush()
        return summary

    def _parser(self) -> argparse.ArgumentParser:
        parser = _Parser(
            self.name,
            description=self.description,
            epilog=f"example:\n  {self.example}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # an abbreviation that works today would break when a flag is added
        )
        self.add_arguments(parser)
        general = parser.add_argument_group("general")
        general.add_argument(
            "-t",
            "--threads",
            type=whole_number(1),
            default=usable_cpus(),
            metavar="N",
            help="default: the CPUs that this process may use",
        )
        general.add_argument("--quiet", action="store_true", help="print only warnings and errors")
        general.add_argument("--debug", action="store_true", help="show a traceback on an error")
        general.add_argument("--version", action="version", version=f"{self.name} {__version__}")
        return parser

    def _report(self, error: Exception) -> int:
        _flush_or_drop(sys.stdout)
        if isinstance(error, BrokenPipeError):
            return 128 + signal.SIGPIPE
        if isinstance(error, UsageError):
            self._say(f"error: {error} (see {self.name} --help)")
            return 2
        status, message = _explained(error)
        self._say(f"error: {message}")
        return status

    def _say(self, message: str) -> None:
        line = " ".join(message.splitlines())
        if len(line) > _LONGEST_MESSAGE:
            line = f"{line[: _LONGEST_MESSAGE // 2]} ... {line[-_LONGEST_MESSAGE // 2 :]}"
        with suppress(OSError):  # a log that cannot be written does not undo the work
            print(f"{self.name}: {line}", file=sys.stderr)
        _flush_or_drop(sys.stderr)


def _explained(error: Exception) -> tuple[int, str]:
    """The exit status and the message. Workflow engines retry a status over 128 with more memory and time."""
    match error:
        case KilledError():
            return 128 + error.number, str(error)
        case MemoryError() | OSError(errno=errno.ENOMEM):
            return 128 + signal.SIGKILL, "out of memory; lower --memory or --threads, or give the job more"
        case JuncturaError():
            return 1, str(error)
        case OSError(errno=errno.EMFILE):
            return 1, "too many open files; raise the limit with ulimit -n, or lower --threads"
        case OSError(errno=errno.ENFILE):
            return 1, "this machine's programs together have too many files open; try again later"
        case OSError(errno=errno.EFBIG):
            return 1, "a file has reached the largest size that is allowed; see ulimit -f"
        case RuntimeError(args=("can't start new thread",)):
            return 1, "no more threads can be started; lower --threads, or raise ulimit -u and ulimit -v"
        case OSError(strerror=str(reason), filename=filename):
            return 1, f"{filename}: {reason.lower()}" if filename else reason.lower()
        case OSError():  # htslib's, which give no reason
            return 1, str(error)
        case _:
            return 1, f"a fault in Junctura ({error!r:.200}); please report it with the output of --debug"


def _prepare_streams() -> None:
    """A daemon may start a job without them, and a locale may lack the letters of a name."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def _flush_or_drop(stream: TextIO) -> None:
    """What cannot be written would make Python complain again when it flushes at exit."""
    try:
        stream.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
