"""Turns what was assembled at a site into the entry that P.insertions.json holds."""

import math
from dataclasses import asdict
from typing import Any

from junctura.formats.alleles import Edit
from junctura.genotypes import call_genotype
from junctura.insertions.filling.classification import Elements, classify
from junctura.insertions.filling.context import Assembly, Context
from junctura.insertions.filling.depth import Depth, measure_depth
from junctura.insertions.filling.placement import insertion_in
from junctura.insertions.settings import SHORTEST_INSERTION
from junctura.insertions.sites import Site

Call = dict[str, Any]

_DEPTH_TOLERANCE = 0.25
_READ_SPAN = 70  # k-mers in a row that come from the same reads


def describe(context: Context, site: Site, assembly: Assembly, elements: Elements | None) -> Call | str:
    """A call, or the reason why there is none."""
    if assembly.open_ends:
        return _open_call(context, site, assembly, assembly.open_ends)
    if not assembly.haplotypes:
        return assembly.failure
    insertion, *rivals = (insertion_in(context.reference, site.contig, edit) for edit in assembly.haplotypes)
    if insertion.growth < SHORTEST_INSERTION:
        return "no_insertion"
    depth = measure_depth(context, site.contig, assembly.haplotypes[0], insertion)
    origin = classify(context, site.contig, insertion, elements)
    call = _common(context, site, assembly, insertion, depth)
    if not any("1" in genotype["call"] for genotype in call["genotypes"]):
        call["filters"].append("LowSupport")
    elif not _adds_up(depth, insertion):
        call["filters"].append("Depth")
    if insertion.end - insertion.start > insertion.growth:
        call["filters"].append("Replacement")
    return call | {
        "length": insertion.growth,
        "sequence": insertion.bases,
        "alternatives": [asdict(rival) for rival in rivals if rival.growth >= SHORTEST_INSERTION],
        "class": origin.kind,
        "homology": origin.homology,
        "target_site_duplication": origin.target_site_duplication,
        "source": origin.source,
        "element": origin.element,
    }


def _open_call(context: Context, site: Site, assembly: Assembly, ends: tuple[str, str]) -> Call:
    """The two ends, parted by an N, stand in for the allele."""
    shared = context.reference.bases(site.contig, site.rejoins, site.leaves)
    haplotype, insertion = Edit(site.leaves, site.end, "N".join(ends) + shared), Edit(site.start, site.start, "")
    call = _common(context, site, assembly, insertion, measure_depth(context, site.contig, haplotype, insertion))
    call["filters"].append("Unclosed")
    return call | {"homology": len(shared), "first_bases": shared + ends[0], "last_bases": ends[1]}


def _common(context: Context, site: Site, assembly: Assembly, insertion: Edit, depth: Depth) -> Call:
    supports = zip(depth.reference.tolist(), depth.variant.tolist(), strict=True)
    return {
        "contig": context.reference.contigs[site.contig].name,
        "start": insertion.start,
        "end": insertion.end,
        "method": assembly.method,
        "quality": assembly.quality,
        "filters": list(assembly.filters),
        "coverage": round(float(depth.variant.sum()), 1),
        "junction_reads": max(assembly.junction_reads, 0),
        "genotypes": [asdict(call_genotype(*support, context.settings.ploidy)) for support in supports],
        "profiles": {"reference": depth.reference_profile, "variant": depth.variant_profile},
    }


def _adds_up(depth: Depth, insertion: Edit) -> bool:
    """A collapsed repeat leaves too many reads on the inserted k-mers, and a borrowed stretch too few."""
    expected = float(depth.variant.sum())
    chance = math.sqrt(max(expected, 1) * (1 + 3 * min(_READ_SPAN / insertion.growth, 1)))
    return abs(depth.surplus - expected) <= _DEPTH_TOLERANCE * expected + 2 * chance
