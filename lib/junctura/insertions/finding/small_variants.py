"""Turns the detours that are no insertion sites into SNPs, deletions and insertions of one or two bases."""

from collections.abc import Iterator

from junctura.formats.alleles import Edit, left_aligned, trimmed, vcf_alleles
from junctura.formats.reference import Reference
from junctura.formats.vcf import Tag, VcfRecord
from junctura.graph.junctions import Detour
from junctura.insertions.thresholds import BASES_PER_DIFFERENCE
from junctura.matching import edit_runs
from junctura.variants import Genotype
from junctura.variants.vcf import vcf_sample

TAGS = (
    Tag("INFO", "TYPE", "snp, del, ins or complex", type="String"),
    Tag("FILTER", "Paralog", "The two alleles together are deeper than one locus"),
)


def small_variant_records(
    reference: Reference, contig: int, detour: Detour, k: int, genotypes: list[Genotype], is_paralog: bool
) -> Iterator[VcfRecord]:
    start = detour.leaves - k
    replaced = Edit(start, detour.rejoins + k, reference.bases(contig, start, detour.leaves) + detour.bases)
    for edit in _split(reference, contig, trimmed(reference, contig, replaced)):
        edit = left_aligned(reference, contig, edit)
        if edit.start == reference.circumference(reference.contigs[contig].name) > 0:
            continue  # it is also met at position 0
        yield VcfRecord(
            reference.contigs[contig].name,
            *vcf_alleles(reference, contig, edit),
            filters=["Paralog"] * is_paralog,
            info={"TYPE": _type_of(edit)},
            samples=[vcf_sample(genotype) for genotype in genotypes],
        )


def _split(reference: Reference, contig: int, edit: Edit) -> list[Edit]:
    """Variants closer than k share one detour."""
    if _type_of(edit) != "complex":
        return [edit]
    edits, position, offset = [], edit.start, 0
    for operation, length in edit_runs(edit.bases, reference.bases(contig, edit.start, edit.end)):
        removed, added = length * (operation != "I"), length * (operation != "D")
        if operation == "X":
            edits += [Edit(position + i, position + i + 1, edit.bases[offset + i]) for i in range(length)]
        elif operation != "=":
            edits.append(Edit(position, position + removed, edit.bases[offset : offset + added]))
        position, offset = position + removed, offset + added
    return edits if len(edits) <= 2 + len(edit.bases) // BASES_PER_DIFFERENCE else [edit]


def _type_of(edit: Edit) -> str:
    if not edit.bases:
        return "del"
    if edit.start == edit.end:
        return "ins"
    return "snp" if len(edit.bases) == edit.end - edit.start == 1 else "complex"
