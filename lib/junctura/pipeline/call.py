"""junctura call: every method that fits the inputs, then the judgement of the reads, and the report."""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from junctura.annotation.annotate import Annotator, open_annotator, write_annotated
from junctura.clones.cluster import cluster_clones
from junctura.clones.reconstruct import reconstruct_clones
from junctura.clones.settings import ClusterSettings, ReconstructSettings
from junctura.deletions.find import DeletionFinder
from junctura.errors import DataError
from junctura.fmindex.build import build_index
from junctura.fmindex.index import open_index
from junctura.fmindex.settings import IndexSettings
from junctura.formats.alignments.read_groups import sample_tags
from junctura.formats.documents import Document, kind_of, read_document
from junctura.formats.fingerprint import require_same_reference
from junctura.formats.reads.files import probe_files, read_groups_of
from junctura.formats.reads.lanes import Lane
from junctura.formats.reads.sources import SampleReads, open_samples
from junctura.formats.reference import Exclusions, Reference, read_reference
from junctura.formats.reference.excerpt import Excerpt
from junctura.formats.reference.indexed import open_indexed
from junctura.formats.runs import Result
from junctura.formats.samples import Sample
from junctura.formats.scope import Scope, read_scope
from junctura.genotyping.calling.genotype import Given, genotype_calls
from junctura.genotyping.calling.known import read_catalogue
from junctura.genotyping.settings import GenotypeSettings
from junctura.graph.building.build import build_graph
from junctura.graph.storage import Graph
from junctura.insertions.filling.classification import Elements
from junctura.insertions.filling.fill import fill_sites
from junctura.insertions.finding.find import find_insertions
from junctura.insertions.settings import FillSettings, FindSettings
from junctura.insertions.site_files import read_sites
from junctura.inversions.find import find_inversions
from junctura.inversions.settings import InversionSettings
from junctura.merging.merge import merged_or_joined
from junctura.microinversions.run import find_microinversions
from junctura.microinversions.settings import CallSettings, MatchSettings
from junctura.pipeline.narrowing import narrowed
from junctura.pipeline.plan import Plan
from junctura.pipeline.resuming import Steps
from junctura.pipeline.room import Work, require_memory_for_index, shortages
from junctura.pipeline.spooling import spooled
from junctura.report.build import write_report
from junctura.report.page import Cost
from junctura.runtime.memory_use import peak_memory
from junctura.runtime.progress import announce
from junctura.runtime.resources import Resources
from junctura.runtime.shards import WHOLE
from junctura.trimming.run import trim_reads, trimmed_suffixes
from junctura.trimming.settings import TrimSettings
from junctura.variants.methods import FINDERS
from junctura.variants.ploidy import Ploidies
from junctura.variants.results import is_genotyped

_INDEX_FILES = ".fmi.json", ".fmi"


@dataclass(frozen=True)
class Outcome:
    calls: Document  # the merged variants or, with no reference, the inversions
    warnings: list[str]
    reused: list[str]  # steps that an earlier run had finished


def call(plan: Plan, resources: Resources, warn: Callable[[str], None] = lambda _: None) -> Outcome:
    """Writes variants.{vcf.gz,tsv,json} and report.html in the plan's folder, and each tool's files in steps/.

    `warn` gets the warnings that cannot wait for the end.
    """
    methods, started = plan.methods(), time.monotonic()
    others = [*plan.known, *filter(None, (plan.reference, plan.regions, plan.genes, plan.elements))]
    others += filter(None, (plan.gaps, plan.segdups))
    with spooled(others, resources, [*plan.reads, *plan.clones]) as spool:
        plan = replace(
            plan,
            reads=spool.samples(plan.reads),
            clones=spool.samples(plan.clones),
            reference=spool.path(plan.reference),
            regions=spool.path(plan.regions),
            genes=spool.path(plan.genes),
            elements=spool.path(plan.elements),
            known=tuple(spool.copies.get(path, path) for path in plan.known),
            gaps=spool.path(plan.gaps),
            segdups=spool.path(plan.segdups),
        )
        reference = _reference(plan)
        known, reads = _known(plan, reference), open_samples(plan.reads, reference, resources)
        with _searched(plan, reference, reads, known, resources) as (searched, reads):
            is_excerpt = isinstance(searched, Excerpt)
            reference = reference if is_excerpt else searched
            digests = spool.digests | ({searched.path: searched.digest} if searched else {})
            steps = Steps(plan.folder / "steps", digests, searched.digest if searched and is_excerpt else "")
            annotator = open_annotator(reference, plan.genes, plan.elements) if reference else None
            run = _Run(plan, searched, reads, known, resources, steps)
            for warning in (said := run.check_ahead(methods)):
                warn(warning)
            run.all_steps(methods)
    results = steps.results
    if annotator:
        judged = results[-1:] if is_genotyped(results[-1][1]) else results
        results.append(_final_calls(plan, judged, annotator, known.scope))
    announce("report-calls")
    write_report(results, plan.folder / "report", "", cost=Cost(time.monotonic() - started, peak_memory()))
    warnings = dict.fromkeys(warning for _, document in results for warning in document["warnings"])
    return Outcome(results[-1][1], [spool.naming_pipes(one) for one in warnings if one not in said], steps.reused)


