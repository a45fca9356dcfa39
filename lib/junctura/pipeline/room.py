"""Whether the machine has room for a run, judged before its first step.

The memory for an index is known exactly, so too little is an error. All else is estimated, and is only a warning.
"""

import shutil
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from junctura.errors import DataError
from junctura.fmindex.build import affordable_slice
from junctura.fmindex.settings import IndexSettings
from junctura.formats.reads.files import ReadFile
from junctura.formats.reference import Reference
from junctura.formats.sniffing import Format
from junctura.formats.streams import InputStream
from junctura.runtime.resources import Resources, usable_memory

# After decompression, from the layout of a record of 150 bases with a name of 40 letters. CRAM cannot be
# decompressed here, and has more than this unless its qualities are kept whole.
_BASES_PER_BYTE = {Format.FASTQ: 0.43, Format.FASTA: 0.78, Format.SAM: 0.37, Format.BAM: 0.45, Format.CRAM: 2}
_BYTES_SAMPLED = 8 << 20  # of a file's start, to see how well it is compressed
_MOST_BASES_PER_BYTE = 20  # of a file as it is stored; a generous bound, which spares a roomy machine the sampling

# In bytes. They are measured in docs/graph.md, microinversions.md and, for a human's graph, performance.md.
_SCRATCH_PER_READ_BASE, _SCRATCH_PER_KMER = 1.2, 8
_GRAPH_PER_KMER, _OVERLAY_PER_KMER = 3.3, 1.5
_INDEX_PER_BASE = 1.25
_TRIMMED_PER_READ_BASE = 0.6  # gzip needs 0.3 for a base, and as much for a binned quality


@dataclass(frozen=True)
class Work:
    """What is still to be done, of the steps that need much room."""

    files: Sequence[ReadFile]
    genome_size: int  # 0 with no reference
    trims: bool
    builds_graph: bool
    builds_index: bool


def require_memory_for_index(reference: Reference, memory: int) -> None:
    try:
        affordable_slice(reference, IndexSettings(), memory)
    except DataError as error:
        raise DataError(error.path, f"{error.cause}, or give --skip microinversions") from error


def shortages(work: Work, output: Path, resources: Resources) -> list[str]:
    warnings = list(_short_of_memory(work))
    most_bases = _MOST_BASES_PER_BYTE * sum(file.source.stat().st_size for file in work.files)
    if any(_short_of_disk(work, most_bases, output, resources)):
        warnings += _short_of_disk(work, sum(map(estimated_bases, work.files)), output, resources)
    return warnings


def estimated_bases(file: ReadFile) -> float:
    with file.source.open("rb", 0) as stored, InputStream(file.source, stored) as stream:
        expansion = len(stream.peek(_BYTES_SAMPLED)) / max(stored.tell(), 1)
    return file.source.stat().st_size * max(expansion, 1) * _BASES_PER_BYTE.get(file.format, 0)


def _short_of_memory(work: Work) -> Iterator[str]:
    need = work.builds_graph * work.genome_size * (_GRAPH_PER_KMER + _OVERLAY_PER_KMER)
    if need > usable_memory():
        yield (
            f"the graph will take about {_size(need)} of memory, and this job has {_size(usable_memory())}; "
            "it will be read from the disk again and again, which is very slow"
        )


def _short_of_disk(work: Work, bases: float, output: Path, resources: Resources) -> Iterator[str]:
    """Two folders on one disk share its room."""
    output = next(folder for folder in (output, *output.absolute().parents) if folder.exists())
    folders = {"--tmp-dir": resources.scratch_folder(), "-o": output}
    needs = {"--tmp-dir": _scratch_bytes(work, bases, resources), "-o": _output_bytes(work, bases)}
    disks = {flag: folder.stat().st_dev for flag, folder in folders.items()}
    on_disk: Counter[int] = Counter()
    for flag, need in needs.items():
        on_disk[disks[flag]] += int(need)
    for disk, need in on_disk.items():
        flag = max((flag for flag in folders if disks[flag] == disk), key=needs.__getitem__)
        usage = shutil.disk_usage(folders[flag])
        if need > usage.free and usage.total:  # some network file systems report nothing
            yield (
                f"this run will need about {_size(need)} on the disk of {folders[flag]}, which has "
                f"{_size(usage.free)} free; it will probably fail unless you choose another {flag}"
            )


def _scratch_bytes(work: Work, bases: float, resources: Resources) -> float:
    spilled = _SCRATCH_PER_READ_BASE * bases + _SCRATCH_PER_KMER * _solid_kmers(work, bases)
    return work.builds_graph * max(spilled - resources.spare_memory() // 2, 0)


def _output_bytes(work: Work, bases: float) -> float:
    return (
        work.trims * _TRIMMED_PER_READ_BASE * bases
        + work.builds_graph * _GRAPH_PER_KMER * _solid_kmers(work, bases)
        + work.builds_index * _INDEX_PER_BASE * work.genome_size
    )


def _solid_kmers(work: Work, bases: float) -> float:
    """The reads may cover only a part of the genome, and a k-mer that is kept is seen twice at least."""
    return min(work.genome_size, bases / 2)


def _size(count: float) -> str:
    return f"{count / 2**30:,.1f} GB" if count >= 2**30 else f"{count / 2**20:,.0f} MB"
