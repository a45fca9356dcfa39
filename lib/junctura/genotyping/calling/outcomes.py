"""From verdicts to variants."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from junctura.composition import Composition
from junctura.formats.reference import Reference
from junctura.formats.reference.excerpt import Excerpt
from junctura.genotypes import CALLS
from junctura.genotyping import thresholds
from junctura.genotyping.calling.candidates import respelled
from junctura.genotyping.calling.translating import allele_of
from junctura.genotyping.changes import Change
from junctura.genotyping.verdicts import Reading, Verdict
from junctura.inverted_repeats import repeat_reach
from junctura.variants import Allele, Genotype, Variant
from junctura.variants.deletions import DepthEvidence
from junctura.variants.large import CloneEvidence
from junctura.variants.ploidy import SamplePloidy
from junctura.variants.spelled import REFUTED, UNSEEN_COPY, as_misfit

# The finders' filters that say what a variant is, and not whether it is there. The reads settle all others.
LASTING_FILTERS = ("Complex", "Hairpin", "Palindrome", "Short", "Translocation")
_SHORTEST_NAMED_REPEAT = 8  # bases; the ends of one inversion in a thousand pair so far by chance
_DIGITS = 4  # of a share


def judged_variants(
    verdicts: Sequence[Verdict],
    candidates: Mapping[Change, Variant],
    reference: Reference,
    samples: Sequence[str],
    composition: Composition,
) -> Iterator[Variant]:
    """A refuted candidate gives way to the reads' own spelling of it."""
    replaced = {one.origin for one in verdicts if one.origin != one.change and REFUTED not in one.filters}
    for verdict in verdicts:
        if REFUTED in verdict.filters and verdict.change in replaced:
            continue
        origin = candidates[verdict.origin] if verdict.origin else None
        variant = origin if origin and verdict.origin == verdict.change else None
        variant = variant or respelled(verdict.change, origin.evidence if origin else (), reference)
        allele = _allele(verdict, variant.allele, reference)
        judged = replace(
            variant,
            allele=allele,
            is_exact=variant.is_exact and not allele.lengths,
            quality=verdict.quality,
            filters=(*verdict.filters, *_lasting_filters(variant)),
            genotypes={
                sample: _genotype(one, composition) for sample, one in zip(samples, verdict.readings, strict=True)
            },
        )
        yield as_misfit(judged) if judged.passes and _is_too_deep_inside(judged) else judged


def _is_too_deep_inside(deletion: Variant) -> bool:
    """The fragments tell only of a long deletion's ends, and its finder has measured the depth all along it."""
    depths = {
        sample: depth
        for evidence in deletion.evidence[:1]
        if isinstance(evidence, DepthEvidence) and deletion.allele.type == "DEL"
        for sample, depth in zip(evidence.samples, evidence.depths, strict=True)
    }

    def is_too_deep(sample: str) -> bool:
        genotype, depth = deletion.genotypes[sample], depths.get(sample)
        interval = genotype.fraction_interval
        kept = 1 - interval[0] if interval else genotype.call.count("0") / genotype.ploidy
        return depth is not None and depth.inside > (kept + thresholds.DEPTH_EXCESS) * depth.flanks > 0

    return deletion.end - deletion.start >= thresholds.LONG_DELETION and all(map(is_too_deep, deletion.carriers))


def doubted_in_repeats(variant: Variant, excerpt: Excerpt) -> Variant:
    """A k-mer that an excerpt holds once may have copies elsewhere, and then ties no fragment to its locus."""
    contig = excerpt.index_of[variant.contig]
    is_repeated = any(excerpt.may_lack_copies_of(contig, at) for at in (variant.start, variant.end))
    return replace(variant, filters=(UNSEEN_COPY,)) if variant.passes and is_repeated else variant


def with_samples(variant: Variant, samples: Mapping[str, SamplePloidy]) -> Variant:
    """A sample that it has no genotype for takes that of its clones, if any."""
    offers = [variant, *(one.call for one in variant.evidence if isinstance(one, CloneEvidence))]

    def genotype(sample: str) -> Genotype:
        found = next((one.genotypes[sample] for one in offers if sample in one.genotypes), None)
        return found or Genotype.missing(samples[sample].at(variant.contig, variant.start))

    return replace(variant, genotypes={sample: genotype(sample) for sample in samples})


def _lasting_filters(variant: Variant) -> list[str]:
    """Of the first finder that called it."""
    call = next((one.call for one in variant.evidence if one.samples), None)
    is_same_type = call and call.allele.type == variant.allele.type
    return [name for name in call.filters if name in LASTING_FILTERS] if call and is_same_type else []


def _allele(verdict: Verdict, given: Allele, reference: Reference) -> Allele:
    """Its bases stay as they were written. If only its ends are known, its length is the middle of the range."""
    allele, change = given, verdict.change
    if change.action == "invert":
        length = sum(repeat_reach(reference, change.contig, change.start, change.end))
        allele = replace(allele, inverted_repeat=length if length >= _SHORTEST_NAMED_REPEAT else None)
    if change.action == "replace":
        allele = replace(allele_of(change), sequence=given.sequence, lengths=given.lengths)
    allele = replace(allele, repeat=verdict.repeat, may_be_longer=verdict.may_be_longer)
    if not verdict.lengths:
        return allele
    least, greatest = sorted(max(-growth if allele.type == "DEL" else growth, 0) for growth in verdict.lengths)
    length = (least + greatest) // 2 if allele.length is None else allele.length
    return replace(allele, length=length, lengths=(min(least, length), max(greatest, length)))


def _genotype(reading: Reading, composition: Composition) -> Genotype:
    ploidy, share = composition.written_ploidy if composition.population else reading.ploidy, reading.share
    return Genotype(
        Genotype.missing(ploidy).call if reading.copies is None else CALLS[ploidy][reading.copies],
        reading.copies_quality,
        reading.support,
        reading.depth,
        reading.likelihoods,
        round(share.best, _DIGITS) if share else None,
        (round(share.low, _DIGITS), round(share.high, _DIGITS)) if share and composition.population else None,
    )
