"""From what each event gave to the files of find-inversions."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import asdict

from junctura.formats.documents import Document, write_document
from junctura.formats.outputs import Outputs
from junctura.formats.reference import Reference
from junctura.formats.runs import Run
from junctura.inversions.events import Candidate, events_of, representative_of
from junctura.variants.inversions import TAGS, GraphEvidence
from junctura.variants.vcf import write_method_vcf

Outcome = GraphEvidence | str  # a call, or the filter that dropped its event

_WORD_NAMES = "a-u", "v-b", "a-vbar", "ubar-b"


def with_outcomes(document: Document, outcomes: Sequence[Outcome], reference: Reference | None) -> Document:
    """Adds the calls and their counts."""

    def order(evidence: GraphEvidence) -> tuple[bool, int, int, tuple[str, ...], tuple[str, ...]]:
        call = evidence.call
        contig = reference.rank_of(call.contig) if reference and call.is_placed else 0
        return not call.is_placed, contig, call.start, evidence.words, evidence.paths

    found = sorted((outcome for outcome in outcomes if not isinstance(outcome, str)), key=order)
    passing = [evidence.call for evidence in found if evidence.call.passes]
    counts = {
        "passing": len(passing),
        "placed": sum(call.is_placed for call in passing),
        "filtered": len(found) - len(passing),
        **{name: count for name, count in document["counts"].items() if name.startswith("seeds")},
        **Counter(sorted(f"dropped_{outcome.lower()}" for outcome in outcomes if isinstance(outcome, str))),
    }
    return document | {"counts": counts, "inversions": [evidence.to_json() for evidence in found]}


def with_unsettled(
    document: Document, candidates: Iterable[tuple[Candidate, Outcome]], anchored: Iterable[Outcome]
) -> Document:
    """Adds what `settled` needs of a shard. The `anchored` were found from the reference, and have no rivals."""

    def stored(outcome: Outcome) -> Document | str:
        return outcome if isinstance(outcome, str) else outcome.to_json()

    entries = [{"candidate": asdict(candidate), "outcome": stored(outcome)} for candidate, outcome in candidates]
    return document | {"unsettled": [*entries, *({"outcome": stored(outcome)} for outcome in anchored)]}


def settled(run: Run, reference: Reference | None) -> Document:
    """Makes the calls anew, from the `unsettled` entries of all shards."""
    outcome_of, outcomes = {}, []
    for entry in run.entries("unsettled"):
        stored = entry["outcome"]
        outcome: Outcome = stored if isinstance(stored, str) else GraphEvidence.from_json(stored, run.samples)
        if "candidate" in entry:
            fields: Document = {name: tuple(v) if isinstance(v, list) else v for name, v in entry["candidate"].items()}
            outcome_of[Candidate(**fields)] = outcome
        else:
            outcomes.append(outcome)
    outcomes[:0] = [outcome_of[representative_of(event)] for event in events_of(list(outcome_of))]
    whole = {name: value for name, value in run.joined().items() if name != "unsettled"}
    return with_outcomes(whole, outcomes, reference)


def write_inversions(outputs: Outputs, document: Document, reference: Reference | None) -> None:
    samples = document["samples"]
    found = [GraphEvidence.from_json(entry, samples) for entry in document["inversions"]]
    write_document(outputs.path(".inversions.json"), document)
    passing = [evidence for evidence in found if evidence.call.passes]
    outputs.path(".inversions.fasta").write_text("".join(map(_fasta_records, range(len(passing)), passing)))
    if reference:
        path = outputs.path(".inversions.vcf")
        write_method_vcf(path, found, reference.listed, reference, tool="find-inversions", samples=samples, tags=TAGS)


def _fasta_records(number: int, evidence: GraphEvidence) -> str:
    """TakeABreak's layout."""
    return "".join(
        f">INV_{name}_{number}|rep_{evidence.homology}\n{word}\n"
        for name, word in zip(_WORD_NAMES, evidence.words, strict=True)
    )
