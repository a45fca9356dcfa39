"""Checks that some results belong together: one reference, and every shard of a run once."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from junctura.errors import DataError
from junctura.formats.documents import Document, kind_of
from junctura.formats.fingerprint import contigs_in, require_same_reference
from junctura.formats.reference import Reference
from junctura.merging.methods import METHODS

Result = tuple[Path, Document]


def check_results(results: Sequence[Result], reference: Reference) -> None:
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
    for shards in runs.values():
        _check_shards(shards)


def _check_calls(path: Path, document: Document, reference: Reference) -> None:
    for number, call in enumerate(document[METHODS[kind_of(document)].member], 1):
        if len(call["genotypes"]) != len(document["samples"]):
            raise DataError(path, "it does not have one genotype for each sample", f"call {number}")
        contig = reference.index_of.get(call["contig"])
        fits = contig is not None and (call["start"] or 0) <= (call["end"] or 0) <= reference.contigs[contig].length
        if call["contig"] is not None and not fits:
            raise DataError(path, "it lies outside the reference", f"call {number}")


def _check_shards(results: list[Result]) -> None:
    """These are one method's results for the same samples, so they must be the parts of one run."""
    first_path, first = results[0]
    count = first.get("shard", {"count": 1})["count"]
    seen: dict[int, Path] = {}
    for path, document in results:
        shard = document.get("shard", {"index": 1, "count": 1})
        if shard["count"] != count or any(document.get(name) != first.get(name) for name in ("parameters", "graph")):
            raise DataError(path, f"it is from another run on the same samples than {first_path}; give only one run")
        if shard["index"] in seen:
            what = f"shard {shard['index']}/{count}" if count > 1 else "this result"
            raise DataError(path, f"{what} is given twice; the other is {seen[shard['index']]}")
        seen[shard["index"]] = path
    if missing := [index for index in range(1, min(count, len(seen) + 1) + 1) if index not in seen]:
        raise DataError(first_path, f"shard {missing[0]}/{count} of its run is missing")
