"""Small diploid samples with planted variants, and the tools' results on them."""

import json
from pathlib import Path
from typing import NamedTuple

import numpy as np

from junctura.simulation.haplotypes import Variant, haplotype, write_fasta
from junctura.simulation.sequencing import Library, write_reads
from support.files import revcomp
from support.running import run

BOTH, ONE = (0, 1), (1,)


class Sequenced(NamedTuple):
    reference: Path
    reads: list
    graph: Path


def insertion(at, bases, carriers=BOTH, contig="c"):
    return Variant(contig, at, at, bases, carriers)


def inversion(bases, start, end, carriers=BOTH, contig="c"):
    return Variant(contig, start, end, revcomp(bases[start:end]), carriers)


def snp(bases, at, carriers=BOTH, contig="c"):
    return Variant(contig, at, at + 1, revcomp(bases[at]), carriers)


def reads_of(prefix, genome, variants=(), seed=1, depth=50):
    haplotypes = [haplotype(genome, variants, which) for which in BOTH]
    return write_reads(np.random.default_rng(seed), haplotypes, Library(depth), prefix)


def sequence(folder, genome, variants=(), *flags):
    write_fasta(folder / "reference.fa", genome)
    reads = reads_of(folder / "reads", genome, variants)
    run("build-graph", *reads, "-o", folder / "s", *flags)
    return Sequenced(folder / "reference.fa", reads, folder / "s.graph")


def load(prefix, kind):
    return json.loads(Path(f"{prefix}.{kind}.json").read_text())


def applied(bases, record):
    """The sequence that a VCF record makes of a contig."""
    assert bases[record.start : record.start + len(record.ref)] == record.ref
    return bases[: record.start] + record.alts[0] + bases[record.start + len(record.ref) :]


def passing(records):
    return [record for record in records if "PASS" in record.filter]


def genotype(record, sample=0):
    return "/".join("." if allele is None else str(allele) for allele in record.samples[sample]["GT"])
