"""Assembles a site from reads: once from each side, so that each result checks the other."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from junctura import dna
from junctura.arrays import Bytes, Ints
from junctura.formats.alleles import Edit
from junctura.graph.likeness import are_alike
from junctura.insertions.filling.context import Assembly, Context, is_small_variant, known_end_of
from junctura.insertions.filling.thresholds import LEAST_VOUCHING
from junctura.insertions.reads.extension import (
    ARRIVED,
    TOO_LONG,
    UNSUPPORTED,
    AssemblyInputs,
    Extension,
    Flanks,
    extend,
)
from junctura.insertions.reads.pileup import PLACED, Contig, Pileup, empty_pileup
from junctura.insertions.sites import Site
from junctura.insertions.thresholds import (
    BASES_PER_CLOSE_VOTE,
    FOREIGN_PER_AGREEING,
    LEAST_JUNCTION_READS,
    LEAST_OVERLAP,
    LEAST_PLACING_READS,
    TARGET_BASES,
    UNCONFIRMED_CLOSE_VOTES,
    UNSEEN_HOMOLOGY,
)

_LONGEST_OPEN_END = 500  # bases reported of each end of an unclosed insertion; about as far as mates vouch for
_VARIANT_REACH = 300  # bases of a flank, about a fragment, in which variants are looked for
_QUALITY_BY_SIDES = (20, 40, 60)  # by the number of sides that arrived


@dataclass(frozen=True)
class _Side:
    """One side's contig, read towards the other side. `bases` are those after the junction."""

    extension: Extension
    bases: str
    sure_bases: int  # before the first close vote, and under reads of this place
    confirmed_to: int  # the junction, moved on by the bases under such reads
    haplotype: Edit | None  # if it arrived
    landing: int  # where it did: the site's other junction
    may_have_slipped: bool  # it landed in a tandem repeat, and no read tells at which unit

    @property
    def is_supported(self) -> bool:
        """Inside a repeat most reads are foreign; then it takes more that only this place can have given."""
        reads = self.extension.junction
        return (
            reads.agreeing >= max(LEAST_JUNCTION_READS, reads.foreign / FOREIGN_PER_AGREEING)
            or reads.placing >= LEAST_PLACING_READS
        )

    @property
    def is_small_variant(self) -> bool:
        """Beyond doubt, so that the other side could not change the outcome. A third of a person's sites are such."""
        is_sure = self.is_supported and not (self.extension.close_votes or self.may_have_slipped)
        return is_sure and self.haplotype is not None and is_small_variant(self.haplotype)

    @property
    def is_refuted(self) -> bool:
        return not self.is_supported and self.extension.junction.foreign >= LEAST_JUNCTION_READS


def assemble_from_reads(context: Context, inputs: AssemblyInputs, site: Site) -> Assembly:
    left, right = _both_sides(context, inputs._replace(coverage=float(context.coverages.sum())), site)
    sides = [side for side in (left, right) if side]
    supported = [side for side in sides if side.is_supported]
    if not supported:
        return Assembly(failure="no_read_support")
    filters = []
    if not site.homozygous and any(side.is_refuted for side in sides):
        filters.append("OneJunction")
    is_placed = any(side.extension.junction.placing for side in supported) or _doubles_single_copy(context, site)
    if not site.homozygous and not is_placed:
        filters.append("Unplaced")
    reads = sum(side.extension.junction.agreeing for side in sides)
    first, last = (side.bases[: side.sure_bases] if side and side.is_supported else "" for side in (left, right))
    blank = Assembly(
        filters=tuple(filters),
        method="reads",
        junction_reads=reads,
        open_ends=(first, dna.reverse_complement(last)),
        confirmed_to=(left.confirmed_to if left else site.leaves, right.confirmed_to if right else site.rejoins),
    )

    arrived = sorted((side for side in supported if side.haplotype), key=lambda side: side.extension.close_votes)
    arrived = [side for side in arrived if not side.may_have_slipped] or arrived
    haplotypes = [side.haplotype for side in arrived if side.haplotype]
    if len(haplotypes) == 2 and not _agree(context, site, *haplotypes):
        return replace(blank, haplotypes=haplotypes, filters=(*filters, "Ambiguous"))
    if haplotypes:
        close_votes = arrived[0].extension.close_votes
        is_unconfirmed = arrived[0].may_have_slipped or (len(haplotypes) == 1 and close_votes > UNCONFIRMED_CLOSE_VOTES)
        filters += ["Repeat"] * (is_unconfirmed or close_votes > 1 + len(haplotypes[0].bases) / BASES_PER_CLOSE_VOTE)
        quality = _QUALITY_BY_SIDES[len(haplotypes)] // (1 + close_votes)
        is_settled = len(haplotypes) == 2 and not close_votes
        return replace(blank, haplotypes=haplotypes[:1], quality=quality, filters=tuple(filters), is_settled=is_settled)
    if not left or not right:
        return replace(blank, failure="one_sided")
    if len(supported) < 2:
        return replace(blank, failure="too_long" if supported[0].extension.outcome == TOO_LONG else "dead_end")
    if joined := _join(context, site, left, right):
        return replace(blank, haplotypes=[joined], quality=_QUALITY_BY_SIDES[0])
    return replace(blank, failure="dead_end")


