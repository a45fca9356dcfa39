"""Makes the test data, lints, and runs the tests on two Galaxy servers, one after the other."""

import argparse
import shutil
import signal
import subprocess
import sys
import time
import traceback
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from . import declared, histories
from .linting import lint
from .places import JUNCTURA_BIN, RUN
from .server import Galaxy, running_galaxy

_AT_ONCE = 8  # a test mostly waits for Galaxy
_BARE, _FULL = "bare", "full"  # a server with only the tools, as from a Tool Shed, and one with our datatypes too


def main() -> int:
    parser = argparse.ArgumentParser("scripts/test-galaxy", description=__doc__)
    parser.add_argument("words", nargs="*", metavar="WORD", help="run only the tests with one of these in their name")
    parser.add_argument("--serve", action="store_true", help="after the tests, keep Galaxy running until Ctrl-C")
    arguments = parser.parse_args()
    chosen = {
        server: {name: test for name, test in tests.items() if any(word in name for word in arguments.words or [""])}
        for server, tests in _tests_by_server().items()
    }
    chosen = {server: tests for server, tests in chosen.items() if tests}
    if not chosen:
        parser.error("there is no such test")

    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)  # so that Galaxy is stopped on the way out
    started = time.monotonic()
    outcomes: list[bool] = []
    shutil.rmtree(RUN, ignore_errors=True)
    RUN.mkdir(parents=True)
    pool = ThreadPoolExecutor(_AT_ONCE)
    preparation = pool.submit(_prepare)  # while Galaxy starts
    try:
        for server, tests in chosen.items():
            with running_galaxy(RUN / server, has_datatypes=server == _FULL) as galaxy:
                preparation.result()
                print(f"Galaxy is at {galaxy.url} after {time.monotonic() - started:.0f} s; see {RUN / server}")
                outcomes += pool.map(partial(_passes, galaxy), tests, tests.values())
                print(f"{sum(outcomes)} of {len(outcomes)} tests passed in {time.monotonic() - started:.0f} s")
                if arguments.serve and server == list(chosen)[-1]:
                    print(f"Log in as {galaxy.user} with the password {galaxy.password}")
                    signal.pause()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    return 0 if all(outcomes) else 1


def _tests_by_server() -> dict[str, dict[str, declared.Test]]:
    """The workflows and junctura call need only the tools. The shortest workflow runs on both servers."""
    workflows, tools = declared.workflow_tests(), declared.tool_tests()
    calls = {name: tools.pop(name) for name in list(tools) if "junctura_call " in name}
    shortest = {name: test for name, test in workflows.items() if "between-samples" in name}
    return {
        _BARE: {f"{_BARE} {name}": test for name, test in (workflows | calls).items()},
        _FULL: shortest | histories.TESTS | tools,
    }


def _prepare() -> None:
    subprocess.run([JUNCTURA_BIN / "python", "-m", "galaxy_tests.make_data"], check=True)
    lint()


def _passes(galaxy: Galaxy, name: str, test: declared.Test) -> bool:
    started = time.monotonic()
    try:
        test(galaxy)
    except Exception:
        print(f"FAILED {name}\n{traceback.format_exc(limit=-1)[:8000]}")
        return False
    print(f"passed {name} ({time.monotonic() - started:.0f} s)")
    return True


if __name__ == "__main__":
    sys.exit(main())
