"""What the counts of k-mers say about an assembled allele: its support in each sample, and whether it adds up."""

from dataclasses import dataclass

import numpy as np

from junctura.arrays import Floats, Ints
from junctura.formats.alleles import Edit
from junctura.insertions.filling.context import Context

_FLANK = 200
_PROFILE_POINTS = 24


@dataclass(frozen=True)
class Depth:
    """Arrays have one value for each chosen sample, and are mean counts of a k-mer."""

    reference: Floats
    variant: Floats
    surplus: float  # counts on the inserted k-mers beyond what the reference explains, for each inserted k-mer
    unseen: int  # inserted k-mers that the graph lacks
    reference_profile: list[int]  # counts of all chosen samples along each allele, with its flanks
    variant_profile: list[int]


def measure_depth(context: Context, contig: int, haplotype: Edit, insertion: Edit) -> Depth:
    """The haplotype holds the insertion together with the small variants that go with it."""
    reference = context.reference
    start, end = min(haplotype.start, insertion.start) - _FLANK, max(haplotype.end, insertion.end) + _FLANK
    before, after = reference.bases(contig, start, haplotype.start), reference.bases(contig, haplotype.end, end)
    old, new = context.ranks(reference.bases(contig, start, end)), context.ranks(before + haplotype.bases + after)

    ranks, inverse = np.unique(np.r_[old, new], return_inverse=True)
    in_old, in_new = (np.bincount(part, minlength=len(ranks)) for part in (inverse[: len(old)], inverse[len(old) :]))
    counts, copies, gained = context.counts(ranks), context.copies(ranks), np.where(ranks >= 0, in_new - in_old, 0)
    is_flank = (copies == 1) & (in_old == 1) & (in_new == 1)
    local = np.median(counts[is_flank], axis=0) if is_flank.sum() >= context.graph.k else context.coverages

    surplus = counts - copies[:, None] * context.coverages
    variant = _variant_support(surplus, copies, gained)
    first = insertion.start - max(start, 0)
    across = old[max(first - context.graph.k + 1, 0) : first + insertion.end - insertion.start]
    kept = _reference_support(
        context, across[~np.isin(across, new[new >= 0])], (local + context.coverages) / 2 - variant
    )
    return Depth(
        kept,
        variant,
        float(surplus[(gained > 0) & (copies <= 1)].sum() / max(gained[(gained > 0) & (copies <= 1)].sum(), 1)),
        int((new < 0).sum()),
        *(_profile(context.counts(allele).sum(axis=1)) for allele in (old, new)),
    )


def _variant_support(surplus: Floats, copies: Ints, gained: Ints) -> Floats:
    """From the novel k-mers, or failing those from the k-mers with the fewest copies elsewhere."""
    if not (gained > 0).any():
        return np.zeros(surplus.shape[1])
    telling = (gained > 0) & (copies == copies[gained > 0].min())
    return np.asarray(np.median(surplus[telling] / gained[telling, None], axis=0)).clip(0)


def _reference_support(context: Context, ranks: Ints, remainder: Floats) -> Floats:
    """From the k-mers that only the reference allele has. A duplication leaves none: it gets what depth remains."""
    unique = ranks[context.copies(ranks) <= 1]
    if not len(unique):
        return remainder.clip(0)
    # A SNP on the reference haplotype hides most of these k-mers, and errors raise a few.
    return np.asarray(np.quantile(context.counts(unique), 0.75, axis=0))


def _profile(counts: Ints) -> list[int]:
    edges = np.unique(np.linspace(0, len(counts), _PROFILE_POINTS + 1).astype(int))
    return [int(mean) for mean in np.add.reduceat(counts, edges[:-1]) // np.diff(edges)] if len(counts) else []
