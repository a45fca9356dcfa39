"""Sites in files: ours, MindTheGap's, and other callers' BED and VCF."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from junctura.errors import DataError, quoted
from junctura.formats.bed import bed_rows, contig_indices, require_on_contig
from junctura.formats.documents import parse_document
from junctura.formats.fingerprint import contigs_in, require_same_reference
from junctura.formats.reference import Reference
from junctura.formats.sniffing import Format, describe, sniff
from junctura.formats.streams import InputStream
from junctura.insertions.sites import Site
from junctura.runtime.shards import WHOLE, Shard

_BREAKPOINT_TITLE = re.compile(r">bkpt\d+_(.+)_pos_(\d{1,15})_fuzzy_(\d{1,15})_(?:HOM|HET)\b.*left_kmer\s*$")


@dataclass(frozen=True)
class SiteList:
    path: Path
    sites: list[Site]
    is_exact: bool  # ours; another caller's `leaves` and `rejoins` only bound where to look
    shard: Shard = WHOLE
    samples: list[str] = field(default_factory=list)  # those that were searched
    warnings: list[str] = field(default_factory=list)


def site_entry(site: Site, reference: Reference, k: int) -> dict[str, Any]:
    return {
        "contig": reference.contigs[site.contig].name,
        "leaves": site.leaves,
        "rejoins": site.rejoins,
        "anchors": site.anchors,
        "homozygous": site.homozygous,
        "left_kmer": reference.bases(site.contig, site.leaves - k, site.leaves),
        "right_kmer": reference.bases(site.contig, site.rejoins, site.rejoins + k),
    }


def write_breakpoints(path: Path, sites: Sequence[Site], reference: Reference, k: int) -> None:
    """The sites that MindTheGap's fill can take, in its layout: the two k-mers that abut at the rightmost position."""
    with path.open("w", encoding="utf-8", errors="surrogateescape") as file:
        usable = [site for site in sites if site.anchors == "both" and site.leaves - site.rejoins < k]
        for number, site in enumerate(usable, 1):
            contig, zygosity = reference.contigs[site.contig].name, "HOM" if site.homozygous else "HET"
            title = f">bkpt{number}_{contig}_pos_{site.leaves}_fuzzy_{site.end - site.rejoins}_{zygosity}"
            file.write(f"{title} left_kmer\n{reference.bases(site.contig, site.leaves - k, site.leaves)}\n")
            file.write(f"{title} right_kmer\n{reference.bases(site.contig, site.end, site.end + k)}\n")


def read_sites(path: Path, reference: Reference) -> SiteList:
    with InputStream(path) as stream:
        match sniff(stream):
            case Format.JSON:
                return sites_in(path, parse_document(stream, "sites"), reference)
            case Format.FASTA:
                rows = list(_breakpoint_rows(stream))
            case Format.VCF:
                rows = list(_vcf_rows(stream, reference))
            case Format.TEXT:
                rows = bed_rows(stream)
            case Format.EMPTY if not bed_rows(stream):  # as .breakpoints is when no site was found
                return SiteList(path, [], is_exact=False, warnings=[f"{path} is empty"])
            case _:
                expected = "expected P.sites.json, a .breakpoints file, BED or VCF"
                raise DataError(path, f"{expected}, but this is {describe(stream)}")
    rows = [(name, start, end) for name, start, end in rows if not reference.excludes(name, start)]
    indices = contig_indices(path, [name for name, _, _ in rows], reference.contigs)
    sites = {Site(indices[name], start, end) for name, start, end in rows if name in indices}
    return SiteList(path, _checked(path, sorted(sites), reference), is_exact=False)


def sites_in(path: Path, document: dict[str, Any], reference: Reference) -> SiteList:
    require_same_reference(path, contigs_in(document["reference"]), reference.path, reference.listed)
    sites = []
    for entry in document["sites"]:
        if reference.excludes(entry["contig"], int(entry["leaves"])):
            continue
        if entry["contig"] not in reference.index_of:
            raise DataError(path, f"a site lies on {entry['contig']!r}, which is no contig of the reference")
        position = int(entry["leaves"]), int(entry["rejoins"])
        sites.append(Site(reference.index_of[entry["contig"]], *position, entry["anchors"], entry["homozygous"]))
    return SiteList(path, _checked(path, sites, reference), True, Shard(**document["shard"]), document["samples"])


def _checked(path: Path, sites: list[Site], reference: Reference) -> list[Site]:
    for site in sites:
        contig = reference.contigs[site.contig]
        require_on_contig(path, contig, site.start if contig.is_circular else site.end)
    return sites


def _breakpoint_rows(stream: InputStream) -> Iterator[tuple[str, int, int]]:
    for number, line in stream.lines():
        if match := _BREAKPOINT_TITLE.match(line):
            yield match[1], max(int(match[2]) - int(match[3]), 0), int(match[2])
        elif line.startswith(">") and "right_kmer" not in line:
            cause = "this FASTA is not a .breakpoints file of MindTheGap or Junctura"
            raise DataError(stream.path, cause, f"line {number}")


def _vcf_rows(stream: InputStream, reference: Reference) -> Iterator[tuple[str, int, int]]:
    """The records that may be insertions, each with its CIPOS. That may overhang the contig, and POS by one base."""
    lengths = {contig.name: contig.length for contig in reference.contigs}
    for number, line in stream.lines():
        if not line.strip() or line.startswith("#"):
            continue
        columns = line.split("\t", 8)
        if len(columns) < 8:
            cause = f"it has {len(columns)} of the 8 columns of a VCF record, which are parted by tabs"
            raise DataError(stream.path, cause, f"line {number}")
        if not re.fullmatch("[0-9]{1,15}", columns[1]):
            raise DataError(stream.path, f"POS is {quoted(columns[1])}, which is no position", f"line {number}")
        contig, position, _, ref, alts, _, _, info = columns[:8]
        if any(_may_be_insertion(ref, alt) for alt in alts.split(",")):
            interval = re.search(r"(?:^|;)CIPOS=([-+]?[0-9]{1,15}),([-+]?[0-9]{1,15})", info)
            offsets = sorted(map(int, interval.groups())) if interval else (0, 0)
            last = max(lengths.get(contig, 0), int(position) - 1)
            start, end = (min(max(int(position) + offset, 0), last) for offset in offsets)
            yield contig, start, end


def _may_be_insertion(ref: str, alt: str) -> bool:
    return alt.startswith(("<INS", "<DUP")) if alt.startswith("<") else len(alt) > len(ref) or alt == "."
