"""Works out what the files of each sample hold and which are mates, then reads them in order."""

import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path

from junctura.formats.alignments.read_groups import (
    named_samples,
    pooling_warnings,
    read_groups_in,
    require_distinct,
)
from junctura.formats.reads import bam, fastx, htslib
from junctura.formats.reads.bam_chunks import chunks_of
from junctura.formats.reads.bam_mates import with_mates_together
from junctura.formats.reads.batch import BATCH_BYTES, ReadBatch
from junctura.formats.reads.files import ReadFile, probe_files
from junctura.formats.reads.lanes import Lane, copies_among, sort_into_lanes
from junctura.formats.reads.spot_check import SpotCheck
from junctura.formats.reads.tally import Tally
from junctura.formats.reads.turning import turned_inward
from junctura.formats.reference import Reference
from junctura.formats.samples import Sample
from junctura.formats.sniffing import Format
from junctura.runtime.resources import Resources


@dataclass
class SampleReads:
    """One sample's reads. They can be read once if any file is a pipe, and otherwise any number of times.

    Reading a lane to its end fills in `flagged`, and may add to `warnings`. Copies made with `replace` share both.
    """

    name: str
    groups: list[Lane]  # single files, and pairs of files that are mates
    reference: Reference | None
    resources: Resources
    warnings: list[str] = field(default_factory=list)
    flagged: dict[Path, int] = field(default_factory=dict)  # reads that were left out, by the lane's first file

    @property
    def files(self) -> list[ReadFile]:
        return [file for group in self.groups for file in group]

    def batches(
        self, batch_bytes: int = BATCH_BYTES, pair_alignments: bool = False, with_qualities: bool = True
    ) -> Iterator[ReadBatch]:
        """All reads but those flagged as duplicates or failures.

        `pair_alignments` also brings together the mates of a sorted BAM. Without `with_qualities`, they may be left
        out, which is quicker.
        """
        for lane in self.groups:
            tally, check = Tally(), SpotCheck(lane[0])
            batches = self._lane_batches(lane, tally, batch_bytes, pair_alignments, with_qualities)
            yield from check.watching(turned_inward(one, lane[0].orientation) for one in batches if len(one.spans))
            self.flagged[lane[0].path] = tally.flagged
            self.warn(*(() if lane[0].slice else tally.warnings(lane[0].path)), *check.warnings(self.reference))

    def warn(self, *warnings: str) -> None:
        self.warnings += [warning for warning in warnings if warning not in self.warnings]

    def _lane_batches(
        self, lane: Lane, tally: Tally, batch_bytes: int, pair_alignments: bool, with_qualities: bool
    ) -> Iterator[ReadBatch]:
        file, threads = lane[0], self.resources.threads
        if file.format is Format.EMPTY:
            return
        with ExitStack() as stack:
            stream, *mates = (stack.enter_context(one.open(threads)) for one in lane)
            if mates:
                yield from fastx.mate_file_batches(stream, mates[0], file.naming, tally, batch_bytes, threads)
            elif file.format in (Format.FASTQ, Format.FASTA):
                yield from fastx.single_file_batches(stream, file.naming, tally, batch_bytes)
            else:
                if file.format is not Format.BAM:
                    fields = htslib.OF_READS | htslib.QUALITIES * with_qualities
                    stream = stack.enter_context(htslib.as_bam(stream, self.reference, self.resources, fields))
                chunks = chunks_of(stream, batch_bytes)
                if pair_alignments and not re.match(r"@HD.*\t(SO:queryname|GO:query)", file.sam_header):
                    chunks = with_mates_together(chunks, self.resources)
                sieve = bam.Sieve(file.path, file.sam_header, file.read_groups, pair_alignments, tally)
                yield from sieve.sifted(bam.bam_batches(file.path, chunks, sieve.read_groups, with_qualities, threads))


def open_samples(samples: Sequence[Sample], reference: Reference | None, resources: Resources) -> list[SampleReads]:
    """Looks into every file. One with several SM tags may give several samples. `reference` decodes CRAM."""
    probed = [probe_files(sample.files, resources) for sample in samples]
    files = {file.path: file for own in probed for file in own}
    read_groups = {path: read_groups_in(file.sam_header) for path, file in files.items()}
    listed = [replace(one, files=tuple(file.path for file in own)) for one, own in zip(samples, probed, strict=True)]
    named = named_samples(listed, read_groups)
    require_distinct((one.name, part) for one in named for part in one.parts if files[part.path].holds_reads)
    opened = []
    for sample in named:
        own = [replace(files[part.path], read_groups=part.read_groups) for part in sample.parts]
        lanes, warnings = sort_into_lanes(own, sample.mates)
        warnings = [*sample.warnings, *pooling_warnings(sample, read_groups), *warnings]
        opened.append(SampleReads(sample.name, lanes, reference, resources, warnings))
    for copy, original in copies_among([file for reads in opened for file in reads.files]):
        opened[0].warn(f"{copy.path} starts with the same reads as {original.path}, which is of another sample")
    return opened
