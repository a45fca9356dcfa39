"""Calls that were judged at different loci, but that cannot both be true."""

from collections.abc import Sequence

from junctura.merging.breakpoints import BreakpointIndex
from junctura.variants import Variant
from junctura.variants.spelled import as_misfit


def without_double_losses(variants: Sequence[Variant]) -> list[Variant]:
    """The narrower of two fails, since its locus could not see both ends of the wider. `variants` are in order."""
    deletions = [one for one in variants if one.passes and one.allele.type == "DEL"]
    losers = set()
    for index, one in enumerate(deletions):
        for other in map(deletions.__getitem__, range(index + 1, len(deletions))):
            if other.contig != one.contig or other.start >= one.end:
                break
            loser, winner = sorted((one, other), key=_merit)
            if _excludes(winner, loser):
                losers.add(id(loser))
    return [as_misfit(one) if id(one) in losers else one for one in variants]


def without_borrowed_junctions(variants: Sequence[Variant]) -> list[Variant]:
    """The fragments across an inversion's junction also fit other calls there. The inversion has more of them."""
    inversions = BreakpointIndex(one for one in variants if one.passes and one.allele.type == "INV")

    def borrows(one: Variant) -> bool:
        lenders = (other for other in inversions.sharing_a_breakpoint(one) if {*one.carriers} <= {*other.carriers})
        return any(_support(other) > _support(one) for other in lenders)

    return [
        as_misfit(one) if one.passes and one.allele.type in ("INV", "DEL") and borrows(one) else one for one in variants
    ]


def _support(variant: Variant) -> int:
    return sum(genotype.support[1] for genotype in variant.genotypes.values() if genotype.is_judged)


def _merit(deletion: Variant) -> tuple[int, int]:
    return deletion.end - deletion.start, _support(deletion)


def _excludes(wider: Variant, other: Variant) -> bool:
    """Only one of about the same extent does. A small deletion inside a large one rather tells against that."""
    shared = min(wider.end, other.end) - max(wider.start, other.start)
    pairs = [(wider.genotypes[sample], other.genotypes[sample]) for sample in other.carriers]
    too_many = [ours.is_judged and (ours.call + theirs.call).count("1") > ours.ploidy for ours, theirs in pairs]
    return 2 * shared >= wider.end - wider.start and bool(too_many) and all(too_many)
