"""What a run on some regions of a person finds, beside what the whole run found there."""

from collections import Counter
from pathlib import Path

import numpy as np

from benchmarks.harness import Bench, junctura, table, timed
from benchmarks.natural.calls import SMALLEST
from benchmarks.natural.tables import Scores
from benchmarks.natural.truth import Span, Truth

_TILE = 100_000  # bases of each region
_ORDINARY, _HARD = 20, 10  # regions
_UNSURE = 10  # a mapping quality


def regions_table(bench: Bench, truth: Truth, reference: Path, bam: Path, whole_run: Path) -> str:
    rows = []
    for name, regions in (("Around variants", _around_variants(bench, truth)), ("Hard", _hardest(bam))):
        output, bed = bench.empty_folder("mapped", "regions"), bam.with_name("regions.bed")
        bed.write_text("".join(f"{contig}\t{start}\t{end}\n" for contig, start, end in sorted(regions)))
        junctura(bench, "call", "-r", reference, "--reads", bam, "--regions", bed, "-o", output)
        inside = Truth([locus for locus in truth.loci if any(map(locus.span.meets, regions))], regions)
        for run, vcf in (("Whole", whole_run), ("`--regions`", output / "variants.vcf.gz")):
            scores = Scores.of(inside, vcf)
            both = scores.insertions + scores.deletions
            rows.append([name, run, both.alleles, both.found, both.counts["calls"] - both.counts["true_calls"]])
    return table(["Regions", "Run", "True alleles", "Found", "False calls"], rows)


def _tile_at(contig: str, position: int) -> Span:
    start = position - position % _TILE
    return Span(contig, start, start + _TILE)


def _around_variants(bench: Bench, truth: Truth) -> list[Span]:
    large = (locus.span for locus in truth.loci if max(map(abs, locus.changes)) >= SMALLEST)
    tiles = sorted({_tile_at(span.contig, span.start) for span in large})
    return [tiles[index] for index in np.random.default_rng(bench.seed).permutation(len(tiles))[:_ORDINARY]]


def _hardest(bam: Path) -> list[Span]:
    """Those with the most reads that the mapper was unsure of."""
    timed("samtools", "view", "-F", 0x904, "-e", f"mapq < {_UNSURE}", bam, stdout=(sam := bam.with_name("unsure.sam")))
    with sam.open() as lines:
        tiles = Counter(_tile_at(fields[2], int(fields[3])) for fields in (line.split("\t", 4) for line in lines))
    return [tile for tile, _ in tiles.most_common(_HARD)]
