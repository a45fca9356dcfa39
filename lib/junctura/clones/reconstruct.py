"""reconstruct-clones: from alignments to clones."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import asdict
from pathlib import Path
from typing import Any

from junctura.clones.bed import write_bed
from junctura.clones.clone_file import write_clone_file
from junctura.clones.reconstruction.reconstructor import Reconstructor
from junctura.clones.rows import FAR
from junctura.clones.settings import ReconstructSettings
from junctura.clones.statistics import warnings_about_clones
from junctura.formats.documents import Document, new_document, write_document
from junctura.formats.fingerprint import fingerprint
from junctura.formats.outputs import staged_outputs
from junctura.formats.reference import Reference
from junctura.formats.samples import Sample
from junctura.runtime.resources import Resources
from junctura.runtime.shards import WHOLE, Shard


def reconstruct_clones(
    samples: Sequence[Sample],
    prefix: Path,
    settings: ReconstructSettings,
    resources: Resources,
    reference: Reference | None = None,
    shard: Shard = WHOLE,
) -> Document:
    """Writes PREFIX.clones, PREFIX.clones.bed and PREFIX.clones.json. `reference` is checked, and decodes CRAM."""
    inputs = [("alignments", path) for sample in samples for path in sample.files]
    inputs += [("reference", reference.path)] if reference else []
    with staged_outputs(prefix, [path for _, path in inputs]) as outputs, ExitStack() as stack:
        job = Reconstructor(settings, resources, reference, shard, stack, samples[0].files[0])
        named = job.samples_in(samples)
        results, descriptions = zip(*map(job.reconstruct, named), strict=True)
        warnings = [warning for sample in named for warning in sample.warnings]
        warnings += [warning for sample in descriptions for warning in _warnings(sample) if shard.count == 1]
        contigs = job.axis.contigs
        checksum = write_clone_file(outputs.path(".clones"), contigs, asdict(settings), shard, results)
        write_bed(outputs.path(".clones.bed"), job.axis, results, resources.processes())
        totals = {"pools": 0, "clones": 0} | dict.fromkeys(descriptions[0]["counts"], 0)
        document = new_document(
            "clones",
            "reconstruct-clones",
            parameters=asdict(settings),
            inputs=inputs,
            counts={name: sum((sample | sample["counts"])[name] for sample in descriptions) for name in totals},
            warnings=warnings,
            clones=checksum,
            shard=asdict(shard),
            reference=fingerprint(contigs),
            samples=list(descriptions),
        )
        write_document(outputs.path(".clones.json"), document)
    return document


def _warnings(sample: dict[str, Any]) -> list[str]:
    name, counts = sample["name"], sample["counts"]
    if not counts["reads"]:
        return [f"{name} has no reads"]
    checks = [
        (counts["fragments_without_pool"] > counts["fragments"], f"most fragments of {name} have no barcode or pool"),
        (
            2 * counts["discordant_reads"] > counts["reads"],
            f"most mates of {name} lie over {FAR:,} bases apart, and so make no clones",
        ),
    ]
    return [text for applies, text in checks if applies] + warnings_about_clones(name, sample)
