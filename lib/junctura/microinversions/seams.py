"""Reads across the origin of a circular contig match nowhere in the index, so they are matched against a small one.

It holds a *seam* of each such contig: its last bases and then its first. In the evidence, seams lie behind the text.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from junctura.arrays import Flags, Ints
from junctura.fmindex.index import FmIndex
from junctura.fmindex.settings import IndexSettings
from junctura.fmindex.shortcuts import shortcuts_for
from junctura.fmindex.sorting.transform import sort_suffixes
from junctura.fmindex.text import text_of
from junctura.formats.fingerprint import Contig
from junctura.formats.reads.batch import ReadBatch
from junctura.formats.reference import Reference
from junctura.formats.reference.packing import Packer
from junctura.microinversions.depth import BIN
from junctura.microinversions.evidence import ReadEvidence, SampleEvidence, moved_hits
from junctura.microinversions.loci import call_loci
from junctura.microinversions.mapped import Hints
from junctura.microinversions.matching import Matched, match_batch
from junctura.microinversions.outcomes import NOWHERE, Rules
from junctura.microinversions.settings import LONGEST_READ, CallSettings, MatchSettings
from junctura.variants.circles import on_contig
from junctura.variants.microinversions import SplitReadEvidence
from junctura.variants.ploidy import Ploidies


@dataclass(frozen=True)
class Seams:
    whole: Reference
    reference: Reference  # a contig for each seam, named as its circle
    first: int  # their position in the evidence

    @classmethod
    def of(cls, whole: Reference, settings: MatchSettings) -> "Seams | None":
        """A seam holds any inversion that is within a read of the origin, and a read beyond it."""
        packer, contigs = Packer(), []
        for number, contig in enumerate(whole.contigs):
            half = min(settings.max_size + 2 * LONGEST_READ, contig.length // 2)
            is_circle = contig.is_circular and contig.length >= 2 * settings.anchor_length
            if is_circle and whole.held_within(number, -half, half) == [(-half, half)]:
                contigs.append(Contig(contig.name, packer.add_contig([whole.bases(number, -half, half).encode()])))
        first = (4 * len(whole.packed) // BIN + 2) * BIN
        return cls(whole, Reference(whole.path, contigs, *packer.finish()), first) if contigs else None

    @property
    def end(self) -> int:
        return self.first + 4 * len(self.reference.packed) + 1

    def split(self, evidence: ReadEvidence) -> tuple[ReadEvidence, ReadEvidence]:
        """That from the index, and that from the seams."""

        def part(sample: SampleEvidence, is_seam: bool) -> SampleEvidence:
            chosen = (sample.hits["inner_start"] >= self.first) == is_seam
            return replace(sample, hits=sample.hits[chosen], read_names=sample.read_names[chosen])

        own, seams = ([part(sample, is_seam) for sample in evidence.samples] for is_seam in (False, True))
        return replace(evidence, samples=own), replace(evidence, samples=seams)

    def with_their_loci(
        self, loci: Sequence[SplitReadEvidence], evidence: ReadEvidence, settings: CallSettings, ploidies: Ploidies
    ) -> list[SplitReadEvidence]:
        """Near an origin, the loci of the seam's evidence replace the others."""
        halves = {contig.name: contig.length // 2 for contig in self.reference.contigs}

        def is_near(locus: SplitReadEvidence) -> bool:
            call, reach = locus.call, min(LONGEST_READ, halves.get(locus.call.contig, 0) // 2)
            return reach > 0 and not reach < call.start < call.end < self.whole.circumference(call.contig) - reach

        found = call_loci(evidence, self.reference, settings, ploidies, self.first)
        starts = {name: self.whole.circumference(name) - half for name, half in halves.items()}
        moved = (on_contig(one.moved(starts[one.call.contig]), self.whole) for one in found)
        kept = [*(locus for locus in loci if not is_near(locus)), *filter(is_near, moved)]
        kept.sort(key=lambda locus: (self.whole.index_of[locus.call.contig], locus.call.start, locus.call.end))
        return [replace(one, call=replace(one.call, id=f"microinv_{number}")) for number, one in enumerate(kept, 1)]


class SeamMatcher:
    def __init__(self, seams: Seams, rules: Rules) -> None:
        self._first, self._rules = seams.first, rules
        text, settings = text_of(seams.reference), IndexSettings()
        self._index = FmIndex(
            *sort_suffixes(text.packed, settings, 4 * len(text.packed), 1), settings.sa_sampling, text
        )
        self._shortcuts = shortcuts_for(self._index.bwt, rules.anchor_length)
        bounds = []
        for seam in seams.reference.contigs:
            contig, turn = seams.whole.index_of[seam.name], seams.whole.circumference(seam.name)
            start, end = seams.whole.offset_at(contig, 0), seams.whole.offset_at(contig, turn - 1) + turn
            bounds += [start, start + seam.length // 2, end - seam.length // 2, end]
        self._bounds = np.array(bounds)  # start, end, start, end... of what the seams hold of the whole text

    def added_to(self, matched: Matched, batch: ReadBatch, in_shard: Flags) -> Matched:
        """A read that the index placed elsewhere is not tried, as a seam may hold a copy of a repeat."""
        places: Ints = matched.places
        is_tried = in_shard & ((places == NOWHERE) | (self._bounds.searchsorted(places, "right") % 2 == 1))
        hints = Hints.none(len(places))
        more = match_batch(self._index, self._shortcuts, batch, hints, is_tried, self._rules)
        return matched._replace(
            plain_starts=np.r_[matched.plain_starts, more.plain_starts + self._first],
            plain_ends=np.r_[matched.plain_ends, more.plain_ends + self._first],
            hits=np.concatenate([matched.hits, moved_hits(more.hits, self._first)]),
            names=np.concatenate([matched.names, more.names]),
        )
