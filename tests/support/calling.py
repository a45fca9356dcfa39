"""Runs `junctura call` on a genome and reads given as strings, and spells out what its calls mean."""

import json
from pathlib import Path
from typing import NamedTuple

from junctura.simulation.haplotypes import haplotype
from support.files import read_vcf, revcomp, write_fasta
from support.libraries import write_fragments
from support.running import run
from support.samples import genotype, passing


class Called(NamedTuple):
    folder: Path
    genome: dict[str, str]
    warnings: list[str]  # as printed

    def document(self, kind):
        return json.loads((self.folder / "steps" / f"junctura.{kind}.json").read_text())

    def alleles(self, method=None):
        """The contig that each passing call makes, with its genotype. They are the merged calls, or one method's."""
        path = self.folder / (f"steps/junctura.{method}.vcf" if method else "variants.vcf.gz")
        return sorted((self._applied(record), genotype(record)) for record in passing(read_vcf(path)))

    def _applied(self, record):
        bases = self.genome[record.contig]
        if record.alts == ("<INV>",):
            return bases[: record.pos] + revcomp(bases[record.pos : record.stop]) + bases[record.stop :]
        return bases[: record.start] + record.alts[0] + bases[record.start + len(record.ref) :]


def call(folder, genome, fragments, *flags):
    """`fragments` is a list, or a dict by name."""
    folder.mkdir(exist_ok=True)
    reads = write_fragments(
        folder / "reads.fa", fragments.items() if isinstance(fragments, dict) else enumerate(fragments)
    )
    reference = write_fasta(folder / "reference.fa", genome)
    outcome = run("call", "-r", reference, "--reads", reads, "-o", folder / "out", "--quiet", *flags)
    return Called(folder / "out", genome, [line.partition("warning: ")[2] for line in outcome.stderr.splitlines()])


def alleles_of(genome, variants):
    """What `Called.alleles` should give."""
    return sorted((haplotype(genome, [variant], 1)[variant.contig], variant.genotype) for variant in variants)


def haplotypes_of(genome, variants, contig="c"):
    return [haplotype(genome, variants, which)[contig] for which in (0, 1)]
