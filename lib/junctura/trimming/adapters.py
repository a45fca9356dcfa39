"""Finds a library's adapters in some of its reads.

A fragment that is shorter than the reads is read whole by both mates, and what follows it is adapter:

    first mate                     CCGTTAGCATGA AGATCGGAAGAG
    second, turned    CTCTTCCGATCT CCGTTAGCATGA

So mates show any adapter. A single read can show only one that is known.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from junctura.formats.reads.batch import ReadBatch
from junctura.trimming import kernels

# The first bases of each. The reads give the rest.
WELL_KNOWN = (
    "AGATCGGAAGAG",  # Illumina TruSeq, and the many kits that copy it
    "CTGTCTCTTATA",  # Nextera, Illumina DNA Prep and AmpliSeq
    "TGGAATTCTCGG",  # Illumina small RNA, first mates
    "GATCGTCGGACT",  # and second
    "AAGTCGGAGGCC",  # MGI and BGI, first mates
    "AAGTCGGATCGT",  # and second
    "ATGTCGGAAGGT",  # Element
    "ATCACCGACTGC",  # Ion Torrent
)
_SEED = len(WELL_KNOWN[0])
_ANY_WELL_KNOWN = re.compile("|".join(WELL_KNOWN))
_LONGEST = 33  # TruSeq's index comes after these, and differs from sample to sample
_CONTEXT = 8  # bases before an adapter
# By chance, a given 12-mer is in one of 120,000 reads of 150 bases. An adapter must be over 20 times as common.
_FEWEST_SIGHTINGS, _READS_PER_SIGHTING = 3, 5000
_LEAST_AGREEMENT = 0.7  # on a base; errors leave far more, and bases that are not adapter far less


class _Sighting(NamedTuple):
    context: str  # empty if it is adapter beyond doubt
    bases: str


def find_adapters(batches: Sequence[ReadBatch]) -> tuple[str, str]:
    """Of single reads and first mates, and of second mates. Each is empty if the reads show none."""
    sightings: tuple[dict[str, list[_Sighting]], ...] = defaultdict(list), defaultdict(list)
    for batch in batches:
        for side, sighting in _sightings(batch):
            sightings[side][sighting.bases[:_SEED]].append(sighting)
    fewest = max(sum(len(batch.spans) for batch in batches) // _READS_PER_SIGHTING, _FEWEST_SIGHTINGS)
    first, second = (
        _consensus(max((seen for seen in side.values() if _is_adapter(seen, fewest)), key=len, default=[]))
        for side in sightings
    )
    return first, second


def _sightings(batch: ReadBatch) -> Iterator[tuple[int, _Sighting]]:
    overlaps = np.zeros(len(batch.spans), np.int64)
    kernels.find_overlaps(batch.text, batch.spans, batch.follows_mate, overlaps)
    for read, overlap in enumerate(overlaps.tolist()):
        bases = batch.sequence(read).upper()
        if 0 < overlap <= len(bases) - _SEED:
            start, is_sure = overlap, bases.startswith(WELL_KNOWN, overlap)
        elif match := _ANY_WELL_KNOWN.search(bases):
            start, is_sure = match.start(), False
        else:
            continue
        context = "" if is_sure else bases[:start][-_CONTEXT:]
        yield int(batch.follows_mate[read]), _Sighting(context, bases[start : start + _LONGEST])


def _is_adapter(seen: Sequence[_Sighting], fewest: int) -> bool:
    """An adapter follows any bases. A stretch of the genome has one context, or two as the ends of Tn5 have."""
    contexts = Counter(sighting.context for sighting in seen if sighting.context)
    return len(seen) >= fewest and 3 * max(contexts.values(), default=0) <= len(seen)


def _consensus(seen: Sequence[_Sighting]) -> str:
    """As far as the sightings agree."""
    bases = ""
    for column in range(_LONGEST):
        votes = Counter(sighting.bases[column] for sighting in seen if column < len(sighting.bases))
        if votes.total() < _FEWEST_SIGHTINGS:
            break
        [(base, count)] = votes.most_common(1)
        if count < _LEAST_AGREEMENT * votes.total() or base not in "ACGT":
            break
        bases += base
    return bases if len(bases) >= _SEED else ""
