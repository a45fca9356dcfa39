"""Writes small inputs and reads outputs, without the code under test."""

import random

import pysam


def random_dna(length, seed):
    return "".join(random.Random(seed).choices("ACGT", k=length))


def revcomp(bases):
    return bases.translate(str.maketrans("ACGT", "TGCA"))[::-1]


def fasta_text(records, width=60):
    """`records` maps titles to sequences."""
    return "".join(
        f">{title}\n" + "".join(bases[i : i + width] + "\n" for i in range(0, len(bases), width))
        for title, bases in records.items()
    )


def write_fasta(path, records):
    path.write_text(fasta_text(records))
    return path


def fastq_text(reads):
    """`reads` are (name, sequence, quality)."""
    return "".join(f"@{name}\n{bases}\n+\n{quality}\n" for name, bases, quality in reads)


def read_vcf(path):
    """The records as htslib parses them."""
    with pysam.VariantFile(str(path)) as vcf:
        return list(vcf)
