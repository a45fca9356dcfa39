"""The calls of a deletions file, each once. A variant is met from both of its ends, which may lie in two shards."""

from collections import Counter
from collections.abc import Iterable

from junctura.formats.documents import Document
from junctura.formats.runs import Run
from junctura.variants.deletions import DepthEvidence


def with_calls(document: Document, found: Iterable[DepthEvidence]) -> Document:
    order = {contig["name"]: number for number, contig in enumerate(document["reference"]["contigs"])}

    def identity(one: DepthEvidence) -> tuple[int, int, int, str, str]:
        call = one.call
        return order.get(call.contig, -1), call.start, call.end, call.allele.type, call.allele.sequence or ""

    distinct = {identity(one): one for one in sorted(found, key=lambda one: (identity(one), one.has_junction))}
    types = Counter(one.call.allele.type for one in distinct.values())
    counts = {"deletions": types["DEL"], "duplications": types["DUP:TANDEM"]}
    return document | {"counts": counts, "deletions": [one.to_json() for one in distinct.values()]}


def settled(run: Run) -> Document:
    return with_calls(run.joined(), (DepthEvidence.from_json(entry, run.samples) for entry in run.entries("deletions")))
