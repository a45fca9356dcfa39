"""What a mapper has already said about the reads of a BAM, CRAM or SAM file, as positions in the index's text."""

import re
from typing import NamedTuple

import numpy as np

from junctura.arrays import Flags, Ints
from junctura.formats.alignments import flags
from junctura.formats.reads.batch import ReadBatch
from junctura.formats.reference import Reference
from junctura.microinversions.outcomes import NOWHERE


class Hints(NamedTuple):
    """One entry per read."""

    position: Ints
    mate_position: Ints
    is_repeat: Flags  # mapped with quality 0


def contig_offsets(sam_header: str, reference: Reference) -> Ints:
    """Where each contig of the header starts in the text, with a last entry for contig -1.

    A contig is the reference's if its length and any digest agree, and its name does, give or take a `chr`.
    """
    offsets = []
    for line in re.findall(r"^@SQ\t(.*?)\r?$", sam_header, re.MULTILINE):
        tags = {tag[:2]: tag[3:] for tag in line.split("\t")}
        name = tags.get("SN", "")
        names = (other for other in (name, f"chr{name}", name.removeprefix("chr")) if other in reference.index_of)
        number = reference.index_of.get(next(names, ""))
        contig = None if number is None else reference.contigs[number]
        is_same = contig and tags.get("LN") == str(contig.length) and tags.get("M5", contig.md5) == contig.md5
        is_whole = number is not None and is_same and _is_one_piece(reference, number)
        offsets.append(reference.offset_at(number or 0, 0) if is_whole else NOWHERE)
    return np.array([*offsets, NOWHERE], np.int64)


def _is_one_piece(reference: Reference, contig: int) -> bool:
    """In an excerpt, no one offset may do for a contig. Its reads are then sought like those of FASTQ."""
    length = reference.contigs[contig].length
    return reference.held_within(contig, 0, length) == [(0, length)]


def hints_for(batch: ReadBatch, offsets: Ints) -> Hints:
    fields, count = batch.alignments, len(batch.spans)
    if fields is None:
        return Hints(np.full(count, NOWHERE), np.full(count, NOWHERE), np.zeros(count, bool))
    flag = fields["flag"]
    position = _in_text(offsets, fields["contig"], fields["position"], flag & flags.UNMAPPED == 0)
    is_repeat = (position != NOWHERE) & (fields["quality"] == 0)
    # A mapper that could not choose for this read has put the whole pair down at random.
    has_mate = (flag & (flags.PAIRED | flags.MATE_UNMAPPED) == flags.PAIRED) & ~is_repeat
    mate_position = _in_text(offsets, fields["mate_contig"], fields["mate_position"], has_mate)
    return Hints(position, mate_position, is_repeat)


def _in_text(offsets: Ints, contigs: Ints, positions: Ints, is_mapped: Flags) -> Ints:
    offset = offsets[contigs.clip(-1, len(offsets) - 1)]
    return np.where(is_mapped & (offset != NOWHERE) & (positions >= 0), offset + positions, NOWHERE)
