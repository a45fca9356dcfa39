"""Junctura and its peers, each from one folder's reads to a VCF in that folder."""

import shlex
import shutil
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from benchmarks.genomes import read_genome
from benchmarks.harness import Bench, junctura, timed
from benchmarks.insertion_runs import mindthegap
from junctura.simulation.haplotypes import Genome, write_fasta
from junctura.simulation.sequencing import Library, write_reads


def kept_reference(bench: Bench, folder: Path, genome: Genome) -> Genome:
    """The folder's own if it is reused, since its results may name the contigs otherwise."""
    path = folder / "reference.fa"
    if bench.natural.reuse and path.exists():
        return read_genome(path)
    for old in folder.iterdir():
        shutil.rmtree(old) if old.is_dir() and not old.is_symlink() else old.unlink()
    write_fasta(path, genome)
    return genome


@dataclass(frozen=True)
class Callers:
    """Only the files that are missing are made, so reads are not simulated for results that exist."""

    bench: Bench
    folder: Path  # it has reference.fa
    haplotypes: Callable[[], Sequence[Genome]]
    library: Library

    def junctura(self, name: str, *flags: object) -> Path:
        if not (vcf := self.folder / name / "variants.vcf.gz").exists():
            junctura(self.bench, "call", "-r", self._reference, "--reads", *self.reads(), *flags, "-o", vcf.parent)
        return vcf

    def delly(self) -> Path:
        if not (vcf := self.folder / "delly.vcf").exists():
            timed("delly", "call", "-g", self._reference, "-o", vcf.with_suffix(".bcf"), self._bam())
            timed("bcftools", "view", "-o", vcf, vcf.with_suffix(".bcf"))
        return vcf

    def dysgu(self) -> Path:
        if not (vcf := self.folder / "dysgu.vcf").exists():
            work, partial = self.folder / "dysgu", vcf.with_suffix(".partial")
            timed("dysgu", "run", "--overwrite", "--clean", self._reference, work, self._bam(), stdout=partial)
            partial.rename(vcf)
        return vcf

    def mindthegap(self) -> Path:
        """With room for the target-site duplications of IS elements, which its default lacks."""
        if not (vcf := self.folder / "mindthegap.vcf").exists():
            mindthegap(self.bench, self.folder, self._reference, self.reads(), "-max-rep", 20).vcf.rename(vcf)
        return vcf

    @property
    def _reference(self) -> Path:
        return self.folder / "reference.fa"

    def reads(self) -> list[Path]:
        paths = [self.folder / f"reads_{mate}.fq" for mate in (1, 2)]
        if not all(path.exists() for path in paths):
            rng = np.random.default_rng(self.bench.seed)
            written = write_reads(rng, self.haplotypes(), self.library, self.folder / "partial")
            for partial, path in zip(written, paths, strict=True):
                partial.rename(path)
        return paths

    def _bam(self) -> Path:
        bam = self.folder / "reads.bam"
        if not Path(f"{bam}.bai").exists():
            timed("bwa", "index", self._reference)
            group = r"@RG\tID:sample\tSM:sample"
            mapping = ["bwa", "mem", "-t", self.bench.threads, "-R", group, self._reference, *self.reads()]
            commands = (shlex.join(map(str, words)) for words in (mapping, ["samtools", "sort", "-o", bam]))
            timed("bash", "-o", "pipefail", "-c", " | ".join(commands))
            timed("samtools", "index", bam)
        return bam
