"""The read groups in a SAM header, and whose reads they are: one file may hold several samples."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from junctura.errors import DataError, UsageError
from junctura.formats.samples import DEFAULT_NAME, Sample, check_names, lookalike_warnings

_MOST_NAMES_SHOWN = 5


class ReadGroup(NamedTuple):
    id: str
    sample: str  # SM, or empty
    library: str  # LB, or empty


class Part(NamedTuple):
    """What one sample has of a file."""

    path: Path
    read_groups: frozenset[str] | None = None  # their IDs; None for the whole file


@dataclass
class NamedSample:
    name: str
    parts: list[Part]
    mates: tuple[tuple[Path, Path], ...] = ()
    warnings: list[str] = field(default_factory=list)


def read_groups_in(sam_header: str) -> list[ReadGroup]:
    lines = re.findall(r"^@RG\t([^\r\n]*)", sam_header, re.MULTILINE)
    tags = ({tag[:2]: tag[3:] for tag in line.split("\t")} for line in lines)
    return [ReadGroup(one.get("ID", ""), one.get("SM", ""), one.get("LB", "")) for one in tags]


def sample_tags(groups: Iterable[ReadGroup]) -> list[str]:
    return list(dict.fromkeys(group.sample for group in groups if group.sample))


def named_samples(samples: Sequence[Sample], groups: Mapping[Path, Sequence[ReadGroup]]) -> list[NamedSample]:
    """Of a file with several SM tags, a sample takes the reads that bear its name. With no name, each tag is a sample.

    `groups` has those of every file.
    """
    named = [one for sample in samples for one in _divided(sample, groups)]
    check_names([sample.name for sample in named])
    if named:
        named[0].warnings += [*_unclaimed(named, groups), *lookalike_warnings(sample.name for sample in named)]
    return named


def pooling_warnings(sample: NamedSample, groups: Mapping[Path, Sequence[ReadGroup]]) -> list[str]:
    tags = sample_tags(group for part in sample.parts for group in groups_of(part, groups[part.path]))
    if len(tags) < 2:
        return []
    pooled = f"reads of {len(tags)} samples ({_listed(tags)}) are treated as one, {sample.name!r}"
    return [f"{pooled}; to keep them apart, give each as a sample of its own name"]


def groups_of(part: Part, groups: Iterable[ReadGroup]) -> list[ReadGroup]:
    return [group for group in groups if part.read_groups is None or group.id in part.read_groups]


def libraries_of(groups: Iterable[ReadGroup]) -> dict[str, frozenset[str]]:
    """The IDs of the read groups of each. A group with no LB is a library of its own."""
    ids: dict[str, set[str]] = {}
    for group in groups:
        ids.setdefault(group.library or group.id, set()).add(group.id)
    return {library: frozenset(own) for library, own in ids.items()}


def require_distinct(parts: Iterable[tuple[str, Part]]) -> None:
    """Of (sample, part). Reads that count twice make errors look like real sequence, or one sample like another."""
    seen: dict[object, list[tuple[str, Part]]] = {}
    for name, part in parts:
        for other_name, other in (earlier := seen.setdefault(_identity(part.path), [])):
            if part.read_groups is None or other.read_groups is None or part.read_groups & other.read_groups:
                if name == other_name:
                    raise UsageError(f"{part.path} is given twice for one sample")
                raise UsageError(f"{part.path} is given for two samples, {other_name!r} and {name!r}")
            if not os.path.isfile(part.path):
                cause = "it holds several samples, and a pipe can be read only once; give a file, or one --sample"
                raise DataError(part.path, cause)
        earlier.append((name, part))


def _divided(sample: Sample, groups: Mapping[Path, Sequence[ReadGroup]]) -> list[NamedSample]:
    tags = {path: sample_tags(groups[path]) for path in sample.files}
    everyone = list(dict.fromkeys(tag for own in tags.values() for tag in own))
    shared = [path for path in sample.files if len(tags[path]) > 1]

    def part(path: Path, name: str) -> Part:
        ids = frozenset(group.id for group in groups[path] if group.sample == name)
        return Part(path, ids if ids and path in shared else None)

    keeps_name = sample.name is not None and (not sample.splits or sample.name in everyone)
    if keeps_name or not shared:
        name = sample.name if sample.name is not None else everyone[0] if len(everyone) == 1 else DEFAULT_NAME
        return [NamedSample(name, [part(path, name) for path in sample.files], sample.mates)]
    if nameless := [path for path in sample.files if not tags[path]]:
        cause = f"it names no sample, and {shared[0]} holds several ({_listed(tags[shared[0]])})"
        raise DataError(nameless[0], f"{cause}; give each sample its files with --sample")
    return [NamedSample(tag, [part(path, tag) for path in sample.files if tag in tags[path]]) for tag in everyone]


def _unclaimed(samples: Sequence[NamedSample], groups: Mapping[Path, Sequence[ReadGroup]]) -> list[str]:
    """One file may have come by several paths, as a workflow engine links to it once for each sample."""
    claims: dict[object, tuple[Path, set[str]]] = {}
    for part in (part for sample in samples for part in sample.parts):
        if part.read_groups is not None:
            claims.setdefault(_identity(part.path), (part.path, set()))[1].update(part.read_groups)
    return [
        f"{path} also holds reads of {_listed(others)}, which are left out"
        for path, claimed in claims.values()
        if (others := list(dict.fromkeys(g.sample or "no named sample" for g in groups[path] if g.id not in claimed)))
    ]


def _identity(path: Path) -> object:
    """The same for all links to a file."""
    if not os.path.isfile(path):
        return path.resolve()
    status = path.stat()
    return (status.st_dev, status.st_ino) if status.st_ino else path.resolve()


def _listed(names: Sequence[str]) -> str:
    return ", ".join([*names[:_MOST_NAMES_SHOWN], *["..."] * (len(names) > _MOST_NAMES_SHOWN)])
