"""Our readers and our validator against the usual libraries, in CPU time on one thread, on the sample of the demo."""

import hashlib
import json
import time
from collections.abc import Callable, Iterator
from functools import partial
from importlib import resources
from itertools import chain, islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import dnaio
import jsonschema
import jsonschema_rs
import numpy as np
import pyfaidx
import pysam
import referencing

from benchmarks.harness import Bench, junctura, table
from junctura import dna
from junctura.formats.reads.sources import open_samples
from junctura.formats.reference import read_reference
from junctura.formats.samples import Sample
from junctura.runtime.resources import Resources

_TRIES, _BATCH_READS, _VARIANTS = 5, 10_000, 200

Job = Callable[[], object]


def run(bench: Bench) -> str:
    folder = bench.empty_folder("libraries")
    junctura(bench, "demo", "-o", folder)
    fastq, bam, fasta = folder / "input/demo_1.fq", folder / "reads.bam", folder / "input/demo.reference.fa"
    pysam.samtools.fqimport("-0", str(fastq), "-o", str(bam), catch_stdout=False)
    contests: dict[tuple[str, str], tuple[Job, Job]] = {
        ("Read FASTQ", "dnaio"): (partial(_our_reads, fastq), partial(_dnaio_reads, fastq)),
        ("Read BAM", "pysam"): (partial(_our_reads, bam), partial(_pysam_reads, bam)),
        ("Load a reference", "pyfaidx"): (partial(read_reference, fasta), partial(_pyfaidx_genome, fasta)),
        (f"Validate {_VARIANTS} variants, with jsonschema-rs", "jsonschema"): _validating(folder / "variants.json"),
    }
    rows = []
    for names, jobs in contests.items():
        ours, theirs = map(_cpu_seconds, jobs)
        rows.append([*names, f"{1000 * ours:.1f}", f"{1000 * theirs:.1f}", f"{theirs / ours:.1f}"])
    return table(["Job", "Library", "Ours, ms", "Library, ms", "Ratio"], rows)


def _cpu_seconds(job: Job) -> float:
    """The best of a few tries, as the first also loads kernels."""
    times = []
    for _ in range(_TRIES):
        started = time.process_time()
        job()
        times.append(time.process_time() - started)
    return min(times)


def _our_reads(path: Path) -> int:
    [reads] = open_samples([Sample("a", (path,))], None, Resources(threads=1))
    return sum(len(batch.spans) for batch in reads.batches())


def _dnaio_reads(path: Path) -> None:
    with dnaio.open(path, open_threads=0) as reads:
        _lay_out((read.name, read.sequence, read.qualities) for read in reads)


def _pysam_reads(path: Path) -> None:
    """The reads are unmapped, which spares pysam the turning of those on the reverse strand."""
    with pysam.AlignmentFile(str(path), check_sq=False) as reads:
        _lay_out((read.query_name, read.query_sequence, read.query_qualities_str) for read in reads)


def _lay_out(reads: Iterator[tuple[Any, ...]]) -> None:
    """As a kernel needs them: the text of a batch in one array, and the length of each part."""
    while parts := list(chain.from_iterable(islice(reads, _BATCH_READS))):
        np.frombuffer("".join(parts).encode(), np.uint8)
        np.fromiter(map(len, parts), np.int64, len(parts))


def _pyfaidx_genome(path: Path) -> None:
    """Packed and digested, as `read_reference` gives it. The index is new, since tools write none beside an input."""
    with TemporaryDirectory() as folder, pyfaidx.Fasta(path, f"{folder}/index", as_raw=True) as genome:
        for contig in genome:
            bases = contig[:].upper()
            hashlib.md5(bases.encode())
            dna.pack(dna.encode(bases))


def _validating(path: Path) -> tuple[Job, Job]:
    document = json.loads(path.read_text())
    document["variants"] = (document["variants"] * _VARIANTS)[:_VARIANTS]
    files = [file for file in resources.files("junctura_schemas").iterdir() if file.name.endswith(".json")]
    schemas = {file.name: json.loads(file.read_text()) for file in files}
    compiled = jsonschema_rs.Registry([(f"json-schema:///{name}", schema) for name, schema in schemas.items()])
    plain = referencing.Registry().with_contents(schemas.items()).crawl()
    ours = jsonschema_rs.Draft202012Validator(schemas["variants.json"], registry=compiled)
    theirs = jsonschema.Draft202012Validator(schemas["variants.json"], registry=plain)
    return partial(ours.validate, document), partial(theirs.validate, document)
