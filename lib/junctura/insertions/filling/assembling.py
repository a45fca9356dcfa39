"""Assembles one site by every means that it calls for: reads first, then the graph, then a copy of its element."""

from dataclasses import replace

import numpy as np

from junctura import dna
from junctura.formats.alleles import Edit
from junctura.insertions.filling.classification import Elements
from junctura.insertions.filling.context import Assembly, Context, is_moved, is_small_variant
from junctura.insertions.filling.copies import close_with_copy, joined_by
from junctura.insertions.filling.crossing import Crossing, best_crossing, obvious_crossing
from junctura.insertions.filling.from_graph import allele_coverage, assemble_from_graph, find_exit
from junctura.insertions.filling.from_reads import assemble_from_reads
from junctura.insertions.filling.loops import unrolled
from junctura.insertions.filling.screening import reason_to_refuse
from junctura.insertions.filling.thresholds import LONG_REPEAT, SHORTEST_REPLACEMENT
from junctura.insertions.reads.extension import AssemblyInputs
from junctura.insertions.settings import SHORTEST_INSERTION
from junctura.insertions.sites import Site
from junctura.insertions.thresholds import LEAST_ALLELE_SHARE, TARGET_BASES

_CROSSED_QUALITY = 20  # as for two contigs that were joined
_WIDER = 10  # times --max-nodes
_ROOM = 4  # times the cheapest path, that reads may walk; it bounds the time
_SAME_LENGTH = 0.02  # copies of one element differ by a few small indels


def assemble(context: Context, reads: AssemblyInputs | None, site: Site, elements: Elements | None) -> Assembly:
    """Most homozygous sites are small variants or deletions, which the graph tells sooner than the reads."""
    if reads and (reason := reason_to_refuse(context, reads, site)):
        return Assembly(failure=reason)
    crossing = obvious_crossing(context, site) if site.homozygous else None
    if crossing and not _is_within_reach(context, crossing.haplotype):
        return _crossed(context, site, Assembly(), crossing)
    first = assemble_from_reads(context, reads, site) if reads else assemble_from_graph(context, site)
    growth = first.haplotypes[0].growth if first.haplotypes else 0
    if growth >= SHORTEST_INSERTION:
        return _with_copied_middle(context, site, _with_loops(context, site, first), elements)
    is_explained = reads and first.haplotypes and is_small_variant(first.haplotypes[0])
    crossing = crossing or (best_crossing(context, site) if site.homozygous and not is_explained else None)
    if crossing and (not first.haplotypes or crossing.haplotype.growth >= SHORTEST_INSERTION):
        if reads and (second := _along_crossing(context, reads, site, crossing)):
            return _with_loops(context, site, second)
        return _crossed(context, site, replace(first, filters=()), crossing)
    has_ends = all(first.open_ends) or (site.homozygous and any(first.open_ends))
    return _closed(context, site, first, elements) if has_ends and not first.haplotypes else first


def _is_within_reach(context: Context, haplotype: Edit) -> bool:
    """An insertion whose far flank a walk from the site can find."""
    is_near = haplotype.end - haplotype.start <= TARGET_BASES
    return is_near and SHORTEST_INSERTION <= haplotype.growth <= context.settings.max_length


def _closed(context: Context, site: Site, first: Assembly, elements: Elements | None) -> Assembly:
    """Ends that reads vouch for are rare, and worth a wide search: errors give a deep repeat many branches."""
    if all(is_moved(context, end) for end in first.open_ends):  # as at the breakpoint of an inversion
        return first
    if copied := close_with_copy(context, site, first.open_ends, elements):
        return _between_ends(site, first, copied.haplotype, copied.source)
    crossing = best_crossing(context.with_limits(max_nodes=_WIDER * context.settings.max_nodes), site)
    return _crossed(context, site, first, crossing) if crossing and crossing.haplotype.growth > 0 else first


