"""Puts together the JSON files of one use of a tool: its shards, or its lanes or pools."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from junctura.errors import DataError
from junctura.formats.documents import Document, kind_of
from junctura.runtime.shards import WHOLE, Shard, require_each_once, require_no_repeats

Result = tuple[Path, Document]

_RUN_BY_LANE_OR_POOL = ("trim", "clones")


@dataclass(frozen=True)
class Run:
    parts: Sequence[Result]  # in the order of their shards

    @property
    def paths(self) -> list[Path]:
        return [path for path, _ in self.parts]

    @property
    def first(self) -> Document:
        return self.parts[0][1]

    @property
    def kind(self) -> str:
        return kind_of(self.first)

    @property
    def tool(self) -> str:
        return str(self.first["tool"]["name"])

    @property
    def samples(self) -> list[str]:
        return _sample_names(self.first)

    @property
    def counts(self) -> dict[str, float]:
        totals: Counter[str] = Counter()
        for _, document in self.parts:
            totals.update(document["counts"])
        if len(self.parts) > 1:
            del totals["pools"]  # one pool may be counted by several shards
            if self.kind == "insertions":  # every shard goes through all the reads
                totals["reads"] = max(document["counts"].get("reads", 0) for _, document in self.parts)
        return dict(totals)

    @property
    def shard_count(self) -> int:
        return _shard(self.first).count

    @property
    def missing_shards(self) -> int:
        return self.shard_count - len({_shard(document) for _, document in self.parts})

    @property
    def input_names(self) -> list[str]:
        """Without their folders."""
        return list(dict.fromkeys(Path(entry["path"]).name for entry in self.entries("inputs")))

    def entries(self, member: str) -> list[Any]:
        return [entry for _, document in self.parts for entry in document[member]]

    def joined(self, *members: str) -> Document:
        """As one document, with the counts added up and the lists in `members` put end to end."""
        warnings = list(dict.fromkeys(self.entries("warnings")))
        whole = self.first | {"counts": self.counts, "warnings": warnings, "shard": asdict(WHOLE)}
        return whole | {member: self.entries(member) for member in members}


def runs_in(results: Sequence[Result]) -> list[Run]:
    """Refuses whatever would be counted twice. A run may lack shards."""
    groups: dict[str, list[Result]] = {}
    for number, (path, document) in enumerate(results):
        for other_path, other in results[:number]:
            if other == document:
                raise DataError(path, f"this result is given twice, also as {other_path}; give each file once")
        groups.setdefault(_run_key(number, document), []).append((path, document))
    runs = [Run(sorted(parts, key=lambda part: _shard(part[1]).index)) for parts in groups.values()]
    for run in runs:
        if run.shard_count > 1:
            require_no_repeats(_shards(run))
    return runs


def whole_run(results: Sequence[Result]) -> Run:
    """The results must be all the shards of one run."""
    run, *others = runs_in(results)
    if others:
        difference = _difference(others[0].first, run.first)
        raise DataError(others[0].paths[0], f"it is from another run than {run.paths[0]}: {difference}; give only one")
    require_each_once(_shards(run))
    return run


def _difference(one: Document, other: Document) -> str:
    """Why two results are not shards of one run."""
    if kind_of(one) != kind_of(other):
        return f"it holds {kind_of(one)}, not {kind_of(other)}"
    if _shard(one).count != _shard(other).count:
        return f"its number of shards is {_shard(one).count}, not {_shard(other).count}"
    if _sample_names(one) != _sample_names(other):
        return "it has other samples"
    if one.get("graph") != other.get("graph"):
        return "it was made from another graph"
    ours, theirs = one["parameters"], other["parameters"]
    if differing := [name for name in ours | theirs if ours.get(name) != theirs.get(name)]:
        return f"they differ in the parameter {differing[0]}"
    return "each is a whole run on the same samples"


def _run_key(number: int, document: Document) -> str:
    kind, shards = kind_of(document), _shard(document).count
    if shards == 1 and kind not in _RUN_BY_LANE_OR_POOL:
        return str(number)
    tool = document["tool"] if shards == 1 else None  # shards may have waited in a queue through an upgrade
    shared = [kind, shards, tool, document["parameters"], document.get("graph"), _sample_names(document)]
    return json.dumps(shared, sort_keys=True)


def _sample_names(document: Document) -> list[str]:
    if "sample" in document:
        return [document["sample"]]
    return [sample if isinstance(sample, str) else sample["name"] for sample in document.get("samples", [])]


def _shard(document: Document) -> Shard:
    return Shard(**document.get("shard", {}))


def _shards(run: Run) -> list[tuple[Path, Shard]]:
    return [(path, _shard(document)) for path, document in run.parts]
