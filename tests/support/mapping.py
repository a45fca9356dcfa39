"""A mapper for reads with no errors: a read lies where one of its ends is found, and is clipped where it differs."""

import pysam

from junctura.dna import shared_prefix_length
from support.files import revcomp

_SEED = 40


def write_mapped(path, genome, fragments, length=150):
    """A sorted BAM with its index. Each fragment gives a pair."""
    seeds = {
        bases[at : at + _SEED]: (index, at) for index, bases in enumerate(genome.values()) for at in range(len(bases))
    }
    contigs, records = list(genome.values()), []
    for number, fragment in enumerate(fragments):
        pair = [_placed(read, seeds, contigs) for read in (fragment[:length], revcomp(fragment[-length:]))]
        for record, mate, flag in ((*pair, 65), (*pair[::-1], 129)):
            if record.is_unmapped:
                record.reference_id, record.reference_start = mate.reference_id, mate.reference_start
            record.query_name = f"r{number}"
            record.flag |= flag | 8 * mate.is_unmapped | 32 * mate.is_reverse
        for record, mate in (pair, pair[::-1]):
            record.next_reference_id, record.next_reference_start = mate.reference_id, mate.reference_start
            record.template_length = mate.reference_start - record.reference_start
        records += pair
    header = {"HD": {"VN": "1.6", "SO": "coordinate"}, "SQ": [{"SN": n, "LN": len(b)} for n, b in genome.items()]}
    with pysam.AlignmentFile(path, "wb0", header=header) as bam:
        for record in sorted(records, key=lambda one: (one.reference_id < 0, one.reference_id, one.reference_start)):
            bam.write(record)
    pysam.index(str(path))
    return path


def _placed(read, seeds, contigs):
    record = pysam.AlignedSegment()
    record.query_sequence, record.flag, record.reference_id, record.reference_start = read, 4, -1, -1
    for flag, bases in ((0, read), (16, revcomp(read))):
        for clipped in (0, len(read) - _SEED):
            if found := seeds.get(bases[clipped : clipped + _SEED]):
                matched = shared_prefix_length(bases[clipped:], contigs[found[0]][found[1] : found[1] + len(read)])
                cigar = (4, clipped), (0, matched), (4, len(read) - clipped - matched)
                record.query_sequence, record.flag, record.mapping_quality = bases, flag, 60
                record.reference_id, record.reference_start = found
                record.cigartuples = [operation for operation in cigar if operation[1]]
                return record
    return record
