"""The image that scripts/test-container builds, run by a user who owns nothing in it."""

import os
import subprocess

import pytest

from support.nextflow import nextflow, require_the_demo_calls

pytestmark = pytest.mark.container

IMAGE, NOBODY = "localhost/junctura:test", 65534
RUNTIME = "--runtime runc"
OPTIONS = f"--user {NOBODY}:{NOBODY} --network none --ulimit nofile=1024:1024 --ulimit nproc=4096:4096"


def test_the_demo_finds_its_variants_and_compiles_nothing():
    script = "junctura demo -o /tmp/demo && find /tmp /var/tmp -path '*/junctura-kernels-*' -type f -size +0 >&2"
    command = ["podman", *RUNTIME.split(), "run", "--rm", *OPTIONS.split(), IMAGE, "sh", "-c", script]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "found 9 of 9 planted variants" in done.stderr
    assert "junctura-kernels" not in done.stderr


def test_the_test_profile_runs_each_job_in_the_image(tmp_path):
    (tmp_path / "user.config").write_text(f"podman.engineOptions = '{RUNTIME}'\npodman.runOptions = '{OPTIONS}'\n")
    mask = os.umask(0)  # so that this user may write in the jobs' folders
    try:
        nextflow(tmp_path, "-profile", "test,podman", "--container", IMAGE, "-c", "user.config")
    finally:
        os.umask(mask)
    require_the_demo_calls(tmp_path)
    assert {path.stat().st_uid for path in tmp_path.glob("work/*/*/versions.yml")} == {NOBODY}
