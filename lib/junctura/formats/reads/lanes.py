"""Sorts one sample's files into lanes: pairs of files that are mates, and files that are read on their own.

Content decides. The names of files only lead to warnings.
"""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from pathlib import Path

from junctura.errors import DataError, quoted
from junctura.formats.reads.files import ReadFile
from junctura.formats.reads.names import USUAL, Naming, mate_number, name_in, naming_of_files, naming_within, stem
from junctura.formats.sniffing import Format

Lane = tuple[ReadFile, ...]

_LONGEST_INDEX = 24  # bases of an index, barcode or UMI read: 8 to 12 as a rule, and 18 for TELL-seq
_BASES_COMPARED = 20  # of each read, to know it again after trimming
_MATE_IN_FILE_NAME = re.compile(r"(?<=[._-])(R?)([12])(?=(_\d{3})?(\.[A-Za-z]\w*)+$)")
_ILLUMINA_FILE_NAME = re.compile(r"(.+)_S\d+_(L\d{3}_)?R\d_\d{3}\.")


def sort_into_lanes(files: Sequence[ReadFile], mates: Sequence[tuple[Path, Path]]) -> tuple[list[Lane], list[str]]:
    """Also returns warnings. `mates` are the pairs that the user named, which must be mates."""
    by_path = {file.path: file for file in files}
    given = {first: _given_pair(by_path, first, second) for first, second in mates}
    named = {path for pair in mates for path in pair}
    others = [file for file in files if file.path not in named]
    unused = {file.path: what for file in others if (what := file.companion or _index_reads(file, files))}
    used = [file for file in files if file.path not in unused]
    require_distinct_reads(used)
    found = given | _found_lanes([file for file in others if file.path not in unused])
    lanes = [found[file.path] for file in used if file.path in found]
    return lanes, [
        *(f"{path} is {what}, and is left out" for path, what in unused.items()),
        *(f"{file.path} is empty" for file in used if file.format is Format.EMPTY),
        *_parted_mates([file for file, *mate in lanes if file.first_reads and not mate]),
        *_pooled_samples(used),
    ]


def require_distinct_reads(files: Sequence[ReadFile]) -> None:
    """A glob may bring a file both plain and compressed, or both raw and trimmed."""
    for copy, original in copies_among(files):
        raise DataError(copy.path, f"it starts with the same reads as {original.path}; give only one of them")


def copies_among(files: Sequence[ReadFile]) -> Iterator[tuple[ReadFile, ReadFile]]:
    seen: dict[object, ReadFile] = {}
    for file in files:
        start = tuple((name_in(read.title), read.bases[:_BASES_COMPARED]) for read in file.first_reads)
        is_telling = len({bases for _, bases in start if len(bases) == _BASES_COMPARED and b"N" not in bases}) > 1
        if is_telling and (original := seen.setdefault(start, file)) is not file:
            yield file, original


def _given_pair(files: dict[Path, ReadFile], first: Path, second: Path) -> Lane:
    pair = [files.get(path) for path in (first, second)]
    if all(file and file.format is Format.EMPTY for file in pair):
        return files[first], files[second]
    for path, file in zip((first, second), pair, strict=True):
        if not file or not file.first_reads:
            what = "a list of files" if not file else file.companion or file.format.value
            raise DataError(path, f"it is given as one of two files of mates, which must be FASTQ or FASTA, not {what}")
    one, other = files[first], files[second]
    if (naming := _naming_of_mates(one, other)) is None:
        titles = [quoted(file.titles[0].decode(errors="replace")) for file in (other, one)]
        cause = f"it starts with {titles[0]}, and that file with {titles[1]}"
        if _naming(one, other) is not None:
            cause = f"both hold read {mate_number(one.titles[0])} of each pair"
        raise DataError(second, f"these are not the mates of {first}: {cause}", "record 1")
    return replace(one, naming=naming), other


def _found_lanes(files: Sequence[ReadFile]) -> dict[Path, Lane]:
    """By their first files. Each file takes the nearest that can be its mate, as simulated lanes share their names."""
    lanes: dict[Path, Lane] = {}
    waiting = list(files)
    while waiting:
        file = waiting.pop(0)
        for place, other in enumerate(waiting):
            if (naming := _naming_of_mates(file, other)) is not None:
                lanes[file.path] = replace(file, naming=naming), waiting.pop(place)
                break
        else:
            lanes[file.path] = (replace(file, naming=naming_within(file.titles)),)
    return lanes


def _naming(one: ReadFile, other: ReadFile) -> Naming | None:
    return naming_of_files(one.titles, other.titles) if one.first_reads and other.first_reads else None


def _naming_of_mates(one: ReadFile, other: ReadFile) -> Naming | None:
    naming = _naming(one, other)
    if naming == USUAL and (number := mate_number(one.titles[0])) and number == mate_number(other.titles[0]):
        return None
    return naming


def _index_reads(file: ReadFile, files: Sequence[ReadFile]) -> str:
    """What the file is, if its reads are very short and two other files hold the mates, or one holds the same read."""
    if not _is_short(file):
        return ""
    longer = [other for other in files if not _is_short(other) and _naming(file, other) is not None]
    is_index = len(longer) > 1 or any(_naming_of_mates(file, other) is None for other in longer)
    return f"a file of index or barcode reads for {longer[0].path}" if is_index else ""


def _is_short(file: ReadFile) -> bool:
    return 0 < max((len(read.bases) for read in file.first_reads), default=0) <= _LONGEST_INDEX


def _parted_mates(singles: Sequence[ReadFile]) -> Iterator[str]:
    stems = {file.path: {stem(title) for title in file.titles} - {b""} for file in singles}
    for one, other in combinations(singles, 2):
        if stems[one.path] & stems[other.path] or _mates_file(one.path) == other.path:
            both = f"both hold read {mate_number(one.titles[0])} of each pair"
            cause = "their first reads have different names" if _naming(one, other) is None else both
            yield f"{one.path} and {other.path} look like mates, but are read singly: {cause}"
    for file in singles:
        if (path := _mates_file(file.path)) and path not in stems and os.path.isfile(path):
            yield f"{file.path} is read singly; if {path} holds its mates, give both"


def _mates_file(path: Path) -> Path | None:
    """The name that sequencers and archives would give the other file of a pair."""
    name, changes = _MATE_IN_FILE_NAME.subn(lambda mark: f"{mark[1]}{3 - int(mark[2])}", path.name, count=1)
    return path.with_name(name) if changes else None


def _pooled_samples(files: Sequence[ReadFile]) -> Iterator[str]:
    names = sorted({found[1] for file in files if (found := _ILLUMINA_FILE_NAME.match(file.path.name))})
    if len(names) > 1:
        yield f"files that the sequencer named as {len(names)} samples ({', '.join(names)}) are treated as one"
