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


def genbank_text(locus, header, bases):
    rows = [bases[start : start + 60].lower() for start in range(0, len(bases), 60)]
    blocks = [" ".join(row[at : at + 10] for at in range(0, len(row), 10)) for row in rows]
    sequence = "".join(f"{60 * number + 1:9} {row}\n" for number, row in enumerate(blocks))
    features = f"FEATURES             Location/Qualifiers\n     source          1..{len(bases)}\n"
    return f"{locus}\nDEFINITION  A test.\n{header}{features}ORIGIN      \n{sequence}//\n"
