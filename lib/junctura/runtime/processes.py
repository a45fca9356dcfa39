"""Runs work that holds the GIL in forked processes, which share the caller's arrays and maps without copying them."""

import gc
import os
import signal
import threading
import time
import traceback
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing.connection import Connection, Pipe, wait
from typing import Any, NoReturn, TypeVar, cast

from junctura.errors import JuncturaError, KilledError
from junctura.runtime.cleanup import uninterrupted
from junctura.runtime.memory_use import counting_memory_of
from junctura.runtime.threads import split_range

Item = TypeVar("Item")
Result = TypeVar("Result")

_PARTS_PER_PROCESS = 64  # enough to even out items of unequal cost
_LARGEST_PART = 16  # a part's results are held all at once


def forked_map(work: Callable[[Item], Result], items: Sequence[Item], processes: int) -> Iterator[Result]:
    """Like `map`. Results are pickled, and whatever else `work` changes is lost. No other thread may be working."""
    yield from map(work, items[:1])  # this loads kernels, once for all the workers
    size = min(len(items) // (processes * _PARTS_PER_PROCESS) + 1, _LARGEST_PART)
    parts = split_range(range(1, len(items)), size)
    if min(processes, len(parts)) <= 1:
        yield from map(work, items[1:])
        return
    with ExitStack() as stack:
        workers = [
            stack.enter_context(_worker(lambda part: [work(items[index]) for index in parts[part]]))
            for _ in range(min(processes, len(parts)))
        ]
        for results in _dealt_out(len(parts), workers):
            yield from results


class _Worker:
    """A forked process, and our end of the connection to it."""

    def __init__(self, pid: int, connection: Connection) -> None:
        self._pid, self.connection = pid, connection
        self._status: int | None = None

    def give(self, part: int) -> None:
        with self._explaining_death():
            self.connection.send(part)

    def answer(self) -> Any:
        with self._explaining_death():
            return self.connection.recv()

    def stop(self) -> int:
        """The exit status, negative for a signal. One that has died already keeps its own."""
        if self._status is None:
            self._status = -signal.SIGKILL
            with suppress(ProcessLookupError, ChildProcessError):  # where SIGCHLD is ignored, nobody waits
                os.kill(self._pid, signal.SIGKILL)
                self._status = os.waitstatus_to_exitcode(os.waitpid(self._pid, 0)[1])
        return self._status

    @contextmanager
    def _explaining_death(self) -> Iterator[None]:
        try:
            yield
        except (EOFError, OSError) as error:
            if (status := self.stop()) < 0:
                raise KilledError("a worker process", -status) from error
            raise RuntimeError("a worker process ended with no answer") from error


def _dealt_out(parts: int, idle: list[_Worker]) -> Iterator[Any]:
    """Gives each part to the first free worker, and yields the answers in order."""
    most_ahead, dealt = len(idle) * _PARTS_PER_PROCESS // 4, 0
    busy: dict[Connection, tuple[_Worker, int]] = {}
    answers: dict[int, Any] = {}
    for wanted in range(parts):
        while wanted not in answers:
            while idle and dealt < min(parts, wanted + most_ahead):
                worker = idle.pop()
                worker.give(dealt)
                busy[worker.connection], dealt = (worker, dealt), dealt + 1
            for connection in cast(list[Connection], wait(busy)):
                worker, part = busy.pop(connection)
                answers[part] = worker.answer()
                idle.append(worker)
        if isinstance(answer := answers.pop(wanted), Exception):
            raise answer
        yield answer


@contextmanager
def _worker(work: Callable[[int], Any]) -> Iterator[_Worker]:
    ours, theirs = Pipe()
    with ours:
        with theirs, uninterrupted, warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # of threads; the one that waits for signals is idle
            parent = os.getpid()
            if not (child := _fork()):
                _serve(work, theirs, parent)
        worker = _Worker(child, ours)
        try:
            with counting_memory_of(child):
                yield worker
        finally:
            worker.stop()


def _fork() -> int:
    try:
        return os.fork()
    except BlockingIOError as error:
        raise JuncturaError("no more processes can be started; lower --threads, or raise ulimit -u") from error


def _serve(work: Callable[[int], Any], connection: Connection, parent: int) -> NoReturn:
    """Never returns, since the stack above it belongs to the parent, and would remove the parent's files."""
    try:
        signal.set_wakeup_fd(-1)
        gc.freeze()  # a collection would copy every page that holds an object
        threading.Thread(target=_exit_with, args=(parent,), daemon=True).start()
        while True:
            part = connection.recv()
            try:
                connection.send(work(part))
            except Exception as error:
                error.add_note(traceback.format_exc())
                connection.send(error)
    finally:
        os._exit(0)


def _exit_with(parent: int) -> None:
    """However the parent ends."""
    while os.getppid() == parent:
        time.sleep(0.1)
    os._exit(0)
