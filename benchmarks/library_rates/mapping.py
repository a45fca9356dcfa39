"""Maps a BAM's reads anew, so that all libraries are seen through one mapper, and any reference will do."""

from pathlib import Path
from tempfile import TemporaryDirectory

import pysam

from benchmarks.harness import timed
from junctura.formats.alignments import flags
from junctura.simulation.haplotypes import Genome, write_fasta

Read = pysam.AlignedSegment

_LEAST_MAPQ = 30  # under one read in a thousand is misplaced


def mapped_reads(bam: Path, genome: Genome) -> list[Read]:
    """The primary alignments that are well placed. They are held in memory, so give a slice of a large BAM."""
    with TemporaryDirectory() as name:
        fasta, by_name, fastq, sam = (Path(name, file) for file in ("genome.fa", "names.bam", "reads.fq", "reads.sam"))
        write_fasta(fasta, genome)
        timed("samtools", "sort", "-n", "-u", "-o", by_name, bam)
        timed("samtools", "fastq", by_name, stdout=fastq)
        timed("bwa", "index", fasta)
        timed("bwa", "mem", "-p", fasta, fastq, stdout=sam)
        unwanted = flags.UNMAPPED | flags.SECONDARY | flags.SUPPLEMENTARY
        with pysam.AlignmentFile(str(sam)) as reads:
            return [read for read in reads if not read.flag & unwanted and read.mapping_quality >= _LEAST_MAPQ]


def clips(read: Read) -> tuple[int, int]:
    """The bases that are left unaligned on the left, and on the right."""
    return read.query_alignment_start, read.query_length - read.query_alignment_end


def span(read: Read) -> tuple[str, int, int]:
    """The contig, start and end."""
    assert read.reference_name and read.reference_end
    return read.reference_name, read.reference_start, read.reference_end