def _with_copied_middle(context: Context, site: Site, walked: Assembly, elements: Elements | None) -> Assembly:
    """Deep in a repeat, the only recruited reads are those with errors. A walk that they led has weak novel k-mers."""
    edit, (left, right) = walked.haplotypes[0], walked.confirmed_to or (0, 0)
    if not walked.confirmed_to or len(walked.haplotypes) > 1 or len(edit.bases) < LONG_REPEAT:
        return walked
    ranks = context.ranks(edit.bases[max(left - edit.start, 0) : max(len(edit.bases) - edit.end + right, 0)])
    counts = context.counts(ranks[context.copies(ranks) == 0]).sum(axis=1)
    if not (counts < LEAST_ALLELE_SHARE * context.coverages.min() / context.settings.haplotypes).any():
        return walked
    copied = close_with_copy(context, site, walked.open_ends, elements)
    is_same = copied and _are_as_long(copied.haplotype, edit)
    return _between_ends(site, walked, copied.haplotype, copied.source) if copied and is_same else walked


def _along_crossing(context: Context, reads: AssemblyInputs, site: Site, crossing: Crossing) -> Assembly | None:
    """Reads again, now that the far junction and a least length are known. They resolve an island's short repeats."""
    edit, settings = crossing.haplotype, context.settings
    if edit.growth < SHORTEST_REPLACEMENT or crossing.is_plain:
        return None
    replaced = context.reference.bases(site.contig, edit.start, edit.end)
    leaves = edit.start + dna.shared_prefix_length(edit.bases, replaced)
    rejoins = edit.end - dna.shared_prefix_length(edit.bases[::-1], replaced[::-1])
    longest = max(min(_ROOM * len(edit.bases), settings.max_island), settings.max_length)
    roomy = replace(context.with_limits(max_length=longest), is_in_island=True)
    found = assemble_from_reads(roomy, reads, Site(site.contig, leaves, rejoins, "both", homozygous=True))
    is_sound = found.haplotypes and found.haplotypes[0].growth >= SHORTEST_REPLACEMENT and not _circles(context, found)
    return found if is_sound else None


def _circles(context: Context, walked: Assembly) -> bool:
    """It passes a long repeat twice, and guessed the way out: it may have gone round by another copy."""
    if walked.is_settled:
        return False
    ranks = context.ranks(walked.haplotypes[0].bases)
    return int((ranks >= 0).sum()) - len(np.unique(ranks[ranks >= 0])) > LONG_REPEAT


def _between_ends(site: Site, first: Assembly, haplotype: Edit, source: str) -> Assembly:
    confirmed_to = site.leaves + len(first.open_ends[0]), site.rejoins - len(first.open_ends[1])
    return replace(
        first, haplotypes=[haplotype], quality=_CROSSED_QUALITY, middle_from=source, confirmed_to=confirmed_to
    )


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


def _with_loops(context: Context, site: Site, first: Assembly) -> Assembly:
    """Reads that guess their way out of a long repeat cut loops short as the graph does. Depth can put those back."""
    short, k = first.haplotypes[0], context.graph.k
    if first.is_settled or short.growth < LONG_REPEAT:
        return first
    if _circles(context, first) and (crossing := best_crossing(context, site)):
        crossed = _crossed(context, site, replace(first, filters=()), crossing)
        if crossed.is_length_open and _are_as_long(short, crossed.haplotypes[-1]):
            return crossed
    exit_ = find_exit(context, context.ahead_of(site.contig, site.leaves, 1, -2 * k, 1))
    start, end = (context.reference.clipped(site.contig, at) for at in (short.start - k, short.end + k))
    before, after = (context.reference.bases(site.contig, *span) for span in ((start, short.start), (short.end, end)))
    coverage = allele_coverage(context, site, exit_.support if exit_ else 0)
    bases, is_certain = unrolled(context, before + short.bases + after, coverage)
    long = Edit(start, end, bases)
    if long.growth - short.growth <= context.settings.max_fragment:  # pairs span such a loop, and can tell
        return replace(first, haplotypes=[*first.haplotypes, *[long] * (long.growth > short.growth)])
    if is_certain:
        return replace(first, haplotypes=[long], quality=_CROSSED_QUALITY, filters=(), middle_from="graph")
    return replace(first, haplotypes=[short, long], filters=("Ambiguous",), is_length_open=True)
