"""Runs tools in this process, as a shell would."""

import contextlib
import io
from typing import NamedTuple

from junctura_tools.junctura import main


class Outcome(NamedTuple):
    status: int
    stdout: str
    stderr: str


def attempt(*words):
    stdout, stderr = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(stdout), contextlib.redirect_stderr(stderr):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
    return Outcome(status, stdout.getvalue(), stderr.getvalue())


def run(*words):
    outcome = attempt(*words, "--debug")
    assert outcome.status == 0, outcome.stderr
    return outcome


def refusal(folder, *words, status=1):
    """Runs a command that must fail with one line and leave nothing in its output folder. Returns the line."""
    output = folder / "refused"
    outcome = attempt(*words, "-o", output / "p")
    assert outcome.status == status, outcome.stderr
    assert len(outcome.stderr.splitlines()) == 1
    assert "a fault in Junctura" not in outcome.stderr
    assert not [path for path in output.rglob("*") if path.is_file()]
    return outcome.stderr
