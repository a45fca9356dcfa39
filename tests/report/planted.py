"""Result files with planted values, and the page as an HTML parser reads it."""

import json
from pathlib import Path

from bs4 import BeautifulSoup

from junctura.formats.documents import new_document, write_document
from support.running import run

FIXTURES = Path(__file__).parents[1] / "fixtures"
CONTIGS = {"one": 140_000, "two": 70_000}
CHECKSUM = "0123456789abcdef"
HETEROZYGOUS = {"call": "0/1", "quality": 60, "support": [13, 17]}


def reference(contigs):
    return {"contigs": [{"name": name, "length": length} for name, length in contigs.items()]}


def fixture(name, contigs=CONTIGS, **changes):
    """What a tool once wrote, moved onto the given reference."""
    document = json.loads((FIXTURES / name).read_text()) | {"warnings": []}
    return document | ({"reference": reference(contigs)} if "reference" in document else {}) | changes


def document(kind, tool, counts=(), parameters=(), **body):
    inputs = [("reads", Path("/private/folder/reads.fq"))]
    return new_document(kind, tool, parameters=dict(parameters), inputs=inputs, counts=dict(counts), **body)


def from_graph(kind, tool, samples=("s",), shard=(1, 1), contigs=CONTIGS, **body):
    placed = {"reference": reference(contigs)} if contigs else {}
    part = dict(zip(("index", "count"), shard, strict=True))
    return document(kind, tool, shard=part, graph=CHECKSUM, samples=list(samples), **placed, **body)


def graph(name="s", depth=30, genome_size=200_000):
    histogram = [[1, 900_000], [2, 5_000], *([depth + step, 20_000 - 4_000 * abs(step)] for step in range(-2, 3))]
    sample = {
        "name": name, "reads": 50_000, "bases": 7_500_000, "short_reads": 0, "kmers": 6_000_000,
        "distinct_kmers": 1_000_000, "solid_kmers": genome_size, "min_count": 3, "kmer_coverage": depth,
        "coverage": depth * 1.25, "genome_size": genome_size, "histogram": histogram,
    }  # fmt: skip
    counts = {"reads": 50_000, "bases": 7_500_000, "solid_kmers": 76_000, "unitigs": 321}
    return document("graph", "build-graph", counts, {"kmer_size": 31}, graph=CHECKSUM, samples=[sample])


def insertion(start=1000, length=300, contig="one", filters=(), samples=1, **changes):
    return {
        "contig": contig, "start": start, "end": start, "method": "graph", "quality": 60, "filters": list(filters),
        "coverage": 17.0, "junction_reads": 0, "genotypes": [HETEROZYGOUS] * samples, "homology": 0,
        "profiles": {"reference": [30, 15, 30], "variant": [30, 17, 30]}, "length": length, "sequence": "A" * length,
        "alternatives": [], "class": "novel", "target_site_duplication": "", "source": None, "element": None,
    } | changes  # fmt: skip


def insertions(*entries, **options):
    counts = {"sites": 2 * len(entries), "reads": 500, "passing": len(entries)}
    lists = {"insertions": list(entries), "unfilled": [], "unsettled": []}
    return from_graph("insertions", "fill", counts=counts, coverage=30, **lists, **options)


def inversion(start=5000, end=5800, contig="one", **changes):
    place = {"contig": contig, "start": start, "end": end, "places": 1, "length": end - start}
    return {
        "kind": "inversion", "filters": [], "quality": 51, "homology": 0, "sequence": None, "similarity": 55.0,
        "paths": ["ACGT", "CCGT", "ACTT", "GGAT"], "words": ["CG", "CG", "CT", "GA"],
        "path_support": [[13, 14, 17, 19]], "genotypes": [HETEROZYGOUS],
    } | (place if contig else dict.fromkeys(place) | {"places": 0}) | changes  # fmt: skip


def inversions(*entries, **options):
    return from_graph("inversions", "find-inversions", inversions=list(entries), **options)


