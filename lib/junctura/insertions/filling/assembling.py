"""Assembles one site by every means that it calls for: reads first, then the graph, then a copy of its element."""

from dataclasses import replace

from junctura.formats.alleles import Edit
from junctura.insertions.filling.classification import Elements
from junctura.insertions.filling.context import Assembly, Context
from junctura.insertions.filling.copies import close_with_copy
from junctura.insertions.filling.crossing import Crossing, crossings
from junctura.insertions.filling.from_graph import assemble_from_graph
from junctura.insertions.filling.from_reads import assemble_from_reads
from junctura.insertions.filling.loops import unrolled
from junctura.insertions.filling.thresholds import SHORTEST_REPLACEMENT
from junctura.insertions.reads.extension import AssemblyInputs
from junctura.insertions.settings import SHORTEST_INSERTION
from junctura.insertions.sites import Site
from junctura.insertions.thresholds import TARGET_BASES

_CROSSED_QUALITY = 20  # as for two contigs that were joined
_SAME_LENGTH = 0.02


def assemble(context: Context, reads: AssemblyInputs | None, site: Site, elements: Elements | None) -> Assembly:
    """Most homozygous sites are small variants or deletions, which the graph tells sooner than the reads."""
    found = crossings(context, site) if site.homozygous else []
    crossing = max(found, key=lambda one: (one.haplotype.growth >= SHORTEST_INSERTION, _size(one)), default=None)
    if crossing and not _needs_reads(context, crossing, found):
        return _crossed(context, site, Assembly(), crossing)
    first = assemble_from_reads(context, reads, site) if reads else assemble_from_graph(context, site)
    if first.haplotypes and first.haplotypes[0].growth >= SHORTEST_INSERTION:
        return _with_second_opinion(context, site, first, crossing) if crossing and not first.is_settled else first
    if crossing and (not first.haplotypes or crossing.haplotype.growth >= SHORTEST_INSERTION):
        return _crossed(context, site, replace(first, filters=()), crossing)
    if first.haplotypes or not all(first.open_ends):
        return first
    if copied := close_with_copy(context, site, first.open_ends, elements):
        return replace(first, haplotypes=[copied.haplotype], quality=_CROSSED_QUALITY, middle_from=copied.source)
    gains = [] if site.homozygous else [one for one in crossings(context, site) if one.haplotype.growth > 0]
    return _crossed(context, site, first, gains[0]) if gains else first


def _needs_reads(context: Context, crossing: Crossing, found: list[Crossing]) -> bool:
    """They look for the far flank only near the site. And a path with no repeat on it needs no second opinion."""
    haplotype = crossing.haplotype
    if haplotype.growth < -TARGET_BASES:
        return False
    is_within_reach = haplotype.end - haplotype.start <= TARGET_BASES and haplotype.growth <= context.settings.max_length
    return not all(one.is_plain for one in found) or (is_within_reach and haplotype.growth >= SHORTEST_INSERTION)


def _size(crossing: Crossing) -> int:
    return len(crossing.haplotype.bases) + crossing.haplotype.end - crossing.haplotype.start


def _crossed(context: Context, site: Site, first: Assembly, crossing: Crossing) -> Assembly:
    """A loop that may lie elsewhere gives a second haplotype, and so a range of lengths."""
    short = crossing.haplotype
    crossed = replace(first, haplotypes=[short], quality=_CROSSED_QUALITY, middle_from="graph")
    if short.growth < SHORTEST_REPLACEMENT:
        return crossed
    bases, is_certain = unrolled(context, short.bases, crossing.allele_coverage)
    long = Edit(short.start, short.end, bases)
    if is_certain:
        return replace(crossed, haplotypes=[long])
    return replace(crossed, haplotypes=[short, long], filters=(*first.filters, "Ambiguous"), is_length_open=True)


def _with_second_opinion(context: Context, site: Site, first: Assembly, crossing: Crossing) -> Assembly:
    """Reads that guessed their way out of a repeat cut loops short as the graph does, but depth can put those back."""
    crossed = _crossed(context, site, first, crossing)
    best, other = first.haplotypes[0], crossed.haplotypes[0]
    if other.growth < SHORTEST_REPLACEMENT or abs(other.growth - best.growth) <= _SAME_LENGTH * other.growth:
        return first
    if other.growth > max(best.growth, crossing.haplotype.growth) + context.settings.max_fragment:
        return replace(crossed, filters=())
    return replace(first, haplotypes=[*first.haplotypes, other])
