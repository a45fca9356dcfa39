"""Gathers the reads that any site may need, in one pass."""

from collections.abc import Sequence
from functools import partial

from junctura.arrays import Flags
from junctura.formats.reads.fitness import FitLengths
from junctura.formats.reads.mapped import Fits, Mapping, Stretches
from junctura.formats.reads.sources import SampleReads
from junctura.graph.coverage import with_coverages
from junctura.insertions.filling.context import Context
from junctura.insertions.reads.extension import AssemblyInputs, shortest_lone_read
from junctura.insertions.reads.novel_kmers import BloomFilter, novel_kmer_filter
from junctura.insertions.reads.read_index import LONGEST_READ
from junctura.insertions.reads.recruitment import recruit
from junctura.insertions.sites import Site
from junctura.insertions.thresholds import ENOUGH_COVERAGE, ENOUGH_RARE_COVERAGE, NOVEL_SHARE, PLAIN_MISMATCHES
from junctura.runtime.resources import Resources


def gather_reads(
    context: Context, sites: Sequence[Site], samples: Sequence[SampleReads], resources: Resources
) -> tuple[AssemblyInputs | None, int, list[str]]:
    """Also returns the number of reads, and why if they are of no use."""
    graph, reference, gaps = context.graph, context.reference, [site for site in sites if site.homozygous]
    at_gaps = Stretches(reference, ((site.contig, site.start - graph.k, site.end + graph.k) for site in gaps))

    def is_idle(fits: Fits) -> Flags:
        """At a gap, the reads with a SNP show that there is no more to it."""
        return fits.is_plain(PLAIN_MISMATCHES) & ~fits.in_either_mate(at_gaps.touch(fits))

    without_idle, novel_kmers = partial(Mapping(reference).without, is_idle=is_idle), _filter(context, gaps, resources)
    enough = max(ENOUGH_COVERAGE, ENOUGH_RARE_COVERAGE * context.settings.haplotypes)
    fit = FitLengths(LONGEST_READ, shortest_lone_read(graph.k), shortest_mate=0)
    reads, seen = recruit(
        graph, context.columns, context.coverage, enough, novel_kmers, without_idle, samples, fit, resources
    )
    if complaint := fit.complaint(seen):
        outcome = "insertions were assembled from the graph alone; more of those in repeats will be missed"
        return None, seen["reads"], [f"{complaint}, so {outcome}"]
    coverage, max_fragment = float(context.coverages.sum()), context.settings.max_fragment
    inputs = AssemblyInputs(reads, context.overlay, reference.packed, context.samples, coverage, max_fragment)
    return inputs, seen["reads"], []


def _filter(context: Context, gaps: Sequence[Site], resources: Resources) -> BloomFilter:
    graph, k = with_coverages(context.graph, context.coverage.low), context.graph.k
    strong = graph.choose(context.columns, NOVEL_SHARE / context.settings.haplotypes)
    # Where coverage dips at a junction, its own k-mers are not in the graph; those just before it are.
    beside_gaps = [
        kmer
        for site in gaps
        for start in (*range(site.leaves - k - 4, site.leaves - k), *range(site.rejoins, site.rejoins + 4))
        if len(kmer := context.reference.bases(site.contig, start, start + k)) == k
    ]
    return novel_kmer_filter(graph.topology, context.overlay, strong, beside_gaps, resources)
