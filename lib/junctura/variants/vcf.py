"""Variants as VCF records. What all methods share comes from the variant, and each evidence adds its own INFO."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from junctura.formats.alleles import Edit, vcf_alleles
from junctura.formats.fingerprint import Contig
from junctura.formats.reference import Reference
from junctura.formats.vcf import Tag, VcfRecord, contig_name, plain_bases, write_vcf
from junctura.variants.circles import within_contig
from junctura.variants.large import Breakend, CloneEvidence
from junctura.variants.model import Evidence, Genotype, Interval, Variant, VcfInfo

_LONGEST_SPELLED_DELETION = 10_000  # a longer REF makes a line that nobody can read
ORIGIN_TAG = Tag(
    "INFO",
    "ACROSS_ORIGIN",
    "The type and length of the variant that this record stands for, which crosses the origin of a circular contig",
    "2",
    "String",
)


def write_method_vcf(
    path: Path,
    found: Iterable[Evidence],
    contigs: Sequence[Contig],
    reference: Reference | None,
    *,
    tool: str,
    samples: Sequence[str],
    tags: Iterable[Tag],
) -> None:
    """One method's own calls, less those with no place."""
    maker = RecordMaker(contigs, reference)
    records = [record for one in found if one.call.is_placed for record in maker.records(one.as_variant())]
    write_vcf(path, records, tool=tool, contigs=contigs, samples=samples, tags=[*tags, ORIGIN_TAG])


def vcf_sample(genotype: Genotype) -> dict[str, object]:
    values: dict[str, object] = {"GT": genotype.call, "GQ": genotype.quality, "AD": genotype.support}
    if genotype.is_judged:
        values |= {"DP": genotype.depth, "PL": genotype.likelihoods or None, "AF": genotype.fraction}
    if genotype.fraction_interval:
        values["AF_CI"] = [float(bound) for bound in genotype.fraction_interval]
    return values


@dataclass(frozen=True)
class _Columns:
    """They are made only as the line is written, since a cohort's would not all fit in memory."""

    genotypes: Mapping[str, Genotype]

    def __iter__(self) -> Iterator[dict[str, object]]:
        return map(vcf_sample, self.genotypes.values())


