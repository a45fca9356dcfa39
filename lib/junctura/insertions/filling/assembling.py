"""Assembles one site by every means that it calls for: reads first, then the graph, then a copy of its element."""

from dataclasses import replace

from junctura import dna
from junctura.formats.alleles import Edit
from junctura.insertions.filling.classification import Elements
from junctura.insertions.filling.context import Assembly, Context
from junctura.insertions.filling.copies import close_with_copy, joined_by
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
_ROOM = 4  # times the cheapest path, that reads may walk; it bounds the time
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
        if reads and (second := _along_crossing(context, reads, site, crossing)):
            return second if second.is_settled else _with_second_opinion(context, site, second, crossing)
        return _crossed(context, site, replace(first, filters=()), crossing)
    if first.haplotypes or not all(first.open_ends):
        return first
    if copied := close_with_copy(context, site, first.open_ends, elements):
        return _between_ends(site, first, copied.haplotype, copied.source)
    gains = [] if site.homozygous else [one for one in crossings(context, site) if one.haplotype.growth > 0]
    return _crossed(context, site, first, gains[0]) if gains else first


def _needs_reads(context: Context, crossing: Crossing, found: list[Crossing]) -> bool:
    """They look for the far flank only near the site. And a path with no repeat on it needs no second opinion."""
    haplotype = crossing.haplotype
    if haplotype.growth < -TARGET_BASES:
        return False
    is_within_reach = haplotype.end - haplotype.start <= TARGET_BASES and haplotype.growth <= context.settings.max_length
    return not all(one.is_plain for one in found) or (is_within_reach and haplotype.growth >= SHORTEST_INSERTION)


def _along_crossing(context: Context, reads: AssemblyInputs, site: Site, crossing: Crossing) -> Assembly | None:
    """Reads again, now that the far junction and a least length are known. They resolve an island's short repeats."""
    edit, settings = crossing.haplotype, context.settings
    if edit.growth < SHORTEST_REPLACEMENT or crossing.is_plain:
        return None
    replaced = context.reference.bases(site.contig, edit.start, edit.end)
    leaves = edit.start + dna.shared_prefix_length(edit.bases, replaced)
    rejoins = edit.end - dna.shared_prefix_length(edit.bases[::-1], replaced[::-1])
    longest = max(min(_ROOM * len(edit.bases), settings.max_island), settings.max_length)
    if (leaves, rejoins, "both", longest) == (site.leaves, site.rejoins, site.anchors, settings.max_length):
        return None
    roomy = replace(context, settings=replace(settings, max_length=longest))
    found = assemble_from_reads(roomy, reads, Site(site.contig, leaves, rejoins, "both", homozygous=True))
    return found if found.haplotypes and found.haplotypes[0].growth >= SHORTEST_REPLACEMENT else None


def _size(crossing: Crossing) -> int:
    return len(crossing.haplotype.bases) + crossing.haplotype.end - crossing.haplotype.start


def _between_ends(site: Site, first: Assembly, haplotype: Edit, source: str) -> Assembly:
    confirmed_to = site.leaves + len(first.open_ends[0]), site.rejoins - len(first.open_ends[1])
    return replace(first, haplotypes=[haplotype], quality=_CROSSED_QUALITY, middle_from=source, confirmed_to=confirmed_to)


def _crossed(context: Context, site: Site, first: Assembly, crossing: Crossing) -> Assembly:
    """A loop that may lie elsewhere gives a second haplotype, and so a range of lengths."""
    short = crossing.haplotype
    crossed = replace(
        first,
        haplotypes=[short],
        quality=_CROSSED_QUALITY,
        method=first.method if any(first.open_ends) else "graph",
        middle_from="graph",
        confirmed_to=None if crossing.is_plain else (short.start, short.end),
    )
    if crossing.is_plain or short.growth < SHORTEST_REPLACEMENT:
        return crossed
    bases, is_certain = unrolled(context, short.bases, crossing.allele_coverage)
    long = Edit(short.start, short.end, bases)
    if not is_certain:
        return replace(crossed, haplotypes=[short, long], filters=(*first.filters, "Ambiguous"), is_length_open=True)
    # Near the junctions, the reads know which of the element's variants this copy has.
    joined = joined_by(context, site, first.open_ends, bases)
    if joined and _are_as_long(joined[1], long):
        return _between_ends(site, first, joined[1], "graph")
    return replace(crossed, haplotypes=[long])


def _are_as_long(one: Edit, other: Edit) -> bool:
    return abs(one.growth - other.growth) <= _SAME_LENGTH * other.growth


def _with_second_opinion(context: Context, site: Site, first: Assembly, crossing: Crossing) -> Assembly:
    """Reads that guessed their way out of a repeat cut loops short as the graph does, but depth can put those back."""
    crossed = _crossed(context, site, replace(first, filters=()), crossing)
    best, other = first.haplotypes[0], crossed.haplotypes[0]
    if other.growth < SHORTEST_REPLACEMENT or _are_as_long(best, other):
        return first
    if other.growth > max(best.growth, crossing.haplotype.growth) + context.settings.max_fragment:
        return crossed
    return replace(first, haplotypes=[*first.haplotypes, other])
