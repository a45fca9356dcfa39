"""Reads as strings, for the libraries that `junctura.simulation` does not make. A fragment is a tuple of reads."""

import random

from support.files import revcomp

ADAPTERS = (
    "AGATCGGAAGAGCACACGTCTGAACTCCAGTCACATTACTCGATCTCGTATGCCGTCTTCTGCTTGAAAAAAAAAA",
    "AGATCGGAAGAGCGTCGTGTAGGGAAAGAGTGTAGGCTATAGTGTAGATCTCGGTGGTCGCCGTATCATTAAAAAAAAAA",
)
_OTHER_BASES = {"A": "CGT", "C": "AGT", "G": "ACT", "T": "ACG"}


def with_errors(rng, bases, rate, indel_share=0.0):
    pieces, done = [], 0
    while rate and (at := done + int(rng.expovariate(rate))) < len(bases):
        if rng.random() < indel_share:
            wrong = rng.choice(["", bases[at] + rng.choice("ACGT")])
        else:
            wrong = rng.choice(_OTHER_BASES[bases[at]])
        pieces += bases[done:at], wrong
        done = at + 1
    return "".join(pieces) + bases[done:]


def sheared(rng, haplotypes, bases_read, depth, mean=450, spread=70, is_circular=False):
    """Molecules from either strand, enough for `depth` if `bases_read` are read from each."""
    for bases in haplotypes:
        text = bases * 2 if is_circular else bases
        for _ in range(round(len(bases) * depth / len(haplotypes) / bases_read)):
            start, length = rng.randrange(len(bases)), max(round(rng.gauss(mean, spread)), 20)
            if start + length <= len(text):
                molecule = text[start : start + length]
                yield revcomp(molecule) if rng.random() < 0.5 else molecule


def paired(rng, molecules, length=150, error_rate=0.004):
    """A read that outruns its molecule goes through the adapter, and then reads G, as on two-colour machines."""
    return [
        tuple(
            with_errors(rng, (strand + adapter)[:length].ljust(length, "G"), error_rate)
            for strand, adapter in zip((molecule, revcomp(molecule)), ADAPTERS, strict=True)
        )
        for molecule in molecules
    ]


def shotgun(haplotypes, depth=40, length=150, seed=1, error_rate=0.004, **shearing):
    rng = random.Random(seed)
    return paired(rng, sheared(rng, haplotypes, 2 * length, depth, **shearing), length, error_rate)


def unpaired(fragments):
    return [(read,) for fragment in fragments for read in fragment]


def with_poly_g(fragments, share, seed=1):
    """In that share of the reads the signal dies at some cycle."""
    rng = random.Random(seed)

    def faded(read):
        kept = rng.randrange(len(read))
        return read[:kept] + with_errors(rng, "G" * (len(read) - kept), 0.02)

    return [tuple(faded(read) if rng.random() < share else read for read in fragment) for fragment in fragments]


def long_reads(haplotypes, depth, length, error_rate, seed=1):
    rng = random.Random(seed)
    molecules = sheared(rng, haplotypes, length, depth, length, length / 5)
    return [(with_errors(rng, molecule, error_rate, indel_share=0.6),) for molecule in molecules]


def amplicons(haplotypes, primers, depths, length=150, seed=1):
    """`primers` are the first and last bases of each product, as they read on the forward strand."""
    molecules = [
        bases[(start := bases.index(first)) : bases.index(last, start) + len(last)]
        for (first, last), depth in zip(primers, depths, strict=True)
        for bases in haplotypes
        for _ in range(depth // len(haplotypes))
    ]
    return paired(random.Random(seed), molecules, length)


def write_fragments(path, named):
    """Interleaved FASTA from pairs of a name and a fragment."""
    with path.open("w") as file:
        file.writelines(f">{name}\n{read}\n" for name, fragment in named for read in fragment)
    return path
