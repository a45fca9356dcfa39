"""The settings for building a graph and for walking on it."""

from dataclasses import dataclass, replace

from junctura.composition import Composition
from junctura.errors import UsageError

SMALLEST_K, LARGEST_K = 15, 127
MAX_SAMPLES = 64
_K_PER_READ_BASE = 0.6  # so a read keeps two in five of its bases as k-mers: 21 for 36 bases, and 31 from 50 on
LARGEST_COUNT = 65_535  # counters stop here


@dataclass(frozen=True)
class GraphSettings:
    kmer_size: int = 31
    min_count: tuple[int | None, ...] = (None,)  # for all samples, or one for each; None is chosen from the histogram
    gfa: bool = False
    k_follows_reads: bool = False  # `kmer_size` is only the most
    population: bool = False  # then an automatic threshold keeps the k-mers of a variant at `min_fraction`
    min_fraction: float = Composition.min_fraction

    def __post_init__(self) -> None:
        if self.kmer_size % 2 == 0 or not SMALLEST_K <= self.kmer_size <= LARGEST_K:
            raise UsageError(f"k must be odd and from {SMALLEST_K} to {LARGEST_K}, not {self.kmer_size}")

    @property
    def rarest_share(self) -> float | None:
        return self.min_fraction if self.population else None

    def for_reads(self, longest: int) -> "GraphSettings":
        """Reads with no k-mer at all are likelier a mistake than a library, and the graph's warning will say so."""
        fitting = int(_K_PER_READ_BASE * longest) | 1
        return replace(self, kmer_size=fitting) if SMALLEST_K <= fitting < self.kmer_size else self

    def min_counts(self, samples: int) -> tuple[int | None, ...]:
        if samples > MAX_SAMPLES:
            raise UsageError(f"a graph holds at most {MAX_SAMPLES} samples, not {samples}")
        if len(self.min_count) not in (1, samples):
            raise UsageError(f"--min-count has {len(self.min_count)} values for {samples} samples")
        return self.min_count * samples if len(self.min_count) == 1 else self.min_count


@dataclass(frozen=True)
class WalkLimits:
    max_nodes: int = 2000  # unitigs reached from each side
    max_length: int = 10_000  # bases
    min_identity: float = 90  # percent; paths that are less alike are different answers
