"""A whole call, in a Python that has lost what only Linux offers."""

import subprocess
import sys

from support.chain import chain_in, contents

WITHOUT_LINUX = """
import fcntl, mmap, os, re, resource, select, signal, sys

LINUX_ONLY = (
    "sched_(?!yield).*|p(read|write)v|posix_fa.*|memfd_create|eventfd.*|pidfd_.*|timerfd_.*|pipe2|splice|waitid"
    "|copy_file_range|fdatasync|getrandom|.*xattr|O_(TMPFILE|DIRECT|PATH|NOATIME)|F_[GS]ETPIPE_SZ|F_OFD_.*|epoll"
    "|MAP_(POPULATE|STACK)|MADV_(?!NORMAL|RANDOM|SEQUENTIAL|WILLNEED|DONTNEED).*|prlimit|RUSAGE_THREAD"
    "|sig(waitinfo|timedwait)|SIGRT.*|SIGPWR"
)
for module in (fcntl, mmap, os, resource, select, signal):
    for name in [name for name in vars(module) if re.fullmatch(LINUX_ONLY, name)]:
        delattr(module, name)

def hide(event, details):
    if event in ("open", "os.listdir", "os.scandir") and str(details[0]).startswith(("/proc", "/sys", "/dev/shm")):
        raise FileNotFoundError(2, "No such file or directory", details[0])

sys.addaudithook(hide)
from junctura_tools.junctura import main
sys.exit(main(sys.argv[1:]))
"""


def test_the_calls_are_the_same(tmp_path_factory, tmp_path):
    """With so little memory, the bins spill to scratch files."""
    chain = chain_in(tmp_path_factory.getbasetemp())
    words = *chain.words("call"), "--memory", "1M", "--debug", "-o", tmp_path / "p"
    done = subprocess.run([sys.executable, "-c", WITHOUT_LINUX, *words], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert contents(tmp_path) == chain.clean["call"]