def _reference(plan: Plan) -> Reference | None:
    if not plan.reference:
        return None
    read = open_indexed if plan.regions else read_reference
    return read(plan.reference, Exclusions(plan.reference, plan.exclude, plan.keep_all_contigs))


def _known(plan: Plan, reference: Reference | None) -> Given:
    if not reference:
        return Given()
    scope = read_scope(plan.regions, reference) if plan.regions else None
    return Given([], [read_catalogue(path, reference, scope) for path in plan.known], scope)


def _searched(
    plan: Plan, reference: Reference | None, reads: list[SampleReads], known: Given, resources: Resources
) -> AbstractContextManager[tuple[Reference | None, list[SampleReads]]]:
    """The reference and the reads as the methods see them. Clones, and a graph made earlier, need them whole."""
    if not reference:
        return nullcontext((None, reads))
    scope = None if plan.clones or plan.graph else known.scope
    return narrowed(reference, reads, scope, known.extents(reference), resources)


def _check_index(indexed: Reference, reference: Reference) -> Iterator[str]:
    """Refuses that of another reference, and warns of one that has other parts of it."""
    require_same_reference(indexed.path, indexed.listed, reference.path, reference.listed)
    if isinstance(indexed, Excerpt):
        raise DataError(indexed.path, "it is the index of only some regions; make one with index-bwt")
    if indexed.index_of.keys() != reference.index_of.keys():
        cause = f"{indexed.path} does not set aside the contigs that this run does"
        yield f"{cause}, so microinversions may be missed; make it again with index-bwt"


def _final_calls(plan: Plan, results: list[Result], annotator: Annotator, scope: Scope | None) -> Result:
    """As merge-calls and then annotate-calls would write them."""
    announce("annotate-calls")
    calls = merged_or_joined(results, annotator.reference).touching(scope, annotator.reference)
    calls = calls.without(refuted=not plan.keep_rejected, shorter_than=plan.min_length)
    parameters = {"min_length": plan.min_length, "keep_rejected": plan.keep_rejected, "sites_only": False}
    inputs = [("reference", annotator.reference.path), *((kind_of(document), path) for path, document in results)]
    inputs += [("regions", scope.path)] if scope else []
    write_annotated(calls, annotator, plan.folder / "variants", "", parameters, inputs)
    path = plan.folder / "variants.json"
    return path, read_document(path)


