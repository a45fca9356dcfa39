"""One set of genes, as each source would write it."""

import gzip
import random

import pytest

from annotation.made_genes import Model, ensembl_gff, genome_with, gff_line
from junctura.annotation.reading import read_annotation
from junctura.errors import DataError
from junctura.formats.reference import read_reference
from support.files import write_fasta

LENGTH = 3_000
EUKARYOTE = [
    Model("one", "+", ((100, 250), (400, 500), (700, 900)), ((200, 250), (400, 500), (700, 760))),
    Model("two", "-", ((1200, 1400), (1600, 1800)), ((1398, 1400), (1600, 1700))),  # an intron cuts its stop codon
    Model("rna", "-", ((2000, 2100), (2200, 2300))),
]
BACTERIUM = [
    Model("one", "+", ((100, 400),), ((100, 400),)),
    Model("two", "-", ((390, 990),), ((390, 990),)),
    Model("rna", "-", ((2000, 2076),)),
    Model("round", "-", ((2900, 3200),), ((2900, 3200),)),
]
BASES = genome_with(EUKARYOTE, LENGTH)
CIRCLE = gff_line("region", 0, LENGTH, "+", "ID=c:1..3000;Is_circular=true;Name=ANONYMOUS")


def product(model):
    return f"makes {model.name}, we think"


def extent(model):
    return model.exons[0][0], model.exons[-1][1], model.strand


def ncbi_gff(models):
    lines = ["##gff-version 3\n#!processor NCBI annotwriter\n", f"##sequence-region c 1 {LENGTH}\n", CIRCLE]
    for model in models:
        name, words = model.name, f"gene={model.name};locus_tag=G{model.name}"
        made, parent = f"{words};product={product(model).replace(',', '%2C')}", f"Parent=gene-{name}"
        lines.append(gff_line("gene", *extent(model), f"ID=gene-{name};Name={name};gbkey=Gene;{words}"))
        if model.exons != model.coding:
            kind = "mRNA" if model.coding else "lnc_RNA"
            lines.append(gff_line(kind, *extent(model), f"ID=rna-{name};{parent};Name=NM_1;{made}"))
            parent = f"Parent=rna-{name}"
            lines += [gff_line("exon", *span, model.strand, f"ID=e{span[0]};{parent};{made}") for span in model.exons]
        coding = f"ID=cds-{name};{parent};Name=NP_1;{made}"
        lines += [gff_line("CDS", *span, model.strand, coding, phase) for *span, phase in model.phased()]
    return "".join(lines) + "###\n"


def gtf(models, gene_words, transcript_words):
    lines = []
    for model in models:
        ids = f'gene_id "G{model.name}"; transcript_id "T{model.name}"; {transcript_words(model)}'
        lines.append(gff_line("gene", *extent(model), f'gene_id "G{model.name}"; {gene_words(model)}'))
        if model.exons != model.coding:
            lines.append(gff_line("transcript", *extent(model), ids))
            lines += [gff_line("exon", *span, model.strand, ids) for span in model.exons]
        left = sum(end - start for start, end in model.coding) - 3
        for start, end, phase in model.phased():
            kept = min(max(left, 0), end - start)
            cut, left = start + kept if model.strand == "+" else end - kept, left - (end - start)
            spans = [(start, cut), (cut, end)][:: 1 if model.strand == "+" else -1]
            kinds = zip(("CDS", "stop_codon"), spans, strict=True)
            lines += [gff_line(kind, *span, model.strand, ids, phase) for kind, span in kinds if span[0] < span[1]]
    return "".join(lines)


def ncbi_gtf(models):
    def words(model):
        return f'gbkey "CDS"; gene "{model.name}"; note "this; and a=b"; product "{product(model)}"; '

    return "#gtf-version 2.2\n" + gtf(models, lambda model: f'transcript_id ""; gene "{model.name}"; ', words)


def gencode_gtf(models):
    def words(model):
        return f'gene_name "{model.name}";description "{product(model)}";  level 2; tag "basic"; tag "CCDS";'

    return "##description: evidence-based annotation\n" + gtf(models, words, words)


def flat_gff(models, title):
    """Prokka and Bakta write no genes unless they are asked to, and end with the sequence."""
    lines = ["##gff-version 3\n", CIRCLE]
    for model in models:
        words = (
            f"ID=G{model.name};Name={title(model)};gene={model.name};locus_tag=G{model.name};product={product(model)}"
        )
        lines.append(gff_line("CDS" if model.coding else "tRNA", *extent(model), words, 0 if model.coding else "."))
    return "".join(lines) + gff_line("oriC", 1500, 1600, "?", "ID=x;Name=origin") + f"##FASTA\n>c\n{BASES}\n"


def prokka_gff(models):
    return flat_gff(models, lambda model: model.name)


def bakta_gff(models):
    return flat_gff(models, product)


