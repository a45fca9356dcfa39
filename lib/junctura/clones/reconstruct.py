"""reconstruct-clones: from alignments to clones."""

from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from junctura.clones.axis import Axis
from junctura.clones.clone_file import END, FRAGMENTS, POOL, START, SampleClones, write_clone_file
from junctura.clones.reconstruction.reconstructor import Reconstructor
from junctura.clones.settings import ReconstructSettings
from junctura.clones.statistics import warnings_about_clones
from junctura.errors import UsageError
from junctura.formats.bed import HIGHEST_SCORE
from junctura.formats.documents import Document, new_document, write_document
from junctura.formats.fingerprint import fingerprint
from junctura.formats.outputs import staged_outputs
from junctura.formats.reference import Reference
from junctura.formats.samples import Sample, check_names
from junctura.runtime.resources import Resources
from junctura.runtime.shards import WHOLE, Shard

_BED_LINES_AT_ONCE = 1 << 16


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
        _write_bed(outputs.path(".clones.bed"), job.axis, results)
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


def _write_bed(path: Path, axis: Axis, samples: Sequence[SampleClones]) -> None:
    """Contig, start, end, pool, score, no strand, sample, well-placed fragments. The score is those, up to a limit."""
    contig_names = [contig.name for contig in axis.contigs]
    with path.open("w", encoding="utf-8", errors="surrogateescape") as file:
        for sample in samples:
            for first in range(0, len(sample.clones), _BED_LINES_AT_ONCE):
                clones = sample.clones[first : first + _BED_LINES_AT_ONCE]
                contigs = axis.contig_at(clones[:, START])
                starts, ends = np.minimum(clones[:, [START, END]].T - axis.starts[contigs], axis.lengths[contigs])
                pools = sample.pool_names[sample.pool_keys.searchsorted(clones[:, POOL])]
                columns = (column.tolist() for column in (contigs, starts, ends, pools, clones[:, FRAGMENTS]))
                file.writelines(
                    f"{contig_names[contig]}\t{start}\t{end}\t{pool.decode(errors='replace')}\t"
                    f"{min(count, HIGHEST_SCORE)}\t.\t{sample.name}\t{count}\n"
                    for contig, start, end, pool, count in zip(*columns, strict=True)
                )