class _Run:
    """Opens every input before any step runs, so that a wrong one fails at once."""

    def __init__(
        self,
        plan: Plan,
        reference: Reference | None,
        reads: list[SampleReads],
        known: Given,
        resources: Resources,
        steps: Steps,
    ) -> None:
        self._plan, self._reference, self._resources, self._steps = plan, reference, resources, steps
        self._prefix = plan.folder / "steps" / "junctura"
        self._reads, self._known = reads, known
        self._elements = Elements(read_reference(plan.elements)) if plan.elements else None
        self._given_graph = Graph(plan.graph) if plan.graph else None
        self._given_index = open_index(plan.index) if plan.index else None
        is_one_unnamed = len(self._reads) == 1 and plan.reads[0].name is None
        if self._given_graph and len(self._given_graph.samples) == 1 and is_one_unnamed:
            self._reads[0].name = self._given_graph.samples[0].name

    def check_ahead(self, methods: list[str]) -> list[str]:
        """Refuses now what a later step would, and warns of what will probably not fit."""
        plan, reference, steps = self._plan, self._reference, self._steps
        needs_graph = not self._given_graph and any("graph" in FINDERS[method].needs for method in methods)
        if needs_graph:
            plan.graph_settings.min_counts(len(self._reads))
        builds_index = False
        if reference and "microinversions" in methods and not self._given_index:
            builds_index = not steps.is_done("index-bwt", [reference.path], IndexSettings(), self._files(*_INDEX_FILES))
            if builds_index:
                require_memory_for_index(reference, plan.index_memory or self._resources.memory)
        work = Work(
            [file for reads in self._reads for file in reads.files],
            genome_size=reference.size if reference else 0,
            trims=bool(plan.trimming) and not steps.has_run(f"trim-{len(self._reads)}"),
            builds_graph=needs_graph and not steps.has_run("build-graph"),
            builds_index=builds_index,
        )
        return [
            *(self._about_reference(reference) if reference else ()),
            *shortages(work, plan.folder, self._resources),
        ]

    def _about_reference(self, reference: Reference) -> Iterator[str]:
        yield from reference.warnings
        yield from Ploidies(self._plan, [reads.name for reads in self._reads], reference.contigs).warnings
        if self._given_index:
            yield from _check_index(self._given_index.reference, reference)

    def all_steps(self, methods: list[str]) -> None:
        """The steps that are most likely to refuse their input come first."""
        reference, trimming = self._reference, self._plan.trimming
        if reference and "large" in methods:
            self._large(reference)
        needs_reads = set(methods) != {"large"} or self._known.catalogues
        if trimming and needs_reads:
            self._reads = [self._trimmed(number, reads, trimming) for number, reads in enumerate(self._reads, 1)]
        graph = (self._given_graph or self._graph()) if any("graph" in FINDERS[m].needs for m in methods) else None
        if reference and "microinversions" in methods:
            self._microinversions(self._index(reference))
        if graph and reference and {"insertions", "deletions"} & set(methods):
            self._scan(graph, reference, with_deletions="deletions" in methods)
        if graph and reference and "insertions" in methods:
            self._insertions(graph, reference)
        if graph and "inversions" in methods:
            self._inversions(graph)
        del graph  # and with it the overlay
        if reference and self._reads and needs_reads:
            self._genotypes(reference)

    def _files(self, *suffixes: str) -> list[Path]:
        return [Path(f"{self._prefix}{suffix}") for suffix in suffixes]

    def _read_files(self) -> list[Path]:
        return [file.path for reads in self._reads for file in reads.files]

    def _grouping(self) -> list[tuple[str, int]]:
        return [(reads.name, len(reads.files)) for reads in self._reads]

    def _trimmed(self, number: int, reads: SampleReads, settings: TrimSettings) -> SampleReads:
        """Lane by lane, as they may be libraries of different kinds."""
        lanes = [
            self._trimmed_lane(f"{number}" + f".{count}" * (count > 1), replace(reads, groups=[lane]), settings)
            for count, lane in enumerate(reads.groups, 1)
        ]
        return SampleReads(reads.name, lanes, None, self._resources)

    def _trimmed_lane(self, label: str, reads: SampleReads, settings: TrimSettings) -> Lane:
        prefix = Path(f"{self._prefix}.sample{label}")
        files = [Path(f"{prefix}{suffix}") for suffix in trimmed_suffixes(reads)]
        inputs, outputs = [file.path for file in reads.files], [Path(f"{prefix}.trim.json"), *files]
        self._steps.run(
            f"trim-{label}", inputs, (settings, reads.name), outputs, partial(trim_reads, reads, prefix, settings)
        )
        return tuple(replace(file, naming=reads.files[0].naming) for file in probe_files(files, self._resources))

    def _graph(self) -> Graph:
        settings, outputs = self._plan.graph_settings, self._files(".graph.json", ".graph")
        work = partial(build_graph, self._reads, self._prefix, settings, self._resources)
        self._steps.run("build-graph", self._read_files(), (settings, self._grouping()), outputs, work)
        return Graph(outputs[1])

    def _scan(self, graph: Graph, reference: Reference, with_deletions: bool) -> None:
        """Its files are the same whether the deletions are wanted or not, so a later run can keep them."""
        settings = FindSettings(skip_repeats=bool(self._reads), **self._plan.composition)
        name_element = self._elements.best_match if self._elements else None
        deletions = DeletionFinder(graph, reference, (), settings, name_element)
        outputs = self._files(".sites.json", ".deletions.json", ".breakpoints", ".othervariants.vcf")
        near = self._known.scope and self._known.scope.widened()
        find = partial(
            find_insertions, graph, reference, self._prefix, settings, self._resources, near, WHOLE, deletions
        )
        inputs = [reference.path, self._plan.elements, self._plan.regions]
        self._steps.run("find-insertions", inputs, (settings, graph.checksum), outputs, find)
        if with_deletions:
            self._steps.results.append((outputs[1], read_document(outputs[1])))

    def _insertions(self, graph: Graph, reference: Reference) -> None:
        filling, found = FillSettings(**self._plan.composition), self._files(".sites.json")

        def fill() -> None:
            sites = read_sites(found[0], reference)
            fill_sites(graph, reference, sites, self._prefix, filling, self._resources, self._reads, self._elements)

        inputs = [reference.path, found[0], self._plan.elements, *self._read_files()]
        outputs = self._files(".insertions.json", ".insertions.vcf", ".insertions.fasta")
        self._steps.run("fill", inputs, (filling, graph.checksum), outputs, fill)

    def _inversions(self, graph: Graph) -> None:
        settings, reference = InversionSettings(**self._plan.composition), self._reference
        outputs = self._files(".inversions.json", ".inversions.fasta", *[".inversions.vcf"] * bool(reference))
        work = partial(find_inversions, graph, reference, self._prefix, settings, self._resources)
        self._steps.run("find-inversions", [self._plan.reference], (settings, graph.checksum), outputs, work)

    def _index(self, reference: Reference) -> Path:
        if self._given_index:
            return self._given_index.path
        resources = replace(self._resources, memory=self._plan.index_memory or self._resources.memory)
        outputs, settings = self._files(*_INDEX_FILES), IndexSettings()
        self._steps.run(
            "index-bwt",
            [reference.path],
            settings,
            outputs,
            partial(build_index, reference, self._prefix, settings, resources),
        )
        return outputs[1]

    def _microinversions(self, index: Path) -> None:
        settings = MatchSettings(), CallSettings(**self._plan.composition)

        def match() -> None:
            find_microinversions(self._given_index or open_index(index), self._reads, self._prefix, *settings)

        outputs = self._files(".microinversions.json", ".microinversions.vcf", ".microinversions.bed")
        self._steps.run("anchor-match", [index, *self._read_files()], (settings, self._grouping()), outputs, match)

    def _genotypes(self, reference: Reference) -> None:
        results = [(path, document) for path, document in self._steps.results if kind_of(document) in FINDERS]
        given = replace(self._known, results=results)
        methods = self._plan.methods()
        settings = GenotypeSettings(
            discover="insertions" in methods, inverted_repeats="inversions" in methods, **self._plan.composition
        )
        inputs = [
            reference.path,
            *(path for path, _ in results),
            *self._plan.known,
            self._plan.regions,
            *self._read_files(),
        ]
        outputs = self._files(".genotyped.json", ".genotyped.vcf.gz")
        work = partial(genotype_calls, given, reference, self._reads, self._prefix, settings, self._resources)
        self._steps.run("genotype-calls", inputs, (settings, self._grouping()), outputs, work)

    def _is_one_unnamed_sample(self, clones: Sample) -> bool:
        tags = (sample_tags(read_groups_of(path, self._resources)) for path in clones.files)
        return clones.name is None and all(len(own) < 2 for own in tags)

    def _large(self, reference: Reference) -> None:
        plan, samples = self._plan, self._plan.clones
        if len(self._reads) == len(samples) == 1 and self._is_one_unnamed_sample(samples[0]):
            samples = [replace(samples[0], name=self._reads[0].name)]
        rebuilding, clustering = (
            ReconstructSettings(),
            ClusterSettings() if plan.population else ClusterSettings(**plan.composition),
        )
        inputs = [reference.path, *(path for sample in samples for path in sample.files)]
        clones = self._files(".clones.json", ".clones", ".clones.bed")
        work = partial(reconstruct_clones, samples, self._prefix, rebuilding, self._resources, reference)
        self._steps.run(
            "reconstruct-clones", inputs, (rebuilding, [(s.name, len(s.files)) for s in samples]), clones, work
        )

        outputs = self._files(".large.json", ".large.vcf", ".large.bedpe")
        cluster = partial(
            cluster_clones, [clones[1]], self._prefix, clustering, self._resources, reference, plan.gaps, plan.segdups
        )
        self._steps.run(
            "cluster-clones", [reference.path, clones[1], plan.gaps, plan.segdups], clustering, outputs, cluster
        )
