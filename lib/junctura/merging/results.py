"""Checks that some results belong together: one reference, and every shard of a run once."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from junctura.errors import DataError
from junctura.formats.documents import Document, kind_of
from junctura.formats.fingerprint import contigs_in, require_same_reference
from junctura.formats.reference import Reference
from junctura.merging.methods import METHODS
from junctura.runtime.shards import Shard, require_each_once

Result = tuple[Path, Document]


def runs_with_calls(results: Sequence[Result], reference: Reference) -> list[list[Result]]:
    """The shards of each. Results that hold no calls are only checked."""
    runs: dict[tuple[str, ...], list[Result]] = defaultdict(list)
    for path, document in results:
        kind = kind_of(document)
        if kind == "variants":
            raise DataError(path, "this is a merged call set already; give the results that it was made from")
        if "reference" in document and kind != "gaps":
            require_same_reference(path, contigs_in(document["reference"]), reference.path, reference.contigs)
        if kind in METHODS:
            if "reference" not in document:
                raise DataError(path, "its inversions have no places; run find-inversions with -r")
            _check_calls(path, document, reference)
            runs[kind, *document["samples"]].append((path, document))
    return list(map(shards_in_order, runs.values()))


def _check_calls(path: Path, document: Document, reference: Reference) -> None:
    for number, call in enumerate(document[METHODS[kind_of(document)].member], 1):
        if len(call["genotypes"]) != len(document["samples"]):
            raise DataError(path, "it does not have one genotype for each sample", f"call {number}")
        contig = reference.index_of.get(call["contig"])
        fits = contig is not None and (call["start"] or 0) <= (call["end"] or 0) <= reference.contigs[contig].length
        if call["contig"] is not None and not fits:
            raise DataError(path, "it lies outside the reference", f"call {number}")


def shards_in_order(results: Sequence[Result]) -> list[Result]:
    """They must be all the parts of one run."""
    first_path, first = results[0]
    for path, document in results:
        if any(document.get(name) != first.get(name) for name in ("schema", "samples", "parameters", "graph")):
            raise DataError(path, f"it is from another run than {first_path}; give only one run on the same samples")
    require_each_once([(path, _shard(document)) for path, document in results])
    return sorted(results, key=lambda result: _shard(result[1]).index)


def _shard(document: Document) -> Shard:
    return Shard(**document.get("shard", {}))
