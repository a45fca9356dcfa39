"""What each sample says about a pattern: its genotype, and whether the pattern is a repeat."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from junctura.alignment import agreeing_length
from junctura.arrays import Floats, Ints
from junctura.genotypes import Genotype, call_genotype
from junctura.graph.storage import Graph
from junctura.inversions.patterns import Pattern
from junctura.inversions.settings import InversionSettings

_LEAST_SHARE = 0.3  # of one haplotype's coverage: what each path of an allele needs in one sample
_WHOLE_COPY, _TWO_COPIES = 0.5, 1.5  # times the coverage
_UNTIDY_MARGIN = 1.4
_RUN = 5  # k-mers whose counts are averaged


@dataclass(frozen=True)
class Evidence:
    supports: list[list[int]]  # for each sample, of the four paths
    genotypes: list[Genotype]
    filters: list[str]


def weigh(
    graph: Graph, columns: Sequence[int], pattern: Pattern, settings: InversionSettings, is_placed: bool
) -> Evidence:
    """If the pattern `is_placed`, its first allele is the reference's and needs no sample to carry it."""
    counts = [graph.counts(word)[:, columns] for word in pattern.words]
    supports = np.array([_thinnest(path) for path in counts]).T.reshape(-1, 2, 2)  # (samples, alleles, paths)
    coverages = np.array([max(graph.samples[column].kmer_coverage, 1) for column in columns])
    least = np.maximum(
        _LEAST_SHARE * coverages / settings.ploidy, [graph.samples[column].min_count for column in columns]
    )
    # A path that also occurs elsewhere has too high a count, so an allele goes by the lower of its two.
    alleles = supports.min(axis=2)
    has, lacks = alleles >= least[:, None], supports.max(axis=2) < least[:, None] / 2
    holds_both, is_deep = has.all(axis=1), alleles.sum(axis=1) > _TWO_COPIES * coverages

    depths = np.array([np.median(path, axis=0) for path in counts if len(path)]).sum(axis=0) / 2

    def is_repeat() -> bool:
        if not is_placed and not (has & lacks[:, ::-1]).any():
            # No sample shows one allele alone, so only depth speaks for a variant, and it must do so along all paths.
            is_heterozygous = holds_both & (depths <= _TWO_COPIES * coverages) & (settings.ploidy > 1)
            return not (is_heterozygous | lacks.all(axis=1)).all()
        if not (is_placed or pattern.is_tidy(graph.k)):
            is_deep[holds_both] = (depths > _TWO_COPIES * coverages)[holds_both]
        suspects = holds_both & (is_deep | (settings.ploidy == 1))
        # Where another sample has two copies of one allele, a whole copy was inverted in these.
        is_whole_copy = alleles.min(axis=1) >= _WHOLE_COPY * coverages
        return bool(suspects.any()) and not ((is_deep & lacks.any(axis=1)).any() and is_whole_copy[suspects].all())

    filters = {
        "LowSupport": not has[:, 1].any() or not (is_placed or has[:, 0].any()),
        "Repeat": is_repeat(),
        "Similar": is_similar(pattern, graph.k, settings.max_similarity, is_placed),
        # Where one path lies wholly in a repeat, only a tidy pattern or the reference tells which copy is meant.
        "Unresolved": not (is_placed or pattern.is_tidy(graph.k))
        and ((supports >= least[:, None, None]).any(axis=2) & (alleles < least[:, None] / 2)).any(),
    }
    genotypes = [call_genotype(first, second, settings.ploidy) for first, second in alleles.tolist()]
    return Evidence(
        supports.reshape(-1, 4).round().astype(int).tolist(), genotypes, [name for name in filters if filters[name]]
    )


def sure_words(graph: Graph, columns: Sequence[int], pattern: Pattern) -> list[str]:
    """The pattern's words, less any outer bases that could as well come from another copy of a repeat.

    A k-mer that one sample lacks belongs to this event, so the doubt ends at the first such k-mer of either path.
    """
    samples = [graph.samples[column] for column in columns]
    least = np.array([max(sample.min_count, _LEAST_SHARE * sample.kmer_coverage / 2) for sample in samples])

    def doubtful_bases(path: str) -> int:
        counts = graph.counts(path)[:, columns]
        own = np.flatnonzero((counts[1:-1] < least / 2).any(axis=1) & (counts[1:-1] >= least).any(axis=1))
        for kmer in range(own[0] + 1 if len(own) else len(counts) - 1, 1, -1):
            rivals = "N".join(base + path[kmer : kmer + graph.k - 1] for base in "ACGT" if base != path[kmer - 1])
            if (graph.counts(rivals)[:, columns] >= least).any():
                return kmer - 1
        return 0

    def cuts_at(fork: tuple[str, str]) -> list[int]:
        """In a tidy pattern both paths start with the same bases, so either can vouch for them."""
        doubts = list(map(doubtful_bases, fork))
        if pattern.is_tidy(graph.k):
            return [min(*doubts, graph.k // 2)] * 2
        return [min(doubt, agreeing_length(*fork) - graph.k // 2) for doubt in doubts]

    (a_of_u, a_of_v), (u_of_a, u_of_b), (b_of_v, b_of_u), (v_of_b, v_of_a) = map(cuts_at, pattern.forks())
    cuts = (a_of_u, u_of_a), (v_of_b, b_of_v), (a_of_v, v_of_a), (u_of_b, b_of_u)
    return [word[first : len(word) - last] for word, (first, last) in zip(pattern.words, cuts, strict=True)]


def is_similar(pattern: Pattern, k: int, max_similarity: float, is_placed: bool = False) -> bool:
    """Repeats imitate an untidy pattern in many more ways, so it is held further from the limit of 100%."""
    margin = (100 - max_similarity) * (1 if is_placed or pattern.is_tidy(k) else _UNTIDY_MARGIN)
    return similarity(pattern, k) > 100 - margin


def similarity(pattern: Pattern, k: int) -> float:
    """The longer common subsequence of a with rc(b), or of u with rc(v), in percent of k.

    Two paths that start alike are compared at the same distance from their start, in case their lengths differ.
    """
    longest = 0
    for one, other in pattern.forks():
        end = min(len(one), len(other))
        longest = max(longest, common_subsequence_length(one[:end][-k:], other[:end][-k:]))
    return 100 * longest / k


def common_subsequence_length(first: str, second: str) -> int:
    """Bit-parallel, after Hyyrö (2004): a zero in `row` marks a base of `first` that is matched."""
    places: dict[str, int] = defaultdict(int)
    for at, base in enumerate(first):
        places[base] |= 1 << at
    row = whole = (1 << len(first)) - 1
    for base in second:
        matched = row & places[base]
        row = (row + matched | row - matched) & whole
    return len(first) - row.bit_count()


def _thinnest(counts: Ints) -> Floats:
    """Each sample's count where a path is thinnest. Repeats raise the counts of the rest."""
    if not len(counts):
        return np.zeros(counts.shape[1])
    return np.asarray(sliding_window_view(counts, min(_RUN, len(counts)), axis=0).mean(axis=2).min(axis=0))
