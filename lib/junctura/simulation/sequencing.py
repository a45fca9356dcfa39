"""Paired short reads with uniform coverage and substitution errors. Their names say nothing of where they lie."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from junctura import dna
from junctura.arrays import Bytes
from junctura.simulation.haplotypes import Genome

_PAIRS_AT_ONCE = 50_000
_NAME_DIGITS = 10


@dataclass(frozen=True)
class Library:
    depth: float = 40  # of all haplotypes together
    read_length: int = 150
    fragment_mean: int = 450
    fragment_sd: int = 70
    error_rate: float = 0.004


def write_reads(rng: np.random.Generator, haplotypes: Sequence[Genome], library: Library, prefix: Path) -> list[Path]:
    """Writes PREFIX_1.fq and PREFIX_2.fq, and returns their paths."""
    paths = [Path(f"{prefix}_{side}.fq") for side in (1, 2)]
    quality = 33 + min(round(-10 * np.log10(library.error_rate + 1e-9)), 40)
    written = 0
    with paths[0].open("wb") as first, paths[1].open("wb") as second:
        for mates in _read_pairs(rng, haplotypes, library):
            for side, (file, codes) in enumerate(zip((first, second), mates, strict=True), 1):
                file.write(_fastq_records(with_errors(rng, codes, library.error_rate), written, side, quality).data)
            written += len(mates[0])
    return paths


def _read_pairs(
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


def with_errors(rng: np.random.Generator, codes: Bytes, rate: float) -> Bytes:
    places = rng.integers(max(codes.size, 1), size=rng.binomial(codes.size, rate))
    codes.flat[places] ^= rng.integers(1, 4, len(places), np.uint8)
    return codes


def _fastq_records(codes: Bytes, first_number: int, side: int, quality: int) -> Bytes:
    """Records of one width, so that they can be laid out as the rows of an array."""
    count, length = codes.shape
    title = f"@r{'0' * _NAME_DIGITS}/{side}\n"
    template = f"{title}{'N' * length}\n+\n{chr(quality) * length}\n"
    records = np.tile(np.frombuffer(template.encode(), np.uint8), (count, 1))
    digits = np.arange(first_number, first_number + count)[:, None] // 10 ** np.arange(_NAME_DIGITS)[::-1] % 10
    records[:, 2 : 2 + _NAME_DIGITS] += digits.astype(np.uint8)
    records[:, len(title) : len(title) + length] = dna.LETTER_OF_CODE[codes]
    return records
