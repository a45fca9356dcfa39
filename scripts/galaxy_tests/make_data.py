"""Writes galaxy_wrappers/test-data: two small genomes with planted variants, their reads, and some results."""

import contextlib
import gzip
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pysam
from Bio import SeqIO
from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from junctura.dna import reverse_complement
from junctura.simulation.clones import LINKED_READS
from junctura.simulation.haplotypes import Variant, haplotype, random_bases, write_fasta
from junctura.simulation.linked_bam import write_linked_bam
from junctura.simulation.rearrangements import Rearrangement
from junctura.simulation.sequencing import Library, write_reads

from .places import JUNCTURA_BIN, TEST_DATA

SAMPLES = ("mother", "child")
NONE, ONE, BOTH = (), (1,), (0, 1)
# Kind, start, length, and the haplotypes of each sample that carry it. The tests assert these figures.
PLANTED = [
    ("insertion", 3_000, 120, BOTH, ONE),
    ("element", 6_000, 400, NONE, ONE),
    ("inversion", 9_000, 24, ONE, BOTH),
    ("inversion", 12_000, 1_500, NONE, ONE),
    ("snp", 15_000, 1, BOTH, ONE),
    ("inversion", 17_000, 80, BOTH, ONE),
]
DELETION = 7_500, 8_100  # on one of the father's haplotypes, which are otherwise the reference
LARGE_INVERSION = Rearrangement("INV", "chr1", 300_000, 550_000, ONE)
GENES = """##gff-version 3
chr1\t.\tCDS\t3101\t3700\t.\t+\t0\tID=a;gene=nextA;product=first protein
chr1\t.\tCDS\t5701\t6600\t.\t+\t0\tID=b;gene=hitB;product=second protein
"""
FOSMIDS = {"pool1": (100_000, 400_000), "pool2": (120_000, 600_000)}  # where the clones of 40 kb start


def write_sample(rng: np.random.Generator, name: str, genomes: list[dict[str, str]], depth: int = 40) -> None:
    for path in write_reads(rng, genomes, Library(depth=depth), Path(name)):
        Path(f"{path}.gz").write_bytes(gzip.compress(path.read_bytes(), mtime=0))
        path.unlink()


def write_family(rng: np.random.Generator) -> None:
    # With A on both sides of every breakpoint and C at the ends of every insertion, a call has only one spelling.
    letters = list(random_bases(rng, 20_000))
    for _, start, length, *_ in PLANTED:
        for edge in (start, start + length):
            letters[edge - 1 : edge + 1] = "AA"
    letters[DELETION[0] - 1 : DELETION[0] + 1], letters[DELETION[1] - 1 : DELETION[1] + 1] = "AC", "CA"
    bases = "".join(letters)
    write_fasta(Path("reference.fa"), {"chr1": bases})
    copies = dict.fromkeys(["chr1_test_alt", "named", "listed"], bases[:5_000])
    write_fasta(Path("full.fa"), {"chr1": bases} | copies)
    Path("sexes.tsv").write_text("mother\tM\n")
    Path("ploidy.tsv").write_text("chr1\t16001\t20000\tM\t1\n")
    Path("listed.bed").write_text("listed\t0\t5000\n")
    write_fasta(Path("contigs.fa"), {"left": bases[:10_000], "right": bases[10_300:]})

    variants: dict[str, list[Variant]] = {name: [] for name in SAMPLES}
    for kind, start, length, *carriers in PLANTED:
        if kind in ("insertion", "element"):
            end, allele = start, f"C{random_bases(rng, length - 2)}C"
        else:
            end, allele = start + length, "G" if kind == "snp" else reverse_complement(bases[start : start + length])
        if kind == "element":
            write_fasta(Path("elements.fa"), {"TestSINE": allele})
        for name, haplotypes in zip(SAMPLES, carriers, strict=True):
            variants[name].append(Variant("chr1", start, end, allele, haplotypes))

    for name in SAMPLES:
        write_sample(rng, name, [haplotype({"chr1": bases}, variants[name], which) for which in BOTH])
    write_sample(rng, "father", [{"chr1": bases}, {"chr1": bases[: DELETION[0]] + bases[DELETION[1] :]}])
    write_culture(rng, bases, variants["mother"][0])
    write_genbank(bases)
    write_known_alleles(bases)


