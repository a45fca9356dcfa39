"""merge-calls: from the results of any methods to one variant for each event, or from genotyped samples to a cohort."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from junctura.errors import DataError
from junctura.formats.documents import Document, kind_of
from junctura.formats.fingerprint import contigs_in, require_same_reference
from junctura.formats.outputs import staged_outputs
from junctura.formats.reference import Reference
from junctura.formats.runs import Result, Run, runs_in, whole_run
from junctura.formats.scope import Scope
from junctura.merging.events import Event, group_events
from junctura.merging.gathering import undivided
from junctura.merging.genotyped import call_set_of, checked_variants
from junctura.merging.joining import Join
from junctura.variants import Genotype, Variant
from junctura.variants.call_set import CallSet, named, write_call_set
from junctura.variants.circles import closed, opened
from junctura.variants.methods import FINDERS
from junctura.variants.ploidy import Ploidies, SamplePloidy
from junctura.variants.results import MERGED, is_genotyped, variants_in


def merge_calls(
    results: Iterable[Result],
    reference: Reference,
    prefix: Path,
    *,
    scope: Scope | None = None,
    min_length: int = 0,
    keep_rejected: bool = False,
    sites_only: bool = False,
) -> Document:
    """Writes P.variants.json, and P.variants.vcf.gz with its index. Genotyped results are held one at a time."""
    inputs = [("reference", reference.path), *([("regions", scope.path)] if scope else [])]

    def noted() -> Iterator[Result]:
        for path, document in results:
            inputs.append((kind_of(document), path))
            yield path, document

    calls = merged_or_joined(noted(), reference).touching(scope, reference)
    calls = calls.without(refuted=not keep_rejected, shorter_than=min_length)
    calls = calls.without_samples() if sites_only else calls
    parameters = {"min_length": min_length, "keep_rejected": keep_rejected, "sites_only": sites_only}
    with staged_outputs(prefix, [path for _, path in inputs]) as outputs:
        return write_call_set(
            outputs, ".variants", calls, reference, tool="merge-calls", parameters=parameters, inputs=inputs
        )


def call_set_in(result: Result, reference: Reference) -> CallSet:
    """A call set as it is, with its names. A method's own calls are made into one."""
    path, document = result
    if kind_of(document) != MERGED:
        variants_in(path, document)  # refuses a file of no calls
        return merged_or_joined([result], reference)
    _require_reference(path, document, reference)
    return call_set_of(whole_run([result]), reference)


def merged_or_joined(results: Iterable[Result], reference: Reference) -> CallSet:
    """If any calls are not genotyped, all are only candidates."""
    others, join, has_genotyped = [], Join(reference), False

    def genotyped() -> Iterator[Result]:
        for path, document in results:
            if is_genotyped(document):
                yield path, document
            else:
                others.append((path, document))

    for run in _runs_as_they_come(genotyped()):
        _require_reference(*run.parts[0], reference)
        join.add(run.paths[0], call_set_of(run, reference))
        has_genotyped = True
    joined = join.joined()
    runs = _one_run_each(results_with_calls(others, reference))
    return joined if has_genotyped and not runs else merge_runs(runs, reference, joined.without(refuted=True))


def merge_runs(runs: Sequence[Run], reference: Reference, *earlier: CallSet) -> CallSet:
    """Each run has all its shards."""
    found = sorted((run for run in runs if run.kind in FINDERS), key=lambda run: FINDERS[run.kind].rank)
    sets = [
        *(_found_by(run, reference) for run in found),
        *(call_set_of(run, reference) for run in runs if run.kind == MERGED),
        *earlier,
    ]
    samples = list(dict.fromkeys(name for one in sets for name in one.samples))
    calls = [call for one in sets for call in one.variants]
    left_out = Counter(unplaced_inversions=sum(call.passes and not call.is_placed for call in calls))
    for one in sets:
        left_out.update(one.left_out)
    ploidies = {sample: ploidy for one in sets for sample, ploidy in one.ploidies.items()}
    variants = merge_variants((call for call in calls if call.is_placed), samples, reference, ploidies)
    return CallSet(samples, variants, left_out, [] if runs else ["none of the files holds calls"], ploidies=ploidies)


def merge_variants(
    calls: Iterable[Variant],
    samples: Sequence[str],
    reference: Reference,
    ploidies: Mapping[str, SamplePloidy] | None = None,
) -> list[Variant]:
    """In the reference's order. Each is its event's best call, with a new name and the evidence of all."""
    events = [closed(event, reference) for event in group_events(opened(list(calls), reference))]
    events.sort(key=lambda event: (reference.index_of[event[0].contig], event[0].start, event[0].end_interval))
    return named(
        replace(
            event[0],
            genotypes={sample: _genotype(event, sample, (ploidies or {}).get(sample)) for sample in samples},
            evidence=tuple(evidence for call in event for evidence in call.evidence),
        )
        for event in events
    )


def results_with_calls(results: Iterable[Result], reference: Reference) -> Iterator[Result]:
    """The others are only checked."""
    for path, document in results:
        kind = kind_of(document)
        if "reference" in document and kind != "gaps":
            _require_reference(path, document, reference)
        if kind in FINDERS and "reference" not in document:
            raise DataError(path, "its inversions have no places; run find-inversions with -r")
        if kind in FINDERS or kind == MERGED:
            yield path, document


def _require_reference(path: Path, document: Document, reference: Reference) -> None:
    require_same_reference(path, contigs_in(document["reference"]), reference.path, reference.listed)


def _genotype(event: Event, sample: str, ploidy: SamplePloidy | None) -> Genotype:
    """The surest among the calls of the event's own type, passing calls first. With none, the sample was not seen."""
    offers = [call for call in event if call.allele.type == event[0].allele.type and sample in call.genotypes]
    if not offers and ploidy:
        return Genotype.missing(ploidy.at(event[0].contig, event[0].start))
    if not offers:
        return Genotype.missing(max((genotype.ploidy for genotype in event[0].genotypes.values()), default=2))
    return max(offers, key=lambda call: (call.passes, call.genotypes[sample].quality)).genotypes[sample]


def _one_run_each(results: Iterable[Result]) -> list[Run]:
    """For each method and set of samples."""
    groups: dict[tuple[str, ...], list[Result]] = defaultdict(list)
    for path, document in results:
        groups[kind_of(document), *document["samples"]].append((path, document))
    return list(map(whole_run, groups.values()))


def _runs_as_they_come(results: Iterable[Result]) -> Iterator[Run]:
    """A shard is held only until its run is whole."""
    waiting: list[Result] = []
    for result in results:
        runs = runs_in([*waiting, result])
        yield from (run for run in runs if not run.missing_shards)
        waiting = [part for run in runs if run.missing_shards for part in run.parts]
    for run in runs_in(waiting):
        yield whole_run(run.parts)


def _found_by(run: Run, reference: Reference) -> CallSet:
    ploidies = Ploidies.of_run(run.first["parameters"], run.samples, reference.listed)
    return CallSet(run.samples, _calls_of(run, reference), ploidies=ploidies.varying).within(reference)


def _calls_of(run: Run, reference: Reference) -> list[Variant]:
    by_shard = [checked_variants(path, document, reference) for path, document in run.parts]
    return by_shard[0] if len(by_shard) == 1 else variants_in(run.paths[0], undivided(run, reference))
