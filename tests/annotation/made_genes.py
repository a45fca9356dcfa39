"""Genes made to order, and variants of any shape to lay on them."""

import random
from dataclasses import dataclass, replace

from junctura.annotation.annotate import open_annotator
from junctura.dna import reverse_complement
from junctura.formats.reference import read_reference
from junctura.genotyping.calling.translating import normalised, variant_of
from junctura.genotyping.changes import Change
from junctura.variants.spelled import SpelledEvidence
from support.files import write_fasta

STOPS = ("TAA", "TAG", "TGA")
SENSE = [a + b + c for a in "ACGT" for b in "ACGT" for c in "ACGT" if a + b + c not in STOPS]


@dataclass(frozen=True)
class Model:
    """A gene with one transcript. The spans are sorted, and the coding ones hold the stop codon."""

    name: str
    strand: str
    exons: tuple
    coding: tuple = ()

    def mirrored(self, length):
        def turned(spans):
            return tuple((length - end, length - start) for start, end in reversed(spans))

        return Model(self.name, "-" if self.strand == "+" else "+", turned(self.exons), turned(self.coding))

    def phased(self):
        """Each coding part with its phase."""
        done = 0
        for start, end in self.coding[:: 1 if self.strand == "+" else -1]:
            yield start, end, -done % 3
            done += end - start


def genome_with(models, length, seed=0):
    """Random bases, with an open reading frame under each gene."""
    rng = random.Random(seed)
    letters = rng.choices("ACGT", k=length)
    for model in models:
        places = [at % length for start, end in model.coding for at in range(start, end)]
        frame = "ATG" + "".join(rng.choices(SENSE, k=len(places) // 3 - 2)) + "TAA" if places else ""
        for at, base in zip(places, frame if model.strand == "+" else reverse_complement(frame), strict=True):
            letters[at] = base
    return "".join(letters)


def gff_line(kind, start, end, strand, attributes, phase=".", contig="c"):
    return f"{contig}\t.\t{kind}\t{start + 1}\t{end}\t.\t{strand}\t{phase}\t{attributes}\n"


def ensembl_gff(models):
    lines = ["##gff-version 3\n"]
    for model in models:
        name, extent = model.name, (min(model.exons)[0], max(model.exons)[1], model.strand)
        biotype = "biotype=protein_coding" if model.coding else "biotype=lncRNA"
        words = (
            f"Name={name};{biotype};description=makes {name}%2C we think [Source:HGNC Symbol%3BAcc:1];gene_id=G{name}"
        )
        lines.append(gff_line("gene" if model.coding else "ncRNA_gene", *extent, f"ID=gene:G{name};{words}"))
        links = f"ID=transcript:T{name};Parent=gene:G{name};Name={name}-201;{biotype};transcript_id=T{name}"
        lines.append(gff_line("mRNA" if model.coding else "lnc_RNA", *extent, links))
        parent = f"Parent=transcript:T{name}"
        lines += [gff_line("exon", *exon, model.strand, f"{parent};Name=E{exon[0]}") for exon in model.exons]
        lines += [gff_line("CDS", *span, model.strand, f"ID=CDS:P{name};{parent}", n) for *span, n in model.phased()]
    return "".join(lines)


class Bench:
    """One contig and its genes."""

    def __init__(self, folder, bases, genes, title="c"):
        folder.mkdir(exist_ok=True)
        self.bases, self.fasta, self.genes = bases, folder / "reference.fa", folder / "genes.dat"
        write_fasta(self.fasta, {title: bases})
        self.genes.write_text(genes)
        self.reference = read_reference(self.fasta)
        self.annotator = open_annotator(self.reference, self.genes, None)

    def variant(self, action, start, end, bases=""):
        """In its normal form, as genotype-calls gives it."""
        call = variant_of(normalised(Change(0, start, end, action, bases), self.reference), self.reference)
        return replace(call, evidence=(SpelledEvidence(call=call),))

    def effects(self, *change):
        return self.annotator.annotated(self.variant(*change)).effects

    def kinds(self, *change):
        return {effect.gene: effect.kind for effect in self.effects(*change)}
