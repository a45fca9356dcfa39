"""Paired short reads, uniform or with the artefacts of a real library. Their names say nothing of where they lie."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from junctura import dna
from junctura.arrays import Bytes
from junctura.simulation import fragments
from junctura.simulation.artefacts import AMPLIFIED, WHOLE_GENOME, Artefacts
from junctura.simulation.haplotypes import Genome
from junctura.simulation.qualities import draw_qualities, with_errors_by_quality

_PAIRS_AT_ONCE = 50_000
_FRAGMENTS_AT_ONCE = 10_000  # they are spelled out whole
_NAME_DIGITS = 10
_PHRED_OFFSET = 33


@dataclass(frozen=True)
class Library:
    depth: float = 40  # of all haplotypes together
    read_length: int = 150
    fragment_mean: int = 450
    fragment_sd: int = 70
    error_rate: float = 0.004
    artefacts: Artefacts | None = None


REAL_LIBRARY = Library(artefacts=WHOLE_GENOME)
AMPLIFIED_LIBRARY = Library(artefacts=AMPLIFIED)


def write_reads(rng: np.random.Generator, haplotypes: Sequence[Genome], library: Library, prefix: Path) -> list[Path]:
    """Writes PREFIX_1.fq and PREFIX_2.fq, and returns their paths."""
    paths = [Path(f"{prefix}_{side}.fq") for side in (1, 2)]
    artefacts = library.artefacts
    pairs = _real_pairs(rng, haplotypes, library, artefacts) if artefacts else _uniform_pairs(rng, haplotypes, library)
    written = 0
    with paths[0].open("wb") as first, paths[1].open("wb") as second:
        for mates in pairs:
            for side, (file, codes) in enumerate(zip((first, second), mates, strict=True), 1):
                file.write(_fastq_records(*_sequenced(rng, codes, library), written, side).data)
            written += len(mates[0])
    return paths


def _uniform_pairs(
    rng: np.random.Generator, haplotypes: Sequence[Genome], library: Library
) -> Iterator[tuple[Bytes, Bytes]]:
    """Arrays of codes, one row per read. Fragments that hold an N or cross a contig's end are dropped."""
    length = library.read_length
    text = dna.encode("N".join(bases for genome in haplotypes for bases in genome.values()) + "N" * length)
    stops = np.flatnonzero(text == dna.UNKNOWN)
    windows = sliding_window_view(text, length)
    pairs = round(len(text) * library.depth / len(haplotypes) / (2 * length))
    for done in range(0, pairs, _PAIRS_AT_ONCE):
        starts = rng.integers(len(text) - length, size=min(_PAIRS_AT_ONCE, pairs - done))
        ends = starts + rng.normal(library.fragment_mean, library.fragment_sd, len(starts)).astype(int).clip(length)
        whole = ends <= stops[stops.searchsorted(starts)]
        forward, reverse = windows[starts[whole]], 3 - windows[ends[whole] - length, ::-1]
        flipped = rng.random((len(forward), 1)) < 0.5
        yield np.where(flipped, reverse, forward), np.where(flipped, forward, reverse)


def _real_pairs(
    rng: np.random.Generator, haplotypes: Sequence[Genome], library: Library, artefacts: Artefacts
) -> Iterator[tuple[Bytes, Bytes]]:
    """The same, with artefacts. `depth` counts the duplicates, and GC bias does not lower it."""
    strands = fragments.both_strands([bases for genome in haplotypes for bases in genome.values()])
    length = library.read_length

    def sheared(count: int) -> fragments.Fragments:
        lengths = rng.normal(library.fragment_mean, library.fragment_sd, count).astype(int).clip(length)
        return fragments.sheared(rng, strands, lengths)

    trial = fragments.chances_by_gc(sheared(_FRAGMENTS_AT_ONCE), artefacts.depth_by_gc)
    pairs = len(strands.codes) / 2 * library.depth / len(haplotypes) / (2 * length)
    wanted = round(pairs * (1 - artefacts.duplicates) / trial.mean()) if trial.any() else 0
    for done in range(0, wanted, _FRAGMENTS_AT_ONCE):
        batch = sheared(min(_FRAGMENTS_AT_ONCE, wanted - done))
        chances = fragments.chances_by_gc(batch, artefacts.depth_by_gc)
        fragments.join_chimeras(rng, batch, artefacts.chimeras)
        fragments.fold_back(rng, batch, artefacts.fold_backs)
        codes, starts, ends = fragments.slipped(rng, batch, artefacts)
        kept = np.flatnonzero((rng.random(len(starts)) < chances) & (ends - starts >= length))
        copies = rng.permutation(np.repeat(kept, rng.geometric(1 - artefacts.duplicates, len(kept))))
        if len(copies):
            windows = sliding_window_view(codes, length)
            forward, reverse = windows[starts[copies]], 3 - windows[ends[copies] - length, ::-1]
            flipped = (rng.random((len(starts), 1)) < 0.5)[copies]
            yield np.where(flipped, reverse, forward), np.where(flipped, forward, reverse)


def _sequenced(rng: np.random.Generator, codes: Bytes, library: Library) -> tuple[Bytes, Bytes | int]:
    """The reads with their errors, and the Phred score of each base, or of all."""
    if library.artefacts and library.artefacts.qualities:
        qualities = draw_qualities(rng, library.artefacts.qualities, *codes.shape)
        return with_errors_by_quality(rng, codes, qualities), qualities
    return with_errors(rng, codes, library.error_rate), min(round(-10 * np.log10(library.error_rate + 1e-9)), 40)


def with_errors(rng: np.random.Generator, codes: Bytes, rate: float) -> Bytes:
    places = rng.integers(max(codes.size, 1), size=rng.binomial(codes.size, rate))
    codes.flat[places] ^= rng.integers(1, 4, len(places), np.uint8)
    return codes


def _fastq_records(codes: Bytes, qualities: Bytes | int, first_number: int, side: int) -> Bytes:
    """Records of one width, so that they can be laid out as the rows of an array."""
    count, length = codes.shape
    title = f"@r{'0' * _NAME_DIGITS}/{side}\n"
    template = f"{title}{'N' * length}\n+\n{'!' * length}\n"
    records = np.tile(np.frombuffer(template.encode(), np.uint8), (count, 1))
    digits = np.arange(first_number, first_number + count)[:, None] // 10 ** np.arange(_NAME_DIGITS)[::-1] % 10
    records[:, 2 : 2 + _NAME_DIGITS] += digits.astype(np.uint8)
    records[:, len(title) : len(title) + length] = dna.LETTER_OF_CODE[codes]
    records[:, -length - 1 : -1] = _PHRED_OFFSET + qualities
    return records
