"""What a job pays before it works: compiling the kernels once, and loading them each time."""

import shutil
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from benchmarks.harness import Bench, Cost, table, timed
from junctura.simulation.haplotypes import Variant, haplotype, random_bases, write_fasta
from junctura.simulation.sequencing import Library, write_reads

_JOBS = 20


def run(bench: Bench) -> str:
    folder, rng = bench.folder("startup"), np.random.default_rng(bench.seed)
    genome = {"c": random_bases(rng, 5_000)}
    write_fasta(folder / "reference.fa", genome)
    sample = haplotype(genome, [Variant("c", 2_000, 2_000, random_bases(rng, 200), (0, 1))])
    reads = " ".join(path.name for path in write_reads(rng, [sample], Library(), folder / "reads"))
    shutil.rmtree(folder / "kernels", ignore_errors=True)

    def job(command: str) -> Cost:
        """With a HOME that no other job has had, as in Galaxy."""
        settings = f"HOME={folder / str(time.monotonic_ns())}", f"JUNCTURA_CACHE_DIR={folder / 'kernels'}"
        return timed("env", *settings, Path(sys.executable).with_name("junctura"), *command.split(), cwd=folder)

    with ThreadPoolExecutor(_JOBS) as pool:
        cold = list(pool.map(job, (f"build-graph {reads} -o cold{number}" for number in range(_JOBS))))
    distinct = len({path.read_bytes() for path in folder.glob("cold*.graph")})
    rows = [
        [f"{_JOBS} `build-graph` at once on an empty cache ({distinct} distinct graph)", max(c.seconds for c in cold)]
    ]
    shutil.rmtree(folder / "kernels")
    rows.append(["`junctura compile`", job(f"compile -t {bench.threads}").seconds])
    for command in (
        "build-graph --help",
        f"build-graph {reads} -o p",
        "find-insertions p.graph -r reference.fa -o p",
        f"fill p.graph --sites p.sites.json -r reference.fa --reads {reads} -o p",
        "find-inversions p.graph -r reference.fa -o p",
        "index-bwt reference.fa -o p",
        f"trim {reads} -o p",
        f"anchor-match p.fmi {reads} -o p",
        "merge-calls p.insertions.json -r reference.fa -o p",
        "report-calls p.variants.json -o p",
    ):
        name = command if "--help" in command else command.split()[0]
        rows.append([f"`{name}`", sorted(job(command).seconds for _ in range(3))[1]])
    return table(["Job", "Seconds"], ([name, f"{seconds:.2f}"] for name, seconds in rows))
