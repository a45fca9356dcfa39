"""Samples with known insertions, and the scoring of calls against them."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import edlib
import numpy as np

from junctura.formats.streams import read_text
from junctura.simulation.haplotypes import (
    Genome,
    Variant,
    haplotype,
    random_carriers,
    scatter,
    with_small_variants,
    write_fasta,
)
from junctura.simulation.sequencing import Library, write_reads

_NEAR = 10  # bases between a call and the truth, beyond any shift that gives the same sequence
_IDENTITY = 0.9
_SHORTEST = 10


@dataclass(frozen=True)
class Design:
    library: Library
    sizes: tuple[int, int]
    heterozygous_share: float
    is_realistic: bool = False  # duplications, target-site duplications, and small variants all around


DESIGNS = {
    "homozygous": Design(Library(40, 100, 300, 50, 0.01), (1000, 1000), 0),
    "heterozygous": Design(Library(60, 100, 300, 50, 0.01), (1000, 1000), 1),
    "realistic": Design(Library(), (20, 6000), 0.5, is_realistic=True),
}


@dataclass(frozen=True)
class InsertionSample:
    reference_path: Path
    reads: list[Path]
    reference: Genome
    truth: list[Variant]


@dataclass(frozen=True)
class Score:
    planted: Counter[str]
    found: Counter[str]
    called: int
    genotypes_right: int


def make_sample(folder: Path, genome: Genome, design: Design, seed: int, count: int = 500) -> InsertionSample:
    """Most insertions are real sequence: they are cut out of the genome, and what is left is the reference."""
    rng = np.random.default_rng(seed)
    lengths = np.geomspace(*design.sizes, count).round().astype(int).tolist()
    cuts, truth = [], []
    removed: Counter[str] = Counter()
    for contig, start, end in scatter(rng, genome, lengths, 150):
        label = str(rng.choice(["novel", "tandem", "dispersed"], p=[0.6, 0.2, 0.2])) if design.is_realistic else "novel"
        source = scatter(rng, genome, [end - start], 0)[0] if label == "dispersed" else (contig, start, end)
        bases, at = genome[source[0]][source[1] : source[2]], start - removed[contig]
        if design.is_realistic and label != "tandem" and rng.random() < 0.5:
            bases += genome[contig][start - rng.integers(1, 21) : start]
        if label == "novel":
            cuts.append(Variant(contig, start, end, ""))
            removed[contig] += end - start
        truth.append(Variant(contig, at, at, bases, random_carriers(rng, design.heterozygous_share), label))
    reference = haplotype(genome, cuts)
    variants = with_small_variants(rng, reference, truth, 0.0013 * design.is_realistic)
    write_fasta(folder / "reference.fa", reference)
    reads = write_reads(
        rng, [haplotype(reference, variants, which) for which in (0, 1)], design.library, folder / "reads"
    )
    return InsertionSample(folder / "reference.fa", reads, reference, truth)


def passing_insertions(vcf: Path, shortest: int = _SHORTEST) -> list[tuple[Variant, str]]:
    """Each spelled-out insertion with its genotype. Plain text is parsed here, as MindTheGap declares no contigs."""
    calls = []
    rows = [line.split("\t") for line in read_text(vcf).splitlines() if not line.startswith("#")]
    for contig, position, _, ref, alt, _, status, _, _, sample in rows:
        if status == "PASS" and alt.isalpha() and len(alt) - len(ref) >= shortest:
            start = int(position) - 1
            calls.append((Variant(contig, start, start + len(ref), alt), sample.split(":")[0]))
    return calls


def score(sample: InsertionSample, vcf: Path) -> Score:
    """A planted insertion is found once; a second call on it is false."""
    calls, waiting = passing_insertions(vcf), list(sample.truth)
    found: Counter[str] = Counter()
    genotypes_right = 0
    for call, genotype in calls:
        if truth := next((truth for truth in waiting if _is_same(sample.reference, call, truth)), None):
            waiting.remove(truth)
            found[truth.label] += 1
            genotypes_right += genotype == truth.genotype
    return Score(Counter(truth.label for truth in sample.truth), found, len(calls), genotypes_right)


def _is_same(reference: Genome, call: Variant, truth: Variant) -> bool:
    """The two haplotypes agree. Moving an insertion costs two edits a base, unless it slides along a repeat."""
    if call.contig != truth.contig or abs(call.start - truth.start) > len(truth.bases) + 1000:
        return False
    bases, low, high = reference[truth.contig], min(call.start, truth.start), max(call.end, truth.end)
    called, planted = (bases[low : one.start] + one.bases + bases[one.end : high] for one in (call, truth))
    slid = (
        bases[low : truth.start] + truth.bases if call.start < truth.start else truth.bases + bases[truth.start : high]
    )
    period = len(truth.bases)
    is_near = sum(a != b for a, b in zip(slid, slid[period:], strict=False)) <= _NEAR
    return is_near and edlib.align(called, planted, k=int((1 - _IDENTITY) * period))["editDistance"] >= 0
