"""Each tool beside its peer, from gzipped reads."""

import os
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from xopen import xopen

from benchmarks.harness import Bench, Cost, junctura, table, timed
from benchmarks.insertion_runs import mindthegap
from benchmarks.timed_data import gzipped, linked_reads, short_read_commands, short_reads

Row = list[object]


def run(bench: Bench) -> str:
    reference, plain = short_reads(bench)
    junctura(bench, "compile")
    rows = [
        _indexing(bench, reference),
        *_from_reads(bench, reference, list(map(gzipped, plain))),
        _clones(bench),
    ]
    rows.sort(key=lambda row: (str(row[0]), str(row[1])))
    header = ["Ours", "Peer", "Input", "Ratio", "Seconds", "Peer's", "Floor", "Peak MB", "Peer's MB"]
    return table(header, rows)


def _row(names: tuple[str, str, str], ours: Cost, peer: Cost, floor: float) -> Row:
    seconds = (f"{value:.1f}" for value in (ours.seconds, peer.seconds, floor))
    return [*names, f"{ours.seconds / peer.seconds:.2f}", *seconds, ours.peak_megabytes, peer.peak_megabytes]


def _indexing(bench: Bench, reference: Path) -> Row:
    floor = _floor([reference])
    ours = junctura(bench, "index-bwt", reference, "-o", reference.with_name("ours"))
    return _row(("`index-bwt`", "bwa index", "FASTA"), ours, timed("bwa", "index", reference), floor)


def _from_reads(bench: Bench, reference: Path, reads: list[Path]) -> list[Row]:
    """Each peer runs right after the tools that it is compared with, as a shared machine's speed drifts."""
    folder, threads, floor = reference.parent, bench.threads, _floor(reads)
    commands = short_read_commands(reference, reads, prefix := folder / "ours")
    (folder / "reads.txt").write_text("".join(f"{path}\n" for path in reads))

    def ours(tool: str) -> Cost:
        return junctura(bench, tool, *commands[tool], "-o", prefix)

    def row(name: str, peer_name: str, cost: Cost, peer: Cost) -> Row:
        return _row((name, peer_name, "gzip"), cost, peer, floor)

    build = ours("build-graph")
    kmc = timed("kmc", "-k31", "-ci3", f"-t{threads}", "-m2", "@reads.txt", "peer", ".", cwd=folder)
    bcalm = timed("bcalm", "-in", "reads.txt", "-kmer-size", 31, "-abundance-min", 3, "-nb-cores", threads, cwd=folder)
    insertions = build + ours("find-insertions") + ours("fill")
    find_and_fill = mindthegap(bench, folder, reference, reads).cost
    matching = ours("anchor-match")
    call = junctura(bench, "call", "-r", reference, "--reads", *reads, "-o", bench.empty_folder("timed", "call"))
    mapping = timed("bwa", "mem", "-t", threads, reference, *reads, stdout=Path(os.devnull))
    trim, cutadapt, fastp = _trimming(bench, reads)
    return [
        row("`build-graph`", "KMC", build, kmc),
        row("`build-graph`", "BCALM", build, bcalm),
        row("the three insertion tools", "MindTheGap", insertions, find_and_fill),
        row("`anchor-match`", "bwa mem", matching, mapping),
        row("`junctura call`", "bwa mem", call, mapping),
        row("`trim`", "cutadapt", trim, cutadapt),
        row("`trim`", "fastp", trim, fastp),
    ]


def _trimming(bench: Bench, reads: list[Path]) -> tuple[Cost, Cost, Cost]:
    """All three write gzip at level 1, and fastp is told to do nothing but trim."""
    folder, threads = reads[0].parent, bench.threads
    first, second = folder / "peer_1.fastq.gz", folder / "peer_2.fastq.gz"
    ours = junctura(bench, "trim", *reads, "-q", 20, "-m", 30, "-o", folder / "ours")
    program = Path(sys.executable).with_name("cutadapt")
    cutadapt = timed(program, "-j", threads, "-Z", "-q", 20, "-m", 30, "-o", first, "-p", second, *reads)
    only_trimming = ["-A", "-G", "-Q", "--dont_eval_duplication", "-3", "-M", 20, "-l", 30, "-z", 1, "-w", threads]
    return (
        ours,
        cutadapt,
        timed("fastp", "-i", reads[0], "-I", reads[1], "-o", first, "-O", second, *only_trimming, cwd=folder),
    )


def _clones(bench: Bench) -> Row:
    data = linked_reads(bench)
    prefix = data.bam.with_name("timed")
    floor = min(timed("samtools", "view", "-c", "-@", bench.threads, data.bam).seconds for _ in range(2))
    ours = junctura(bench, "reconstruct-clones", data.bam, "-o", prefix)
    ours += junctura(bench, "cluster-clones", f"{prefix}.clones", "-r", data.reference, "-o", prefix)
    peer = timed("delly", "call", "-g", data.reference, "-o", f"{prefix}.bcf", data.bam)
    return _row(("the two clone tools", "Delly", "BAM"), ours, peer, floor)


def _floor(paths: list[Path]) -> float:
    """Seconds to read and decompress the files once, each on a thread. A first pass brings them into the cache."""

    def drain(path: Path) -> None:
        buffer = bytearray(1 << 20)
        with xopen(path, "rb", threads=0) as file:
            while file.readinto(buffer):  # type: ignore[attr-defined]
                pass

    with ThreadPoolExecutor(len(paths)) as pool:
        list(pool.map(drain, paths))
        started = time.monotonic()
        list(pool.map(drain, paths))
        return time.monotonic() - started