def _doubles_single_copy(context: Context, site: Site) -> bool:
    """A tandem duplication makes its own flanks look repeated in the reads, so there the reference must place it."""
    ranks = context.ranks(context.reference.bases(site.contig, site.rejoins, site.leaves))
    ends = ranks[: context.graph.k], ranks[-context.graph.k :]
    return len(ranks) > 0 and all((context.copies(end) == 1).all() for end in ends)


def _both_sides(context: Context, inputs: AssemblyInputs, site: Site) -> tuple[_Side | None, _Side | None]:
    """A contig that arrives shows the other junction, which the graph may have missed or mistaken."""
    left = _grow(context, inputs, site, 1) if site.anchors != "right" else None
    if left and left.is_small_variant:
        return left, None
    if left and left.haplotype and left.is_supported:
        return left, _grow(context, inputs, replace(site, rejoins=left.landing, anchors="both"), -1)
    right = _grow(context, inputs, site, -1) if site.anchors != "left" else None
    if right and right.haplotype and right.is_supported and (not left or right.landing != site.leaves):
        left = _grow(context, inputs, replace(site, leaves=right.landing, anchors="both"), 1)
    return left, right


def _grow(context: Context, inputs: AssemblyInputs, site: Site, direction: int) -> _Side:
    """From the left flank (1), or from the right flank on the other strand (-1)."""
    graph = context.graph

    def ahead_of(position: int, first: int, last: int) -> str:
        return context.ahead_of(site.contig, position, direction, first, last)

    junction, far = (site.leaves, site.rejoins)[::direction]
    if site.anchors != "both":
        far -= direction * len(ahead_of(far, -UNSEEN_HOMOLOGY, 0))
    flank = _as_in_sample(
        context, known_end_of(context.codes_ahead(site.contig, junction, direction, -inputs.max_fragment, 0))
    )
    nodes = graph.trace(dna.encode(ahead_of(far, 0, TARGET_BASES))).nodes()
    reference_base = int(dna.encode(ahead_of(junction, 0, 1) or "N")[0])
    may_stray = not site.homozygous or context.is_uneven or context.is_in_island
    found, bases, vouched = _extend(context, inputs, flank, reference_base, nodes, may_stray)
    may_have_slipped = False
    if found.outcome == ARRIVED:
        growth = found.length - len(flank) - direction * (far - junction) - found.target_offset
        repeat_end = _end_of_tandem_repeat(nodes, found.target_offset, graph.k)
        if 0 < growth <= repeat_end - found.target_offset:
            # A SNP in a tandem repeat reads like new units. Only the far end of the repeat tells them apart.
            past_repeat = np.where(np.isin(nodes, nodes[:repeat_end]), -1, nodes)
            beyond = _extend(context, inputs, flank, reference_base, past_repeat, may_stray)
            may_have_slipped = beyond[0].outcome != ARRIVED or beyond[0].close_votes > found.close_votes
            found, bases, vouched = (found, bases, vouched) if may_have_slipped else beyond
        elif found.close_votes:
            # It guessed its way through units like those of the flank.
            like_flank = np.isin(graph.trace(dna.encode(bases)).nodes(), nodes[nodes >= 0])
            may_have_slipped = int(like_flank.sum()) >= graph.k
    haplotype, landing = None, far + direction * found.target_offset
    if found.outcome == ARRIVED:
        # With homology, the far flank's first k-mer may start before the junction.
        left_at = junction + direction * min(found.length - len(flank), 0)
        if direction > 0:
            haplotype = _haplotype(context, site, left_at, landing, bases)
        else:
            haplotype = _haplotype(context, site, landing, left_at, dna.reverse_complement(bases))
    sure_bases = min(found.first_close_vote - len(flank), vouched, _LONGEST_OPEN_END)
    return _Side(found, bases, sure_bases, junction + direction * vouched, haplotype, landing, may_have_slipped)