def prokka_gff_with_mrna(models):
    lines = []
    for model in models:
        tag, words = f"G{model.name}", f"gene={model.name};locus_tag=G{model.name}"
        parents = f"{tag}_gene,{tag}_mRNA" if model.coding else f"{tag}_gene"
        made = f"ID={tag};Parent={parents};{words};product={product(model)}"
        lines.append(gff_line("CDS" if model.coding else "tRNA", *extent(model), made))
        lines.append(gff_line("gene", *extent(model), f"ID={tag}_gene;Name={model.name};{words}"))
        lines += [gff_line("mRNA", *extent(model), f"ID={tag}_mRNA;Name={model.name};{words}")] * bool(model.coding)
    return "".join(lines)


def genbank_record(features, bases=BASES):
    lines = [
        f"LOCUS       c {len(bases)} bp    DNA     circular BCT 01-JAN-2020",
        "FEATURES             Location/Qualifiers",
    ]
    for kind, location, *qualifiers in features:
        lines += [f"     {kind:<16}{location}", *(f"{'':21}/{qualifier}" for qualifier in qualifiers)]
    rows = (f"{at + 1:>9} {bases[at : at + 60].lower()}" for at in range(0, len(bases), 60))
    return "\n".join([*lines, "ORIGIN", *rows, "//\n"])


def genbank(models):
    def location(spans, strand):
        cut = [part for s, e in spans for part in ([(s, e)] if e <= LENGTH else [(s, LENGTH), (0, e - LENGTH)])]
        joined = ",".join(f"{start + 1}..{end}" for start, end in cut)
        joined = f"join({joined})" if len(cut) > 1 else joined
        return f"complement({joined})" if strand == "-" else joined

    features = []
    for model in models:
        words = f'gene="{model.name}"', f'locus_tag="G{model.name}"'
        made = *words, f'product="{product(model)}"'
        features.append(("gene", location([extent(model)[:2]], model.strand), *words))
        if model.exons != model.coding:
            features.append(("mRNA" if model.coding else "ncRNA", location(model.exons, model.strand), *made))
        features += [("CDS", location(model.coding, model.strand), *made)] * bool(model.coding)
    return genbank_record(features)


def shuffled_gff(models):
    lines = ncbi_gff(models).splitlines(True)[3:]
    return "".join(random.Random(1).sample(lines, len(lines)))


@pytest.fixture
def read(tmp_path):
    write_fasta(tmp_path / "reference.fa", {"c": BASES, "plasmid": BASES[:20]})

    def read(content):
        (tmp_path / "genes.dat").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_annotation(tmp_path / "genes.dat", read_reference(tmp_path / "reference.fa"))

    return read


def models_in(annotation):
    def merged(spans):
        edges = [edge for span in spans for edge in span]
        edges = [edge for edge in edges if edges.count(edge) == 1]
        return tuple(zip(edges[::2], edges[1::2], strict=True))

    genes = sorted(annotation.indexes["c"].genes, key=lambda gene: gene.start)
    return [
        Model(gene.name, gene.strand, tuple(one.exons), merged(one.coding))
        for gene in genes
        for one in gene.transcripts
    ]


ANY_GENOME = [ncbi_gff, ncbi_gtf, ensembl_gff, gencode_gtf, genbank, shuffled_gff]


@pytest.mark.parametrize(
    ("models", "writer"),
    [
        *((EUKARYOTE, writer) for writer in ANY_GENOME),
        *((BACTERIUM, writer) for writer in (*ANY_GENOME, prokka_gff, prokka_gff_with_mrna, bakta_gff)),
    ],
)
def test_every_source_gives_the_same_genes(read, models, writer):
    annotation = read(writer(models))
    assert models_in(annotation) == models and not annotation.warnings
    genes = sorted(annotation.indexes["c"].genes, key=lambda gene: gene.start)
    assert [(gene.identifier, gene.product) for gene in genes] == [(f"G{one.name}", product(one)) for one in models]
    assert not any(transcript.phase for gene in genes for transcript in gene.transcripts)


@pytest.mark.parametrize("writer", [ncbi_gff, gencode_gtf, genbank])
def test_a_file_may_be_saved_on_windows_and_compressed(read, writer):
    content = gzip.compress(writer(EUKARYOTE).replace("\n", "\r\n").encode("utf-8-sig"))
    assert models_in(read(content)) == EUKARYOTE


@pytest.mark.parametrize("writer", [genbank, bakta_gff])
def test_by_default_the_genes_are_the_references_own(tmp_path, writer):
    (tmp_path / "reference").write_text(writer(BACTERIUM))
    assert models_in(read_annotation(None, read_reference(tmp_path / "reference"))) == BACTERIUM


