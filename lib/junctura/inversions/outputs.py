"""From what each event gave to the files of find-inversions."""

from collections import Counter
from collections.abc import Sequence

from junctura.formats.documents import Document, write_document
from junctura.formats.outputs import Outputs
from junctura.formats.reference import Reference
from junctura.formats.vcf import write_vcf
from junctura.inversions import vcf
from junctura.inversions.events import Candidate, events_of, speaker_of

_WORD_NAMES = "a-u", "v-b", "a-vbar", "ubar-b"


def with_outcomes(document: Document, outcomes: Sequence[Document | str], reference: Reference | None) -> Document:
    """Adds the calls and their counts. An outcome is a call, or the filter that dropped its event."""

    def order(call: Document) -> tuple[bool, int, int, list[str], list[str]]:
        contig = reference.index_of[call["contig"]] if reference and call["contig"] else 0
        return call["contig"] is None, contig, call["start"] or 0, call["words"], call["paths"]

    calls = sorted((outcome for outcome in outcomes if isinstance(outcome, dict)), key=order)
    passing = [call for call in calls if not call["filters"]]
    counts = {
        "passing": len(passing),
        "placed": sum(call["contig"] is not None for call in passing),
        "filtered": len(calls) - len(passing),
        **{name: count for name, count in document["counts"].items() if name.startswith("seeds")},
        **Counter(sorted(f"dropped_{outcome.lower()}" for outcome in outcomes if isinstance(outcome, str))),
    }
    return document | {"counts": counts, "inversions": calls}


def settled(document: Document, reference: Reference | None) -> Document:
    """Makes the calls anew, from the `unsettled` entries of all shards."""
    outcome_of, outcomes = {}, []
    for entry in document["unsettled"]:
        if "candidate" in entry:
            fields: Document = {name: tuple(v) if isinstance(v, list) else v for name, v in entry["candidate"].items()}
            outcome_of[Candidate(**fields)] = entry["outcome"]
        else:
            outcomes.append(entry["outcome"])
    outcomes[:0] = [outcome_of[speaker_of(event)] for event in events_of(list(outcome_of))]
    return with_outcomes({name: value for name, value in document.items() if name != "unsettled"}, outcomes, reference)


def write_inversions(outputs: Outputs, document: Document, reference: Reference | None) -> None:
    write_document(outputs.path(".inversions.json"), document)
    passing = [call for call in document["inversions"] if not call["filters"]]
    outputs.path(".inversions.fasta").write_text("".join(map(_fasta_records, range(len(passing)), passing)))
    if reference:
        write_vcf(
            outputs.path(".inversions.vcf"),
            vcf.records(document, reference),
            tool="find-inversions",
            contigs=reference.contigs,
            samples=document["samples"],
            tags=vcf.TAGS,
        )


def _fasta_records(number: int, call: Document) -> str:
    """TakeABreak's layout."""
    return "".join(
        f">INV_{name}_{number}|rep_{call['homology']}\n{word}\n"
        for name, word in zip(_WORD_NAMES, call["words"], strict=True)
    )