def _as_in_sample(context: Context, flank: Bytes) -> Bytes:
    """With the homozygous variants on the unitig of its last k-mer. They would make true reads look foreign."""
    graph = context.graph
    trace = graph.trace(flank[-_VARIANT_REACH:])
    if not len(trace.ranks) or trace.ranks.min() >= 0 or not context.is_single(trace.ranks[-1:])[0]:
        return flank
    end = int(trace.offsets[-1]) + graph.k
    own = dna.encode(graph.spell_path([int(trace.segments[-1])], max(end - len(flank), 0)))[: min(end, len(flank))]
    return np.concatenate([flank[: len(flank) - len(own)], own])


def _end_of_tandem_repeat(nodes: Ints, landing: int, k: int) -> int:
    """The offset after the last recurrence of a k-mer that overlaps the landing, or 0 if none recurs."""
    near = nodes[landing : landing + k]
    earlier, later = np.nonzero((near[:, None] == nodes) & (nodes >= 0))
    return int(later[later > landing + earlier].max(initial=-1)) + 1


def _extend(
    context: Context, inputs: AssemblyInputs, flank: Bytes, reference_base: int, target: Ints, may_stray: bool
) -> tuple[Extension, str, int]:
    """Towards the nodes of the far flank. Also returns the bases that were added, and how many are vouched for."""
    order = target.argsort(kind="stable")
    flanks = Flanks(len(flank), reference_base, target[order], order, may_stray)
    room = len(flank) + context.settings.max_length + TARGET_BASES
    contig = Contig(np.empty(room, np.uint8), np.empty(room))
    contig.codes[: len(flank)] = flank
    pileup = empty_pileup()
    found = extend(context.graph.topology, inputs, flanks, contig, pileup, np.empty(4, np.int64))
    vouched = 0 if found.outcome == UNSUPPORTED else _vouched_bases(pileup, len(flank))
    return found, dna.decode(contig.codes[len(flank) : found.length]), vouched


def _vouched_bases(pileup: Pileup, flank: int) -> int:
    """How far from the junction the contig lies, with no gap, under reads that only this place can have given."""
    placed = pileup.sizes[PLACED]
    is_sure = (pileup.rarity[:placed] == 1) & (pileup.variants[:placed] == 0)
    starts, lengths = pileup.starts[:placed][is_sure], pileup.lengths[:placed][is_sure]
    size = int((starts + lengths).max(initial=flank)) + 1
    steps = np.bincount(starts.clip(0), minlength=size) - np.bincount((starts + lengths).clip(0), minlength=size)
    return int((steps.cumsum()[flank:] < LEAST_VOUCHING).argmax())


def _haplotype(context: Context, site: Site, leaves: int, rejoins: int, bases: str) -> Edit:
    return Edit(leaves, max(leaves, rejoins), bases + context.reference.bases(site.contig, rejoins, leaves))


def _agree(context: Context, site: Site, one: Edit, other: Edit) -> bool:
    start, end = min(one.start, other.start), max(one.end, other.end)
    first, second = (
        context.reference.bases(site.contig, start, edit.start)
        + edit.bases
        + context.reference.bases(site.contig, edit.end, end)
        for edit in (one, other)
    )
    return are_alike(first, second, context.settings.min_identity)


def _join(context: Context, site: Site, left: _Side, right: _Side) -> Edit | None:
    """Two contigs that copy the same stretch of the reference may both miss its end, and yet overlap along it."""
    ending = dna.reverse_complement(right.bases)
    left_nodes, right_nodes = (context.graph.trace(dna.encode(bases)).nodes() for bases in (left.bases, ending))
    nodes, *places = np.intersect1d(left_nodes, right_nodes, return_indices=True)
    is_telling = (nodes >= 0) & (context.copies(nodes >> 1) == 1)
    in_left, in_right = (place[is_telling] for place in places)
    shifts = Counter((in_left - in_right).tolist()).most_common(2)
    if not shifts or shifts[0][1] < LEAST_OVERLAP or (len(shifts) > 1 and shifts[1][1] > shifts[0][1] / 2):
        return None
    shared = np.sort(in_left[in_left - in_right == shifts[0][0]])
    cut = int(shared[len(shared) // 2])
    bases = left.bases[:cut] + ending[cut - shifts[0][0] :]
    return (
        _haplotype(context, site, site.leaves, site.rejoins, bases)
        if len(bases) <= context.settings.max_length
        else None
    )