def test_odd_genes_of_genbank(read):
    features = [
        ("gene", "<1..92", 'gene="partial"'),
        ("CDS", "<1..92", 'gene="partial"', "codon_start=3"),
        ("CDS", "join(101..175,177..299)", 'gene="slips"', "ribosomal_slippage"),
        ("CDS", "join(complement(401..460),2501..2560)", 'gene="trans"', "trans_splicing"),
        ("gene", "601..700", 'gene="twice"', "pseudo"),
        ("gene", "801..890", 'gene="twice"'),
        ("CDS", "801..890", 'gene="twice"'),
        ("CDS", "join(1001..1090,X00001.1:1..30)", 'locus_tag="goes_on"'),
        ("mobile_element", "complement(1201..1900)", 'mobile_element_type="insertion sequence:IS5A"'),
        ("repeat_region", "2001..2100", 'note="REP"'),
    ]
    index = read(genbank_record(features)).indexes["c"]
    genes = sorted(index.genes, key=lambda gene: gene.start)
    assert [(gene.name, gene.type, gene.strand, *gene.transcripts[0].exons) for gene in genes] == [
        ("partial", "protein_coding", "+", (0, 92)),
        ("slips", "protein_coding", "+", (100, 299)),
        ("trans", "protein_coding", "-", (400, 460)),
        ("twice", "pseudogene", "+", (600, 700)),
        ("twice", "protein_coding", "+", (800, 890)),
        ("goes_on", "protein_coding", "+", (1000, 1090)),
        ("trans", "protein_coding", "+", (2500, 2560)),
    ]
    assert genes[0].transcripts[0].phase == 2
    assert index.elements == [("IS5", 1200, 1900, "-")]


def test_odd_genes_of_gff3(read):
    lines = [
        gff_line("gene", 100, 400, "+", "ID=g;Name=two_starts"),
        gff_line("CDS", 100, 400, "+", "ID=long;Parent=g"),
        gff_line("CDS", 130, 400, "+", "ID=short;Parent=g"),
        gff_line("pseudogene", 500, 600, "+", "ID=p;Name=cut;pseudo=true"),
        gff_line("pseudogene", 700, 800, "+", "ID=p;Name=cut;pseudo=true"),
        gff_line("gene", 1000, 1500, "+", "ID=s;Name=shares"),
        *(gff_line("mRNA", 1000, 1500, "+", f"ID={name};Parent=s") for name in "ab"),
        gff_line("exon", 1000, 1100, "+", "Parent=a,b"),
        gff_line("exon", 1400, 1500, "+", "Parent=b"),
        gff_line("CDS", 2000, 2090, "+", "."),
    ]
    assert [(model.name, model.exons) for model in models_in(read("".join(lines)))] == [
        ("two_starts", ((100, 400),)),
        ("two_starts", ((130, 400),)),
        ("cut", ((500, 600), (700, 800))),
        ("shares", ((1000, 1100),)),
        ("shares", ((1000, 1100), (1400, 1500))),
        ("CDS_2001_2090", ((2000, 2090),)),
    ]


GENE = gff_line("gene", 100, 400, "+", "ID=g")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (GENE.replace("c\t", "chrc\t"), "names are not the reference's: 'chrc' here, 'c' there"),
        (genbank(BACTERIUM).replace("LOCUS       c ", "LOCUS       NC_1 "), "'NC_1' here"),
        (genbank_record([("gene", "1..30", 'gene="g"')], BASES + "A"), "gives c 3,001 bases, and the reference has"),
        (f"##sequence-region c 1 3001\n{GENE}", "gives c 3,001 bases"),
        (gff_line("gene", 3100, 3400, "+", "ID=g"), "'g' lies beyond the end of c"),
        (gff_line("gene", 400, 100, "+", "ID=g"), "line 1: the feature ends before it starts"),
        (GENE + GENE[:15], "line 2: expected the nine columns"),
        (genbank(BACTERIUM)[:900], "cut short"),
        (genbank_record([("CDS", "join(1..", 'gene="g"')]), "not valid GenBank|cannot be read"),
        (gff_line("match", 100, 400, "+", "ID=m"), "holds no gene"),
        ("c\t100\t400\tg\n", "genes must be GFF3, GTF or GenBank"),
        ("", "an empty file"),
    ],
)
def test_genes_that_cannot_be_used_are_refused(read, content, cause):
    with pytest.raises(DataError, match=cause):
        read(content)


def test_a_genome_browsers_heading_is_passed_over(read):
    assert models_in(read("browser position c:1-100\ntrack name=genes\n" + gencode_gtf(EUKARYOTE))) == EUKARYOTE


def test_what_may_be_a_mix_up_is_a_warning(read):
    [warning] = read(gff_line("gene", 1, 9, "+", "ID=g", contig="plasmid")).warnings
    assert "says nothing of 1 of the reference's contigs, such as 'c'" in warning
    [warning] = read(GENE + GENE.replace("c\t", "pA\t")).warnings
    assert "'plasmid'" in warning and "'pA'" in warning
    [warning] = read(f"##sequence-region c 1 2000\n{GENE}").warnings
    assert "another version of the genome" in warning
