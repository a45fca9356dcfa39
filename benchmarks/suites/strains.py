"""Reads simulated from one real strain of V. cholerae and called on another. minimap2 aligns the two genomes."""

import re
from pathlib import Path

import edlib
import numpy as np

from benchmarks.genomes import package_docs, read_genome
from benchmarks.harness import Bench, junctura, percent, table, timed
from benchmarks.insertion_data import passing_insertions
from junctura.dna import reverse_complement
from junctura.simulation.haplotypes import Genome, Variant, write_fasta
from junctura.simulation.sequencing import Library, write_reads

_PAIRS = [("O395", "O1_biovar"), ("H1", "O395"), ("O1_Inaba", "O395")]  # donor, reference
_SHORTEST = _FLANK = 50
_LONGEST = 10_000  # the default of --max-length
_NEAR = 100


def run(bench: Bench) -> str:
    strains = package_docs(bench.work, "ragout-examples") / "ragout/examples/V.Cholerae/references"
    rows = []
    for names in _PAIRS:
        folder = bench.folder("strains", *names)
        donor, reference = (read_genome(strains / f"{name}.fasta.gz") for name in names)
        write_fasta(folder / "donor.fa", donor)
        write_fasta(folder / "reference.fa", reference)
        reads = write_reads(np.random.default_rng(bench.seed), [donor], Library(), folder / "reads")
        junctura(
            bench,
            "call",
            "-r",
            folder / "reference.fa",
            "--reads",
            *reads,
            "--ploidy",
            1,
            "--only",
            "insertions",
            "-o",
            folder,
        )
        calls = [call for call, _ in passing_insertions(folder / "variants.vcf.gz", _SHORTEST)]
        confirmed = [call for call in calls if _occurs_in(donor, reference, call)]
        aligned = _aligned_insertions(folder)
        found = sum(any(_is_at(call, *insertion) for call in confirmed) for insertion in aligned)
        rows.append(
            [*names, len(calls), percent(len(confirmed), len(calls)), len(aligned), percent(found, len(aligned))]
        )
    return table(["Donor", "Reference", "PASS", "In the donor, %", "In the alignment", "Found, %"], rows)


def _occurs_in(donor: Genome, reference: Genome, call: Variant) -> bool:
    bases = reference[call.contig]
    allele = bases[max(call.start - _FLANK, 0) : call.start] + call.bases + bases[call.end : call.end + _FLANK]
    return any(
        edlib.align(strand, contig, "HW", k=len(allele) // 10)["editDistance"] >= 0
        for strand in (allele, reverse_complement(allele))
        for contig in donor.values()
    )


def _aligned_insertions(folder: Path) -> list[tuple[str, int, int]]:
    """(contig, position, length) of the insertions within the primary alignments."""
    timed(
        "minimap2", "-c", "-x", "asm10", "--secondary=no", "reference.fa", "donor.fa", cwd=folder, stdout=folder / "paf"
    )
    insertions = []
    for row in (line.split("\t") for line in (folder / "paf").read_text().splitlines()):
        position = int(row[7])
        for digits, operation in re.findall(r"(\d+)([MID])", row[-1]):
            if operation == "I" and _SHORTEST <= int(digits) <= _LONGEST:
                insertions.append((row[5], position, int(digits)))
            position += int(digits) * (operation != "I")
    return insertions


def _is_at(call: Variant, contig: str, position: int, length: int) -> bool:
    gained = len(call.bases) - (call.end - call.start)
    return call.contig == contig and abs(call.start - position) <= length + _NEAR and abs(gained - length) <= length / 4
