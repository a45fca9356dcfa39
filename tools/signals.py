"""Ends a tool at once on a signal, with nothing left behind.

Python runs a handler only when the main thread is between two statements, which may be minutes away in a kernel. So
a thread of its own waits for signals. It does not unwind, as that would wait for kernels and for blocked pipes.
"""

import os
import signal
import threading
from collections.abc import Collection, Iterator
from contextlib import contextmanager

from junctura.runtime.cleanup import abandon_work

# Schedulers send the last three before they kill a job.
_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGUSR1, signal.SIGUSR2, signal.SIGXCPU)


@contextmanager
def stopping_on_signals() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    # A signal that is being ignored, as under nohup, stays ignored.
    numbers = [number for number in _SIGNALS if signal.getsignal(number) not in (signal.SIG_IGN, None)]
    read_end, write_end = os.pipe()
    os.set_blocking(write_end, False)
    watcher = threading.Thread(target=_watch, args=(read_end, numbers), daemon=True)
    watcher.start()
    previous_end = signal.set_wakeup_fd(write_end)
    previous = {number: signal.signal(number, lambda *_: None) for number in numbers}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
        signal.set_wakeup_fd(previous_end)
        os.write(write_end, b"\0")
        watcher.join()
        os.close(write_end)
        os.close(read_end)


def _watch(read_end: int, numbers: Collection[int]) -> None:
    while number := os.read(read_end, 1)[0]:
        if number in numbers:
            try:
                abandon_work()
                _die_of(number)
            finally:
                os._exit(128 + number)  # the first process of a container is spared by its own signal


def _die_of(number: int) -> None:
    """So that a shell's loop stops too. Python lets only the main thread restore the default action."""
    import ctypes

    ctypes.CDLL(None).signal(number, None)
    signal.raise_signal(number)
