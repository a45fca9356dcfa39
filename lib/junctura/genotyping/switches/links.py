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
from junctura.genotyping.switches.signposts import NOWHERE, Signposts, place_end
from junctura.genotyping.thresholds import LONGEST_READ, LONGEST_SWITCH
from junctura.runtime.jit import kernel
from junctura.runtime.progress import progress
from junctura.runtime.threads import ordered_map

_PLAIN_MISMATCHES = 2  # a read that has crossed a junction as far as a signpost has many more
LEFT, RIGHT, POINTS_LEFT = range(3)  # the columns of a link: its two ends in Reference.packed, and their direction


def links_in(reads: SampleReads, signposts: Signposts, mapping: Mapping) -> Ints:
    """Sorted, and each once, however often its fragment was copied."""

    def find(batch: ReadBatch) -> Ints:
        batch = mapping.without(batch, lambda fits: fits.is_plain(_PLAIN_MISMATCHES))
        links = np.empty((len(batch.spans), 3), np.int64)
        return links[: _list_links(signposts, batch.text, batch.spans, batch.follows_mate, links)].copy()

    found = ordered_map(find, reads.batches(pair_alignments=True, with_qualities=False), reads.resources.threads)
    batches = progress(found, "looking for inverted pairs", unit="batches")
    return np.unique(np.concatenate([np.empty((0, 3), np.int64), *batches]), axis=0)


@kernel
def _list_links(signposts: Signposts, text: Bytes, spans: Ints, follows_mate: Flags, links: Ints) -> int:
    """A read with no mate is a fragment by itself."""
    found = 0
    for read in range(len(spans)):
        if follows_mate[read] or spans[read, SEQUENCE_END] - spans[read, SEQUENCE_START] > LONGEST_READ:
            continue
        mate = read + (read + 1 < len(spans) and follows_mate[read + 1])
        one = place_end(signposts, text[spans[read, SEQUENCE_START] : spans[read, SEQUENCE_END]], False)
        other = place_end(signposts, text[spans[mate, SEQUENCE_START] : spans[mate, SEQUENCE_END]], mate == read)
        if min(one, other) != NOWHERE and one & 1 == other & 1 and abs(one - other) <= 2 * LONGEST_SWITCH:
            links[found, LEFT], links[found, RIGHT] = min(one, other) >> 1, max(one, other) >> 1
            links[found, POINTS_LEFT] = one & 1
            found += 1
    return found
