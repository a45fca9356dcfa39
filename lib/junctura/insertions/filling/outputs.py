"""From what each site gave to the files of fill."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from junctura.formats.documents import Document, write_document
from junctura.formats.outputs import Outputs
from junctura.formats.reference import Reference
from junctura.formats.vcf import write_vcf
from junctura.insertions import vcf
from junctura.insertions.filling.rivals import superseded

_REPEATED = "same_as_another"


def settled(document: Document, reference: Reference) -> Document:
    """Makes `insertions`, each event once, of the `unsettled` calls.

    A shard keeps those as well, since a call's rival may be in another shard.
    """

    def place(entry: Document) -> tuple[int, int, int]:
        return reference.index_of[entry["contig"]], entry["leaves"], entry["rejoins"]

    made = sorted(document["unsettled"], key=lambda entry: (place(entry)[0], entry["call"]["start"], place(entry)))
    calls = [entry["call"] | {"filters": list(entry["call"]["filters"])} for entry in made]
    repeats = superseded(calls, document["coverage"])
    calls = [call for index, call in enumerate(calls) if index not in repeats]
    unfilled = [entry for entry in document["unfilled"] if entry["reason"] != _REPEATED]
    unfilled += [{n: made[i][n] for n in ("contig", "leaves", "rejoins")} | {"reason": _REPEATED} for i in repeats]
    unfilled.sort(key=lambda entry: (place(entry), entry["reason"]))
    counts = {
        "sites": len(calls) + len(unfilled),
        "reads": document["counts"]["reads"],
        "passing": sum(not call["filters"] for call in calls),
        "filtered": sum(bool(call["filters"]) for call in calls),
        **Counter(sorted(f"unfilled_{entry['reason']}" for entry in unfilled)),
    }
    result = document | {"counts": counts, "insertions": calls, "unfilled": unfilled}
    if document["shard"]["count"] == 1:
        del result["unsettled"]
    return result


def write_insertions(outputs: Outputs, document: Document, reference: Reference) -> None:
    write_document(outputs.path(".insertions.json"), document)
    _write_fasta(outputs.path(".insertions.fasta"), document["insertions"])
    write_vcf(
        outputs.path(".insertions.vcf"),
        vcf.records(document, reference),
        tool="fill",
        contigs=reference.contigs,
        samples=document["samples"],
        tags=vcf.TAGS,
    )


def _write_fasta(path: Path, calls: Sequence[Document]) -> None:
    """Each closed insertion and its alternatives, named by the contig and the VCF's POS."""
    with path.open("w", encoding="utf-8", errors="surrogateescape") as file:
        for call in (call for call in calls if "sequence" in call):
            sequences = [call["sequence"], *(rival["bases"] for rival in call["alternatives"])]
            name = f"{call['contig']}_{call['start']}_{call['length']}"
            about = f"coverage={call['coverage']:.1f} filter={','.join(call['filters']) or 'PASS'}"
            for number, bases in enumerate(sequences, 1):
                suffix = f"_{number}" if len(sequences) > 1 else ""
                file.write(f">{name}{suffix} length={len(bases)} {about}\n{bases}\n")
