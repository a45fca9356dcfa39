"""genotype-calls: from calls, known alleles and reads to P.genotyped.json and P.genotyped.vcf.gz."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

import xxhash

from junctura.errors import DataError
from junctura.formats.documents import Document, kind_of, parse_document
from junctura.formats.outputs import staged_outputs
from junctura.formats.reads.sources import SampleReads
from junctura.formats.reference import Reference
from junctura.formats.reference.excerpt import Excerpt
from junctura.formats.reference.genome import Piece
from junctura.formats.runs import Result, runs_in, whole_run
from junctura.formats.scope import Scope
from junctura.formats.sniffing import Format, describe, sniff
from junctura.formats.streams import InputStream
from junctura.formats.vcf_sites import is_vcf
from junctura.genotyping.calling.candidates import Candidates
from junctura.genotyping.calling.known import Catalogue, parse_catalogue
from junctura.genotyping.calling.outcomes import doubted_in_repeats, judged_variants, with_samples
from junctura.genotyping.library import Library
from junctura.genotyping.run import Judgement, judge_changes
from junctura.genotyping.settings import GenotypeSettings
from junctura.genotyping.switches.proposing import propose_switches
from junctura.merging.genotyped import call_set_of, finished
from junctura.merging.merge import merge_runs, results_with_calls
from junctura.merging.settling import clone_evidence, in_order
from junctura.runtime.resources import Resources
from junctura.runtime.shards import WHOLE, Shard
from junctura.variants import Variant
from junctura.variants.call_set import CallSet, named, write_call_set
from junctura.variants.model import JsonObject
from junctura.variants.ploidy import Ploidies
from junctura.variants.results import MERGED, is_genotyped, variants_in


@dataclass(frozen=True)
class Given:
    results: list[Result] = field(default_factory=list)
    catalogues: list[Catalogue] = field(default_factory=list)
    scope: Scope | None = None  # the regions that are asked about

    @property
    def is_a_list_of_sites(self) -> bool:
        """Whoever gives one wants an answer for each of its alleles, and 0/0 is an answer."""
        return bool(self.catalogues) or any(kind_of(document) == MERGED for _, document in self.results)

    def is_wanted(self, variant: Variant, reference: Reference) -> bool:
        """Also if it only competes with those in the regions."""
        if self.scope is None:
            return True
        contig = reference.index_of.get(variant.contig)
        return variant.is_placed and contig is not None and self.scope.is_near(contig, variant.start, variant.end)

    def extents(self, reference: Reference) -> Iterator[Piece]:
        """Of the alleles that are wanted."""
        yield from (Piece(one.contig, one.start, one.end) for catalogue in self.catalogues for one in catalogue.ids)
        for result in results_with_calls(self.results, reference):
            wanted = (one for one in variants_in(*result) if self.is_wanted(one, reference))
            yield from (Piece(reference.index_of[one.contig], one.start, one.end) for one in wanted)


def read_given(paths: Sequence[Path], reference: Reference, scope: Scope | None = None) -> Given:
    given = Given(scope=scope)
    for path in paths:
        with InputStream(path) as stream:
            if is_vcf(stream):
                given.catalogues.append(parse_catalogue(stream, reference, scope))
            elif sniff(stream) is Format.JSON:
                given.results.append((path, parse_document(stream)))
            else:
                raise DataError(path, f"calls must be a JSON file of Junctura or a VCF, but this is {describe(stream)}")
    return given


def genotype_calls(
    given: Given,
    reference: Reference,
    samples: Sequence[SampleReads],
    prefix: Path,
    settings: GenotypeSettings,
    resources: Resources,
    shard: Shard = WHOLE,
) -> Document:
    """The JSON file has every allele that was judged, so that a cohort's columns can be joined."""
    inputs = [
        ("reference", reference.path),
        *((kind_of(document), path) for path, document in given.results),
        *(("known", catalogue.path) for catalogue in given.catalogues),
        *([("regions", given.scope.path)] if given.scope else []),
        *(("reads", file.path) for reads in samples for file in reads.files),
    ]
    with staged_outputs(prefix, [path for _, path in inputs]) as outputs:
        found, candidates = _candidates(given, reference)
        if settings.inverted_repeats:
            candidates.add_discovered(propose_switches(reference, samples, settings.max_fragment, resources))
        changes = sorted(candidates.by_change)
        judgement = judge_changes(changes, reference, samples, settings, resources, shard, given.scope)
        names = [reads.name for reads in samples]
        calls = _judged(found, candidates, judgement, reference, names, settings, shard)
        # What all shards share is counted by the first.
        counts = Counter({**found.left_out, "candidates": len(changes), "reads": judgement.reads})
        calls = replace(
            calls,
            left_out={name: count * (shard.index == 1) for name, count in counts.items()} | {"loci": judgement.loci},
            warnings=[
                *found.warnings,
                *calls.warnings,
                *(one for reads in samples for one in reads.warnings),
                *judgement.warnings,
            ],
        )
        calls = calls.touching(given.scope, reference)
        if isinstance(reference, Excerpt):
            calls = replace(calls, variants=[doubted_in_repeats(one, reference) for one in calls.variants])
        if shard.count == 1:
            calls = finished(calls, reference, settings.min_length)
        parameters = asdict(settings) | {
            "keep_rejected": settings.keep_rejected or given.is_a_list_of_sites,
            "candidates": xxhash.xxh3_64_hexdigest(repr(changes).encode()),  # so that no other run's shard is taken
        }
        parameters |= {"regions": given.scope.digest} if given.scope else {}
        parameters |= {"fetched_bases": reference.size} if isinstance(reference, Excerpt) else {}
        return write_call_set(
            outputs, ".genotyped", calls, reference, tool="genotype-calls", parameters=parameters, inputs=inputs
        )


