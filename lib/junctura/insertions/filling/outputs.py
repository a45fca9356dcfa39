"""From what each site gave to the files of fill."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from junctura.formats.documents import Document, write_document
from junctura.formats.outputs import Outputs
from junctura.formats.reference import Reference
from junctura.formats.runs import Run
from junctura.insertions.filling.rivals import without_rivals
from junctura.variants.insertions import TAGS, AssemblyEvidence
from junctura.variants.vcf import write_method_vcf

Outcome = AssemblyEvidence | str  # a call, or the reason why there is none

_REPEATED = "same_as_another"


class SitePlace(NamedTuple):
    contig: str
    leaves: int
    rejoins: int


def with_outcomes(document: Document, outcomes: Sequence[tuple[SitePlace, Outcome]], reference: Reference) -> Document:
    """Adds the calls, each event once, and their counts.

    A shard also keeps every site's call as `unsettled`, since its rival may be in another shard.
    """

    def order(site: SitePlace) -> tuple[int, int, int]:
        return reference.rank_of(site.contig), site.leaves, site.rejoins

    filled = [(site, got) for site, got in outcomes if not isinstance(got, str)]
    ranked = sorted(filled, key=lambda pair: (order(pair[0])[0], pair[1].call.start, order(pair[0])))
    kept = without_rivals([evidence for _, evidence in ranked], document["coverage"])
    unfilled = [(site, got) for site, got in outcomes if isinstance(got, str)]
    unfilled += [(site, _REPEATED) for index, (site, _) in enumerate(ranked) if index not in kept]
    unfilled.sort(key=lambda pair: (order(pair[0]), pair[1]))
    passing = sum(evidence.call.passes for evidence in kept.values())
    members: Document = {
        "counts": {
            "sites": len(outcomes),
            "reads": document["counts"]["reads"],
            "passing": passing,
            "filtered": len(kept) - passing,
            **Counter(sorted(f"unfilled_{reason}" for _, reason in unfilled)),
        },
        "insertions": [evidence.to_json() for evidence in kept.values()],
        "unfilled": [site._asdict() | {"reason": reason} for site, reason in unfilled],
    }
    if document["shard"]["count"] > 1:
        members["unsettled"] = [site._asdict() | {"call": evidence.to_json()} for site, evidence in filled]
    return {name: value for name, value in document.items() if name != "unsettled"} | members


def settled(run: Run, reference: Reference) -> Document:
    """Makes the calls anew, from what the sites of all shards gave."""

    def site(entry: Document) -> SitePlace:
        return SitePlace(entry["contig"], entry["leaves"], entry["rejoins"])

    outcomes: list[tuple[SitePlace, Outcome]] = [
        *((site(entry), AssemblyEvidence.from_json(entry["call"], run.samples)) for entry in run.entries("unsettled")),
        *((site(entry), entry["reason"]) for entry in run.entries("unfilled") if entry["reason"] != _REPEATED),
    ]
    return with_outcomes(run.joined(), outcomes, reference)


def write_insertions(outputs: Outputs, document: Document, reference: Reference) -> None:
    samples = document["samples"]
    found = [AssemblyEvidence.from_json(entry, samples) for entry in document["insertions"]]
    write_document(outputs.path(".insertions.json"), document)
    _write_fasta(outputs.path(".insertions.fasta"), found)
    path = outputs.path(".insertions.vcf")
    write_method_vcf(path, found, reference.listed, reference, tool="fill", samples=samples, tags=TAGS)


def _write_fasta(path: Path, found: Sequence[AssemblyEvidence]) -> None:
    """Each closed insertion and its alternatives, named by the contig and the VCF's POS."""
    with path.open("w", encoding="utf-8", errors="surrogateescape") as file:
        for evidence in found:
            call = evidence.call
            if call.allele.sequence is None:
                continue
            sequences = [call.allele.sequence, *(other.bases for other in evidence.alternatives)]
            name = f"{call.contig}_{call.start}_{call.allele.length}"
            about = f"coverage={evidence.coverage:.1f} filter={','.join(call.filters) or 'PASS'}"
            for number, bases in enumerate(sequences, 1):
                suffix = f"_{number}" if len(sequences) > 1 else ""
                file.write(f">{name}{suffix} length={len(bases)} {about}\n{bases}\n")
