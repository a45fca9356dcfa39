"""What each sample says about a pattern: its genotype, and whether the pattern is a repeat."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate
from operator import sub
from statistics import median
from typing import NamedTuple

from junctura.dna import reverse_complement
from junctura.genotypes import call_genotype
from junctura.graph.storage import Graph, GraphSample
from junctura.inversions.patterns import Pattern
from junctura.inversions.settings import InversionSettings
from junctura.inversions.similarity import is_similar
from junctura.inversions.thresholds import AVERAGED_KMERS, LEAST_ALLELE_SHARE, TWO_COPIES
from junctura.variants import Genotype

_PATTERNS_REMEMBERED = 8  # for speed alone


@dataclass(frozen=True)
class PatternSupport:
    by_path: list[list[int]]  # for each sample, of the four paths
    genotypes: list[Genotype]
    filters: list[str]

    @property
    def is_credible(self) -> bool:
        return set(self.filters) <= {"Unresolved"}


class _Depth(NamedTuple):
    """One sample's counts along one path."""

    thinnest: float  # repeats raise the counts of the rest
    median: float


class _SampleSupport:
    """What one sample shows of the two alleles."""

    def __init__(self, sample: GraphSample, depths: Sequence[_Depth], haplotypes: int) -> None:
        coverage = max(sample.kmer_coverage, 1)
        least = max(LEAST_ALLELE_SHARE * coverage / haplotypes, sample.min_count)
        self.supports = [depth.thinnest for depth in depths]
        lower, higher = zip(sorted(self.supports[:2]), sorted(self.supports[2:]), strict=True)
        # A path that also occurs elsewhere has too high a count, so an allele goes by the lower of its two.
        self.genotype = call_genotype(lower[0], lower[1], haplotypes)
        self.has, self.lacks = [count >= least for count in lower], [count < least / 2 for count in higher]
        self.has_both = all(self.has)
        self.has_one_alone = (self.has[0] and self.lacks[1]) or (self.has[1] and self.lacks[0])
        self.has_half_an_allele = any(lower[allele] < least / 2 and higher[allele] >= least for allele in (0, 1))
        self.is_deep = sum(lower) > TWO_COPIES * coverage
        self.is_deep_all_along = sum(depth.median for depth in depths) / 2 > TWO_COPIES * coverage


class Genotyper:
    """Genotypes and filters patterns in some of a graph's samples."""

    def __init__(self, graph: Graph, columns: Sequence[int], settings: InversionSettings) -> None:
        self._graph, self._columns, self._settings = graph, columns, settings
        self._depths_of = lru_cache(_PATTERNS_REMEMBERED)(self._measure)  # a pattern is met in several of its forms

    def support(self, pattern: Pattern, is_placed: bool) -> PatternSupport:
        """If the pattern `is_placed`, its first allele is the reference's and needs no sample to carry it."""
        k, haplotypes = self._graph.k, self._settings.haplotypes
        words = [min(word, reverse_complement(word)) for word in pattern.words]
        by_path = map(self._depths_of(*sorted(words)).__getitem__, words)
        samples = [
            _SampleSupport(self._graph.samples[column], depths, haplotypes)
            for column, *depths in zip(self._columns, *by_path, strict=True)
        ]
        is_vouched = is_placed or pattern.is_tidy(k)
        has_first, has_second = (any(sample.has[allele] for sample in samples) for allele in (0, 1))
        filters = {
            "LowSupport": not (has_second and (has_first or is_placed)),
            "Repeat": _is_repeat(samples, haplotypes, is_placed, is_vouched),
            "Similar": is_similar(pattern, k, self._settings.max_similarity, is_placed),
            # Where one path lies wholly in a repeat, only a tidy pattern or the reference tells which copy is meant.
            "Unresolved": not is_vouched and any(sample.has_half_an_allele for sample in samples),
        }
        return PatternSupport(
            [list(map(round, sample.supports)) for sample in samples],
            [sample.genotype for sample in samples],
            [name for name in filters if filters[name]],
        )

    def _measure(self, *words: str) -> dict[str, list[_Depth]]:
        by_sample = self._graph.counts("N".join(words))[:, self._columns].T.tolist()
        starts = accumulate((len(word) + 1 for word in words), initial=0)
        return {
            word: [_depth(counts[start : start + max(len(word) - self._graph.k + 1, 0)]) for counts in by_sample]
            for word, start in zip(words, starts, strict=False)
        }


def _depth(counts: list[int]) -> _Depth:
    if not counts:
        return _Depth(0, 0)
    run, sums = min(AVERAGED_KMERS, len(counts)), list(accumulate(counts, initial=0))
    return _Depth(min(map(sub, sums[run:], sums)) / run, median(counts))


def _is_repeat(samples: Sequence[_SampleSupport], haplotypes: int, is_placed: bool, is_vouched: bool) -> bool:
    if not is_placed and not any(sample.has_one_alone for sample in samples):
        # Only depth speaks for a variant, and it must do so along all paths.
        return not all(
            all(sample.lacks) or (haplotypes > 1 and sample.has_both and not sample.is_deep_all_along)
            for sample in samples
        )
    looks_repeated = any(
        sample.has_both and (haplotypes == 1 or (sample.is_deep if is_vouched else sample.is_deep_all_along))
        for sample in samples
    )
    # Where another sample has two copies of one allele, a whole copy was inverted in these.
    is_duplicated = any(sample.is_deep and any(sample.lacks) for sample in samples)
    return looks_repeated and not is_duplicated
