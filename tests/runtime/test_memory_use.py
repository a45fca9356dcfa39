"""The peak memory of a process with workers, whose sizes are known."""

import subprocess
import sys

import pytest

_SCRIPT = """
import sys, time
from pathlib import Path
from junctura.runtime import memory_use
from junctura.runtime.processes import forked_map

def work(item):
    own = b"x" * (item and 40 << 20)
    time.sleep(item and 0.8)

memory_use.PROCESSES = Path(sys.argv[1])
shared = b"x" * (400 << 20)
alone = memory_use.peak_memory()
list(forked_map(work, range(4), 3))
print(memory_use.peak_memory() - alone >> 20)
"""


@pytest.mark.parametrize("has_proc", [True, False])
def test_workers_add_what_is_their_own_and_not_what_they_share(tmp_path, has_proc):
    by_a_shell = ["sh", "-c", '"$@"; exit', "sh"]  # a child of this large process would start with its peak
    printed = subprocess.check_output([*by_a_shell, sys.executable, "-c", _SCRIPT, "/proc" if has_proc else tmp_path])
    assert int(printed) == pytest.approx(3 * 40, abs=25)
