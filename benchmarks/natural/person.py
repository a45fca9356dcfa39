"""A person's haplotypes and truth, from a phased VCF whose alleles are spelled out."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from xopen import xopen

from benchmarks.natural.calls import rows_of
from benchmarks.natural.truth import MARGIN, SMALLEST_PART, Locus, Span, Truth
from junctura import dna
from junctura.simulation.haplotypes import Genome, Variant, haplotype, with_small_variants
from junctura.tandem_repeats import find_tandem_repeats

_SMALL_VARIANT_RATE = 0.0012  # a person differs from the reference at about one base in 800
_REPEAT_REACH = 10_000  # how far from a variant its tandem repeat is followed


def read_person(path: Path, genome: Genome, offset: int) -> list[list[Variant]]:
    """Each haplotype's variants, sorted and apart. `genome` starts `offset` bases into the VCF's contigs."""
    sides: list[list[Variant]] = [[], []]
    for contig, position, _, ref, alts, *_, sample in rows_of(path):
        start, alleles = int(position) - 1 - offset, [ref.upper(), *alts.upper().split(",")]
        if start < 0 or start + len(ref) > len(genome.get(contig, "")):
            continue
        if genome[contig][start : start + len(ref)] != alleles[0]:
            raise SystemExit(f"{path} is for another genome: REF differs at {contig}:{position}")
        for side, number in enumerate(re.split("[|/]", sample.partition(":")[0])[:2]):
            if number not in "0." and not (alt := alleles[int(number)]).strip("ACGT"):
                padding = int(alt[0] == alleles[0][0])
                sides[side].append(Variant(contig, start + padding, start + len(ref), alt[padding:], (side,)))
    if not any(sides):
        raise SystemExit(f"{path} has no variant with a genotype on {', '.join(genome)}")
    return [_apart(side) for side in sides]


def haplotypes_of(sides: list[list[Variant]], genome: Genome, seed: int) -> list[Genome]:
    """A person whose VCF has no SNPs is given random small variants."""
    variants = [variant for side in sides for variant in side]
    if all(map(_change, variants)):
        variants = with_small_variants(np.random.default_rng(seed), genome, variants, _SMALL_VARIANT_RATE)
    return [haplotype(genome, variants, side) for side in (0, 1)]


def truth_of(sides: list[list[Variant]], genome: Genome) -> Truth:
    large = [variant for side in sides for variant in side if abs(_change(variant)) >= SMALLEST_PART]
    loci = []
    for span, is_repeat in _joined(sorted(_surroundings(variant, genome) for variant in large)):
        bounds = [Variant(span.contig, at, 0, "") for at in (span.start, span.end)]
        inside = [side[slice(*(bisect_left(side, bound) for bound in bounds))] for side in sides]
        parts = [[change for change in map(_change, some) if abs(change) >= SMALLEST_PART] for some in inside]
        several = tuple(change for some in parts if len(some) > 1 for change in some)
        loci.append(Locus(span, tuple(sum(map(_change, some)) for some in inside), several, is_repeat))
    return Truth(loci, [Span(contig, 0, len(bases)) for contig, bases in genome.items()])


def write_panel(panel: Path, path: Path, genome: Genome, offset: int) -> None:
    """The records that lie in the genome, in its coordinates."""
    with xopen(path, "wt") as file:
        file.write("##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n")
        for contig, position, name, ref, alt, _, _, info, *_ in rows_of(panel):
            if 0 < (moved := int(position) - offset) <= len(genome.get(contig, "")) - len(ref):
                info = re.sub(r"(?<![^;])END=(\d+)", lambda end: f"END={int(end[1]) - offset}", info)
                file.write(f"{contig}\t{moved}\t{name}\t{ref}\t{alt}\t.\t.\t{info}\n")


def _change(variant: Variant) -> int:
    return len(variant.bases) - (variant.end - variant.start)


def _apart(variants: list[Variant]) -> list[Variant]:
    """Of two that overlap, the one that changes the length more stays."""
    kept: list[Variant] = []
    for variant in sorted(variants):
        overlaps = kept and kept[-1].contig == variant.contig and variant.start < kept[-1].end
        if not overlaps:
            kept.append(variant)
        elif abs(_change(variant)) > abs(_change(kept[-1])):
            kept[-1] = variant
    return kept


def _surroundings(variant: Variant, genome: Genome) -> tuple[Span, bool]:
    """With any tandem repeat that it touches, and whether it lies inside one."""
    origin = max(variant.start - _REPEAT_REACH, 0)
    codes = dna.encode(genome[variant.contig][origin : variant.end + _REPEAT_REACH])
    repeats = origin + find_tandem_repeats(codes)
    touched = repeats[(repeats[:, 0] <= variant.end + SMALLEST_PART) & (repeats[:, 1] >= variant.start - SMALLEST_PART)]
    is_inside = (touched[:, 0] <= variant.start + SMALLEST_PART) & (touched[:, 1] >= variant.end - SMALLEST_PART)
    start, end = int(touched.min(initial=variant.start)), int(touched.max(initial=variant.end))
    return Span(variant.contig, max(start - MARGIN, 0), end + MARGIN), bool(is_inside.any())


def _joined(windows: list[tuple[Span, bool]]) -> Iterator[tuple[Span, bool]]:
    if not windows:
        return
    growing, is_repeat = windows[0]
    for span, in_repeat in windows[1:]:
        if growing.meets(span):
            growing, is_repeat = growing._replace(end=max(growing.end, span.end)), is_repeat or in_repeat
        else:
            yield growing, is_repeat
            growing, is_repeat = span, in_repeat
    yield growing, is_repeat
