"""Runs anchor-match on a genome and reads given as strings."""

from typing import NamedTuple

from junctura.formats.documents import read_document
from support.files import revcomp, write_fasta
from support.running import run


class Calls(NamedTuple):
    document: dict
    bed: list[list[str]]

    @property
    def passing(self):
        return [locus for locus in self.document["loci"] if not locus["filters"]]

    @property
    def segments(self):
        return {row[3]: (int(row[1]), int(row[2])) for row in self.bed}


def inverted(bases, start, end):
    return bases[:start] + revcomp(bases[start:end]) + bases[end:]


def without_homology(bases, *intervals):
    """Changes the bases at and beside the ends of each interval, so that it can be inverted in only one way."""
    for start, end in intervals:
        bases = bases[: start - 1] + "AA" + bases[start + 1 : end - 1] + "AA" + bases[end + 1 :]
    return bases


def tiled(bases, step=5, length=100):
    """Error-free single reads from both strands."""
    reads = [bases[start : start + length] for start in range(0, len(bases) - length + 1, step)]
    return [revcomp(read) if number % 2 else read for number, read in enumerate(reads)]


def load_calls(prefix):
    bed = prefix.with_name(f"{prefix.name}.microinversions.bed").read_text()
    document = read_document(prefix.with_name(f"{prefix.name}.microinversions.json"), "microinversions")
    return Calls(document, [line.split("\t") for line in bed.splitlines()])


def match(folder, genome, reads, *flags):
    """`genome` is one contig or a dict of them; `reads` is a list, or a dict by name."""
    fasta = write_fasta(folder / "ref.fa", genome if isinstance(genome, dict) else {"c": genome})
    named = reads if isinstance(reads, dict) else {f"r{number}": read for number, read in enumerate(reads)}
    run("index-bwt", fasta, "-o", folder / "ref")
    run("anchor-match", folder / "ref.fmi", write_fasta(folder / "reads.fa", named), "-o", folder / "p", *flags)
    return load_calls(folder / "p")
