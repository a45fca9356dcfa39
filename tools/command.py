"""What every executable does around its work: common flags, the error boundary, signals and the closing summary."""

import argparse
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from types import FrameType
from typing import NoReturn

from junctura import __version__
from junctura.errors import JuncturaError, UsageError
from junctura.runtime.cleanup import remove_temporary_folders
from junctura.runtime.progress import show_progress
from junctura.runtime.resources import peak_memory, usable_cpus

from .options import whole_number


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
        arguments = argparse.Namespace(debug=False)
        try:
            self._parser().parse_intermixed_args(argv, arguments)
            show_progress(sys.stderr.isatty() and not arguments.quiet)
            with _stopping_on_signals():
                summary = self.run(arguments)
                sys.stdout.flush()
        except Exception as error:
            if arguments.debug:
                raise
            return self._report(error)
        for warning in summary.warnings:
            self._say(f"warning: {warning}")
        if not arguments.quiet:
            self._say(f"{summary.text} ({time.monotonic() - started:.1f} s, peak memory {peak_memory() >> 20:,} MB)")
        return 0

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
        match error:
            case UsageError():
                self._say(f"error: {error} (see {self.name} --help)")
                return 2
            case BrokenPipeError():
                # The reader has gone. Python would complain again when it flushes at exit.
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
                return 128 + signal.SIGPIPE
            case JuncturaError():
                message = str(error)
            case OSError(strerror=str(reason), filename=filename):
                message = f"{filename}: {reason.lower()}" if filename else f"{reason.lower()}; check -o and --tmp-dir"
            case MemoryError():
                message = "out of memory; lower --memory or --threads, or give the job more"
            case _:
                message = f"a fault in Junctura ({error!r:.200}); please report it with the output of --debug"
        self._say(f"error: {message}")
        return 1

    def _say(self, message: str) -> None:
        print(f"{self.name}: {' '.join(message.splitlines())}", file=sys.stderr)


@contextmanager
def _stopping_on_signals() -> Iterator[None]:
    numbers = [signal.SIGINT, signal.SIGTERM, signal.SIGHUP]
    if threading.current_thread() is not threading.main_thread():
        numbers = []
    # A signal that is being ignored, as under nohup, stays ignored.
    previous = {n: signal.signal(n, _stop) for n in numbers if signal.getsignal(n) is not signal.SIG_IGN}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def _stop(number: int, _: FrameType | None) -> None:
    """Ends at once. Unwinding instead would wait for threads that are in a kernel or blocked on a pipe."""
    if multiprocessing := sys.modules.get("multiprocessing"):
        for child in multiprocessing.active_children():
            child.kill()
    remove_temporary_folders()
    signal.signal(number, signal.SIG_DFL)
    os.kill(os.getpid(), number)
