"""Every tool on references of very many contigs: CPU time should grow with their number, and no faster."""

import numpy as np

from benchmarks.harness import Bench, Cost, junctura, table
from junctura.simulation.clones import LINKED_READS
from junctura.simulation.haplotypes import Variant, haplotype, random_bases, write_fasta
from junctura.simulation.linked_bam import write_linked_bam
from junctura.simulation.sequencing import Library, write_reads

_COUNTS = 25_000, 100_000
_SCRAP, _CHROMOSOME = 200, 500_000


def run(bench: Bench) -> str:
    costs = [_costs(bench, count) for count in _COUNTS]
    rows = [
        [f"`{tool}`", *(f"{some[tool].cpu_seconds:.1f}" for some in costs), costs[-1][tool].peak_megabytes]
        for tool in costs[0]
    ]
    return table(["Tool", *(f"{count:,} contigs, CPU s" for count in _COUNTS), "Peak MB"], rows)


def _costs(bench: Bench, count: int) -> dict[str, Cost]:
    """One chromosome with an insertion, and `count` scraps. Reads cover them all."""
    rng, folder = np.random.default_rng(bench.seed), bench.folder("contigs", str(count))
    bases = random_bases(rng, count * _SCRAP)
    genome = {"chromosome": random_bases(rng, _CHROMOSOME)}
    genome |= {f"scrap{number}": bases[number * _SCRAP : (number + 1) * _SCRAP] for number in range(count)}
    write_fasta(reference := folder / "reference.fa", genome)
    planted = [Variant("chromosome", 100_000, 100_000, random_bases(rng, 300), (0, 1))]
    sample = {"joined": "".join(haplotype(genome, planted, 0).values())}
    reads = write_reads(rng, [sample], Library(depth=12), folder / "reads")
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
