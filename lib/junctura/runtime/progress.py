"""Progress bars on standard error. They are off until a tool that runs on a terminal turns them on."""

import sys
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from typing import TypeVar

Item = TypeVar("Item")

_shown = False


def show_progress(shown: bool) -> None:
    global _shown
    _shown = shown


def progress(items: Iterable[Item], label: str, total: int | None = None, unit: str = "parts") -> Iterable[Item]:
    if not _shown:
        return items
    from tqdm import tqdm

    return tqdm(items, desc=label, total=total, unit=f" {unit}", leave=False)


def tally(label: str, number: int, name: str) -> AbstractContextManager[object]:
    """Shows which of an unknown number of slow steps is under way, until the block ends."""
    if not _shown:
        return nullcontext()
    from tqdm import tqdm

    return tqdm(desc=f"{label} {number} ({name})", bar_format="{desc}", leave=False)


def announce(step: str) -> None:
    if _shown:
        print(f"{step} ...", file=sys.stderr, flush=True)
