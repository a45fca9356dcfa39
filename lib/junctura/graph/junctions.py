"""The junctions in one window of the reference: the points where the sample leaves it or comes back."""

from dataclasses import dataclass

import numpy as np

from junctura import dna
from junctura.arrays import Bytes
from junctura.graph.branch_kernels import KMER, LANDING, NO_KMER, Search, Strand
from junctura.graph.branches import branches_from, other_strand
from junctura.graph.storage import Graph

BASES_AFTER_SNP = 8  # that must follow the reference; so many match by chance once in 65,536


@dataclass(frozen=True)
class Detour:
    """The sample reads `bases` where the reference has [leaves, rejoins), which is backwards for a duplication.

    `bases` ends with the k bases from `rejoins` on, or with as many of them as lie after `leaves` in the sample.
    """

    leaves: int
    rejoins: int
    bases: str
    growth: int  # bases gained


@dataclass(frozen=True)
class Junction:
    position: int  # between two bases of the contig
    copies: int  # in the reference, of the k-mer on the reference's side
    at_gap: bool  # the reference's next k-mer is missing from the sample
    runs_beside: bool  # it reads much like the reference that it left
    steps: int  # how far the branch could be followed
    novel_kmers: int
    support: tuple[float, ...]  # for each chosen sample
    detour: Detour | None  # if the branch came back
    snp: Detour | None  # if it starts with a SNP, whatever comes after


def departures(graph: Graph, search: Search, strand: Strand, origin: int) -> list[Junction]:
    """`origin` is where the strand starts in its contig."""
    return _junctions(graph, search, strand, origin, is_reversed=False)


def arrivals(graph: Graph, search: Search, strand: Strand, origin: int) -> list[Junction]:
    return _junctions(graph, search, other_strand(strand), origin, is_reversed=True)[::-1]


def _junctions(graph: Graph, search: Search, strand: Strand, origin: int, is_reversed: bool) -> list[Junction]:
    k, branches = graph.k, branches_from(graph, search, strand)

    def position(offset: int) -> int:
        return origin + (len(strand.codes) - offset if is_reversed else offset)

    def detour(kmer: int, rejoins: int, bases: Bytes) -> Detour:
        growth = kmer + len(bases) - rejoins
        if not is_reversed:
            return Detour(position(kmer + k), position(rejoins), dna.decode(bases), growth)
        forward = dna.other_strand(np.concatenate([strand.codes[kmer : kmer + k], bases]))
        return Detour(position(rejoins), position(kmer + k), dna.decode(forward[k:]), growth)

    def snp(kmer: int, bases: Bytes) -> Detour | None:
        following = strand.codes[kmer + k + 1 : kmer + 2 * k + 1]
        if len(following) < k or bases[1 : 1 + BASES_AFTER_SNP].tobytes() != following[:BASES_AFTER_SNP].tobytes():
            return None
        return detour(kmer, kmer + k + 1, np.concatenate([bases[:1], following]))

    kmers = branches.table[:, KMER]
    columns = (
        search.copies[strand.ranks[kmers]],
        strand.ranks[kmers + 1] < 0,
        branches.support,
        branches.table[:, :LANDING],
    )
    return [
        Junction(
            position(kmer + k),
            copies,
            at_gap,
            bool(runs_beside),
            steps,
            novel_kmers,
            tuple(support),
            None if rejoins == NO_KMER else detour(kmer, rejoins, bases[:steps]),
            None if rejoins == kmer + k + 1 else snp(kmer, bases[:steps]),
        )
        for copies, at_gap, support, (kmer, _, steps, novel_kmers, rejoins, runs_beside), bases in zip(
            *(column.tolist() for column in columns), branches.bases, strict=True
        )
    ]
