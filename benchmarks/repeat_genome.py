"""Synthetic chromosomes that bring a real one's repeat families towards their numbers in a whole human genome.

The real chromosome's Alu and L1 copies are aligned to their consensus and sorted by age. A new copy takes every few
columns from another real copy of its age. So it has the right variants at the right rates, and is like no one of them.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from benchmarks.genomes import read_genome
from benchmarks.harness import timed
from junctura import dna
from junctura.arrays import Bytes, Floats, Ints
from junctura.simulation.haplotypes import Genome, write_fasta
from junctura.simulation.repeats import find_repeats

HUMAN_GENOME = 3_050_000_000

_GAP = 5  # in a column that a copy lacks
_BLOCK = 4  # columns from one real copy: a CpG stays whole, and no word of a marker's length does
_AGES = np.array(
    [0, 0.02, 0.04, 0.06, 0.08, 0.1, 0.12, 0.14, 0.16, 0.2, 0.24, 0.28]
)  # differences from the consensus, per base
_SPACERS = 0.2  # the least share of random sequence
_SHORTEST_MICROSATELLITE = 16  # bases; shorter ones are in the elements, or no hindrance to a k-mer
_SNP_RATE, _CHANGED_MICROSATELLITES = 0.0007, 0.25  # in each haplotype, as in HG002 against the reference
_CHROMOSOMES = 7
_SENSITIVE, _PIECE = (
    "-c -k11 -w4 -m20 -s60 -r50 -g200 --secondary=no",
    20_000,
)  # minimap2 loses copies in a longer query


@dataclass(frozen=True)
class _Family:
    name: str
    columns: Bytes  # (copies, length of the consensus)
    spans: Ints  # the columns that each copy reaches from and to
    ages: Floats


@dataclass(frozen=True)
class Synthetic:
    reference: Genome
    haplotypes: list[Genome]  # with SNPs, and microsatellites of other lengths; no structural variant
    copies: dict[str, int]  # by family
    oldest: float


def synthetic_chromosomes(rng: np.random.Generator, bases: str, elements: Path, size: int, folder: Path) -> Synthetic:
    """As many of the youngest copies as fit in `size` bases. `bases` are the real chromosome's."""
    scale, families = round(HUMAN_GENOME / len(bases)) - 1, list(_families(bases, elements, folder))
    runs = find_repeats(codes := dna.encode(bases))
    is_long = (runs.lengths >= _SHORTEST_MICROSATELLITE) & (codes[runs.starts] != dna.UNKNOWN)
    tracts = [(bases[at : at + unit], length) for at, length, unit in np.array(runs).T[is_long].tolist()] * scale
    room = (1 - _SPACERS) * size - sum(length for _, length in tracts)
    oldest = max(age for age in _AGES if scale * sum(np.diff(f.spans[f.ages < age]).sum() for f in families) <= room)
    new = {family.name: list(_new_copies(rng, family, oldest, scale)) for family in families}
    pieces = [(copy, len(copy)) for copies in new.values() for copy in copies] + tracts
    spacer = (size - sum(length for _, length in pieces)) / len(pieces)
    sides: list[Genome] = [{}, {}, {}]
    for number, chosen in enumerate(np.array_split(rng.permutation(len(pieces)), _CHROMOSOMES), 1):
        for side, text in zip(sides, _chromosome(rng, [pieces[at] for at in chosen.tolist()], spacer), strict=True):
            side[f"synthetic{number}"] = text
    counts = {name: len(copies) for name, copies in new.items()} | {"microsatellite": len(tracts)}
    return Synthetic(sides[0], sides[1:], counts, float(oldest))


def _families(bases: str, elements: Path, folder: Path) -> Iterator[_Family]:
    known = read_genome(elements)
    consensus = {kind: next(known[name] for name in known if kind.upper() in name.upper()) for kind in ("Alu", "L1")}
    write_fasta(fasta := folder / "consensus.fa", {kind: text.rstrip("A") for kind, text in consensus.items()})
    pieces = {str(start): bases[start : start + _PIECE] for start in range(0, len(bases), _PIECE)}
    write_fasta(query := folder / "pieces.fa", pieces)
    timed("minimap2", *_SENSITIVE.split(), fasta, query, stdout=folder / "copies.paf")
    rows = [line.split("\t") for line in (folder / "copies.paf").read_text().splitlines()]
    for kind in consensus:
        own = [row for row in rows if row[5] == kind]
        spans, ages = (
            np.array([row[7:9] for row in own], int),
            np.array([1 - int(row[9]) / int(row[10]) for row in own]),
        )
        yield _Family(kind, np.array([_in_columns(row, pieces[row[0]]) for row in own]), spans, ages)


def _in_columns(row: list[str], bases: str) -> Bytes:
    """A copy, from its line of PAF. Its insertions are lost."""
    copy = bases[int(row[2]) : int(row[3])]
    codes = dna.encode(copy if row[4] == "+" else dna.reverse_complement(copy))
    columns, column, used = np.full(int(row[6]) + _BLOCK, _GAP, np.uint8), int(row[7]), 0
    for digits, operation in re.findall(r"(\d+)([MID])", row[-1]):
        length = int(digits)
        if operation == "M":
            columns[column : column + length] = codes[used : used + length]
        column, used = column + length * (operation != "I"), used + length * (operation != "D")
    return columns


def _new_copies(rng: np.random.Generator, family: _Family, oldest: float, scale: int) -> Iterator[str]:
    """Each real copy has `scale` new ones, with its age and its span."""
    bands = _AGES.searchsorted(family.ages, "right")
    for band in np.unique(bands[family.ages < oldest]):
        real, spans = family.columns[bands == band], family.spans[bands == band]
        new = np.full((scale * len(real), real.shape[1]), _GAP, np.uint8)
        for start in range(0, real.shape[1], _BLOCK):
            holders = np.flatnonzero((spans[:, 0] <= start) & (start < spans[:, 1]))
            takers = (holders + len(real) * np.arange(scale)[:, None]).ravel()
            new[takers, start : start + _BLOCK] = real[rng.choice(holders, len(takers)), start : start + _BLOCK]
        yield from (dna.decode(copy[copy < dna.UNKNOWN]) for copy in new)


def _chromosome(rng: np.random.Generator, pieces: list[tuple[str, int]], spacer: float) -> Iterator[str]:
    """The reference's, then two haplotypes. A piece is an element, or the unit and length of a microsatellite."""
    bounds = np.r_[0, rng.geometric(1 / spacer, len(pieces)).cumsum()].tolist()
    spacers, is_reversed = dna.decode(rng.integers(4, size=bounds[-1], dtype=np.uint8)), rng.random(len(pieces)) < 0.5
    for side in range(3):
        changes = rng.choice([-2, -1, 1, 2], len(pieces)) * (
            rng.random(len(pieces)) < _CHANGED_MICROSATELLITES * bool(side)
        )
        parts: list[str] = []
        for number, ((unit, length), change) in enumerate(zip(pieces, changes.tolist(), strict=True)):
            piece = unit if len(unit) == length else (unit * (length + 2))[: length + change * len(unit)]
            parts += (
                spacers[bounds[number] : bounds[number + 1]],
                dna.reverse_complement(piece) if is_reversed[number] else piece,
            )
        codes = dna.encode("".join(parts))
        places = rng.integers(len(codes), size=round(_SNP_RATE * len(codes)) * bool(side))
        codes[places] ^= rng.integers(1, 4, len(places), np.uint8)
        yield dna.decode(codes)
