"""Reads the surveys of find-insertions, and writes P.deletions.json."""

from collections.abc import Callable, Sequence

from junctura.composition import Composition
from junctura.deletions.checking import Proposal
from junctura.deletions.depth import Depths
from junctura.deletions.outputs import with_calls
from junctura.deletions.proposing import Proposer
from junctura.formats.bed import Regions
from junctura.formats.documents import Document, new_document, write_document
from junctura.formats.outputs import Outputs
from junctura.formats.reference import Reference
from junctura.genotypes import call_genotype, genotype_from_depth
from junctura.graph.coverage import Coverage
from junctura.graph.overlay import Overlay
from junctura.graph.storage import Graph
from junctura.graph.survey import Survey
from junctura.variants import Genotype
from junctura.variants.circles import on_contig
from junctura.variants.deletions import DepthEvidence, SampleDepth, deletion_call
from junctura.variants.ploidy import Ploidies

_LONGEST_ELEMENT = 20_000  # a longer deletion is not aligned to any; it bounds the time


class DeletionFinder:
    """A companion of find-insertions. `name_element` gives the mobile element that some bases are, if any."""

    def __init__(
        self,
        graph: Graph,
        reference: Reference,
        samples: Sequence[str],
        composition: Composition,
        name_element: Callable[[str], str | None] | None = None,
    ) -> None:
        self._graph, self._reference = graph, reference
        self._haplotypes, self._name_element = composition.haplotypes, name_element
        self._columns = graph.columns_of(samples)
        self._samples = [graph.samples[column].name for column in self._columns]
        self._ploidies = Ploidies(composition, self._samples, reference.contigs)

    def prepare(self, overlay: Overlay, coverage: Coverage, regions: Regions | None) -> None:
        columns = self._columns
        levels = coverage.typical[columns], coverage.low[columns], coverage.high[columns]
        depths = Depths(self._graph, self._reference, overlay, columns, *levels)
        self._proposer, self._regions = Proposer(depths, coverage.is_uneven[columns], self._haplotypes), regions

    def scan(self, survey: Survey) -> list[DepthEvidence]:
        return [
            on_contig(self._described(one), self._reference)
            for one in self._proposer.proposals(survey)
            if self._regions is None or self._regions.covered(one.contig, one.edit.start - 1, one.edit.end + 1)
        ]

    def write(self, outputs: Outputs, found: Sequence[DepthEvidence], lead: Document) -> None:
        document = new_document(
            "deletions",
            "find-insertions",
            parameters={
                name: lead["parameters"][name]
                for name in ("use_sample", *Composition().composition, "max_copies", "kmer_size")
            },
            inputs=[],
            counts={},
            **{name: lead[name] for name in ("reference", "shard", "graph", "samples")},
        )
        document = with_calls(document | {"inputs": lead["inputs"]}, found)
        write_document(outputs.path(".deletions.json"), document)

    def _described(self, proposal: Proposal) -> DepthEvidence:
        edit, contrast = proposal.edit, proposal.contrast
        pairs = zip(contrast.inside.tolist(), contrast.flanks.tolist(), strict=True)
        depths = tuple(SampleDepth(round(inside, 1), round(flanks, 1)) for inside, flanks in pairs)
        contig = self._reference.contigs[proposal.contig].name
        samples = zip(depths, self._ploidies.haplotypes_at(contig, edit.start), strict=True)
        genotypes = [self._genotype(depth, haplotypes, proposal.is_duplication) for depth, haplotypes in samples]
        qualities = [genotype.quality for genotype in genotypes if genotype.carries_variant]
        call = deletion_call(
            contig,
            edit.start,
            edit.end,
            None if proposal.is_duplication else edit.bases,
            homology=proposal.homology,
            quality=max(qualities, default=0),
            filters=[] if qualities else ["LowSupport"],
            genotypes=dict(zip(self._samples, genotypes, strict=True)),
        )
        element = self._lost_element(proposal)
        return DepthEvidence(call=call, has_junction=proposal.has_junction, depths=depths, element=element)

    def _genotype(self, depth: SampleDepth, haplotypes: int, is_duplication: bool) -> Genotype:
        if is_duplication:
            return genotype_from_depth(max(depth.inside - depth.flanks, 0), depth.flanks, haplotypes)
        return call_genotype(depth.inside, max(depth.flanks - depth.inside, 0), haplotypes)

    def _lost_element(self, proposal: Proposal) -> str | None:
        """A short homology is the element's target site, and no part of it."""
        start, end = proposal.edit.start, proposal.edit.end
        if not self._name_element or proposal.is_duplication or end - start > _LONGEST_ELEMENT:
            return None
        target_site = proposal.homology if 4 * proposal.homology < end - start else 0
        return self._name_element(self._reference.bases(proposal.contig, start + target_site, end))
