"""Turns what was assembled at a site into a call with its evidence and filters."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from junctura.formats.alleles import Edit
from junctura.genotypes import is_too_deep
from junctura.indels import indel_in
from junctura.insertions.filling.classification import Elements, classify, homology_of
from junctura.insertions.filling.context import Assembly, Context, is_moved
from junctura.insertions.filling.depth import Depth, measure_depth
from junctura.insertions.filling.families import family_of, family_of_ends
from junctura.insertions.filling.thresholds import (
    DEPTH_TOLERANCE,
    LEAST_COPY_JUNCTION_DEPTH,
    LEAST_JUNCTION_DEPTH,
    LEAST_LONE_READS,
    SHORTEST_REPLACEMENT,
    UNEVEN_DEPTH_TOLERANCE,
)
from junctura.insertions.settings import SHORTEST_INSERTION
from junctura.insertions.sites import Site
from junctura.insertions.thresholds import COST_PER_BASE, FREE_COST, TARGET_BASES
from junctura.variants import Allele
from junctura.variants.insertions import Alternative, AssemblyEvidence, Middle, Origin, insertion_call, spelled_allele

_READ_SPAN = 70  # k-mers in a row that come from the same reads


def describe(context: Context, site: Site, assembly: Assembly, elements: Elements | None) -> AssemblyEvidence | str:
    """A call, or the reason why there is none."""
    if not assembly.haplotypes:
        return _open_call(context, site, assembly, elements)
    insertion, *rivals = (
        indel_in(context.reference, site.contig, edit, FREE_COST, COST_PER_BASE) for edit in assembly.haplotypes
    )
    if not _is_worth_a_call(insertion):
        return "no_insertion"
    depth = measure_depth(context, site.contig, assembly.haplotypes[0], insertion)
    homology = homology_of(context.reference, site.contig, insertion)
    origin = classify(context, site.contig, insertion, homology, elements)
    filters = list(_faults(context, assembly, insertion, homology, depth, origin))
    growths = [edit.growth for edit in (insertion, *rivals)]
    lengths = (min(growths), max(growths)) if assembly.is_length_open else None
    allele = spelled_allele(insertion.growth, insertion.bases, lengths)
    return replace(
        _evidence(context, site, assembly, insertion, allele, homology, depth, filters),
        origin=origin,
        family=family_of(context, origin, insertion.bases, elements),
        middle=_middle(assembly, insertion),
        alternatives=tuple(Alternative(r.start, r.end, r.bases) for r in rivals if r.growth >= SHORTEST_INSERTION),
    )


def _is_worth_a_call(edit: Edit) -> bool:
    """A stretch that has only diverged, and keeps about its length, is small variants."""
    if edit.growth < 0:
        return min(-edit.growth, len(edit.bases)) >= SHORTEST_REPLACEMENT
    return edit.growth >= max(SHORTEST_INSERTION, min(edit.end - edit.start, SHORTEST_REPLACEMENT))


def _middle(assembly: Assembly, insertion: Edit) -> Middle | None:
    if not assembly.confirmed_to:
        return None
    first, last = max(assembly.confirmed_to[0] - insertion.start, 0), max(insertion.end - assembly.confirmed_to[1], 0)
    return Middle(assembly.middle_from or "reads", first, last) if first + last < len(insertion.bases) else None


def _open_call(context: Context, site: Site, assembly: Assembly, elements: Elements | None) -> AssemblyEvidence | str:
    """The two ends, parted by an N, stand in for the allele. One will do, if reads place it and spell a k-mer of it."""
    ends = assembly.open_ends
    is_strong = assembly.junction_reads >= LEAST_LONE_READS and "Unplaced" not in assembly.filters
    if not all(ends) and not (is_strong and max(map(len, ends)) > context.graph.k):
        return assembly.failure
    if any(is_moved(context, end) for end in ends) or _borders_a_loss(context, site):
        return "rearrangement"
    shared = context.reference.bases(site.contig, site.rejoins, site.leaves)
    haplotype, insertion = Edit(site.leaves, site.end, "N".join(ends) + shared), Edit(site.start, site.start, "")
    depth = measure_depth(context, site.contig, haplotype, insertion)
    allele = Allele("INS", None, ends=(ends[0] and shared + ends[0], ends[1]))
    filters = ["Unclosed"] + ["OneJunction"] * (not all(ends))
    return replace(
        _evidence(context, site, assembly, insertion, allele, len(shared), depth, filters),
        family=family_of_ends(context, *ends, elements),
    )


def _borders_a_loss(context: Context, site: Site) -> bool:
    """The sample lacks one of the flanks. Any k-mers of it are strays, or those of a repeat."""
    for junction, outwards in ((site.leaves, -1), (site.rejoins, 1)):
        ranks = context.ranks(context.ahead_of(site.contig, junction, outwards, 0, TARGET_BASES))
        unique = ranks[context.copies(ranks) <= 1]
        if 2 * (unique >= 0).sum() < len(unique) * context.overlay.found_share:
            return site.homozygous
    return False


def _evidence(
    context: Context,
    site: Site,
    assembly: Assembly,
    insertion: Edit,
    allele: Allele,
    homology: int,
    depth: Depth,
    filters: Sequence[str],
) -> AssemblyEvidence:
    return AssemblyEvidence(
        call=insertion_call(
            context.reference.contigs[site.contig].name,
            insertion.start,
            insertion.end,
            allele,
            homology=homology,
            quality=assembly.quality,
            filters=[*dict.fromkeys((*assembly.filters, *filters))],
            genotypes=dict(zip(context.sample_names, depth.genotypes, strict=True)),
        ),
        assembled_from=assembly.method,
        coverage=round(depth.support, 1),
        junction_reads=assembly.junction_reads,
        reference_profile=tuple(depth.reference_profile),
        variant_profile=tuple(depth.variant_profile),
    )


def _faults(
    context: Context, assembly: Assembly, insertion: Edit, homology: int, depth: Depth, origin: Origin
) -> Iterator[str]:
    carriers = [pair for pair in zip(depth.genotypes, context.coverages, strict=True) if pair[0].carries_variant]
    least = (
        LEAST_JUNCTION_DEPTH if depth.sees_reference and homology < len(insertion.bases) else LEAST_COPY_JUNCTION_DEPTH
    )
    if not any(
        genotype.support[1] >= least * coverage / context.settings.haplotypes for genotype, coverage in carriers
    ):
        yield "LowSupport"
    elif not assembly.middle_from and not _adds_up(context, depth, insertion, origin):
        yield "Depth"
    if assembly.middle_from:
        return
    # From the graph, quality 0 means reference sequence nearly all the way. With no one source, it is a detour.
    if assembly.method == "graph" and not (assembly.quality or assembly.filters) and origin.kind == "novel":
        yield "Repeat"
    if carriers and (assembly.method == "graph" or insertion.end > insertion.start):
        # Without reads, a stretch that another insertion shares with the reference looks like long homology.
        is_plain_copy = origin.kind == "tandem_duplication" and insertion.growth <= homology + context.graph.k
        is_told_apart = depth.sees_reference and homology < context.graph.k - 1
        if not (is_told_apart or is_plain_copy) or all(is_too_deep(*carrier) for carrier in carriers):
            yield "Paralog"


def _adds_up(context: Context, depth: Depth, insertion: Edit, origin: Origin) -> bool:
    """A collapsed repeat leaves too many reads on the inserted k-mers, and a borrowed stretch too few."""
    expected, tolerance = depth.support, UNEVEN_DEPTH_TOLERANCE if context.is_uneven else DEPTH_TOLERANCE
    if origin.kind in ("dispersed_copy", "mobile_element") and depth.surplus > expected:
        return True  # the element has other new copies
    chance = math.sqrt(max(expected, 1) * (1 + 3 * min(_READ_SPAN / abs(insertion.growth), 1)))
    return abs(depth.surplus - expected) <= tolerance * expected + 2 * chance
