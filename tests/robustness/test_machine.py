"""Full disks, signals, dying workers and the limits that a cluster sets."""

import gzip
import os
import resource
import signal
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import pytest

from junctura.runtime import resources
from support.chain import BASES, COMMANDS, chain_in, contents
from support.files import random_dna
from support.processes import Job, limit, limit_open_files
from support.reading import unmapped_pair, write_sam
from support.running import attempt, run
from support.samples import insertion, reads_of

TOO_LARGE = "a file has reached the largest size that is allowed; see ulimit -f"
SAM = b"@HD\tVN:1.6\n" + b"r\t4\t*\t0\t0\t*\t*\t0\t0\tACGT\tIIII\n" * 3000


@pytest.fixture
def chain(tmp_path_factory):
    return chain_in(tmp_path_factory.getbasetemp())


def hidden(folder):
    return list(folder.rglob(".junctura-*"))


@contextmanager
def waiting_job(folder, tool, start, prepare=lambda: None):
    """A job that has read `start` from a pipe, has begun its outputs, and waits for more."""
    os.mkfifo(pipe := folder / "pipe")
    job = Job(tool, pipe, "-o", folder / "out/p", "--tmp-dir", folder / "out", prepare=prepare)
    with pipe.open("wb") as file:
        file.write(start)
        file.flush()
        job.wait_for(lambda: hidden(folder))
        yield job


@pytest.mark.parametrize("tool", [tool for tool in COMMANDS if "regions" not in tool])
def test_a_disk_that_fills_at_the_last_byte_leaves_no_output(chain, tmp_path, tool):
    largest = max(path.stat().st_size for path in (chain.folder / tool).rglob("*") if path.is_file())
    words = *chain.words(tool), "-o", tmp_path / "p"
    status, message = Job(*words, prepare=partial(limit, resource.RLIMIT_FSIZE, largest - 1)).finish()
    assert (status, message.partition(": error: ")[2]) == (1, f"{TOO_LARGE}\n")
    left = contents(tmp_path)
    if tool == "call":  # it keeps the steps that it finished
        assert all(left[name] == chain.clean[tool][name] for name in left)
    assert not hidden(tmp_path)
    assert tool == "call" or not left


def test_a_failed_rerun_leaves_the_earlier_outputs(chain, tmp_path):
    chain.result(tmp_path, "index-bwt")
    words = *chain.words("index-bwt"), "--sa-sampling", 4, "-o", tmp_path / "p"
    assert Job(*words, prepare=partial(limit, resource.RLIMIT_FSIZE, 1000)).finish()[0] == 1
    assert contents(tmp_path) == chain.clean["index-bwt"]


def test_a_full_disk_under_htslib_is_not_blamed_on_the_input(tmp_path, tmp_path_factory):
    pairs = [read for i in range(2000) for read in unmapped_pair(f"r{i}", [random_dna(100, i)] * 2)]
    words = (
        "trim",
        write_sam(tmp_path_factory.mktemp("input") / "x.sam", pairs),
        "-o",
        tmp_path / "p",
        "--tmp-dir",
        tmp_path,
    )
    status, message = Job(*words, prepare=partial(limit, resource.RLIMIT_FSIZE, 400)).finish()
    assert (status, list(tmp_path.iterdir())) == (1, [])
    assert "damaged" not in message and ("--tmp-dir" in message or TOO_LARGE in message)


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT, signal.SIGUSR2])
def test_a_signal_ends_a_waiting_job_and_leaves_nothing(chain, tmp_path, number):
    heed = partial(signal.signal, number, signal.SIG_DFL)
    with waiting_job(tmp_path, "build-graph", chain.files["READS"][0].read_bytes(), heed) as job:
        os.kill(job.pid, number)
        assert job.finish() == (-number, "")
    assert list((tmp_path / "out").iterdir()) == []


def test_a_signal_does_not_wait_for_a_kernel(chain, tmp_path):
    def stall():
        """Key stretching stands in for a kernel: it takes an hour, without the GIL and deaf to signals."""
        import hashlib

        from junctura.fmindex import build

        build.sort_suffixes = lambda *_: (
            (tmp_path / "busy").touch() or hashlib.pbkdf2_hmac("sha512", b"", b"", 2**31 - 1)
        )

    job = Job(*chain.words("index-bwt"), "-o", tmp_path / "out/p", prepare=stall)
    job.wait_for((tmp_path / "busy").exists)
    os.kill(job.pid, signal.SIGTERM)
    assert job.finish() == (-signal.SIGTERM, "")
    assert list((tmp_path / "out").iterdir()) == []


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_signal_between_two_renames_never_mixes_two_runs(chain, tmp_path, number):
    def strike_after_a_rename():
        rename = Path.replace
        Path.replace = lambda path, target: (rename(path, target), os.kill(os.getpid(), number))

    run(*chain.words("index-bwt"), "--sa-sampling", 4, "-o", tmp_path / "p")
    assert Job(*chain.words("index-bwt"), "-o", tmp_path / "p", prepare=strike_after_a_rename).finish()[0] == -number
    whole = ["p.fmi", "p.fmi.json"] if number == signal.SIGTERM else ["p.fmi"]
    assert sorted(path.name for path in tmp_path.glob("p.*")) == whole
    assert all(contents(tmp_path)[name] == chain.clean["index-bwt"][name] for name in whole)