def write_culture(rng: np.random.Generator, bases: str, insertion: Variant) -> None:
    """A quarter of its cells have the insertion, and have turned the stretch between two inverted repeats."""
    left, repeat, inside, right = (random_bases(rng, length) for length in (2_000, 60, 600, 2_000))
    off, on = (left + repeat + one + reverse_complement(repeat) + right for one in (inside, reverse_complement(inside)))
    usual, changed = {"chr1": bases, "chr2": off}, haplotype({"chr1": bases, "chr2": on}, [insertion], 0)
    write_fasta(Path("switching.fa"), usual)
    write_sample(rng, "switching", [usual, usual, usual, changed], depth=150)


def write_genbank(bases: str) -> None:
    gene = SeqFeature(SimpleLocation(5_700, 6_600, 1), "CDS", qualifiers={"gene": ["hitB"]})
    record = SeqRecord(Seq(bases), "chr1", "chr1", features=[gene], annotations={"molecule_type": "DNA"})
    SeqIO.write(record, "reference.gbk", "genbank")


def write_known_alleles(bases: str) -> None:
    def deletion(name: str, start: int, end: int) -> str:
        return f"chr1\t{start}\t{name}\t{bases[start - 1 : end]}\t{bases[start - 1]}\t.\t.\t.\n"

    header = "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n"
    Path("known.vcf").write_text(header + deletion("in_father", *DELETION) + deletion("in_nobody", 10_500, 10_700))


def write_parents() -> None:
    """The unmapped reads of both in one BAM."""
    parents = ("mother", "father")
    header = pysam.AlignmentHeader.from_dict({"HD": {"VN": "1.6"}, "RG": [{"ID": one, "SM": one} for one in parents]})
    with pysam.AlignmentFile("parents.bam", "wb", header=header) as bam:
        for name in parents:
            pairs = zip(*(pysam.FastxFile(f"{name}_{side}.fq.gz") for side in (1, 2)), strict=True)
            for number, pair in enumerate(pairs):
                for flag, read in zip((77, 141), pair, strict=True):
                    line = f"{name}{number}\t{flag}\t*\t0\t0\t*\t*\t0\t0\t{read.sequence}\t{read.quality}\tRG:Z:{name}"
                    bam.write(pysam.AlignedSegment.fromstring(line, header))


def write_cram(sample: str) -> None:
    """Every read is laid at the start of the reference: the place is wrong, but decoding it needs that reference."""
    header = pysam.AlignmentHeader.from_dict({"SQ": [{"SN": "chr1", "LN": 20_000}]})
    # The header keeps the path of this copy, which is then removed, so that only the wrappers can supply the sequence.
    copy = shutil.copy("reference.fa", "copy.fa")
    with pysam.AlignmentFile(f"{sample}.cram", "wc", header=header, reference_filename=copy) as cram:
        for side in (1, 2):
            for read in pysam.FastxFile(f"{sample}_{side}.fq.gz"):
                line = f"{side}{read.name}\t0\tchr1\t1\t60\t150M\t*\t0\t0\t{read.sequence}\t{read.quality}"
                cram.write(pysam.AlignedSegment.fromstring(line, header))
    for path in Path().glob("copy.fa*"):
        path.unlink()


def write_faulty_reads(rng: np.random.Generator) -> None:
    def clean(length: int) -> str:
        return "".join(rng.choice(list("CT"), length))  # no part of it looks like the adapter or like poly-G

    reads = {
        "good_for_50": (clean(60), 50),
        "good_for_10": (clean(60), 10),
        "adapter_after_40": (clean(40) + "AGATCGGAAGAGC" + clean(7), 60),
        "poly_g_after_45": (clean(45) + "G" * 15, 60),
    }
    with open("faulty_1.fq", "w") as first, open("faulty_2.fq", "w") as second:
        for name, (bases, good) in reads.items():
            first.write(f"@{name}/1\n{bases}\n+\n{('I' * good).ljust(60, '#')}\n")
            second.write(f"@{name}/2\n{clean(60)}\n+\n{'I' * 60}\n")


