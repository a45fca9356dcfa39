"""Our VCF has a deletion across the origin of a circular contig as two records. Neither is true without the other."""

import re
from collections.abc import Iterable, Iterator

from junctura.formats.alleles import Edit
from junctura.formats.reference import Reference
from junctura.formats.vcf_sites import Site
from junctura.genotyping.calling.translating import normalised
from junctura.genotyping.changes import Change
from junctura.variants.vcf import ORIGIN_TAG


def with_halves_joined(sites: Iterable[Site], reference: Reference) -> Iterator[tuple[Site, Change | None]]:
    """Each other site as it is, and each pair of halves as one site with its change."""
    waiting: dict[tuple[str, str], Site] = {}
    for site in sites:
        if not (ORIGIN_TAG.name in site.info and _is_half(site) and reference.circumference(site.contig)):
            yield site, None
        elif other := waiting.pop((site.contig, site.id[:-2]), None):
            at_start, at_end = sorted((site, other), key=lambda half: half.position)
            yield at_end._replace(id=site.id[:-2]), _joined(at_end, at_start, reference)
        else:
            waiting[site.contig, site.id[:-2]] = site
    yield from ((site, None) for site in waiting.values())


def _is_half(site: Site) -> bool:
    is_deletion = site.alts == ["<DEL>"] and site.value("END", 0).isdecimal()
    return site.id.endswith(("_1", "_2")) and (is_deletion or bool(re.fullmatch("[ACGT]+", ",".join(site.alts))))


def _joined(at_end: Site, at_start: Site, reference: Reference) -> Change:
    contig, turn = reference.index_of[at_end.contig], reference.circumference(at_end.contig)
    first, second = _edit(at_end), _edit(at_start)
    bases = first.bases + reference.bases(contig, first.end, turn + second.start) + second.bases
    return normalised(Change(contig, first.start, turn + second.end, "replace", bases), reference)


def _edit(half: Site) -> Edit:
    if half.alts == ["<DEL>"]:
        return Edit(half.position, int(half.value("END", 0)), half.value("SVINSSEQ", 0))
    return Edit(half.position - 1, half.position - 1 + len(half.ref), half.alts[0])
