"""junctura demo: a small simulated sample with one variant of each kind, and how the calls compare."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from junctura.dna import reverse_complement
from junctura.formats.outputs import staged_outputs
from junctura.formats.samples import Sample
from junctura.pipeline.plan import Plan
from junctura.simulation.clones import LINKED_READS
from junctura.simulation.haplotypes import Variant as Planted
from junctura.simulation.haplotypes import haplotype, random_bases, with_small_variants, write_fasta
from junctura.simulation.linked_bam import write_linked_bam
from junctura.simulation.rearrangements import Rearrangement
from junctura.simulation.sequencing import Library, write_reads
from junctura.trimming.settings import TrimSettings
from junctura.variants import Variant

_CONTIG, _LENGTH = "chr1", 1_000_000
_MOLECULES = replace(LINKED_READS, clone_mean=20_000, physical_depth=50, read_depth=0.2, pools=4_000)
_BOTH, _ONE = (0, 1), (1,)  # the haplotypes that carry a variant
_SLACK = 25  # bases by which a call may miss the start of a planted variant; its length may be off by twice that
_SAMPLE_SHEET = "sample,fastq_1,fastq_2,clones\ndemo,demo_1.fq,demo_2.fq,demo.linked.bam\n"


@dataclass(frozen=True)
class Demo:
    plan: Plan
    planted: list[Planted]


def make_demo(folder: Path, seed: int) -> Demo:
    """Writes the inputs, a sample sheet and the truth into FOLDER/input."""
    rng = np.random.default_rng(seed)
    bases, element = random_bases(rng, _LENGTH), random_bases(rng, 300)
    for start in range(5_000, _LENGTH, 25_000):  # a repeat family, 8% diverged
        copy = "".join(random_bases(rng, 1) if rng.random() < 0.1 else base for base in element)
        bases = bases[:start] + copy + bases[start + len(copy) :]
    genome, planted = {_CONTIG: bases}, _planted(rng, bases, element)
    variants = with_small_variants(rng, genome, planted, 0.001)
    inverted = [
        Rearrangement("INV", _CONTIG, v.start, v.end, v.haplotypes) for v in planted if v.end - v.start > 100_000
    ]

    prefix = folder / "input" / "demo"
    with staged_outputs(prefix) as outputs:
        write_fasta(outputs.path(".reference.fa"), genome)
        write_fasta(outputs.path(".elements.fa"), {"DemoSINE": element})
        write_reads(rng, [haplotype(genome, variants, which) for which in _BOTH], Library(depth=36), outputs.path(""))
        write_linked_bam(outputs.path(".linked.bam"), rng, {_CONTIG: _LENGTH}, inverted, _MOLECULES, sample="demo")
        outputs.path(".samples.csv").write_text(_SAMPLE_SHEET)
        outputs.path(".truth.bed").write_text("".join(map(_truth_line, planted)))
    reference, elements, first, second, linked = (
        Path(f"{prefix}{suffix}") for suffix in (".reference.fa", ".elements.fa", "_1.fq", "_2.fq", ".linked.bam")
    )
    reads, clones = [Sample("demo", (first, second))], [Sample("demo", (linked,))]
    return Demo(
        Plan(folder, reference, reads, clones, elements=elements, trimming=TrimSettings(find_adapters=True)), planted
    )


def comparison(planted: list[Planted], merged: list[Variant]) -> tuple[list[list[str]], int]:
    """A table of the planted variants beside the passing calls, and how many were found."""
    calls = [call for call in merged if call.passes and _length(call) >= 10]
    rows, found = [["planted", "position", "length", "GT", "called", "position", "length", "GT", "by"]], 0
    for variant in planted:
        kind, length = _kind(variant), len(variant.bases)
        reach = _SLACK + length * (variant.label == "tandem duplication")
        near = [c for c in calls if c.allele.type == kind and abs(c.start - variant.start) <= reach]
        match = next((call for call in near if abs(_length(call) - length) <= 2 * _SLACK), None)
        rows.append([variant.label, f"{variant.start:,}", f"{length:,}", variant.genotype, *_cells(match)])
        if match:
            calls.remove(match)
            found += 1
    return rows + [["(not planted)", "", "", "", *_cells(call)] for call in calls], found


def _kind(variant: Planted) -> str:
    return "INS" if variant.start == variant.end else "INV"


def _truth_line(variant: Planted) -> str:
    cells = (
        variant.contig,
        variant.start,
        variant.end,
        _kind(variant),
        len(variant.bases),
        variant.genotype,
        variant.label,
    )
    return "\t".join(map(str, cells)) + "\n"


def _length(call: Variant) -> int:
    return call.allele.length or 0


def _cells(call: Variant | None) -> list[str]:
    if call is None:
        return ["missed", "", "", "", ""]
    (genotype,) = call.genotypes.values()
    return [call.allele.type, f"{call.start:,}", f"{_length(call):,}", genotype.call, ", ".join(call.methods)]


def _planted(rng: np.random.Generator, bases: str, element: str) -> list[Planted]:
    def insertion(at: int, inserted: str, carriers: tuple[int, ...], label: str) -> Planted:
        return Planted(_CONTIG, at, at, inserted, carriers, label)

    def inversion(start: int, length: int, carriers: tuple[int, ...], label: str) -> Planted:
        return Planted(
            _CONTIG, start, start + length, reverse_complement(bases[start : start + length]), carriers, label
        )

    return [
        insertion(40_000, random_bases(rng, 60), _BOTH, "short insertion"),
        insertion(90_000, random_bases(rng, 2_500), _ONE, "novel insertion"),
        insertion(140_000, element + "A" * 20 + bases[139_988:140_000], _ONE, "mobile element"),
        insertion(190_000, bases[189_200:190_000], _BOTH, "tandem duplication"),
        insertion(240_000, bases[940_000:941_200], _BOTH, "dispersed copy"),
        inversion(290_000, 20, _BOTH, "microinversion"),
        inversion(340_000, 90, _ONE, "microinversion"),
        inversion(390_000, 3_000, _ONE, "inversion"),
        inversion(490_000, 300_000, _ONE, "large inversion"),
    ]
