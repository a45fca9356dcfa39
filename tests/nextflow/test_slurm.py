"""The test profile on a real Slurm of one node, which scripts/test-slurm starts."""

import subprocess
import time

import pytest

from support.nextflow import nextflow, require_the_demo_calls, start, tasks_in

pytestmark = pytest.mark.slurm


def running_job(name):
    listed = subprocess.run(
        ["squeue", "-h", "-t", "running", "-o", "%i %j"], capture_output=True, text=True, check=True
    )
    return next((line.split()[0] for line in listed.stdout.splitlines() if name in line), None)


def test_a_job_that_is_killed_midway_is_retried(tmp_path):
    with start(tmp_path, "-profile", "test,slurm") as pipeline:
        while not (job := running_job("FILL")):
            assert pipeline.poll() is None, pipeline.stdout.read()
            time.sleep(0.2)
        time.sleep(1)
        subprocess.run(["scancel", job], check=True)
        printed = pipeline.communicate()[0]
    assert pipeline.returncode == 0, printed
    [killed] = [task for task in tasks_in(tmp_path / "results") if task["status"] != "COMPLETED"]
    assert (killed["native_id"], killed["status"]) == (job, "FAILED")
    require_the_demo_calls(tmp_path)

    nextflow(tmp_path, "-profile", "test,slurm", "-resume")
    assert {task["status"] for task in tasks_in(tmp_path / "results")} == {"CACHED"}
