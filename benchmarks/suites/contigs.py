"""Every tool that takes a reference, on one of very many contigs."""

import numpy as np

from benchmarks.harness import Bench, Cost, junctura, table
from junctura.dna import reverse_complement
from junctura.simulation.clones import LINKED_READS
from junctura.simulation.haplotypes import Variant, haplotype, random_bases, write_fasta
from junctura.simulation.linked_bam import write_linked_bam
from junctura.simulation.sequencing import Library, write_reads

_CONTIGS, _SCRAP, _CHROMOSOME = 100_000, 60, 100_000
_WALKERS = "find-insertions", "fill", "find-inversions", "genotype-calls"  # which lay the reference over the reads


def run(bench: Bench) -> str:
    bare, draft = (_costs(bench, _CONTIGS, is_draft) for is_draft in (False, True))
    rows = [
        [
            f"`{tool}`",
            f"{cost.cpu_seconds:.1f}",
            f"{draft[tool].cpu_seconds:.1f}" if tool in draft else "",
            cost.peak_megabytes,
        ]
        for tool, cost in bare.items()
    ]
    return table(["Tool", "CPU s", "Draft, CPU s", "Peak MB"], rows)


def _costs(bench: Bench, count: int, is_draft: bool) -> dict[str, Cost]:
    """One chromosome with an insertion, and `count` scraps. Reads cover the chromosome, and a draft's scraps."""
    rng, folder = np.random.default_rng(bench.seed), bench.folder("contigs", str(count))
    bases = random_bases(rng, count * _SCRAP)
    genome = {"chromosome": random_bases(rng, _CHROMOSOME)}
    genome |= {f"scrap{number}": bases[number * _SCRAP : (number + 1) * _SCRAP] for number in range(count)}
    write_fasta(reference := folder / "reference.fa", genome)
    planted = [Variant("chromosome", 50_000, 50_000, random_bases(rng, 300), (0, 1))]
    sample = {"chromosome": haplotype(genome, planted, 0)["chromosome"]}
    if is_draft:
        snps = [
            Variant("scraps", at, at + 1, reverse_complement(bases[at])) for at in range(30, len(bases), 10 * _SCRAP)
        ]
        sample |= haplotype({"scraps": bases}, snps)
    reads = write_reads(rng, [sample], Library(depth=20), folder / "reads")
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
        "genotype-calls": [results[0], "--reads", *reads, "--discover", "--inverted-repeats", *given],
        "reconstruct-clones": [bam, *given],
        "cluster-clones": [f"{prefix}.clones", *given],
        "merge-calls": [*results, *given],
        "report-calls": [*results],
    }
    chosen = [tool for tool in commands if tool in _WALKERS or not is_draft]
    return {tool: junctura(bench, tool, *commands[tool], "-o", prefix) for tool in chosen}
