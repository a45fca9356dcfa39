"""Small pooled and linked-read samples, and the clone tools run on them."""

import json
from dataclasses import replace

import numpy as np
import pysam

from junctura.simulation.clones import LINKED_READS
from junctura.simulation.linked_bam import write_linked_bam
from support.running import run

KB = 1_000
SMALL_MOLECULES = replace(LINKED_READS, clone_mean=25 * KB, physical_depth=40, read_depth=0.15, pools=4_000)
CONTIGS = {"one": 5_000 * KB, "two": 5_000 * KB}


def simulate(path, lengths, changes=(), library=SMALL_MOLECULES, seed=1, **options):
    write_linked_bam(path, np.random.default_rng(seed), lengths, changes, library, **options)
    return path


def reconstruct(prefix, *words):
    run("reconstruct-clones", *words, "-o", prefix)
    return json.loads(prefix.with_suffix(".clones.json").read_text())


def cluster(prefix, *words):
    run("cluster-clones", *words, "-o", prefix)
    return json.loads(prefix.with_suffix(".large.json").read_text())


def bed_rows(prefix):
    """(contig, start, end, pool) of each clone."""
    rows = (line.split("\t") for line in prefix.with_suffix(".clones.bed").read_text().splitlines())
    return [(contig, int(start), int(end), pool) for contig, start, end, pool, *_ in rows]


def sam_pair(name, start, tags="", contig="one", flags=(99, 147), length=400, mapq=60):
    """Two SAM lines of 100 bases each. `start` is 0-based."""
    first, second = start + 1, start + length - 99
    return [
        f"{name}\t{flags[0]}\t{contig}\t{first}\t{mapq}\t100M\t=\t{second}\t{length}\t*\t*\t{tags}".rstrip(),
        f"{name}\t{flags[1]}\t{contig}\t{second}\t{mapq}\t100M\t=\t{first}\t{-length}\t*\t*\t{tags}".rstrip(),
    ]


def write_bam(path, lines, contigs=CONTIGS, groups=()):
    """In the order given, with no claim to be sorted."""
    header = pysam.AlignmentHeader.from_dict(
        {"SQ": [{"SN": name, "LN": length} for name, length in contigs.items()], "RG": [{"ID": g} for g in groups]}
    )
    with pysam.AlignmentFile(str(path), "wb", header=header) as bam:
        for line in lines:
            bam.write(pysam.AlignedSegment.fromstring(line, header))
    return path


def rewrite(source, path, keep=lambda read: True, edit=lambda read: None):
    with pysam.AlignmentFile(str(source)) as old, pysam.AlignmentFile(str(path), "wb0", template=old) as new:
        for read in filter(keep, old):
            edit(read)
            new.write(read)
    return path
