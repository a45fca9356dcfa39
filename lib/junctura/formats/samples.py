"""Samples: named groups of input files."""

import unicodedata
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
    mates: tuple[tuple[Path, Path], ...] = ()  # those of the files that the user says are mates
    splits: bool = False  # the name is not used if a file has several SM tags and it is none of them


def check_names(names: Sequence[str]) -> None:
    """A name may be any text that fits in one column of a VCF."""
    for name, count in Counter(names).items():
        if not name.strip() or not name.isprintable():
            raise UsageError(f"the sample name {name!r} is empty or holds a tab or another control character")
        if count > 1:
            raise UsageError(f"the sample name {name!r} is given twice; list all its files after one --sample")


def lookalike_warnings(names: Iterable[str]) -> list[str]:
    """Such names are most often one sample, typed twice."""
    spellings: dict[str, str] = {}
    warnings = []
    for name in dict.fromkeys(names):
        if (first := spellings.setdefault(unicodedata.normalize("NFKC", name).casefold(), name)) != name:
            if unicodedata.normalize("NFKC", first) == unicodedata.normalize("NFKC", name):
                warnings.append(f"{first!a} and {name!a} differ only in Unicode form, and are taken as two samples")
            else:
                warnings.append(f"{first!r} and {name!r} differ only in case, and are taken as two samples")
    return warnings
