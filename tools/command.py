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
from junctura.errors import JuncturaError, UsageError
from junctura.runtime.interpreter import tune_interpreter
from junctura.runtime.progress import show_progress
from junctura.runtime.resources import peak_memory, usable_cpus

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
        """Returns the exit status: 0, 1 for bad data, or 2 for bad usage."""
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
            self._say(f"warning: {warning}")
        if not arguments.quiet:
            self._say(f"{summary.text} ({time.monotonic() - started:.1f} s, peak memory {peak_memory() >> 20:,} MB)")
        return 0

    def _work(self, arguments: argparse.Namespace) -> Summary:
        from .signals import stopping_on_signals

        show_progress(sys.stderr.isatty() and not arguments.quiet)
        with stopping_on_signals():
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
        match error:
            case UsageError():
                self._say(f"error: {error} (see {self.name} --help)")
                return 2
            case BrokenPipeError():
                return 128 + signal.SIGPIPE
            case JuncturaError():
                message = str(error)
            case OSError(errno=errno.EMFILE | errno.ENFILE):
                message = "too many open files; raise the limit with ulimit -n, or lower --threads"
            case MemoryError() | OSError(errno=errno.ENOMEM):
                message = "out of memory; lower --memory or --threads, or give the job more"
            case RuntimeError(args=("can't start new thread",)):
                message = "no more threads can be started; lower --threads, or raise ulimit -u and ulimit -v"
            case OSError(strerror=str(reason), filename=filename):
                message = f"{filename}: {reason.lower()}" if filename else f"{reason.lower()}; check -o and --tmp-dir"
            case OSError():  # htslib's, which give no reason
                message = f"{error}; the disk may be full"
            case _:
                message = f"a fault in Junctura ({error!r:.200}); please report it with the output of --debug"
        self._say(f"error: {message}")
        return 1

    def _say(self, message: str) -> None:
        line = " ".join(message.splitlines())
        if len(line) > _LONGEST_MESSAGE:
            line = f"{line[: _LONGEST_MESSAGE // 2]} ... {line[-_LONGEST_MESSAGE // 2 :]}"
        with suppress(OSError):  # a log that cannot be written does not undo the work
            print(f"{self.name}: {line}", file=sys.stderr)
        _flush_or_drop(sys.stderr)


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
