"""The four paths that an inversion leaves in the graph."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import starmap
from typing import TypeVar

from junctura.alignment import agreeing_length
from junctura.dna import reverse_complement
from junctura.inversions.thresholds import RAGGED_BASES

Path = TypeVar("Path")  # spelled, or as segments


@dataclass(frozen=True, order=True)
class Pattern:
    """u and v are the first and last k-mer of the inverted sequence, and a and b lie outside it.

    Each path is spelled from one of those k-mers to another: 2k bases where the junction is clean, fewer where it has
    an inverted repeat, and more where bases were gained or a variant lies beside it. The first two are one allele.
    """

    a_u: str
    v_b: str
    a_vbar: str
    ubar_b: str

    @property
    def paths(self) -> tuple[str, str, str, str]:
        return self.a_u, self.v_b, self.a_vbar, self.ubar_b

    @property
    def words(self) -> list[str]:
        """The paths less their end bases: exactly the k-mers that cross each junction."""
        return [path[1:-1] for path in self.paths]

    def swapped_alleles(self) -> "Pattern":
        return Pattern(self.a_vbar, self.ubar_b, self.a_u, self.v_b)

    def inside_out(self) -> "Pattern":
        """The graph cannot tell the inverted sequence from all that lies around it."""
        return Pattern(self.v_b, self.a_u, reverse_complement(self.a_vbar), reverse_complement(self.ubar_b))

    def forms(self) -> Iterator["Pattern"]:
        return starmap(Pattern, forms_of(self.paths, reverse_complement))

    def canonical(self) -> "Pattern":
        return Pattern(*min(forms_of(self.paths, reverse_complement), key=lambda paths: [path[1:-1] for path in paths]))

    def forks(self) -> list[tuple[str, str]]:
        """The two paths that leave a, then rc(u), rc(b) and v."""
        a_u, v_b, a_vbar, ubar_b = self.paths
        ubar_abar, bbar_vbar, v_abar, bbar_u = map(reverse_complement, self.paths)
        return [(a_u, a_vbar), (ubar_abar, ubar_b), (bbar_vbar, bbar_u), (v_b, v_abar)]

    def imbalance(self) -> int:
        """The bases that the junctions lose or gain."""
        return abs(len(self.a_u) + len(self.v_b) - len(self.a_vbar) - len(self.ubar_b))

    def is_tidy(self, k: int) -> bool:
        """As published: four paths of one length, and no more than k steps."""
        return len({len(path) for path in self.paths}) == 1 and len(self.a_u) <= 2 * k

    def is_rearrangement(self, k: int) -> bool:
        """Each path is the start of one path of the other allele and the end of the other, but for a few bases."""
        if self.is_tidy(k):
            return True
        a, ubar, bbar, v = (agreeing_length(*fork) for fork in self.forks())
        explained = a + ubar, v + bbar, a + v, ubar + bbar
        return all(len(path) <= most + RAGGED_BASES for path, most in zip(self.paths, explained, strict=True))

    def inverted_repeat(self, k: int) -> int:
        return max(2 * k - max(map(len, self.paths)), 0)

    def central_kmers(self, k: int) -> set[str]:
        """One canonical k-mer from the middle of each path, the same in all forms of the pattern."""
        kmers = (
            path[(len(path) - k) // 2 :][:k] for whole in self.paths for path in [min(whole, reverse_complement(whole))]
        )
        return {min(kmer, reverse_complement(kmer)) for kmer in kmers}


def forms_of(paths: tuple[Path, ...], reverse: Callable[[Path], Path]) -> list[tuple[Path, ...]]:
    """The eight ways to read four paths as a pattern: with either allele first, inside out or not, on either strand."""
    a_u, v_b, a_vbar, ubar_b = paths
    ubar_abar, bbar_vbar, v_abar, bbar_u = map(reverse, paths)
    return [
        (a_u, v_b, a_vbar, ubar_b),
        (bbar_vbar, ubar_abar, bbar_u, v_abar),
        (v_b, a_u, v_abar, bbar_u),
        (ubar_abar, bbar_vbar, ubar_b, a_vbar),
        (a_vbar, ubar_b, a_u, v_b),
        (bbar_u, v_abar, bbar_vbar, ubar_abar),
        (ubar_b, a_vbar, ubar_abar, bbar_vbar),
        (v_abar, bbar_u, v_b, a_u),
    ]
