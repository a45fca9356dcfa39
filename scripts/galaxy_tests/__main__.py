"""Makes the test data, lints, starts Galaxy, and runs the tests side by side."""

import argparse
import shutil
import signal
import subprocess
import sys
import time
import traceback
from concurrent.futures import ThreadPoolExecutor

from . import declared, histories
from .linting import lint
from .places import JUNCTURA_BIN, RUN
from .server import Galaxy, running_galaxy

_AT_ONCE = 8  # a test mostly waits for Galaxy


def main() -> int:
    parser = argparse.ArgumentParser("scripts/test-galaxy", description=__doc__)
    parser.add_argument("words", nargs="*", metavar="WORD", help="run only the tests with one of these in their name")
    parser.add_argument("--serve", action="store_true", help="after the tests, keep Galaxy running until Ctrl-C")
    arguments = parser.parse_args()
    tests = declared.workflow_tests() | declared.tool_tests() | histories.TESTS
    tests = {name: test for name, test in tests.items() if any(word in name for word in arguments.words or [""])}
    if not tests:
        parser.error("there is no such test")

    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)  # so that Galaxy is stopped on the way out
    started = time.monotonic()
    shutil.rmtree(RUN, ignore_errors=True)
    RUN.mkdir(parents=True)
    pool = ThreadPoolExecutor(_AT_ONCE)
    preparation = pool.submit(_prepare)  # while Galaxy starts
    try:
        with running_galaxy() as galaxy:
            preparation.result()
            print(f"Galaxy is at {galaxy.url} after {time.monotonic() - started:.0f} s; logs are in {RUN}", flush=True)
            outcomes = list(pool.map(lambda name: _passes(name, tests[name], galaxy), tests))
            print(f"{sum(outcomes)} of {len(tests)} tests passed in {time.monotonic() - started:.0f} s", flush=True)
            if arguments.serve:
                print(f"Log in as {galaxy.user} with the password {galaxy.password}", flush=True)
                signal.pause()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    return 0 if all(outcomes) else 1


def _prepare() -> None:
    subprocess.run([JUNCTURA_BIN / "python", "-m", "galaxy_tests.make_data"], check=True)
    lint()


def _passes(name: str, test: declared.Test, galaxy: Galaxy) -> bool:
    started = time.monotonic()
    try:
        test(galaxy)
    except Exception:
        print(f"FAILED {name}\n{traceback.format_exc(limit=-1)[:8000]}", flush=True)
        return False
    print(f"passed {name} ({time.monotonic() - started:.0f} s)", flush=True)
    return True


if __name__ == "__main__":
    sys.exit(main())