def test_a_rerun_removes_what_sigkill_left_but_not_what_a_live_job_holds(chain, tmp_path):
    (elsewhere := tmp_path / "out/.junctura-of-another-machine").mkdir(parents=True)
    elsewhere.rename(tmp_path / "aside")
    with waiting_job(tmp_path, "build-graph", chain.files["READS"][0].read_bytes()) as job:
        held = hidden(tmp_path)
        chain.result(tmp_path / "out", "build-graph", "--tmp-dir", tmp_path / "out")
        assert hidden(tmp_path) == held
        os.kill(job.pid, signal.SIGKILL)
        assert job.finish()[0] == -signal.SIGKILL
    assert hidden(tmp_path) == held
    (tmp_path / "aside").rename(elsewhere)
    assert chain.result(tmp_path / "out", "build-graph") == chain.clean["build-graph"]
    assert hidden(tmp_path) == [elsewhere]


def test_call_resumes_after_sigkill(chain, tmp_path):
    def die_in_fill():
        from junctura.insertions.filling import outputs

        outputs.write_method_vcf = lambda *_, **__: os.kill(os.getpid(), signal.SIGKILL)

    words = *chain.words("call"), "-o", tmp_path / "p", "--tmp-dir", tmp_path
    assert Job(*words, prepare=die_in_fill).finish()[0] == -signal.SIGKILL
    assert hidden(tmp_path) and not list(tmp_path.glob("p/steps/*.insertions.*"))
    assert "kept from an earlier run: build-graph" in run(*words).stderr
    assert contents(tmp_path) == chain.clean["call"]
    assert not hidden(tmp_path)


@pytest.mark.parametrize("victim", ["worker", "job"])
def test_a_job_and_its_worker_end_together(tmp_path, victim):
    with waiting_job(tmp_path, "build-graph", SAM) as job:
        (worker,) = job.wait_for(job.children)
        os.kill(*((worker, signal.SIGKILL) if victim == "worker" else (job.pid, signal.SIGTERM)))
        status, message = job.finish()
    if victim == "worker":
        assert (status, "was killed" in message) == (137, True)
    else:
        assert status == -signal.SIGTERM
    assert list((tmp_path / "out").iterdir()) == []


def test_two_jobs_share_their_folders(chain, tmp_path):
    flags = "--memory", "1M", "--tmp-dir", tmp_path
    jobs = [Job(*chain.words(tool), *flags, "-o", tmp_path / "p") for tool in ("build-graph", "fill")]
    assert [job.finish()[0] for job in jobs] == [0, 0]
    assert contents(tmp_path) == chain.clean["build-graph"] | chain.clean["fill"]
    assert not hidden(tmp_path)


def test_standard_streams_that_are_closed_or_full(chain, tmp_path):
    """On a real process, since Python itself flushes them at exit."""
    command = [
        Path(sys.executable).with_name("junctura"),
        "report-calls",
        *chain.files["RESULTS"],
        "-o",
        tmp_path / "p",
    ]
    assert subprocess.run(["sh", "-c", '"$@" >&- 2>/dev/full', "sh", *command]).returncode == 0
    assert (tmp_path / "p.report.html").exists()

    def close_the_reader():
        read_end, write_end = os.pipe()
        os.dup2(write_end, 1)
        os.close(read_end)

    def fill_up():
        os.dup2(os.open("/dev/full", os.O_WRONLY), 1)

    for words in ([*chain.words("trim"), "-o", "-"], ["inspect", chain.files["GRAPH"]]):
        assert Job(*words, prepare=close_the_reader).finish() == (128 + signal.SIGPIPE, "")
        status, message = Job(*words, prepare=fill_up).finish()
        assert (status, len(message.splitlines()), "no space left" in message) == (1, 1, True)


def test_more_shards_and_read_files_than_open_files(chain, tmp_path):
    """The limit leaves room for the two dozen that the arrays of any graph take."""
    lines = chain.files["READS"][0].read_bytes().splitlines(keepends=True)
    reads = [tmp_path / f"{i}.gz" for i in range(36)]
    for i, path in enumerate(reads):
        path.write_bytes(gzip.compress(b"".join(lines[4 * i : 4 * i + 4])))
        run(*chain.words("anchor-match", READS=reads[:1]), "--shard", f"{i + 1}/36", "-o", tmp_path / f"s{i}")
    for words in (chain.words("gather", EVIDENCE=list(tmp_path.glob("s*.evidence"))), ["build-graph", *reads]):
        status, message = Job(*words, "-o", tmp_path / "p", prepare=partial(limit_open_files, 32)).finish()
        assert status == 0, message
    assert contents(tmp_path)["p.graph.json"]["counts"]["reads"] == 36


