"""Prints the rates of a library's artefacts: python -m benchmarks.library_rates REFERENCE BAM..."""

import argparse
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median, stdev

from benchmarks.genomes import read_genome
from benchmarks.harness import table
from benchmarks.library_rates import fragments, junctions, slippage
from benchmarks.library_rates.mapping import Read, mapped_reads
from junctura.simulation.haplotypes import Genome

Row = tuple[str, str]


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.library_rates", description=__doc__)
    parser.add_argument("reference", type=Path, help="FASTA; it need not be the one that the reads were mapped to")
    parser.add_argument("bams", nargs="+", type=Path, metavar="BAM", help="paired reads, with their duplicates")
    arguments = parser.parse_args()
    genome = read_genome(arguments.reference)
    for bam in arguments.bams:
        print(table([str(bam), "Value"], measure(mapped_reads(bam, genome), genome)))


def measure(reads: Sequence[Read], genome: Genome) -> Iterator[Row]:
    pairs = fragments.proper_pairs(reads)
    distinct = fragments.distinct_pairs(pairs)
    if len(distinct) < 2:
        raise SystemExit("too few pairs map to this reference")
    copies = {read.query_name for read, _ in pairs} - {read.query_name for read, _ in distinct}
    originals = [read for read in reads if read.query_name not in copies]
    lengths = [abs(read.template_length) for read, _ in distinct]
    length = round(median(lengths))
    yield "Pairs", f"{len(pairs):,} of {max(read.query_length for read in reads)} bp"
    yield "Fragment length", f"{length}, sd {stdev(lengths):.0f}"
    yield "Duplicates", f"{len(copies) / len(pairs):.2%}"
    yield "Quality in each fifth", " ".join(f"{quality:.1f}" for quality in fragments.mean_qualities(reads))
    yield "Mismatches", f"{fragments.mismatch_rate(originals):.2%}"
    depths = fragments.depth_by_gc(distinct, genome, length)
    yield "Depth by GC", ", ".join(f"{percent}%: {depth:.2f}" for percent, depth in depths.items())
    yield from _junction_rows(originals, genome, length)
    yield from _slippage_rows(originals, genome)


def _junction_rows(reads: Sequence[Read], genome: Genome, fragment_length: int) -> Iterator[Row]:
    """Fold-backs lie at a fragment's ends, which its two reads show. Chimeras are taken to join anywhere in it."""
    found = junctions.lone_junctions(reads, genome)
    searched_fragments = junctions.searched_bases(reads) / fragment_length
    folds = [(junction.clipped, junction.fold_distance) for junction in found if junction.fold_distance is not None]
    chimeras = len(found) - len(folds)
    yield "Chimeras per fragment", f"{chimeras / searched_fragments:.2%} ({chimeras} seen)"
    yield "Fold-backs per fragment", f"{len(folds) / (len(reads) / 2):.2%} ({len(folds)} seen)"
    if folds:
        arms, distances = zip(*folds, strict=True)
        yield "Median fold-back", f"{median(arms):.0f} bp, from {median(distances):.0f} bp away"


def _slippage_rows(reads: Sequence[Read], genome: Genome) -> Iterator[Row]:
    by_class = slippage.slips_by_class(reads, genome)
    for (is_homopolymer, length), slips in sorted(by_class.items()):
        name = f"Slippage, {'homopolymers' if is_homopolymer else 'units of 2-4'} from {length} bp"
        rate = (slips.shorter + slips.longer) / slips.reads
        yield name, f"{rate:.2%} ({slips.shorter} shorter and {slips.longer} longer of {slips.reads:,})"


if __name__ == "__main__":
    main()
