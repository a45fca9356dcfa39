"""One pass over the reads finds the fragments that cross a junction of an inversion.

The two ends of a fragment point at each other. Across the left junction, both point right on the reference; across the
right one, both point left.

    reference   ----1>--[ repeat >--<3-----2>--< repeat ]--<4----         1 and 2 are mates, as are 3 and 4
"""

import numpy as np

from junctura.arrays import Bytes, Flags, Ints
from junctura.formats.reads.batch import SEQUENCE_END, SEQUENCE_START, ReadBatch
from junctura.formats.reads.mapped import Mapping
from junctura.formats.reads.sources import SampleReads
from junctura.formats.reference import Reference
from junctura.genotyping.switches.signposts import NOWHERE, Signposts, place_end
from junctura.genotyping.thresholds import LONGEST_READ
from junctura.runtime.jit import kernel
from junctura.runtime.progress import progress
from junctura.runtime.threads import ordered_map

_PLAIN_MISMATCHES = 2  # a read that has crossed a junction as far as a signpost has many more
LEFT, RIGHT, POINTS_LEFT = range(3)  # the columns of a link: the positions of its two ends, and their direction


def links_in(reads: SampleReads, signposts: Signposts, reference: Reference, mapping: Mapping) -> dict[int, Ints]:
    """By contig. They are sorted, and each is there once, however often its fragment was copied."""

    def find(batch: ReadBatch) -> Ints:
        batch = mapping.without(batch, lambda fits: fits.is_plain(_PLAIN_MISMATCHES))
        links = np.empty((len(batch.spans), 3), np.int64)
        links = links[: _list_links(signposts, batch.text, batch.spans, batch.follows_mate, links)]
        (contigs, left_offsets), (others, right_offsets) = (reference.locate(links[:, end]) for end in (LEFT, RIGHT))
        columns = links[:, LEFT] - left_offsets, links[:, RIGHT] - right_offsets, links[:, POINTS_LEFT]
        return np.column_stack([contigs, *columns])[contigs == others]

    found = ordered_map(find, reads.batches(pair_alignments=True, with_qualities=False), reads.resources.threads)
    batches = progress(found, "looking for inverted pairs", unit="batches")
    rows = np.unique(np.concatenate([np.empty((0, 4), np.int64), *batches]), axis=0)
    contigs, firsts = np.unique(rows[:, 0], return_index=True)
    return dict(zip(contigs.tolist(), np.split(rows[:, 1:], firsts)[1:], strict=True))


def unrolled(links: Ints, circumference: int) -> Ints:
    """A circle's links by way of both arcs, over two turns, so that the origin parts those of no inversion."""
    one_turn = np.concatenate([links, links[:, [RIGHT, LEFT, POINTS_LEFT]] + np.array([0, circumference, 0])])
    return np.unique(np.concatenate([one_turn, one_turn + np.array([circumference, circumference, 0])]), axis=0)


@kernel
def _list_links(signposts: Signposts, text: Bytes, spans: Ints, follows_mate: Flags, links: Ints) -> int:
    """With places for positions. A read with no mate is a fragment by itself."""
    found = 0
    for read in range(len(spans)):
        if follows_mate[read] or spans[read, SEQUENCE_END] - spans[read, SEQUENCE_START] > LONGEST_READ:
            continue
        mate = read + (read + 1 < len(spans) and follows_mate[read + 1])
        one = place_end(signposts, text[spans[read, SEQUENCE_START] : spans[read, SEQUENCE_END]], False)
        other = place_end(signposts, text[spans[mate, SEQUENCE_START] : spans[mate, SEQUENCE_END]], mate == read)
        if min(one, other) != NOWHERE and one & 1 == other & 1:
            links[found, LEFT], links[found, RIGHT] = min(one, other) >> 1, max(one, other) >> 1
            links[found, POINTS_LEFT] = one & 1
            found += 1
    return found