def test_too_few_open_files_says_so_and_leaves_nothing(chain, tmp_path):
    status, message = Job(
        *chain.words("build-graph"), "-o", tmp_path / "p", prepare=partial(limit_open_files, 5)
    ).finish()
    assert (status, "ulimit -n" in message, list(tmp_path.iterdir())) == (1, True, [])


@pytest.mark.parametrize("flag", ["-o", "--tmp-dir"])
def test_a_folder_that_cannot_be_made_is_named(chain, tmp_path, flag):
    (tmp_path / "file").touch()
    status, _, message = attempt(*chain.words("build-graph"), "-o", tmp_path / "p", flag, tmp_path / "file/p")
    assert (status, f"cannot write in the folder {tmp_path / 'file'}" in message) == (1, True)
    assert message.endswith(f"; choose another {flag}\n")


@pytest.mark.parametrize("flag", ["-o", "--tmp-dir"])
def test_the_disk_that_is_full_is_named(chain, tmp_path, monkeypatch, flag):
    """Whatever is opened for writing in that folder is /dev/full."""
    folders = {"-o": tmp_path / "out", "--tmp-dir": tmp_path / "scratch"}

    def diverted(real):
        def opened(path, mode="r+b", *more, **options):
            is_on_it = mode != "rb" and path.is_relative_to(folders[flag])
            return open("/dev/full", mode) if is_on_it else real(path, mode, *more, **options)

        return opened

    nameless = diverted(lambda folder, _, real=tempfile.TemporaryFile: real(dir=folder))
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda dir: nameless(dir))
    monkeypatch.setattr(Path, "open", diverted(Path.open))
    outcome = attempt(*chain.words("build-graph"), "-o", folders["-o"] / "p", "--tmp-dir", folders["--tmp-dir"])
    assert outcome.status == 1
    assert outcome.stderr.endswith(f"{folders[flag]}: no space left on device; choose another {flag}\n")


def test_a_worker_that_is_killed_ends_the_job_with_a_status_that_is_retried(chain, tmp_path):
    def doom_the_workers():
        os.register_at_fork(after_in_child=lambda: os.kill(os.getpid(), signal.SIGKILL))

    planted = [insertion(at, random_dna(100, at)) for at in (1000, 2000, 3000, 4000)]
    reads = reads_of(tmp_path / "reads", {"c": BASES}, planted)
    words = *chain.words("call", READS=reads), "--only", "insertions", "-t", 2, "-o", tmp_path / "out"
    status, message = Job(*words, prepare=doom_the_workers).finish()
    assert (status, "a worker process was killed" in message) == (137, True)
    assert not hidden(tmp_path)


def test_an_output_never_replaces_an_input(tmp_path):
    (tmp_path / "p.fmi").write_text(">c\nACGT\n")
    assert attempt("index-bwt", tmp_path / "p.fmi", "-o", tmp_path / "p").status == 2
    assert [path.read_text() for path in tmp_path.iterdir()] == [">c\nACGT\n"]


GROUPS = {
    "container": ("0::/\n", {"cpu.max": "250000 100000\n", "memory.max": "1000000\n"}),
    "slurm": (
        "0::/slurm/job_1/step_0\n",
        {
            "slurm/job_1/step_0/cpu.max": "max 100000\n",
            "slurm/job_1/cpu.max": "300000 100000\n",
            "slurm/job_1/step_0/memory.max": "max\n",
            "slurm/job_1/memory.max": "1000000\n",
        },
    ),
    "version 1": (
        "4:memory:/job\n1:cpu,cpuacct:/other\n0::/\n",
        {
            "cpu/cpu.cfs_quota_us": "-1\n",
            "cpu/cpu.cfs_period_us": "100000\n",
            "cpu/other/cpu.cfs_quota_us": "150000\n",
            "cpu/other/cpu.cfs_period_us": "50000\n",
            "memory/memory.limit_in_bytes": "9223372036854771712\n",
            "memory/job/memory.limit_in_bytes": "1000000\n",
        },
    ),
}


@pytest.mark.parametrize("layout", GROUPS)
def test_control_groups_and_affinity_limit_the_defaults(tmp_path, monkeypatch, layout):
    own, files = GROUPS[layout]
    for name, text in (files | {"own": own}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(resources, "GROUPS", tmp_path)
    monkeypatch.setattr(resources, "OWN_GROUPS", tmp_path / "own")
    for allowed, threads in ((64, 3), (2, 2)):
        monkeypatch.setattr(os, "sched_getaffinity", lambda _, allowed=allowed: set(range(allowed)))
        assert resources.Resources().threads == threads
    assert resources.usable_memory() == 1_000_000 > resources.Resources().spare_memory()
