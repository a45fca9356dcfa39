"""The features of a GFF3 or GTF file, as genes with their transcripts."""

import sys
from collections import defaultdict
from collections.abc import Container, Iterator
from dataclasses import dataclass, field, replace
from urllib.parse import unquote

from junctura.annotation.genes import ElementCopy
from junctura.annotation.reading import labels
from junctura.annotation.reading.drafts import ContigDraft, GeneDraft, Parts, TranscriptDraft
from junctura.annotation.reading.gff_lines import Line, StatedLength, lines_in
from junctura.annotation.reading.labels import Label
from junctura.formats.streams import InputStream

_EXONIC = {"exon", "pseudogenic_exon", "noncoding_exon", "five_prime_UTR", "three_prime_UTR", "5UTR", "3UTR"}
_CODING = {"CDS", "pseudogenic_CDS"}
_WHOLE_CONTIGS = {"region", "chromosome", "contig", "scaffold", "plasmid"}


@dataclass(slots=True)
class _Node:
    """A gene or a transcript. It is made as soon as any line names it, and may never get a line of its own."""

    label: Label | None = None
    parent: str = ""
    is_gene: bool = False
    extent: Parts = field(default_factory=Parts.of)
    exons: Parts = field(default_factory=Parts.of)
    coding: dict[str, Parts] | None = None  # by the ID of the CDS


class _Contig:
    def __init__(self) -> None:
        self._draft = ContigDraft(may_be_longer=True)
        self._nodes: dict[str, _Node] = defaultdict(_Node)
        self._stop_codons: dict[str, Parts] = defaultdict(Parts.of)

    def add(self, line: Line | StatedLength) -> None:
        if isinstance(line, StatedLength):
            self._draft.length = line.length
        elif line.type in _EXONIC or line.type in _CODING or line.type == "stop_codon":
            self._add_part(line)
        elif labels.is_gene(line.type) or labels.is_transcript(line.type):
            self._add_node(line)
        elif line.type in _WHOLE_CONTIGS:
            self._draft.is_circular |= "is_circular=true" in line.text.lower()
        elif labels.may_be_element(line.type) and (name := labels.element_name(line.type, line.attributes())):
            strand = "+-"[line.part[2]] if line.has_strand else None
            self._draft.elements.append(ElementCopy(name, *line.part[:2], strand))

    def finished(self) -> ContigDraft:
        """Its genes are put together when they are asked for, so that only one contig's are ever held twice."""
        return replace(self._draft, genes=self._genes())

    def _genes(self) -> Iterator[GeneDraft]:
        genes: dict[str, GeneDraft] = defaultdict(GeneDraft)
        for name, node in self._nodes.items():
            gene = genes[self._gene_of(name)]
            if node.is_gene:
                gene.label = gene.label.or_else(node.label or Label())
                gene.extent.extend(node.extent)
            gene.transcripts += self._transcripts(name, node)
        for name, gene in genes.items():
            if not gene.label.gene_id and not any(one.label.gene_id for one in gene.transcripts):
                gene.label = gene.label._replace(gene_id=unquote(name).partition("\t")[0])
            yield gene

    def _add_node(self, line: Line) -> None:
        is_gene = labels.is_gene(line.type)
        if line.is_gtf:
            gene, transcript = line.gtf_links()
            name, parent = (gene, "") if is_gene else (f"{gene}\t{transcript}", sys.intern(gene))
        else:
            name, parents = line.gff3_links()
            parent = parents[0] if parents and not is_gene else ""
        node = self._nodes[name or _name_for(line)]
        node.label = _with_label_of(line, node.label)
        node.parent, node.is_gene = parent, is_gene
        node.extent.extend(line.part)

    def _add_part(self, line: Line) -> None:
        if line.is_gtf:
            gene, transcript = line.gtf_links()
            own, parents = "", [f"{gene}\t{transcript}" if gene or transcript else _name_for(line)]
            self._nodes[parents[0]].parent = sys.intern(gene)
        else:
            own, parents = line.gff3_links()
        if not parents and line.type not in _CODING:
            return
        for name in parents[-1:] if _is_named_twice(parents) else parents or [own or _name_for(line)]:
            node = self._nodes[name]
            if line.type in _EXONIC:
                node.label = node.label or _with_label_of(line, None)
                node.exons.extend(line.part)
            elif line.type == "stop_codon":
                self._stop_codons[name].extend(line.part)
            else:
                if not node.coding and not (node.label and line.is_gtf and "product" not in line.text):
                    node.label = _with_label_of(line, node.label)
                node.coding = node.coding or {}
                node.coding.setdefault(own, Parts.of()).extend(line.part)

    def _gene_of(self, name: str) -> str:
        """A miRNA's parent is its precursor, whose parent is the gene. Prokka links some features only by locus tag."""
        seen = set()
        while (node := self._nodes.get(name)) and node.parent and name not in seen:
            seen.add(name)
            name = node.parent
        return (node and node.label and node.label.gene_id) or name

    def _transcripts(self, name: str, node: _Node) -> Iterator[TranscriptDraft]:
        """Under a transcript, all CDS lines are one protein. Right under a gene, each ID is one."""
        label, proteins = node.label or Label(), [parts.rows() for parts in (node.coding or {}).values()]
        if not node.is_gene:
            label = label if label.transcript or not node.extent else label._replace(transcript=unquote(name))
            proteins = [[part for parts in proteins for part in parts]]
        has_introns = any(len(parts) > 1 for parts in proteins)
        exons = node.exons or (Parts.of() if node.is_gene or has_introns else node.extent)
        for parts in proteins or ([[]] if exons else []):
            stops = self._stop_codons[name].rows() if parts and name in self._stop_codons else []
            apart = [stop for stop in stops if not any(part[0] <= stop[0] < part[1] for part in parts)]
            yield TranscriptDraft(label, exons, Parts.of(parts + apart))  # GTF leaves the stop codon out of the CDS


def drafts_in_gff(stream: InputStream, wanted: Container[str]) -> dict[str, ContigDraft]:
    """The draft of a contig that is not wanted is empty."""
    contigs: dict[str, _Contig] = defaultdict(_Contig)
    for line in lines_in(stream):
        name = line.contig if line.contig in wanted else unquote(line.contig)
        contig = contigs[name]
        if name in wanted:
            contig.add(line)
    return {name: contigs.pop(name).finished() for name in list(contigs)}


def _with_label_of(line: Line, known: Label | None) -> Label:
    label = labels.label_of(line.type, line.attributes())
    return known.or_else(label) if known else label


def _name_for(line: Line) -> str:
    """For a feature that has none."""
    return f"{line.type}_{line.part[0] + 1}_{line.part[1]}"


def _is_named_twice(parents: list[str]) -> bool:
    """Prokka gives a CDS both its gene and its mRNA as parents."""
    return len(parents) == 2 and parents[0].endswith("_gene") and parents[1].endswith("_mRNA")