def microinversions(contig="one", contigs=CONTIGS, sample="s", **counts):
    """One locus, at 280-320, with six reads."""
    result = fixture("microinversions-v1.json", contigs, samples=[sample])
    result["loci"][0]["contig"] = contig
    result["sample_counts"][0] |= {"depth": 30} | counts
    return result


def gaps(contigs=CONTIGS):
    first, second = ({"contig": name, "strand": "+"} for name in contigs)
    gap = {"name": "gap1", "from": first, "to": second, "length": -12, "sequence": "", "coverage": None}
    return document("gaps", "fill", reference=reference(contigs), graph=CHECKSUM, contigs=[], gaps=[gap])


def judged(support, depth, interval=None):
    share = {"fraction": sum(interval) / 2, "fraction_interval": interval} if interval else {}
    return {"call": "0/1", "quality": 30, "support": support, "depth": depth, "likelihoods": [], **share}


def variant(number, start, length, genotypes, **more):
    place = {"type": "INS", "contig": "one", "start": start, "end": start, "length": length}
    spelled = place | {
        "start_interval": [start, start + 5],
        "end_interval": [start, start + 5],
        "sequence": "A" * length,
    }
    evidence = {"methods": ["genotyping"], "evidence": [{"kind": "genotyping", "samples": [], "call": spelled}]}
    return {"id": f"sv{number}", **place, "quality": 20, "filters": [], "genotypes": genotypes, **evidence, **more}


def effect(kind, gene, start, end, **more):
    words = {"kind": kind, "gene": gene, "gene_id": "b1", "gene_type": "protein_coding", "product": f"makes {gene}"}
    return {**words, "contig": "one", "start": start, "end": end, "strand": "+", **more}


def call_set(samples, *variants):
    return document(
        "variants", "annotate-calls", reference=reference(CONTIGS), samples=samples, variants=list(variants)
    )


def series(gene="fimE"):
    """Three samples of a population, whose names are not in alphabetical order."""
    rising = [judged([99, 1], 120, [0.0, 0.05]), judged([80, 20], 130, [0.1, 0.3]), judged([10, 90], 140, [0.8, 1.0])]
    steady = [judged([90, 10], 120, [0.06, 0.13])] * 3
    effects = [
        effect("interrupted", gene, 700, 1300, coding_bases=[301, 304, 600]),
        effect("upstream", "neighbour", 1400, 1700, distance=397),
    ]
    repeat = {"motif": "CAG", "reference_copies": 10, "copies": 40}
    return call_set(
        ["start", "middle", "late"],
        variant(1, 1000, 777, rising, effects=effects, element={"name": "IS1", "strand": "-"}),
        variant(2, 3000, 4, steady, effects=[effect("frameshift", "lacZ", 2500, 3500)]),
        variant(3, 5000, 90, steady, repeat=repeat, lengths=[60, 120]),
    )


def every_kind():
    return [
        graph(),
        fixture("trim-v1.json", sample="s"),
        fixture("microinversions-v1.fmi.json"),
        from_graph("sites", "find-insertions", sites=[]),
        insertions(insertion(), insertion(9000, 45, "two"), insertion(20_000, 2500, filters=["Depth"])),
        inversions(inversion()),
        microinversions(),
        fixture("v1.large.json", samples=["s"]),
        gaps(),
    ]


def write_all(folder, documents):
    """The schemas check each one."""
    paths = [folder / f"result{number}.dat" for number in range(len(documents))]
    for path, result in zip(paths, documents, strict=True):
        write_document(path, result)
    return paths


def report(folder, documents, *flags):
    run("report-calls", *write_all(folder, documents), "-o", folder / "p", *flags)
    return folder / "p.report.html"


def parse(path):
    return BeautifulSoup(path.read_text("utf-8"), "html5lib")


def words(element):
    return " ".join(element.get_text().split())


def table(page, selector=".calls"):
    return [[words(cell) for cell in row.select("td")] for row in page.select(f"{selector} tbody tr")]
