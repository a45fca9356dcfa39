"""From reads to insertions: time and memory, beside MindTheGap."""

import shutil

from benchmarks.genomes import load_genome
from benchmarks.harness import Bench, junctura, table
from benchmarks.insertion_data import DESIGNS, make_sample
from benchmarks.insertion_runs import fill, find_sites, mindthegap


def run(bench: Bench) -> str:
    folder = bench.folder("insertions", "speed")
    sample = make_sample(folder, load_genome(bench.work, "chr20:10-20"), DESIGNS["homozygous"], bench.seed)
    shutil.rmtree(folder / "call", ignore_errors=True)  # or it would resume
    three_tools = find_sites(bench, folder, sample) + fill(bench, folder, sample, with_reads=True).cost
    call = junctura(bench, "call", "-r", sample.reference_path, "--reads", *sample.reads, "-o", folder / "call")
    peer = mindthegap(bench, folder, sample).cost
    costs = {
        "`build-graph`, `find-insertions`, `fill --reads`": three_tools,
        "`junctura call`, with both searches for inversions": call,
        "`MindTheGap find`, `fill`": peer,
    }
    rows = [
        [name, f"{c.seconds:.0f}", f"{c.seconds / peer.seconds:.2f}", c.peak_megabytes] for name, c in costs.items()
    ]
    return table(["Run", "Seconds", "Ratio", "Peak MB"], rows)
