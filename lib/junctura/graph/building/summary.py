"""What P.graph.json says about each sample."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from junctura.arrays import Ints
from junctura.formats.reads.batch import ReadBatch
from junctura.formats.reads.sources import SampleReads
from junctura.graph.histogram import read_spectrum

_LOW_KMER_COVERAGE = 8  # for a warning
_LONGEST_READ = 500  # bases; sequences that are longer on average may be an assembly


@dataclass(frozen=True)
class ReadTally:
    reads: int = 0
    bases: int = 0
    short_reads: int = 0

    @classmethod
    def of(cls, batch: ReadBatch, k: int) -> "ReadTally":
        lengths = batch.lengths()
        return cls(len(lengths), int(lengths.sum()), int((lengths < k).sum()))

    def __add__(self, other: "ReadTally") -> "ReadTally":
        return ReadTally(self.reads + other.reads, self.bases + other.bases, self.short_reads + other.short_reads)


def describe_sample(reads: SampleReads, tally: ReadTally, histogram: Ints, min_count: int, k: int) -> dict[str, Any]:
    spectrum, seen = read_spectrum(histogram, k), np.flatnonzero(histogram)
    is_shallow = not spectrum.has_peak or spectrum.kmer_coverage < 3
    if is_shallow and histogram.any() and min_count == 1 and tally.bases > _LONGEST_READ * tally.reads:
        haplotypes = 1 + int(2 * histogram[2] > histogram[1])  # an assembly, of one haplotype or of both
        spectrum = replace(spectrum, kmer_coverage=float(haplotypes), genome_size=tally.bases // haplotypes)
    return {
        "name": reads.name,
        "reads": tally.reads,
        "bases": tally.bases,
        "short_reads": tally.short_reads,
        "kmers": int(seen @ histogram[seen]),
        "distinct_kmers": int(histogram.sum()),
        "solid_kmers": int(histogram[min_count:].sum()),
        "min_count": min_count,
        "kmer_coverage": round(spectrum.kmer_coverage, 2),
        "coverage": round(tally.bases / spectrum.genome_size, 2) if spectrum.genome_size else 0,
        "genome_size": spectrum.genome_size,
        "histogram": np.c_[seen, histogram[seen]].tolist(),
    }


def warnings_for(reads: SampleReads, described: dict[str, Any], histogram: Ints, k: int) -> list[str]:
    problem = _problem(described, histogram, k)
    return [*reads.warnings, *([f"{reads.name}: {problem}"] if problem else [])]


def _problem(sample: dict[str, Any], histogram: Ints, k: int) -> str:
    if not sample["reads"]:
        return "there are no reads"
    if sample["short_reads"] > sample["reads"] / 2:
        return f"{sample['short_reads']:,} of {sample['reads']:,} reads are shorter than k; lower -k"
    if not sample["kmers"]:
        return f"no read has {k} bases in a row that are all A, C, G or T"
    if sample["min_count"] > sample["kmer_coverage"] >= _LOW_KMER_COVERAGE:
        return f"--min-count is above the coverage of {sample['kmer_coverage']:.0f}, so most of the genome is dropped"
    if sample["min_count"] == 1:
        return ""
    length = sample["bases"] // sample["reads"]
    if length > _LONGEST_READ:
        return (
            f"the sequences have {length:,} bases on average, and Junctura is made for short reads, so variants will "
            "be missed; for an assembly, use --min-count 1"
        )
    advice = f"; reads of {length} bases hold few k-mers, so lower -k" if length < 2 * k else ""
    if not read_spectrum(histogram, k).has_peak:
        return f"coverage is too low to tell errors from the genome, so most variants will be missed{advice}"
    if sample["kmer_coverage"] < _LOW_KMER_COVERAGE:
        return f"k-mers are covered only {sample['kmer_coverage']:.0f} times, so many variants will be missed{advice}"
    return ""
