"""Every tool that takes a reference, on one of very many contigs."""

import numpy as np

from benchmarks.harness import Bench, Cost, junctura, table
from junctura.simulation.clones import LINKED_READS
from junctura.simulation.haplotypes import Variant, haplotype, random_bases, write_fasta
from junctura.simulation.linked_bam import write_linked_bam
from junctura.simulation.sequencing import Library, write_reads

_CONTIGS, _SCRAP, _CHROMOSOME = 100_000, 60, 100_000


def run(bench: Bench) -> str:
    rows = [[f"`{tool}`", f"{c.cpu_seconds:.1f}", c.peak_megabytes] for tool, c in _costs(bench, _CONTIGS).items()]
    return table(["Tool", "CPU s", "Peak MB"], rows)


def _costs(bench: Bench, count: int) -> dict[str, Cost]:
    """One chromosome with an insertion, and `count` scraps. Reads cover the chromosome."""
    rng, folder = np.random.default_rng(bench.seed), bench.folder("contigs", str(count))
    bases = random_bases(rng, count * _SCRAP)
    genome = {"chromosome": random_bases(rng, _CHROMOSOME)}
    genome |= {f"scrap{number}": bases[number * _SCRAP : (number + 1) * _SCRAP] for number in range(count)}
    write_fasta(reference := folder / "reference.fa", genome)
    planted = [Variant("chromosome", 50_000, 50_000, random_bases(rng, 300), (0, 1))]
    sample = {"chromosome": haplotype(genome, planted, 0)["chromosome"]}
    reads = write_reads(rng, [sample], Library(depth=30), folder / "reads")
    write_linked_bam(bam := folder / "linked.bam", rng, {name: len(b) for name, b in genome.items()}, [], LINKED_READS)

    prefix, given = folder / "p", ["-r", reference]
    results = [f"{prefix}.{kind}.json" for kind in ("insertions", "inversions", "microinversions", "large")]
    junctura(bench, "build-graph", *reads, "-o", prefix)
    commands: dict[str, list[object]] = {
        "index-bwt": [reference],
        "anchor-match": [f"{prefix}.fmi", *reads],
        "find-insertions": [f"{prefix}.graph", *given],
        "fill": [f"{prefix}.graph", "--sites", f"{prefix}.sites.json", *given],
        "find-inversions": [f"{prefix}.graph", *given],
        "reconstruct-clones": [bam, *given],
        "cluster-clones": [f"{prefix}.clones", *given],
        "merge-calls": [*results, *given],
        "report-calls": [*results],
    }
    return {tool: junctura(bench, tool, *words, "-o", prefix) for tool, words in commands.items()}
