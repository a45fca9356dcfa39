"""Runs a tool in a fork of this process, which has its kernels loaded and so costs no start."""

import multiprocessing
import os
import resource
import sys
import tempfile
import time
from pathlib import Path

from junctura_tools.junctura import main

_PATIENCE = 60  # seconds; only a hang takes this long


class Job:
    """`prepare` runs in the fork first."""

    def __init__(self, *words, prepare=lambda: None):
        self._log = tempfile.TemporaryFile("w+")  # noqa: SIM115

        def work():
            os.dup2(self._log.fileno(), 2)
            prepare()
            sys.stdout, sys.stderr = open(1, "w", closefd=False), open(2, "w", closefd=False)  # noqa: SIM115
            sys.exit(main([str(word) for word in words]))

        self._process = multiprocessing.get_context("fork").Process(target=work, daemon=True)
        self._process.start()
        self.pid = self._process.pid

    def wait_for(self, condition):
        deadline = time.monotonic() + _PATIENCE
        while not (found := condition()):
            assert self._process.is_alive() and time.monotonic() < deadline, self.finish()
            time.sleep(0.02)
        return found

    def children(self):
        return [int(path.parent.name) for path in Path("/proc").glob("[0-9]*/stat") if _parent_in(path) == self.pid]

    def finish(self):
        """The exit status, negative for a signal, and standard error."""
        self._process.join(_PATIENCE)
        status = self._process.exitcode
        self._process.kill()
        with self._log as log:
            log.seek(0)
            return status, log.read()


def _parent_in(status):
    try:
        return int(status.read_text().rpartition(")")[2].split()[1])
    except OSError:
        return None


def limit(kind, most):
    resource.setrlimit(kind, (most, most))


def limit_open_files(more):
    limit(resource.RLIMIT_NOFILE, len(os.listdir("/dev/fd")) + more)


def limit_memory_and_time(more_bytes, seconds):
    held = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    limit(resource.RLIMIT_AS, held + more_bytes)
    limit(resource.RLIMIT_CPU, seconds)
