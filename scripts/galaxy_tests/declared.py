"""The tests that the wrappers and workflows declare. They are counted here, so one that Galaxy drops is a failure."""

import json
import subprocess
from collections.abc import Callable
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

from galaxy.tool_util.verify.interactor import GalaxyInteractorApi, verify_tool
from galaxy.util.wait import wait_on

from .places import PLANEMO, RUN, TEST_DATA, WRAPPERS
from .server import PATIENCE, Galaxy

Test = Callable[[Galaxy], None]


def tool_tests() -> dict[str, Test]:
    tests: dict[str, Test] = {}
    for entry in ElementTree.parse(WRAPPERS / "tool_conf.xml").iter("tool"):
        tool = ElementTree.parse(WRAPPERS / entry.attrib["file"]).getroot()
        for index, _ in enumerate(tool.findall("tests/test")):
            tests[f"tool {tool.attrib['id']} {index + 1}"] = partial(_run_tool, tool.attrib["id"], index)
    return tests


def workflow_tests() -> dict[str, Test]:
    paths = sorted(WRAPPERS.glob("workflows/*.gxwf.yml"))
    return {f"workflow {path.name.partition('.')[0]}": partial(_run_workflow, path) for path in paths}


class _Interactor(GalaxyInteractorApi):
    def wait_for(self, func: Callable[[], object], what: str = "a job", **_: object) -> object:
        """By default each test asks four times a second, which takes more of the server's time than the jobs do."""
        return wait_on(func, what, PATIENCE, delta=2)


def _run_tool(tool_id: str, index: int, galaxy: Galaxy) -> None:
    interactor = _Interactor(
        galaxy_url=galaxy.url, master_api_key=galaxy.key, api_key=galaxy.key, test_data=[str(TEST_DATA)]
    )
    verify_tool(tool_id, interactor, test_index=index, quiet=True, no_history_cleanup=True)


def _run_workflow(path: Path, galaxy: Galaxy) -> None:
    report = RUN / f"{path.stem}.json"
    report.unlink(missing_ok=True)  # from the other server
    server = ["--galaxy_url", galaxy.url, "--galaxy_admin_key", galaxy.key, "--galaxy_user_key", galaxy.key]
    reports = ["--test_output_json", str(report), "--test_output", str(report.with_suffix(".html"))]
    engine = ["--engine", "external_galaxy", "--no_shed_install", "--simultaneous_uploads", "--polling_backoff", "1"]
    planemo = subprocess.run(
        [PLANEMO, "test", *engine, *server, *reports, path],
        cwd=RUN,
        capture_output=True,
        text=True,
        timeout=PATIENCE,
    )
    results = [test["data"] for test in json.loads(report.read_text())["tests"]] if report.exists() else []
    if planemo.returncode or {result["status"] for result in results} != {"success"}:
        problems = [(result.get("execution_problem"), result.get("output_problems")) for result in results]
        raise AssertionError(f"{problems}\n{planemo.stdout[-2000:]}{planemo.stderr[-2000:]}")
