"""Runs the `sh` blocks of the manual's tutorials. A `text` block must show what the block before it prints."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[1] / "docs"
STEP = re.compile(r"^```sh\n(.*?)^```\n(?:\n```text\n(.*?)^```$)?", re.MULTILINE | re.DOTALL)


def words_by_line(text):
    """The pages line up their columns."""
    return [line.split() for line in text.splitlines()]


@pytest.mark.slow
@pytest.mark.parametrize("pages", [["tutorial-strain.md"], ["tutorial-family.md", "results.md"]], ids=" then ".join)
def test_a_tutorial_prints_what_it_shows(pages, tmp_path):
    text = "\n".join((DOCS / page).read_text() for page in pages)
    steps = STEP.findall(text)
    shown = {number: output for number, (_, output) in enumerate(steps) if output}
    assert len(shown) == text.count("```text") > 0

    (tmp_path / "docs").symlink_to(DOCS)
    script = "".join(f'exec > "$PRINTED/{number}.txt"\n{commands}' for number, (commands, _) in enumerate(steps))
    environment = os.environ | {"PRINTED": str(tmp_path), "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    subprocess.run(["bash", "-euo", "pipefail", "-c", script], cwd=tmp_path, env=environment, check=True)

    for number, output in shown.items():
        assert words_by_line((tmp_path / f"{number}.txt").read_text()) == words_by_line(output), steps[number][0]
