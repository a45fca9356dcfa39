"""cluster-clones: from clones to calls."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

from junctura.clones.bedpe import write_bedpe
from junctura.clones.clone_file import END, START, SampleClones
from junctura.clones.clustering.cohort import Cohort, read_cohort, summed_tiles
from junctura.clones.clustering.search import find_calls
from junctura.clones.clustering.stretches import NOWHERE, from_regions, runs_of_n, seen_duplicons
from junctura.clones.settings import PRESETS, ClusterSettings
from junctura.clones.statistics import describe_clones, warnings_about_clones
from junctura.errors import UsageError
from junctura.formats.bed import read_bed
from junctura.formats.documents import Document, new_document, write_document
from junctura.formats.fingerprint import fingerprint
from junctura.formats.outputs import staged_outputs
from junctura.formats.reference import Reference
from junctura.runtime.resources import Resources
from junctura.variants.excluding import is_excluded
from junctura.variants.large import TAGS, CloneEvidence
from junctura.variants.ploidy import Ploidies
from junctura.variants.vcf import write_method_vcf

_TOOL = "cluster-clones"
_LARGEST_DEFAULT_SIZE = 80_000  # of --min-size, for all but BACs: two fosmids


def cluster_clones(
    paths: Sequence[Path],
    prefix: Path,
    settings: ClusterSettings,
    resources: Resources,
    reference: Reference | None = None,
    gaps: Path | None = None,
    segdups: Path | None = None,
) -> Document:
    """Writes PREFIX.large.json, PREFIX.large.vcf and PREFIX.large.bedpe. `gaps` and `segdups` are BED files."""
    if (settings.min_size or 0) > settings.max_size:
        raise UsageError("--min-size is larger than --max-size")
    optional = {"reference": reference.path if reference else None, "gaps": gaps, "segdups": segdups}
    inputs = [("clones", path) for path in paths] + [(role, path) for role, path in optional.items() if path]
    with staged_outputs(prefix, [path for _, path in inputs]) as outputs:
        cohort = read_cohort(paths, reference)
        axis = cohort.axis
        known_gaps = runs_of_n(reference, axis) if reference else None
        if gaps:
            known_gaps = from_regions(read_bed(gaps, axis.contigs), axis) | (known_gaps or NOWHERE)
        given = from_regions(read_bed(segdups, axis.contigs), axis) if segdups else NOWHERE
        seen = seen_duplicons(summed_tiles([sample.tiles for sample in cohort.samples]), axis)
        if settings.min_size is None:
            settings = replace(settings, min_size=min(default_min_size(cohort.samples), settings.max_size))
        calls = find_calls(cohort, seen, given, known_gaps, settings, resources.threads)
        calls = [one for one in calls if not (reference and is_excluded(one.as_variant(), reference))]

        contigs = reference.listed if reference else axis.contigs
        document = _document(cohort, settings, inputs, calls, len(seen))
        document["reference"] = fingerprint(contigs)
        document["warnings"] += reference.warnings if reference else ()
        path, samples = outputs.path(".large.vcf"), document["samples"]
        write_method_vcf(path, calls, contigs, reference, tool=_TOOL, samples=samples, tags=TAGS)
        write_bedpe(outputs.path(".large.bedpe"), calls, samples)
        write_document(outputs.path(".large.json"), document)
    return document


def default_min_size(samples: Sequence[SampleClones]) -> int:
    """The preset's. Otherwise the mean clone, to 10 kb, though at least what keeps two pieces from joining up."""
    sizes = []
    for sample in samples:
        if len(sample.clones):
            mean = int(round(np.mean(sample.clones[:, END] - sample.clones[:, START]), -4))
            from_length = min(max(mean, 2 * sample.library.extension), _LARGEST_DEFAULT_SIZE)
            sizes.append(PRESETS[sample.library.preset].min_size or from_length)
    return min(sizes, default=_LARGEST_DEFAULT_SIZE)


def _document(
    cohort: Cohort,
    settings: ClusterSettings,
    inputs: list[tuple[str, Path]],
    calls: list[CloneEvidence],
    duplicons: int,
) -> Document:
    libraries = [describe_clones(sample) for sample in cohort.samples]
    names = [sample.name for sample in cohort.samples]
    passing = [evidence.call for evidence in calls if evidence.call.passes]
    warnings = [warning for pair in zip(names, libraries, strict=True) for warning in warnings_about_clones(*pair)]
    warnings += Ploidies(settings, names, cohort.axis.contigs).warnings
    warnings += [
        f"{name} has one pool; give the .clones files of all its pools, made with one --sample name"
        for name, library in zip(names, libraries, strict=True)
        if library["pools"] == 1
    ]
    return new_document(
        "large",
        _TOOL,
        parameters=asdict(settings),
        inputs=inputs,
        counts={
            "clones": sum(library["clones"] for library in libraries),
            "seen_duplicons": duplicons,
            "calls": len(calls),
            "passing_calls": len(passing),
            "passing_inversions": sum(call.allele.type == "INV" for call in passing),
        },
        warnings=warnings,
        clones=cohort.checksums,
        samples=names,
        libraries=libraries,
        calls=[evidence.to_json() for evidence in calls],
    )