def _candidates(given: Given, reference: Reference) -> tuple[CallSet, Candidates]:
    """First the calls as their finders judged them."""
    runs = [whole_run(run.parts) for run in runs_in(list(results_with_calls(given.results, reference)))]
    merged = merge_runs([run for run in runs if not is_genotyped(run.first)], reference)
    earlier = [call_set_of(run, reference) for run in runs if is_genotyped(run.first)]
    merged, *earlier = (
        replace(calls, variants=[one for one in calls.variants if given.is_wanted(one, reference)])
        for calls in (merged, *earlier)
    )
    candidates = Candidates(reference)
    candidates.add_events(merged.variants, with_rivals=True)
    candidates.add_events((variant for calls in earlier for variant in calls.variants), with_rivals=False)
    candidates.add_known(given.catalogues)
    counts = Counter(unplaced_inversions=sum(one.left_out.get("unplaced_inversions", 0) for one in (merged, *earlier)))
    for catalogue in given.catalogues:
        counts.update(catalogue.counts)
    warnings = [warning for catalogue in given.catalogues for warning in catalogue.warnings]
    if set_aside := sum(one.left_out.get("set_aside", 0) for one in (merged, *earlier)):
        counts["set_aside"] = set_aside
    return CallSet(
        list(dict.fromkeys(name for calls in (merged, *earlier) for name in calls.samples)),
        [variant for calls in (merged, *earlier) for variant in calls.variants],
        counts,
        warnings if runs or given.catalogues else merged.warnings,
    ), candidates


def _judged(
    found: CallSet,
    candidates: Candidates,
    judgement: Judgement,
    reference: Reference,
    names: Sequence[str],
    settings: GenotypeSettings,
    shard: Shard,
) -> CallSet:
    """The first shard also has the calls that stand as their finders made them."""
    standing: list[Variant]
    if judgement.can_judge:
        others = [name for call in found.variants for clones in clone_evidence(call) for name in clones.samples]
        standing, libraries = candidates.unjudged, list(map(_library_to_json, names, judgement.libraries))
    else:
        known = [one for one in candidates.by_change.values() if one.methods == ["known"]]
        standing = [*found.variants, *(replace(one, filters=("NoReads",)) for one in known)]
        others, libraries = list(found.samples), []
    samples = list(dict.fromkeys([*names, *others]))
    variants = [
        *judged_variants(judgement.verdicts, candidates.by_change, reference, names, settings),
        *(standing if shard.index == 1 else ()),
    ]
    ploidies = Ploidies(settings, samples, reference.contigs)
    complete = in_order((with_samples(variant, ploidies.by_sample) for variant in variants), reference)
    return CallSet(samples, named(complete), {}, ploidies.warnings, libraries, shard, ploidies.varying)


def _library_to_json(sample: str, library: Library) -> JsonObject:
    lengths = library.fragment_lengths
    return {
        "sample": sample,
        "read_length": int(library.read_length),
        "fragment_length": int(lengths[len(lengths) // 2]) if len(lengths) else None,
        "paired_share": round(float(library.paired_share), 3),
    }
