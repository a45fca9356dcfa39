"""Insertions planted in real genomes: accuracy and time, beside MindTheGap (Debian `mindthegap`)."""

from pathlib import Path

from benchmarks.genomes import load_genome
from benchmarks.harness import Bench, Cost, junctura, percent, table, timed
from benchmarks.insertion_data import DESIGNS, InsertionSample, make_sample, score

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
        runs = _our_runs(bench, folder, sample, with_call=with_peer and design == "homozygous")
        if with_peer:
            runs["MindTheGap"] = _mindthegap(bench, folder, sample)
        for name, (vcf, cost) in runs.items():
            found = score(sample, vcf)
            hits = found.found.total()
            accuracy = (
                percent(hits, found.planted.total()),
                percent(hits, found.called),
                percent(found.genotypes_right, hits),
            )
            groups = ", ".join(f"{group} {found.found[group]}/{n}" for group, n in sorted(found.planted.items()))
            ratio = f"{cost.seconds / runs['MindTheGap'][1].seconds:.2f}" if with_peer else "-"
            rows.append([genome, design, name, *accuracy, f"{cost.seconds:.0f}", ratio, cost.peak_megabytes, groups])
    header = ["Genome", "Design", "Run", "Recall", "Precision", "Genotypes", "Seconds", "Ratio", "Peak MB", "Found"]
    return table(header, rows)


def _our_runs(bench: Bench, folder: Path, sample: InsertionSample, with_call: bool) -> dict[str, tuple[Path, Cost]]:
    prefix, reference = folder / "ours", ["-r", sample.reference_path]
    shared = junctura(bench, "build-graph", *sample.reads, "-o", prefix)
    shared += junctura(bench, "find-insertions", f"{prefix}.graph", *reference, "-o", prefix)
    fill = [f"{prefix}.graph", "--sites", f"{prefix}.sites.json", *reference]
    runs = {}
    for name, flags in (("`fill --reads`", ["--reads", *sample.reads]), ("`fill`, graph alone", [])):
        output = folder / ("reads" if flags else "graph")
        runs[name] = Path(f"{output}.insertions.vcf"), shared + junctura(bench, "fill", *fill, *flags, "-o", output)
    if with_call:
        cost = junctura(bench, "call", *reference, "--reads", *sample.reads, "-o", folder / "call")
        runs["`junctura call`"] = folder / "call" / "variants.vcf.gz", cost
    return runs


def _mindthegap(bench: Bench, folder: Path, sample: InsertionSample) -> tuple[Path, Cost]:
    common = ["-out", "peer", "-nb-cores", bench.threads]
    reads = ",".join(path.name for path in sample.reads)
    cost = timed("MindTheGap", "find", "-in", reads, "-ref", sample.reference_path, *common, cwd=folder)
    cost += timed("MindTheGap", "fill", "-graph", "peer.h5", "-bkpt", "peer.breakpoints", *common, cwd=folder)
    return folder / "peer.insertions.vcf", cost
