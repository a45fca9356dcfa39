"""Insertions planted in real genomes: accuracy, beside MindTheGap."""

from benchmarks.genomes import load_genome
from benchmarks.harness import Bench, percent, table
from benchmarks.insertion_data import DESIGNS, make_sample, score
from benchmarks.insertion_runs import fill, find_sites, mindthegap

# The genome, the design, and whether MindTheGap is run too.
_CASES = [
    ("chr20:10-20", "homozygous", True),
    ("chr20:10-20", "heterozygous", True),
    ("chr20:10-20", "realistic", True),
    ("fly2R:5-15", "realistic", False),
    ("ecoli", "homozygous", False),
]


def run(bench: Bench) -> str:
    rows = []
    for genome, design, with_peer in _CASES:
        folder = bench.folder("insertions", genome, design)
        sample = make_sample(folder, load_genome(bench.work, genome), DESIGNS[design], bench.seed)
        find_sites(bench, folder, sample)
        runs = {"`fill --reads`": fill(bench, folder, sample, True), "graph alone": fill(bench, folder, sample, False)}
        if with_peer:
            runs["MindTheGap"] = mindthegap(bench, folder, sample.reference_path, sample.reads)
        for name, outcome in runs.items():
            found = score(sample, outcome.vcf)
            hits = found.found.total()
            accuracy = percent(hits, found.planted.total()), percent(hits, found.called)
            groups = ", ".join(f"{group} {found.found[group]}/{n}" for group, n in sorted(found.planted.items()))
            rows.append([genome, design, name, *accuracy, percent(found.genotypes_right, hits), groups])
    return table(["Genome", "Design", "Run", "Recall", "Precision", "Genotypes", "Found"], rows)
