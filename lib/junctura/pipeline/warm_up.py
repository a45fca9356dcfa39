"""The warm-up: runs of each method on a tiny sample, which are the one sure way to compile what real jobs call."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from junctura.dna import reverse_complement
from junctura.formats.samples import Sample
from junctura.graph.settings import GraphSettings
from junctura.pipeline.call import call
from junctura.pipeline.plan import Plan
from junctura.runtime.resources import Resources
from junctura.simulation.clones import LINKED_READS
from junctura.simulation.haplotypes import Variant, haplotype, random_bases, write_fasta
from junctura.simulation.linked_bam import write_linked_bam
from junctura.simulation.rearrangements import Rearrangement
from junctura.simulation.sequencing import Library, write_reads
from junctura.trimming.settings import TrimSettings

_CONTIG, _LENGTH, _SEQUENCED = "c", 300_000, 12_000
_MOLECULES = replace(LINKED_READS, clone_mean=10_000, physical_depth=40, read_depth=0.3, pools=1_000)


def warm_up(folder: Path, kmer_sizes: Sequence[int]) -> None:
    """Processes may share the folder of one sample. A job falls to the first that makes its subfolder."""
    for number, plans in enumerate(_jobs(folder, kmer_sizes)):
        try:
            (own := folder / str(number)).mkdir()
        except FileExistsError:
            continue
        for plan in plans:
            call(replace(plan, folder=own), Resources(threads=1, tmp_dir=own))


def _jobs(folder: Path, kmer_sizes: Sequence[int]) -> list[list[Plan]]:
    """The slowest come first, and those that wait for their kernels last."""
    reads = [Sample("a", (folder / "reads_1.fq", folder / "reads_2.fq"))]
    clones = [Sample("a", (folder / "linked.bam",))]
    plan = Plan(folder, folder / "reference.fa", reads, clones, elements=folder / "wrapped.fa")
    graph_alone = replace(plan, reads=[], graph=folder / "0" / "steps" / "junctura.graph", only=("insertions",))
    other_formats = [Sample(name, (folder / name,)) for name in ("wrapped.fa", "mapped.sam", "phred64.fq")]
    return [
        [replace(plan, only=("insertions",), graph_settings=GraphSettings(gfa=True)), graph_alone],
        [replace(plan, only=("microinversions",), trimming=TrimSettings(find_adapters=True))],
        [replace(plan, only=("large",))],
        [replace(plan, only=("inversions",))],
        [replace(plan, only=("microinversions", "inversions"), reads=other_formats)],
        *([replace(plan, only=("inversions",), graph_settings=GraphSettings(k))] for k in kmer_sizes),
    ]


def write_tiny_sample(folder: Path) -> None:
    rng = np.random.default_rng(1)
    bases = random_bases(rng, _LENGTH)
    family = "".join(bases[:40] + random_bases(rng, 10) for _ in range(40))  # some kernels are only for repeats
    bases = bases[:500] + family + bases[500 + len(family) :]
    variants = [
        Variant(_CONTIG, 3_000, 3_000, random_bases(rng, 400), (0, 1)),
        Variant(_CONTIG, 5_000, 5_000, bases[4_800:5_000], (1,)),
        Variant(_CONTIG, 7_000, 7_060, reverse_complement(bases[7_000:7_060]), (1,)),
        Variant(_CONTIG, 9_000, 10_000, reverse_complement(bases[9_000:10_000]), (1,)),
        Variant(_CONTIG, 10_500, 11_300, random_bases(rng, 300), (0, 1)),
    ]
    haplotypes = [haplotype({_CONTIG: bases[:_SEQUENCED]}, variants, which) for which in (0, 1)]
    write_reads(rng, haplotypes, Library(), folder / "reads")
    write_fasta(folder / "reference.fa", {_CONTIG: bases})
    write_fasta(folder / "wrapped.fa", haplotypes[1])
    read = f"{bases[:100]}\t{'I' * 100}"
    header = f"@HD\tVN:1.6\n@SQ\tSN:{_CONTIG}\tLN:{_LENGTH}\n"
    outward_pairs = (
        f"r{at}\t{flag}\t{_CONTIG}\t{at + own}\t60\t100M\t=\t{at + mates}\t0\t{read}\n"
        for at in range(1, 1_000, 10)
        for flag, own, mates in ((81, 0, 300), (161, 300, 0))
    )
    (folder / "mapped.sam").write_text(header + "".join(outward_pairs))
    (folder / "phred64.fq").write_text(f"@r\n{bases[:100]}\n+\n{'h' * 100}\n")
    inverted = [Rearrangement("INV", _CONTIG, 100_000, 200_000, (1,))]
    write_linked_bam(folder / "linked.bam", rng, {_CONTIG: _LENGTH}, inverted, _MOLECULES, sample="a")
