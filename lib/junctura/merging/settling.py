"""What is decided only when the reads have judged all loci, whether in one run or in shards."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from junctura.formats.reference import Reference
from junctura.merging.events import group_events
from junctura.merging.mixed import without_false_mixtures
from junctura.merging.overlaps import without_borrowed_junctions, without_double_losses
from junctura.merging.recognising import with_known_alleles
from junctura.variants import Evidence, Genotype, Variant
from junctura.variants.circles import closed, opened
from junctura.variants.large import CloneEvidence


def settled(variants: Iterable[Variant], reference: Reference) -> list[Variant]:
    by_clones = in_order(_with_the_word_of_clones(in_order(opened(list(variants), reference), reference)), reference)
    distinct = without_double_losses(_without_junctions(_without_copies_from_clones(by_clones)))
    marked = with_known_alleles(without_false_mixtures(without_borrowed_junctions(distinct)), reference)
    return in_order(closed(marked, reference), reference)


def in_order(variants: Iterable[Variant], reference: Reference) -> list[Variant]:
    return sorted(variants, key=lambda variant: (reference.index_of[variant.contig], allele_key(variant)))


def allele_key(variant: Variant) -> tuple[object, ...]:
    """Equal for the same allele at the same place."""
    allele = variant.allele
    bases = allele.ends or (allele.sequence or "",)
    return variant.contig, variant.start, variant.end, allele.type, bases, str(allele.target)


def clone_evidence(variant: Variant) -> list[CloneEvidence]:
    """Passing calls come first."""
    found = [one for one in variant.evidence if isinstance(one, CloneEvidence)]
    return sorted(found, key=lambda one: not one.call.passes)


def condensed(evidence: Iterable[Evidence]) -> tuple[Evidence, ...]:
    """The first of each method, or a cohort's files would grow with its square. Clones are never judged again."""
    kept: dict[object, Evidence] = {}
    for one in evidence:
        kept.setdefault((one.call, *one.samples) if isinstance(one, CloneEvidence) else one.method, one)
    return tuple(kept.values())


def _with_the_word_of_clones(variants: Sequence[Variant]) -> Iterator[Variant]:
    """Clones reach across repeats in which reads are lost. So an event that they pass stands, whatever reads say."""
    events: dict[Variant, list[Variant]] = defaultdict(list)
    for variant in variants:
        clones = clone_evidence(variant)
        if clones and clones[0].call.passes:
            events[clones[0].call].append(variant)
        else:
            yield variant
    for alleles in events.values():
        best = max(alleles, key=lambda allele: (allele.passes, allele.quality))
        yield from alleles if best.passes else [_as_clones_called(best)]


def _as_clones_called(variant: Variant) -> Variant:
    clones = clone_evidence(variant)
    by_clones: dict[str, Genotype] = {}
    for one in reversed(clones):
        by_clones |= one.call.genotypes
    return replace(
        clones[0].call,
        genotypes={sample: by_clones.get(sample, genotype) for sample, genotype in variant.genotypes.items()},
        evidence=condensed((clones[0], *variant.evidence)),
    )


def _without_copies_from_clones(variants: Sequence[Variant]) -> list[Variant]:
    """A known or a discovered allele may be an event that clones alone had found. They become its evidence."""
    folded: dict[int, list[Variant]] = {}
    passing = [one for one in variants if one.passes and one.allele.type != "INS"]
    for event in group_events(passing) if any(map(clone_evidence, passing)) else ():
        if judged := [one for one in event if not isinstance(one.evidence[0], CloneEvidence)]:
            folded[id(judged[0])] = [one for one in event if isinstance(one.evidence[0], CloneEvidence)]
    return _folded(variants, folded)


def _without_junctions(variants: Sequence[Variant]) -> list[Variant]:
    """Reads across a junction of a rearrangement also fit an insertion there, which then is only its evidence."""
    rearrangements = [one for one in variants if one.passes and one.allele.type not in ("INS", "DEL")]
    insertions = [one for one in variants if one.allele.type == "INS" and one.carriers and "known" not in one.methods]
    # Passing by the reads does not make it an event of its own, so it has its finder's filters here.
    as_found = [replace(one, filters=one.evidence[0].call.filters) for one in insertions]
    originals = dict(zip(map(id, as_found), insertions, strict=True))
    junctions: dict[int, list[Variant]] = {}
    for founder, *others in group_events([*rearrangements, *as_found]) if rearrangements else ():
        if founder.allele.type != "INS":
            found = [originals[id(one)] for one in others if id(one) in originals]
            junctions[id(founder)] = [one for one in found if {*one.carriers} <= {*founder.carriers}]
    return _folded(variants, junctions)


def _folded(variants: Sequence[Variant], into: Mapping[int, Sequence[Variant]]) -> list[Variant]:
    """`into` lists, by the id of a variant, those that are to become its evidence."""
    gone = {id(one) for some in into.values() for one in some}
    return [_with_evidence_of(one, into.get(id(one), [])) for one in variants if id(one) not in gone]


def _with_evidence_of(variant: Variant, others: Sequence[Variant]) -> Variant:
    if not others:
        return variant
    genotypes = {name: one if one.is_judged else others[0].genotypes[name] for name, one in variant.genotypes.items()}
    evidence = condensed(one for call in (variant, *others) for one in call.evidence)
    return replace(variant, genotypes=genotypes if clone_evidence(others[0]) else variant.genotypes, evidence=evidence)
