"""The alleles of anyone's VCF, with an account of those that cannot be used."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from junctura.errors import DataError, quoted
from junctura.formats.reference import Reference
from junctura.formats.scope import Scope
from junctura.formats.sniffing import describe
from junctura.formats.streams import InputStream
from junctura.formats.vcf import contig_name
from junctura.formats.vcf_sites import Site, is_vcf, read_sites
from junctura.genotyping.calling.known_alleles import Unusable, change_in, extent_of, has_wrong_bases
from junctura.genotyping.calling.known_halves import with_halves_joined
from junctura.genotyping.changes import Change

_EXAMPLES = 3


@dataclass(frozen=True)
class Catalogue:
    path: Path
    ids: dict[Change, list[str]] = field(default_factory=dict)  # of the records of each distinct allele
    counts: Counter[str] = field(default_factory=Counter)
    warnings: list[str] = field(default_factory=list)


def read_catalogue(path: Path, reference: Reference, scope: Scope | None = None) -> Catalogue:
    with InputStream(path) as stream:
        if not is_vcf(stream):
            raise DataError(path, f"known alleles must be VCF or BCF, but this is {describe(stream)}")
        return parse_catalogue(stream, reference, scope)


def parse_catalogue(stream: InputStream, reference: Reference, scope: Scope | None = None) -> Catalogue:
    """Records that are far from the `scope` are passed over, and not counted."""
    catalogue, contigs = Catalogue(stream.path), _contigs_by_any_name(reference)
    lengths: dict[str, int] = {}
    names: dict[str, None] = {}
    examples: dict[Unusable, list[str]] = defaultdict(list)
    for site, joined in with_halves_joined(read_sites(stream, lengths), reference):
        names[site.contig], contig = None, contigs.get(site.contig)
        extent = (joined.start, joined.end) if joined else extent_of(site) if scope else (0, 0)
        if scope and (contig is None or not scope.is_near(contig, *extent)):
            continue
        for allele in range(len(site.alts)):
            catalogue.counts["known_alleles"] += 1
            change = joined or _change_in(site, allele, contig, reference)
            if isinstance(change, Change):
                _add(catalogue, change, site, reference)
                continue
            catalogue.counts[_count_of(change)] += 1
            if len(examples[change]) < _EXAMPLES:
                examples[change].append(f"{site.contig}:{site.position}")
    _check_contigs(catalogue, list(names), lengths, contigs, reference)
    catalogue.warnings.extend(_warnings(catalogue, examples))
    if not catalogue.counts["known_alleles"]:
        catalogue.warnings.append(f"{stream.path.name} holds no alleles" + " in the regions" * bool(scope))
    return catalogue


def _change_in(site: Site, allele: int, contig: int | None, reference: Reference) -> Change | Unusable:
    if contig is None:
        return Unusable.EXCLUDED if reference.excludes(site.contig, 0) else Unusable.UNKNOWN_CONTIG
    change = change_in(site, allele, contig, reference)
    ends = (change.start, change.end) if isinstance(change, Change) else (site.position,)
    return Unusable.EXCLUDED if any(reference.excludes(reference.contigs[contig].name, at) for at in ends) else change


def _add(catalogue: Catalogue, change: Change, site: Site, reference: Reference) -> None:
    catalogue.counts["known_duplicates"] += change in catalogue.ids
    catalogue.counts["known_with_wrong_ref"] += has_wrong_bases(site, change.contig, reference)
    ids = catalogue.ids.setdefault(change, [])
    ids += (name for name in site.id.split(";") if name not in (".", "", *ids))


def _contigs_by_any_name(reference: Reference) -> dict[str, int]:
    """With `chr` or without. A name that the reference has itself always means that contig."""
    others: dict[str, int] = {}
    for name, index in reference.index_of.items():
        bare = name.removeprefix("chr")
        for stem in ("M", "MT") if bare in ("M", "MT") else (bare,):
            others |= {stem: index, f"chr{stem}": index}
        others[contig_name(name)] = index
    return others | reference.index_of


def _check_contigs(
    catalogue: Catalogue, used: list[str], lengths: Mapping[str, int], contigs: Mapping[str, int], reference: Reference
) -> None:
    found = {name: reference.contigs[contigs[name]] for name in used if name in contigs}
    if used and not found and not any(contig.name in used for contig in reference.listed):
        names = f"{quoted(used[0])} here, and {quoted(reference.contigs[0].name)} there"
        raise DataError(catalogue.path, f"none of its contigs is in {reference.path}: names are like {names}")
    for name, contig in found.items():
        if lengths.get(name, contig.length) != contig.length:
            difference = f"contig {quoted(name)} has {lengths[name]:,} bases here and {contig.length:,} there"
            raise DataError(catalogue.path, f"made for another reference than {reference.path}: {difference}")
    if renamed := [name for name, contig in found.items() if name != contig_name(contig.name) and name != contig.name]:
        example = f"{quoted(renamed[0])} for {quoted(found[renamed[0]].name)}"
        catalogue.warnings.append(f"{catalogue.path.name} names its contigs otherwise; took {example}, and so on")


def _count_of(reason: Unusable) -> str:
    return f"known_unused_{reason.name.lower()}"


def _warnings(catalogue: Catalogue, examples: Mapping[Unusable, list[str]]) -> list[str]:
    name, counts = catalogue.path.name, catalogue.counts
    warnings = [
        f"{name}: left out {counts[_count_of(reason)]:,} of {counts['known_alleles']:,} alleles, "
        f"which {reason.value} (as at {', '.join(examples[reason])})"
        for reason in Unusable
        if reason in examples
    ]
    if wrong := counts["known_with_wrong_ref"]:
        advice = "the reference's bases were taken, but if they are many the file is for another reference"
        warnings.append(f"{name}: {wrong:,} of {counts['known_alleles']:,} alleles have wrong bases in REF; {advice}")
    return warnings
