"""What the counts of k-mers say about an assembled allele: its support in each sample, and whether it adds up."""

from dataclasses import dataclass

import numpy as np

from junctura.arrays import Floats, Ints
from junctura.formats.alleles import Edit
from junctura.genotypes import call_genotype, genotype_from_depth
from junctura.insertions.filling.context import Context
from junctura.variants import Genotype

_FLANK = 200  # bases on each side of an allele whose k-mers are counted with it
_EVEN_LENGTH = 400  # k-mers of a copy whose depth says as much as its junction
_PROFILE_POINTS = 24


@dataclass(frozen=True)
class Depth:
    """Supports are mean counts of a k-mer."""

    genotypes: list[Genotype]  # for each chosen sample
    sees_reference: bool  # the reference allele has k-mers of its own; if not, the genotypes rest on depth alone
    support: float  # for the variant, over all of them
    surplus: float  # the counts of the inserted k-mers beyond what the reference explains, for each inserted k-mer
    reference_profile: list[int]  # counts of all chosen samples along each allele, with its flanks
    variant_profile: list[int]


def measure_depth(context: Context, contig: int, haplotype: Edit, insertion: Edit) -> Depth:
    """The haplotype holds the insertion together with the small variants that go with it."""
    reference, k = context.reference, context.graph.k
    place = reference.contigs[contig].name, insertion.start
    haplotypes = context.ploidies.haplotypes_at(*place)
    coverages = context.coverages * [ploidy.depth_share(*place) for ploidy in context.ploidies.by_sample.values()]
    start, end = min(haplotype.start, insertion.start) - _FLANK, max(haplotype.end, insertion.end) + _FLANK
    before, after = reference.bases(contig, start, haplotype.start), reference.bases(contig, haplotype.end, end)
    old, new = context.ranks(reference.bases(contig, start, end)), context.ranks(before + haplotype.bases + after)

    ranks, inverse = np.unique(np.r_[old, new], return_inverse=True)
    in_old, in_new = (np.bincount(part, minlength=len(ranks)) for part in (inverse[: len(old)], inverse[len(old) :]))
    counts, copies, gained = context.counts(ranks), context.copies(ranks), np.where(ranks >= 0, in_new - in_old, 0)
    surplus = counts - copies[:, None] * coverages
    variant = _variant_support(surplus, copies, gained)
    is_telling = (gained > 0) & (copies <= 1)
    mean_surplus = surplus[is_telling].sum(axis=0) / gained[is_telling].sum() if is_telling.any() else variant

    first = insertion.start - reference.clipped(contig, start)
    across = old[max(first - k + 1, 0) : first + insertion.end - insertion.start]
    own = across[~np.isin(across, new[new >= 0]) & (context.copies(across) <= 1)]
    if len(own):
        # A SNP on the reference haplotype hides many of its k-mers, and errors raise a few.
        kept = np.quantile(context.counts(own), 0.75, axis=0)
        genotypes = list(map(call_genotype, kept, variant, haplotypes))
    else:
        # The junction's few k-mers come from the same reads; along a long copy, the depth is the better measure.
        weight = is_telling.sum() / (is_telling.sum() + _EVEN_LENGTH)
        supports = (weight * mean_surplus + (1 - weight) * variant).clip(0)
        genotypes = list(map(genotype_from_depth, supports, coverages, haplotypes))
    profiles = (_profile(context.counts(allele).sum(axis=1)) for allele in (old, new))
    return Depth(genotypes, len(own) > 0, float(variant.sum()), float(mean_surplus.sum()), *profiles)


def _variant_support(surplus: Floats, copies: Ints, gained: Ints) -> Floats:
    """From the novel k-mers, or failing those from the k-mers with the fewest copies elsewhere."""
    if not (gained > 0).any():
        return np.zeros(surplus.shape[1])
    telling = (gained > 0) & (copies == copies[gained > 0].min())
    return np.asarray(np.median(surplus[telling] / gained[telling, None], axis=0)).clip(0)


def _profile(counts: Ints) -> list[int]:
    edges = np.unique(np.linspace(0, len(counts), _PROFILE_POINTS + 1).astype(int))
    return [int(mean) for mean in np.add.reduceat(counts, edges[:-1]) // np.diff(edges)] if len(counts) else []
