"""reconstruct-clones: from alignments to clones."""

from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import asdict
from pathlib import Path
from typing import Any

from junctura.clones.bed import write_bed
from junctura.clones.clone_file import write_clone_file
from junctura.clones.reconstruction.reconstructor import Reconstructor
from junctura.clones.settings import ReconstructSettings
from junctura.clones.statistics import warnings_about_clones
from junctura.errors import UsageError
from junctura.formats.documents import Document, new_document, write_document
from junctura.formats.fingerprint import fingerprint
from junctura.formats.outputs import staged_outputs
from junctura.formats.reference import Reference
from junctura.formats.samples import Sample, check_names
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
    check_names([sample.name for sample in samples if sample.name is not None])
    inputs = [("alignments", path) for sample in samples for path in sample.files]
    _require_distinct([path for _, path in inputs])
    inputs += [("reference", reference.path)] if reference else []
    with staged_outputs(prefix, [path for _, path in inputs]) as outputs, ExitStack() as stack:
        job = Reconstructor(settings, resources, reference, shard, stack, samples[0].files[0])
        results, descriptions = zip(*map(job.reconstruct, samples), strict=True)
        check_names([result.name for result in results])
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
            warnings=[warning for sample in descriptions for warning in _warnings(sample) if shard.count == 1],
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
    is_unpooled = counts["fragments_without_pool"] > counts["fragments"]
    return [f"most fragments of {name} have no barcode or pool"] * is_unpooled + warnings_about_clones(name, sample)


def _require_distinct(paths: Sequence[Path]) -> None:
    for path, count in Counter(path.resolve() for path in paths).items():
        if count > 1:
            raise UsageError(f"{path} is given twice")