class RecordMaker:
    """With no reference, it writes N for REF, and cannot spell an allele."""

    def __init__(self, contigs: Sequence[Contig], reference: Reference | None) -> None:
        self._lengths, self._reference = {contig.name: contig.length for contig in contigs}, reference

    def records(self, variant: Variant) -> list[VcfRecord]:
        """One, or a pair of breakends for each junction of a translocation or of an unexplained junction."""
        first = variant.evidence[0]
        if variant.allele.type in ("TRA", "BND") and isinstance(first, CloneEvidence):
            return list(self._breakends(variant, first))
        if self._reference and _meets_origin(variant, self._reference.circumference(variant.contig)):
            return self._at_origin(variant, self._reference)
        return [self._on_contig(variant)]

    def _on_contig(self, variant: Variant) -> VcfRecord:
        has_bases = variant.allele.sequence is not None or variant.allele.ends is not None
        is_too_long = variant.allele.type == "DEL" and variant.end - variant.start > _LONGEST_SPELLED_DELETION
        is_too_long &= variant.start > 0  # a symbolic allele needs a base before it
        return self._spelled(variant) if has_bases and not is_too_long else self._symbolic(variant)

    def _at_origin(self, variant: Variant, reference: Reference) -> list[VcfRecord]:
        """No record may reach beyond its contig."""
        info = {ORIGIN_TAG.name: [variant.allele.type.partition(":")[0], variant.allele.length]}
        records = map(self._on_contig, within_contig(variant, reference))
        return [replace(record, info={**record.info, **info}) for record in records]

    def _spelled(self, variant: Variant) -> VcfRecord:
        """Also an insertion of which only the ends are known, as <INS>."""
        if not self._reference:
            raise ValueError("an allele cannot be spelled without the reference")
        allele = variant.allele
        edit = Edit(variant.start, variant.end, "N" if allele.sequence is None else allele.sequence)
        start, ref, alt = vcf_alleles(self._reference, self._reference.index_of[variant.contig], edit)
        info = _with_evidence(_extent(variant, start + len(ref)), variant.evidence)
        if allele.ends:
            alt, info = (
                "<INS>",
                {**info, "LEFT_SVINSSEQ": allele.ends[0] or None, "RIGHT_SVINSSEQ": allele.ends[1] or None},
            )
        return _record(variant, start, ref, alt, info)

    def _symbolic(self, variant: Variant) -> VcfRecord:
        info = _extent(variant, variant.end) | {
            "IMPRECISE": not variant.is_exact,
            "CIPOS": _around(variant.start, variant.start_interval),
            "CIEND": _around(variant.end, variant.end_interval),
        }
        if variant.allele.sequence:
            info["SVINSSEQ"] = variant.allele.sequence
        if target := variant.allele.target:
            interval = _around(target.position, target.interval)
            info |= {"TARGETCHROM": target.contig, "TARGETPOS": target.position, "CITARGET": interval}
        before = max(variant.start - 1, 0)
        ref, alt = self._base_at(variant.contig, before), f"<{variant.allele.type}>"
        return _record(variant, before, ref, alt, _with_evidence(info, variant.evidence))

    def _breakends(self, variant: Variant, clones: CloneEvidence) -> Iterator[VcfRecord]:
        for number, junction in enumerate(clones.junctions, 1):
            names = [f"{variant.id}_{number}{letter}" for letter in "ab"]
            evidence = replace(clones, junctions=(junction,)), *variant.evidence[1:]
            for which, end in enumerate(junction.breakends):
                info = {
                    "SVTYPE": "BND",
                    "IMPRECISE": not junction.is_exact,
                    "CIPOS": _around(end.position, end.interval),
                    "MATEID": names[1 - which],
                    "EVENT": variant.id,
                    "EVENTTYPE": variant.allele.type,
                }
                ref, alt = self._joined(end, junction.breakends[1 - which])
                record = _record(variant, self._kept_base(end), ref, alt, _with_evidence(info, evidence))
                yield replace(record, contig=end.contig, id=names[which])

    def _joined(self, end: Breakend, mate: Breakend) -> tuple[str, str]:
        """REF, and ALT in the notation with brackets."""
        ref, bracket = plain_bases(self._base_at(end.contig, self._kept_base(end))), "]" if mate.side == "left" else "["
        place = f"{bracket}{contig_name(mate.contig)}:{self._kept_base(mate) + 1}{bracket}"
        return ref, ref + place if end.side == "left" else place + ref

    def _kept_base(self, end: Breakend) -> int:
        return min(max(end.position - (end.side == "left"), 0), self._lengths[end.contig] - 1)

    def _base_at(self, contig: str, position: int) -> str:
        reference = self._reference
        return (reference.bases(reference.index_of[contig], position, position + 1) if reference else "") or "N"


def _meets_origin(variant: Variant, circumference: int) -> bool:
    """The base before a symbolic allele counts too."""
    is_symbolic = variant.allele.sequence is None and variant.allele.ends is None
    return circumference > 0 and (variant.end > circumference or (is_symbolic and variant.start == 0))


def _record(variant: Variant, start: int, ref: str, alt: str, info: VcfInfo) -> VcfRecord:
    samples = _Columns(variant.genotypes)
    return VcfRecord(
        variant.contig, start, ref, alt, variant.id or ".", variant.quality, variant.filters, info, samples
    )


def _extent(variant: Variant, end: int) -> dict[str, object]:
    kind, length = variant.allele.type.partition(":")[0], variant.allele.length
    sign = -1 if kind == "DEL" else 1
    info: dict[str, object] = {"SVTYPE": kind, "END": end, "SVLEN": length and sign * length}
    if lengths := variant.allele.lengths:
        info |= {"IMPRECISE": True, "CILEN": sorted(sign * (bound - (length or 0)) for bound in lengths)}
    if variant.allele.may_be_longer:
        info["LOWERBOUND"] = True
    if variant.allele.inverted_repeat:
        info["IRLEN"] = variant.allele.inverted_repeat
    if repeat := variant.allele.repeat:
        info |= {"MOTIF": repeat.motif, "COPIES": [float(repeat.reference_copies), float(repeat.copies)]}
    return info


def _with_evidence(common: VcfInfo, evidence: Sequence[Evidence]) -> VcfInfo:
    added = dict(evidence[0].leading_info())
    if evidence[0].respells and evidence[1:]:
        added |= evidence[1].inherited_info()
    for other in evidence[1:]:
        added |= other.supporting_info()
    return {name: value for name, value in common.items() if name not in added} | added


def _around(position: int, interval: Interval) -> tuple[int, int]:
    return interval.low - position, interval.last - position