def write_short_fragments(rng: np.random.Generator) -> None:
    adapter = random_bases(rng, 20)
    with open("short_1.fq", "w") as first, open("short_2.fq", "w") as second:
        for length in range(40, 46):
            fragment = random_bases(rng, length)
            for side, (file, bases) in enumerate([(first, fragment), (second, reverse_complement(fragment))], 1):
                file.write(f"@fragment_of_{length}/{side}\n{(bases + adapter)[:60]}\n+\n{'I' * 60}\n")


def write_two_samples(rng: np.random.Generator) -> None:
    lines = ["@HD\tVN:1.6", *(f"@RG\tID:{name}\tSM:{name}" for name in SAMPLES)]
    unmapped, duplicate = 4, 4 + 1024
    for number, (name, flag) in enumerate([("mother", unmapped), *[("child", unmapped)] * 3, ("child", duplicate)]):
        lines.append(f"r{number}\t{flag}\t*\t0\t0\t*\t*\t0\t0\t{random_bases(rng, 60)}\t*\tRG:Z:{name}")
    Path("two_samples.sam").write_text("\n".join(lines) + "\n")


def write_clones(rng: np.random.Generator) -> None:
    length = 800_000
    write_fasta(Path("long.fa"), {"chr1": random_bases(rng, length)})
    molecules = replace(LINKED_READS, clone_mean=20_000, physical_depth=50, read_depth=0.2, pools=4_000)
    write_linked_bam(Path("linked.bam"), rng, {"chr1": length}, [LARGE_INVERSION], molecules)
    for pool, clones in FOSMIDS.items():
        lines = [f"@SQ\tSN:chr1\tLN:{length}", f"@RG\tID:{pool}"]
        for start in (start for clone in clones for start in range(clone + 1, clone + 39_602, 200)):
            lines.append(f"r{start}\t99\tchr1\t{start}\t60\t100M\t=\t{start + 300}\t400\t*\t*")
            lines.append(f"r{start}\t147\tchr1\t{start + 300}\t60\t100M\t=\t{start}\t-400\t*\t*")
        Path(f"{pool}.sam").write_text("\n".join(lines) + "\n")


def write_results() -> None:
    """The inputs of the later tools."""
    reads = " ".join(f"--sample {name} {name}_1.fq.gz {name}_2.fq.gz" for name in SAMPLES)
    for command in (
        f"build-graph {reads} -o family",
        "find-insertions family.graph -r reference.fa -o family",
        f"fill family.graph --sites family.sites.json -r reference.fa {reads} -o family",
        "find-inversions family.graph -r reference.fa -o family",
        "index-bwt reference.fa -o reference",
        f"anchor-match reference.fmi {reads} -o family",
        "reconstruct-clones --sample donor linked.bam -o donor",
    ):
        subprocess.run([JUNCTURA_BIN / "junctura", *command.split(), "--quiet"], check=True)


def write_tables() -> None:
    tables = {
        "insertions.bed": "chr1\t2000\t7000\n",
        "after_4000.bed": "chr1\t4000\t20000\n",
        "masked.bed": "chr1\t400000\t450000\n",
        "genes.gff3": GENES,
        "renamed.gff3": GENES.replace("chr1", "1"),
        "paths.txt": f"{TEST_DATA / 'reference.fa'}\n",
    }
    for name, text in tables.items():
        Path(name).write_text(text)


def main() -> None:
    with contextlib.chdir(TEST_DATA):
        write_family(np.random.default_rng(1))
        write_cram("child")
        write_parents()
        write_faulty_reads(np.random.default_rng(2))
        write_short_fragments(np.random.default_rng(4))
        write_two_samples(np.random.default_rng(5))
        write_clones(np.random.default_rng(3))
        write_tables()
        write_results()


if __name__ == "__main__":
    main()
