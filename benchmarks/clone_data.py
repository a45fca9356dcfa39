"""Pooled clones and linked reads from a real genome with planted variants, mapped by minimap2."""

import subprocess
from dataclasses import dataclass
from itertools import compress
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from benchmarks.genomes import load_genome
from benchmarks.harness import Bench
from junctura import dna
from junctura.simulation.clones import (
    BACS,
    LINKED_READS,
    CloneLibrary,
    Clones,
    ReadPairs,
    barcode,
    draw_clones,
    draw_read_pairs,
)
from junctura.simulation.haplotypes import Genome, Variant, haplotype, scatter, write_fasta
from junctura.simulation.rearrangements import Diploid, Rearrangement, Type
from junctura.simulation.sequencing import with_errors

INVERSIONS = 8
# The library, and the sizes of the variants.
PROTOCOLS = {"BACs": (BACS, (500_000, 1_000_000)), "linked reads": (LINKED_READS, (80_000, 1_000_000))}
DECOYS: tuple[Type, ...] = ("DEL", "DUP:TANDEM", "DUP:DISPERSED", "DUP:INV", "MOVE")
DUPLICONS = ((10_000, 0.002), (20_000, 0.0))  # the length and the divergence; every second inversion breaks in a pair
_COPY = 200_000
_MARGIN = 150_000
_ERROR_RATE = 0.005
_PAIRS_AT_ONCE = 100_000


Piece = tuple[str, int, int, str]  # contig, start, end, pool


@dataclass(frozen=True)
class CloneData:
    reference: Path
    bam: Path
    planted: list[Rearrangement]
    in_duplicons: list[Rearrangement]
    whole_clones: list[Piece]
    split_pieces: list[Piece]  # of the clones that cross a junction


def clone_data(bench: Bench, genome_name: str, protocol: str) -> CloneData:
    """Reads are mapped once for each seed, and kept. Linked reads have a BX tag, and clones a read group."""
    (library, sizes), folder = PROTOCOLS[protocol], bench.folder("clones", genome_name, protocol)
    rng = np.random.default_rng(bench.seed)
    genome = load_genome(bench.work, genome_name)
    planted = _plant(rng, genome, sizes)
    in_duplicons = planted[1:INVERSIONS:2]
    genome = _with_duplicons(rng, genome, in_duplicons)
    diploid = Diploid({contig: len(bases) for contig, bases in genome.items()}, planted)
    clones = draw_clones(rng, diploid, library)
    data = CloneData(folder / "reference.fa", folder / "reads.bam", planted, in_duplicons, *_pieces(diploid, clones))
    if not Path(f"{data.bam}.bai").exists():
        write_fasta(data.reference, genome)
        _write_reads(rng, folder / "reads.fq", diploid, genome, draw_read_pairs(rng, clones, library), library)
        groups = range(library.pools if library.clone_sd else 0)
        (folder / "groups.sam").write_text("".join(f"@RG\tID:{barcode(pool)}\tSM:sample\n" for pool in groups))
        script = f"""set -eo pipefail
            minimap2 -t {bench.threads} -a -y -x sr reference.fa reads.fq |
                cat groups.sam - | samtools sort -o reads.bam
            rm reads.fq groups.sam
            samtools index reads.bam"""
        subprocess.run(["bash", "-c", script], cwd=folder, check=True, capture_output=True)
    return data


def _plant(rng: np.random.Generator, genome: Genome, sizes: tuple[int, int]) -> list[Rearrangement]:
    """The inversions come first. Half of them, and all the decoys, are heterozygous."""
    spans = scatter(rng, genome, rng.integers(*sizes, INVERSIONS + len(DECOYS)).tolist(), _MARGIN)
    planted = []
    for rank, (contig, start, end) in enumerate(spans[index] for index in rng.permutation(len(spans))):
        carriers = (0, 1) if rank % 4 < 2 and rank < INVERSIONS else (rank % 2,)
        kind: Type = "INV" if rank < INVERSIONS else DECOYS[rank - INVERSIONS]
        if kind in ("DUP:DISPERSED", "DUP:INV", "MOVE"):
            length = min(_COPY, (end - start) // 3)
            planted.append(Rearrangement(kind, contig, start, start + length, carriers, (contig, end)))
        else:
            planted.append(Rearrangement(kind, contig, start, end, carriers))
    return planted


def _with_duplicons(rng: np.random.Generator, genome: Genome, inversions: list[Rearrangement]) -> Genome:
    """Overwrites the surroundings of each inversion's end with an inverted copy of its start's."""
    edits = []
    for rank, inversion in enumerate(inversions):
        length, divergence = DUPLICONS[(rank + rank // 2) % 2]
        around = genome[inversion.contig][inversion.start - length // 2 : inversion.start + length // 2]
        copy = dna.decode(with_errors(rng, dna.encode(dna.reverse_complement(around)), divergence))
        edits.append(Variant(inversion.contig, inversion.end - length // 2, inversion.end + length // 2, copy))
    return haplotype(genome, edits)


def _pieces(diploid: Diploid, clones: Clones) -> tuple[list[Piece], list[Piece]]:
    firsts, lasts = diploid.segment_at(clones.starts), diploid.segment_at(clones.ends - 1)
    owners = np.repeat(np.arange(len(firsts)), lasts - firsts + 1)
    segments = firsts[owners] + np.arange(len(owners)) - owners.searchsorted(owners)
    mapped, names = diploid.mapped(clones.starts[owners], clones.ends[owners], segments), list(diploid.lengths)
    columns = (column.tolist() for column in (*mapped[:3], clones.pools[owners]))
    pieces = [(names[contig], start, end, barcode(pool)) for contig, start, end, pool in zip(*columns, strict=True)]
    is_whole = (firsts == lasts)[owners]
    return list(compress(pieces, is_whole)), list(compress(pieces, ~is_whole))


def _write_reads(
    rng: np.random.Generator, path: Path, diploid: Diploid, genome: Genome, pairs: ReadPairs, library: CloneLibrary
) -> None:
    """Interleaved FASTQ, with the pool as a SAM tag in the comment."""
    windows, length = sliding_window_view(diploid.codes(genome), library.read_length), library.read_length
    tags = [f"{'RG' if library.clone_sd else 'BX'}:Z:{barcode(pool)}" for pool in range(library.pools)]
    with path.open("w") as fastq:
        for chosen in np.array_split(rng.permutation(len(pairs.pools)), len(pairs.pools) // _PAIRS_AT_ONCE + 1):
            forward, reverse = windows[pairs.forward_starts[chosen]], windows[pairs.reverse_starts[chosen]]
            known = np.maximum(forward.max(axis=1), reverse.max(axis=1)) < dna.UNKNOWN
            mates = np.stack([forward[known], 3 - reverse[known, ::-1]], axis=1)
            mates = np.where(rng.random((len(mates), 1, 1)) < 0.5, mates, mates[:, ::-1])
            text, tail = dna.decode(with_errors(rng, mates, _ERROR_RATE).ravel()), f"\n+\n{'8' * length}\n"
            fastq.writelines(
                f"@r{number} {tags[pool]}\n{text[at : at + length]}{tail}"
                for at, number, pool in zip(
                    range(0, len(text), length),
                    np.repeat(chosen[known], 2).tolist(),
                    np.repeat(pairs.pools[chosen[known]], 2).tolist(),
                    strict=True,
                )
            )
