"""`junctura call --regions` with 100 kb, in genomes of any size, beside a job that has next to nothing to do."""

import shutil
import sys
from pathlib import Path

import numpy as np
import pysam

from benchmarks.harness import Bench, Cost, table, timed
from junctura.simulation.haplotypes import Variant, haplotype, random_bases, write_fasta
from junctura.simulation.sequencing import Library, write_reads

_MEGABASES = 1, 30, 1_000
_CHROMOSOME, _REGION, _TINY = 300_000, (100_000, 200_000), 5_000
_FILLER, _FILLER_READ_SPACING = 10_000_000, 1_000  # bases of each other contig, and between its reads
_RUNS = 3


def run(bench: Bench) -> str:
    rng, folder = np.random.default_rng(bench.seed), bench.folder("regions")
    tiny = _call(bench, *_mapped_sample(rng, folder / "tiny", _TINY))[0]
    rows = [["5 kb, all of it", "", f"{tiny.cpu_seconds:.1f}", "1.0", tiny.peak_megabytes, ""]]
    sample = _mapped_sample(rng, folder / "sample", _CHROMOSOME)
    (bed := folder / "region.bed").write_text("c\t{}\t{}\n".format(*_REGION))
    for megabases in _MEGABASES:
        reference, bam = _with_filler(rng, *sample, megabases * 10**6 - _CHROMOSOME)
        cost, calls = _call(bench, reference, bam, "--regions", bed)
        figures = f"{cost.cpu_seconds:.1f}", f"{cost.cpu_seconds / tiny.cpu_seconds:.1f}", cost.peak_megabytes, calls
        rows.append([f"{megabases:,} Mb", bam.stat().st_size >> 20, *figures])
        reference.unlink()
    return table(["Genome", "BAM, MB", "CPU s", "Ratio", "Peak MB", "Passing calls"], rows)


def _call(bench: Bench, reference: Path, bam: Path, *flags: object) -> tuple[Cost, int]:
    """The quickest of a few runs, and the number of its passing calls."""
    costs = []
    for _ in range(_RUNS):
        output = bench.empty_folder("regions", "calls")
        words = "call", "-r", reference, "--reads", bam, *flags, "-o", output, "--threads", 1
        costs.append(timed(Path(sys.executable).with_name("junctura"), *words))
    with pysam.VariantFile(str(output / "variants.vcf.gz")) as vcf:
        return min(costs, key=lambda cost: cost.cpu_seconds), sum("PASS" in record.filter for record in vcf)


def _mapped_sample(rng: np.random.Generator, prefix: Path, length: int) -> tuple[Path, Path]:
    """One chromosome with an insertion in every 20 kb, at 30x."""
    genome = {"c": random_bases(rng, length)}
    reference, sam, bam = (prefix.with_suffix(suffix) for suffix in (".fa", ".sam", ".bam"))
    write_fasta(reference, genome)
    planted = [Variant("c", at, at, random_bases(rng, 300)) for at in range(2_500, length, 20_000)]
    reads = write_reads(rng, [haplotype(genome, planted)], Library(depth=30), prefix)
    timed("bwa", "index", reference)
    timed("bwa", "mem", reference, *reads, stdout=sam)
    timed("samtools", "sort", "-o", bam, sam)
    return reference, bam


def _with_filler(rng: np.random.Generator, reference: Path, bam: Path, bases: int) -> tuple[Path, Path]:
    """Both files, indexed, with more contigs. Those are alike and thinly covered, as nothing should look at them."""
    filler = random_bases(rng, min(bases, _FILLER))
    lengths = {f"filler{number}": min(bases - at, _FILLER) for number, at in enumerate(range(0, bases, _FILLER))}
    large, large_bam = reference.with_name("large.fa"), bam.with_name("large.bam")
    with shutil.copyfile(reference, large).open("a") as file:
        file.writelines(f">{name}\n{filler[:length]}\n" for name, length in lengths.items())
    with pysam.AlignmentFile(str(bam)) as source:
        header, records = source.header.to_dict(), list(source)
    header["SQ"] += [{"SN": name, "LN": length} for name, length in lengths.items()]
    with pysam.AlignmentFile(str(large_bam), "wb", header=header) as target:
        for record in (one for one in records if one.reference_id >= 0):
            target.write(record)
        read = pysam.AlignedSegment.fromstring("filler\t0\tc\t1\t60\t150M\t*\t0\t0\t*\t*", target.header)
        for read.reference_id, length in enumerate(lengths.values(), 1):
            for read.reference_start in range(0, length - 150, _FILLER_READ_SPACING):
                read.query_sequence = filler[read.reference_start : read.reference_start + 150]
                target.write(read)
        for record in (one for one in records if one.reference_id < 0):
            target.write(record)
    timed("samtools", "faidx", large)
    timed("samtools", "index", large_bam)
    return large, large_bam
