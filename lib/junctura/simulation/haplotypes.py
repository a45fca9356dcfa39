"""Genomes as plain strings, and variants planted in them."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from junctura import dna

Genome = dict[str, str]


@dataclass(frozen=True, order=True)
class Variant:
    """Replaces [start, end) of a contig with `bases`, on the haplotypes named."""

    contig: str
    start: int
    end: int
    bases: str
    haplotypes: tuple[int, ...] = (0, 1)
    label: str = ""

    @property
    def genotype(self) -> str:
        return "1/1" if len(self.haplotypes) == 2 else "0/1"


def random_bases(rng: np.random.Generator, length: int) -> str:
    return dna.decode(rng.integers(4, size=length, dtype=np.uint8))


def random_carriers(rng: np.random.Generator, heterozygous_share: float) -> tuple[int, ...]:
    return (int(rng.integers(2)),) if rng.random() < heterozygous_share else (0, 1)


def haplotype(genome: Genome, variants: Iterable[Variant], which: int = 0) -> Genome:
    """The genome with one haplotype's variants, which must not overlap."""
    pieces: dict[str, list[str]] = {name: [] for name in genome}
    copied_to = dict.fromkeys(genome, 0)
    for variant in sorted(variant for variant in variants if which in variant.haplotypes):
        if variant.start < copied_to[variant.contig]:
            raise ValueError(f"variants overlap at {variant.contig}:{variant.start}")
        pieces[variant.contig] += genome[variant.contig][copied_to[variant.contig] : variant.start], variant.bases
        copied_to[variant.contig] = variant.end
    return {name: "".join(pieces[name]) + bases[copied_to[name] :] for name, bases in genome.items()}


def scatter(rng: np.random.Generator, genome: Genome, lengths: Sequence[int], gap: int) -> list[tuple[str, int, int]]:
    """A random (contig, start, end) for each length, sorted, and `gap` clear of each other, of N and of ends."""
    names, sizes = list(genome), np.array([len(bases) for bases in genome.values()])
    placed: list[tuple[str, int, int]] = []
    waiting = sorted(lengths)
    for _ in range(1000 * len(lengths)):
        if not waiting:
            break
        name = names[rng.choice(len(names), p=sizes / sizes.sum())]
        start = int(rng.integers(len(genome[name])))
        low, high = start - gap, start + waiting[-1] + gap
        rank = bisect_left(placed, (name, start, start))
        crowded = any(other == name and a < high and low < b for other, a, b in placed[max(rank - 1, 0) : rank + 1])
        if low >= 0 and high <= len(genome[name]) and not crowded and genome[name].find("N", low, high) < 0:
            placed.insert(rank, (name, start, start + waiting.pop()))
    if waiting:
        raise ValueError("the genome is too small for these variants")
    return placed


def with_small_variants(
    rng: np.random.Generator, genome: Genome, planted: Sequence[Variant], rate: float, heterozygous_share: float = 0.6
) -> list[Variant]:
    """`planted`, and `rate` small variants per base: SNPs, and one indel of 1-5 bases in eight.

    They may lie right beside a planted variant, but never touch one.
    """
    variants = list(planted)
    for name, bases in genome.items():
        taken = np.zeros(len(bases), bool)
        for variant in planted:
            if variant.contig == name:
                taken[max(variant.start - 1, 0) : variant.end + 1] = True
        for start in rng.integers(1, max(len(bases) - 6, 2), rng.poisson(rate * len(bases))).tolist():
            kind, size = rng.integers(16), int(rng.integers(1, 6))
            if kind == 0:
                end, replacement = start, random_bases(rng, size)
            elif kind == 1:
                end, replacement = start + size, ""
            else:
                end, replacement = start + 1, "ACGT".replace(bases[start], "")[rng.integers(3)]
            if not taken[start - 1 : end + 1].any() and "N" not in bases[start - 1 : end + 1]:
                taken[start - 1 : end + 1] = True
                carriers = random_carriers(rng, heterozygous_share)
                variants.append(Variant(name, start, end, replacement, carriers, "small"))
    return variants


def write_fasta(path: Path, genome: Genome) -> None:
    with path.open("w") as file:
        for name, bases in genome.items():
            file.write(f">{name}\n")
            file.writelines(bases[start : start + 70] + "\n" for start in range(0, len(bases), 70))
