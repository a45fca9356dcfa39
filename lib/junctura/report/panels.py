"""A picture with its figures, and those that show the quality of the data."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from junctura.formats.runs import Run
from junctura.report import charts
from junctura.report.canvas import Picture
from junctura.report.glossary import UNFILLED_REASONS
from junctura.report.numbers import bases, fold, listed, percent
from junctura.report.results import Results

_LIBRARIES = {"bac": "pooled BACs", "fosmid": "pooled fosmids", "linked": "linked reads"}


class Panel(NamedTuple):
    title: str
    picture: Picture | None
    facts: dict[str, str]
    topic: str  # panels of one topic share the words that say how to read them
    sequences: Sequence[tuple[str, str]] = ()  # a label and bases


def quality_panels(results: Results) -> Iterator[Panel]:
    for run in results.of_kind("graph"):
        yield from (_kmers(sample, run) for sample in run.first["samples"])
    yield from map(_trimming, results.of_kind("trim"))
    for run in results.of_kind("microinversions"):
        yield from map(_placing, run.samples, run.first["sample_counts"])
    yield from (_clones(name, parts) for name, parts in clone_libraries(results).items())
    yield from map(_filling, results.of_kind("insertions"))


def clone_libraries(results: Results) -> dict[str, list[dict[str, Any]]]:
    """Each sample's `clone_figures`: those of cluster-clones, which saw all parts, or else those of each part."""
    libraries: dict[str, list[dict[str, Any]]] = {}
    for run in results.of_kind("clones"):
        for sample in run.entries("samples"):
            libraries.setdefault(sample["name"], []).append(sample)
    for run in results.of_kind("large"):
        libraries |= {name: [whole] for name, whole in zip(run.samples, run.first["libraries"], strict=False)}
    return libraries


def _kmers(sample: dict[str, Any], run: Run) -> Panel:
    facts = {
        "Reads": f"{sample['reads']:,} ({bases(sample['bases'])})",
        "Coverage": f"{fold(sample['coverage'])} by reads, {fold(sample['kmer_coverage'])} by k-mers",
        "Genome size": f"about {bases(sample['genome_size'])}",
        "K-mers kept": f"{sample['solid_kmers']:,} of {sample['distinct_kmers']:,}",
        "K-mer size": str(run.first["parameters"].get("kmer_size", "unknown")),
    }
    return Panel(f"K-mer counts: {sample['name']}", charts.kmer_histogram(sample), facts, "kmers")


def _trimming(run: Run) -> Panel:
    counts = run.counts
    cut = [
        ("Poor ends", counts["low_quality_bases"]),
        ("Adapters", counts["adapter_bases"]),
        ("Poly-G tails", counts["poly_g_bases"]),
        ("Fixed clips", counts["clipped_bases"]),
    ]
    dropped = max(counts["bases"] - counts["kept_bases"] - sum(number for _, number in cut), 0)
    picture = charts.shares([("Bases kept", counts["kept_bases"]), *cut, ("In dropped reads", dropped)])
    facts = {
        "Reads": f"{counts['reads']:,}",
        "Trimmed": percent(counts["trimmed_reads"], counts["reads"]),
        "Kept": percent(counts["kept_reads"], counts["reads"]),
    }
    return Panel(f"Trimming: {run.samples[0]}", picture, facts, "trimming")


def _placing(name: str, counts: dict[str, int]) -> Panel:
    rows = [
        ("Match the reference", counts["plain_reads"]),
        ("Fit several places", counts["repeat_reads"]),
        ("Show an inversion", counts["inverted_reads"]),
        ("Fold back", counts["folded_reads"]),
        ("Match nowhere", counts["unplaced_reads"]),
        ("Skipped", counts["short_reads"] + counts["long_reads"] + counts["rejected_reads"]),
    ]
    rows.append(("Match in part", max(counts["reads"] - sum(number for _, number in rows), 0)))
    facts = {"Reads": f"{counts['reads']:,}", "Typical depth": fold(counts["depth"])}
    return Panel(f"Reads on the reference: {name}", charts.shares(rows), facts, "placing")


def _clones(name: str, parts: list[dict[str, Any]]) -> Panel:
    clones = sum(part["clones"] for part in parts)
    mean = sum(part["clones"] * part["clone_length"]["mean"] for part in parts) / max(clones, 1)
    facts = {"Library": _LIBRARIES[parts[0]["library"]["preset"]], "Clones": f"{clones:,}"}
    if len(parts) == 1:
        facts |= {
            "Median length": bases(parts[0]["clone_length"]["median"]),
            "Pools or barcodes": f"{parts[0]['pools']:,}",
            "Clones in a pool": f"{parts[0]['clones_per_pool']['mean']:,.1f}",
            "Physical coverage": fold(parts[0]["physical_coverage"]),
        }
    else:
        facts["Physical coverage"] = f"not known from {len(parts):,} parts; add the result of cluster-clones"
    picture = charts.clone_histogram([part["clone_length"] for part in parts], mean) if clones else None
    return Panel(f"Clone lengths: {name}", picture, facts, "clones")


def _filling(run: Run) -> Panel:
    counts = run.counts
    failures = [(words, counts.get(f"unfilled_{reason}", 0)) for reason, words in UNFILLED_REASONS.items()]
    rows = [("Gave an insertion", counts.get("passing", 0)), ("Gave a filtered one", counts.get("filtered", 0))]
    facts = {
        "Sites": f"{counts.get('sites', 0):,}",
        "Assembled from": "the graph and the reads" if counts.get("reads") else "the graph alone",
    }
    picture = charts.shares([*rows, *sorted(failures, key=lambda row: -row[1])])
    return Panel(f"Candidate insertion sites: {listed(run.samples, 3)}", picture, facts, "filling")
