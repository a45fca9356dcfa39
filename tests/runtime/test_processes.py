"""Forked workers against plain `map`, and what happens when one of them fails."""

import errno
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from junctura.errors import DataError, JuncturaError, KilledError
from junctura.runtime.processes import forked_map
from junctura.runtime.resources import Resources


@pytest.mark.parametrize("count", [0, 1, 2, 3, 50, 5000])
@pytest.mark.parametrize("processes", [1, 2, 5])
def test_results_are_those_of_map(count, processes):
    words = [str(number) * (number % 7) for number in range(count)]
    assert list(forked_map(lambda index: words[index], range(count), processes)) == words


def test_a_slow_item_keeps_its_place_while_other_processes_go_on():
    def work(item):
        time.sleep(0.2 * (item == 1))
        return item, os.getpid()

    items, workers = zip(*forked_map(work, range(200), 3), strict=True)
    assert items == tuple(range(200))
    assert len(set(workers) - {os.getpid()}) == 3


def test_the_first_error_arrives_as_it_was_raised():
    def work(item):
        if item >= 7:
            raise DataError("reads.fq", "it is damaged", f"record {item}")

    with pytest.raises(DataError) as raised:
        list(forked_map(work, range(20), 2))
    assert str(raised.value) == "reads.fq, record 7: it is damaged"


@pytest.mark.parametrize(("number", "cause"), [(signal.SIGKILL, "memory runs out"), (signal.SIGALRM, "by signal 14")])
def test_a_dead_worker_is_an_error_that_names_its_signal(number, cause):
    with pytest.raises(KilledError, match=cause) as raised:
        list(forked_map(lambda item: item == 7 and os.kill(os.getpid(), number), range(20), 2))
    assert raised.value.number == number


def test_a_limit_on_processes_is_explained(monkeypatch):
    def refuse():
        raise OSError(errno.EAGAIN, os.strerror(errno.EAGAIN))

    monkeypatch.setattr(os, "fork", refuse)
    with pytest.raises(JuncturaError, match="ulimit -u"):
        list(forked_map(str, range(20), 2))


def test_many_threads_in_little_memory_make_few_workers():
    assert Resources(threads=2, memory=1 << 30).processes() == 2
    assert 1 < Resources(threads=256, memory=1 << 30).processes() <= 16
    assert Resources(threads=256, memory=1 << 20).processes() == 1


def test_workers_end_when_their_parent_is_killed():
    program = """
import os, time
from junctura.runtime.processes import forked_map
list(forked_map(lambda item: item and os.write(1, b"%d\\n" % os.getpid()) and time.sleep(600), range(3), 2))
"""
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) as parent:
        assert all(Path("/proc", parent.stdout.readline().decode().strip()).exists() for _ in range(2))
        parent.kill()
        assert parent.communicate(timeout=60)[0] == b""  # the pipe closes only when both workers have gone
