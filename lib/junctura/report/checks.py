"""Was the data good enough? The limits here are rules of thumb, and docs/report.md lists them."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from junctura.formats.runs import Run
from junctura.report.numbers import bases, fold, listed, percent
from junctura.report.panels import clone_libraries
from junctura.report.results import Results
from junctura.variants.results import MERGED

# build-graph does not know the ploidy, so it warns only under 8, where even homozygous variants are lost. A
# heterozygous one has half of the depth, and so a diploid needs more.
_LEAST_HAPLOID_DEPTH, _LEAST_DIPLOID_DEPTH = 8, 14
_GENOME_SIZE_FACTOR = 2  # by which the genome in the reads may differ from the reference
_MOST_UNPLACED = 0.2  # of the reads
_LEAST_KEPT = 0.8  # of the bases, after trimming
_LEAST_PHYSICAL_COVERAGE = 6
_MOST_WITHOUT_POOL = 0.25  # of the fragments
_MOST_GENOME_PER_POOL = 0.2  # the share of the genome that the clones of one pool cover
_TRIMMED_FOR = {
    "low_quality_bases": "for poor quality",
    "adapter_bases": "as adapter: the fragments are shorter than the reads",
    "poly_g_bases": "as tails of G, where the sequencer saw no signal",
    "clipped_bases": "to the clipping that was asked for",
    "short": "in reads that were too short to keep",
}


class Check(NamedTuple):
    topic: str
    finding: str
    sample: str = ""
    is_warning: bool = False


def check_data(results: Results) -> list[Check]:
    """Warnings come first."""
    checks = [
        *_shards(results),
        *_graphs(results),
        *_placed_reads(results),
        *(_trimming(run) for run in results.of_kind("trim") if run.counts["bases"]),
        *_clones(results),
        *_barcodes(results),
        *_tool_warnings(results),
    ]
    return sorted(dict.fromkeys(checks), key=lambda check: not check.is_warning)


def _check(topic: str, sample: str, finding: str, is_fine: bool, concern: str) -> Check:
    """The concern says what follows from a bad finding, and what to do."""
    return Check(topic, finding if is_fine else f"{finding} {concern}", sample, is_warning=not is_fine)


def _shards(results: Results) -> Iterator[Check]:
    # merge-calls has seen every shard, or it would have refused.
    lost = "Its counts are" if results.of_kind(MERGED) else "Its calls and counts are"
    for run in results.runs:
        if run.missing_shards:
            finding = f"{run.missing_shards:,} of the {run.shard_count:,} shards of {run.tool} were not given."
            yield Check("Missing shards", f"{finding} {lost} incomplete here.", is_warning=True)


def _coverage(results: Results, sample: str, finding: str, depth: float) -> Check:
    is_haploid = any(run.first["parameters"].get("ploidy") == 1 for run in results.runs)
    concern = "That is too low: variants will be missed" + ("." if is_haploid else ", heterozygous ones most of all.")
    is_fine = depth >= (_LEAST_HAPLOID_DEPTH if is_haploid else _LEAST_DIPLOID_DEPTH)
    return _check("Coverage", sample, finding, is_fine, f"{concern} Sequence more deeply if you can.")


def _graphs(results: Results) -> Iterator[Check]:
    is_excerpt = any("fetched_bases" in run.first["parameters"] for run in results.runs)
    for run in results.of_kind("graph"):
        for sample in run.first["samples"]:
            name, size = sample["name"], sample["genome_size"]
            if _is_assembly(sample):
                yield Check("Coverage", f"This is an assembly of {bases(size)}, so coverage does not apply.", name)
                continue
            finding = (
                f"The depth is {fold(sample['coverage'])} in reads, and {fold(sample['kmer_coverage'])} in k-mers."
            )
            coverage = _coverage(results, name, finding, sample["kmer_coverage"])
            yield coverage
            # At low coverage, the size of the genome is a poor guess.
            if (length := results.reference_length) and not (coverage.is_warning or is_excerpt):
                # The size counts every copy of a plasmid or an organelle, and the solid k-mers count it once.
                least = min(size, sample["solid_kmers"])
                yield _check(
                    "Genome size",
                    name,
                    f"The reads hold a genome of about {bases(size)}; the reference has {bases(length)}.",
                    size >= length / _GENOME_SIZE_FACTOR and least <= length * _GENOME_SIZE_FACTOR,
                    "This may be the wrong reference, unless "
                    + ("you sequenced only a part of it." if size < length else "it is only a part of the genome."),
                )


def _is_assembly(sample: dict[str, Any]) -> bool:
    return bool(sample["min_count"] == 1 and sample["bases"] and sample["genome_size"] == sample["bases"])


def _placed_reads(results: Results) -> Iterator[Check]:
    in_graphs = {name for run in results.of_kind("graph") for name in run.samples}
    for run in results.of_kind("microinversions"):
        for name, counts in zip(run.samples, run.first["sample_counts"], strict=False):
            if name not in in_graphs:
                yield _coverage(results, name, f"The depth is {fold(counts['depth'])}.", counts["depth"])
            if reads := counts["reads"]:
                yield _check(
                    "Reference",
                    name,
                    f"Of the reads, {percent(counts['unplaced_reads'], reads)} match it nowhere.",
                    counts["unplaced_reads"] <= _MOST_UNPLACED * reads,
                    "The rest cover it well, so those hold something else, such as a contaminant or adapters."
                    if counts["depth"] >= _LEAST_HAPLOID_DEPTH
                    else "This may be the wrong reference.",
                )


def _trimming(run: Run) -> Check:
    kept, read = run.counts["kept_bases"], run.counts["bases"]
    lost = {name: run.counts.get(name, 0) for name in _TRIMMED_FOR}
    lost["short"] = read - kept - sum(lost.values())
    return _check(
        "Trimming",
        run.samples[0],
        f"It kept {percent(kept, read)} of the bases.",
        kept >= _LEAST_KEPT * read,
        f"Much was lost, mostly {_TRIMMED_FOR[max(_TRIMMED_FOR, key=lost.__getitem__)]}.",
    )


def _clones(results: Results) -> Iterator[Check]:
    for name, (figures, *other_parts) in clone_libraries(results).items():
        if other_parts:
            continue
        coverage, pools = figures["physical_coverage"], figures["pools_with_clones"]
        yield _check(
            "Clones",
            name,
            f"Their physical coverage is {fold(coverage)}.",
            coverage >= _LEAST_PHYSICAL_COVERAGE,
            "That is too low: some breakpoints will have no clone across them, and large variants will be missed.",
        )
        if pools:
            yield _check(
                "Barcodes",
                name,
                f"{pools:,} pools or barcodes hold clones, each about {percent(coverage, pools)} of the genome.",
                coverage / pools <= _MOST_GENOME_PER_POOL,
                "That is too few: unrelated clones often share one by chance, which hides the split clones.",
            )


def _barcodes(results: Results) -> Iterator[Check]:
    totals: dict[str, Counter[str]] = {}
    for run in results.of_kind("clones"):
        for sample in run.entries("samples"):
            totals.setdefault(sample["name"], Counter()).update(sample["counts"])
    for name, counts in totals.items():
        lacking = counts["fragments_without_pool"]
        if lacking:
            fragments = lacking + counts["fragments"]
            yield _check(
                "Barcodes",
                name,
                f"There is none for {percent(lacking, fragments)} of the fragments.",
                lacking <= _MOST_WITHOUT_POOL * fragments,
                "Those add nothing to clones. Check that the mapper kept the barcode tags.",
            )


def _tool_warnings(results: Results) -> Iterator[Check]:
    tools: dict[str, dict[str, None]] = {}
    for run in results.runs:
        for warning in run.entries("warnings"):
            tools.setdefault(warning, {})[run.tool] = None
    for warning, names in tools.items():
        yield Check(f"From {listed(list(names))}", f"{warning.rstrip('.')}.", is_warning=True)
