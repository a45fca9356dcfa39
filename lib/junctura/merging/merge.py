"""merge-calls: from the results of any methods to one variant for each event."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from junctura.errors import DataError
from junctura.formats.documents import Document, kind_of
from junctura.formats.fingerprint import contigs_in, require_same_reference
from junctura.formats.outputs import staged_outputs
from junctura.formats.reference import Reference
from junctura.formats.runs import Result, Run, whole_run
from junctura.merging.events import Event, group_events
from junctura.merging.gathering import undivided
from junctura.variants import Genotype, Variant
from junctura.variants.call_set import CallSet, write_call_set
from junctura.variants.methods import METHODS
from junctura.variants.results import MERGED, variants_in


def merge_calls(results: Sequence[Result], reference: Reference, prefix: Path, suffix: str = ".variants") -> Document:
    """Writes P.variants.json, and P.variants.vcf.gz with its index."""
    calls = merge_results(results, reference)
    inputs = [("reference", reference.path), *((kind_of(document), path) for path, document in results)]
    with staged_outputs(prefix, [path for _, path in inputs]) as outputs:
        return write_call_set(outputs, suffix, calls, reference, tool="merge-calls", parameters={}, inputs=inputs)


def merge_results(results: Sequence[Result], reference: Reference) -> CallSet:
    """Results that hold no calls are only checked."""
    runs = sorted(_runs_with_calls(results, reference), key=lambda run: METHODS[run.kind].rank)
    samples = list(dict.fromkeys(name for run in runs for name in run.samples))
    calls = [call for run in runs for call in _calls_of(run, reference)]
    return CallSet(
        samples,
        merge_variants((call for call in calls if call.is_placed), samples, reference),
        unplaced_inversions=sum(call.passes and not call.is_placed for call in calls),
        warnings=[] if runs else ["none of the files holds calls"],
    )


def merge_variants(calls: Iterable[Variant], samples: Sequence[str], reference: Reference) -> list[Variant]:
    """In the reference's order. Each is its event's best call, with a new name and the evidence of all."""
    events = group_events(calls)
    events.sort(key=lambda event: (reference.index_of[event[0].contig], event[0].start, event[0].end_interval))
    return [
        replace(
            event[0],
            id=f"sv{number}",
            genotypes={sample: _genotype(event, sample) for sample in samples},
            evidence=tuple(evidence for call in event for evidence in call.evidence),
        )
        for number, event in enumerate(events, 1)
    ]


def _genotype(event: Event, sample: str) -> Genotype:
    """The surest among the calls of the event's own type, passing calls first. With none, the sample was not seen."""
    offers = [call for call in event if call.allele.type == event[0].allele.type and sample in call.genotypes]
    if not offers:
        return Genotype.missing(max((genotype.ploidy for genotype in event[0].genotypes.values()), default=2))
    return max(offers, key=lambda call: (call.passes, call.genotypes[sample].quality)).genotypes[sample]


def _runs_with_calls(results: Sequence[Result], reference: Reference) -> list[Run]:
    """One for each method and set of samples."""
    groups: dict[tuple[str, ...], list[Result]] = defaultdict(list)
    for path, document in results:
        kind = kind_of(document)
        if kind == MERGED:
            raise DataError(path, "this is a merged call set already; give the results that it was made from")
        if "reference" in document and kind != "gaps":
            require_same_reference(path, contigs_in(document["reference"]), reference.path, reference.contigs)
        if kind in METHODS:
            if "reference" not in document:
                raise DataError(path, "its inversions have no places; run find-inversions with -r")
            groups[kind, *document["samples"]].append((path, document))
    return list(map(whole_run, groups.values()))


def _calls_of(run: Run, reference: Reference) -> list[Variant]:
    by_shard = [_checked_calls(path, document, reference) for path, document in run.parts]
    return by_shard[0] if len(by_shard) == 1 else variants_in(run.paths[0], undivided(run, reference))


def _checked_calls(path: Path, document: Document, reference: Reference) -> list[Variant]:
    calls = variants_in(path, document)
    for number, call in enumerate(calls, 1):
        contig = reference.index_of.get(call.contig)
        if call.is_placed and (contig is None or not call.start <= call.end <= reference.contigs[contig].length):
            raise DataError(path, "it lies outside the reference", f"call {number}")
    return calls
