"""The JSON files of one report: checked against each other, and with the parts of each run put together."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from junctura.errors import DataError
from junctura.formats.documents import Document, kind_of
from junctura.formats.fingerprint import Contig, contigs_in, require_same_reference

Source = tuple[Path, Document]

# In the order in which the tools run.
KINDS = (
    "trim", "graph", "sites", "insertions", "gaps", "inversions", "fm-index", "microinversions", "clones", "large",
    "variants",
)  # fmt: skip
_RUN_BY_LANE_OR_POOL = ("trim", "clones")


@dataclass(frozen=True)
class Run:
    """One use of a tool: a file, or the files of its shards, lanes or pools."""

    paths: list[Path]
    documents: list[Document]

    @property
    def first(self) -> Document:
        return self.documents[0]

    @property
    def kind(self) -> str:
        return kind_of(self.first)

    @property
    def tool(self) -> str:
        return str(self.first["tool"]["name"])

    @property
    def samples(self) -> list[str]:
        return sample_names(self.first)

    @property
    def counts(self) -> dict[str, float]:
        totals: Counter[str] = Counter()
        for document in self.documents:
            totals.update(document["counts"])
        if len(self.documents) > 1:
            del totals["pools"]  # one pool may be counted by several shards
            if self.kind == "insertions":  # every shard goes through all the reads
                totals["reads"] = max(document["counts"].get("reads", 0) for document in self.documents)
        return dict(totals)

    @property
    def shard_count(self) -> int:
        return _shard(self.first)[1]

    @property
    def missing_shards(self) -> int:
        return self.shard_count - len({_shard(document) for document in self.documents})

    @property
    def inputs(self) -> list[str]:
        """File names alone: a report is passed around, and the folders are nobody else's business."""
        return list(dict.fromkeys(Path(i["path"]).name for document in self.documents for i in document["inputs"]))

    def entries(self, member: str) -> list[Any]:
        return [entry for document in self.documents for entry in document[member]]


@dataclass(frozen=True)
class Results:
    runs: list[Run]
    contigs: list[Contig]  # empty if no file was made from a reference

    def of_kind(self, *kinds: str) -> list[Run]:
        return [run for run in self.runs if run.kind in kinds]

    @property
    def samples(self) -> list[str]:
        return list(dict.fromkeys(name for run in self.runs for name in run.samples))

    @property
    def reference_length(self) -> int:
        return sum(contig.length for contig in self.contigs)


def gather_results(sources: Sequence[Source]) -> Results:
    """Refuses files from different references, and any that would be counted twice."""
    groups: dict[str, list[Source]] = {}
    for number, (path, document) in enumerate(sources):
        if kind_of(document) not in KINDS:
            raise DataError(path, f"a {kind_of(document)} file holds nothing to report; leave it out")
        for other_path, other in sources[:number]:
            if other == document:
                raise DataError(path, f"this result is already given as {other_path}; give each file once")
        groups.setdefault(_run_key(number, document), []).append((path, document))
    runs = sorted(map(_run_of, groups.values()), key=lambda run: KINDS.index(run.kind))
    return Results(runs, _shared_contigs(sources))


def sample_names(document: Document) -> list[str]:
    if "sample" in document:
        return [document["sample"]]
    return [sample if isinstance(sample, str) else sample["name"] for sample in document.get("samples", [])]


def _shard(document: Document) -> tuple[int, int]:
    return (document["shard"]["index"], document["shard"]["count"]) if "shard" in document else (1, 1)


def _run_key(number: int, document: Document) -> str:
    kind, shards = kind_of(document), _shard(document)[1]
    if shards == 1 and kind not in _RUN_BY_LANE_OR_POOL:
        return str(number)
    shared = [kind, shards, document["tool"], document["parameters"], document.get("graph"), sample_names(document)]
    return json.dumps(shared, sort_keys=True)


def _run_of(parts: list[Source]) -> Run:
    parts = sorted(parts, key=lambda part: _shard(part[1]))
    seen: dict[int, Path] = {}
    for path, document in parts:
        index, count = _shard(document)
        if count > 1 and index in seen:
            raise DataError(path, f"shard {index}/{count} is already given as {seen[index]}; give each shard once")
        seen[index] = path
    return Run([path for path, _ in parts], [document for _, document in parts])


def _shared_contigs(sources: Sequence[Source]) -> list[Contig]:
    stored = [(path, document["reference"]) for path, document in sources if "reference" in document]
    if not stored:
        return []
    # A file made from a BAM knows no digests, so it could not tell two other files apart.
    best_path, best = max(stored, key=lambda pair: sum("md5" in contig for contig in pair[1]["contigs"]))
    contigs = contigs_in(best)
    for path, reference in stored:
        if reference != best:
            require_same_reference(path, contigs_in(reference), best_path, contigs)
    return contigs
