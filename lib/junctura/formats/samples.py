"""Samples: named groups of input files."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from junctura.errors import UsageError

DEFAULT_NAME = "sample"


@dataclass(frozen=True)
class Sample:
    name: str | None  # None: take the name from the files' SM tag
    files: tuple[Path, ...]


def check_names(names: Sequence[str]) -> None:
    """A name may be any text that fits in one column of a VCF."""
    for name, count in Counter(names).items():
        if not name.strip() or not name.isprintable():
            raise UsageError(f"the sample name {name!r} is empty or holds a tab or another control character")
        if count > 1:
            raise UsageError(f"the sample name {name!r} is given twice; list all its files after one --sample")


def names_in_header(sam_header: str) -> set[str]:
    return set(re.findall(r"^@RG.*?\tSM:([^\t\r\n]+)", sam_header, re.MULTILINE))


def name_from_tags(tags: Iterable[str]) -> str:
    """The name of an unnamed sample: the SM tag if its files agree on one."""
    distinct = set(tags)
    return distinct.pop() if len(distinct) == 1 else DEFAULT_NAME
