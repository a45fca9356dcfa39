"""Effects against planted cases, against translation and bcftools csq, and under turning the genome round."""

import random
from dataclasses import replace

import pysam.bcftools
import pytest
from Bio.Seq import translate

from annotation.made_genes import STOPS, Bench, Model, ensembl_gff, genome_with, gff_line
from junctura.dna import reverse_complement
from junctura.report.effect_wording import effects_in_words
from junctura.variants import Interval, Place
from support.variants import assembled, in_clones

LENGTH = 9_000
# The exons of the first hold 100, 90, 100 and 160 coding bases.
SPLICED = Model(
    "spliced",
    "+",
    ((900, 950), (1100, 1300), (1500, 1590), (1800, 1900), (2100, 2400)),
    ((1200, 1300), (1500, 1590), (1800, 1900), (2100, 2260)),
)
PLAIN = Model("plain", "-", ((4000, 4600),), ((4000, 4600),))
NEXT = Model("next", "+", ((4900, 5200),), ((4900, 5200),))
RNA = Model("rna", "+", ((7000, 7100), (7300, 7400)))
MODELS = [SPLICED, PLAIN, NEXT, RNA]
BASES = genome_with(MODELS, LENGTH)


@pytest.fixture(scope="module")
def bench(tmp_path_factory):
    return Bench(tmp_path_factory.mktemp("genes"), BASES, ensembl_gff(MODELS))


def told(effects):
    return "; ".join(effects_in_words(effects))


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (("replace", 1400, 1420), {"spliced": "intron"}),
        (
            ("replace", 1400, 1700),
            {"spliced": "stop_gained" if BASES[1299] + BASES[1800:1802] in STOPS else "in_frame"},
        ),
        (
            ("duplicate", 1400, 1700),
            {"spliced": "stop_gained" if BASES[1589] + BASES[1500:1502] in STOPS else "in_frame"},
        ),
        (("replace", 1700, 2000), {"spliced": "frameshift"}),
        (("replace", 1550, 1700), {"spliced": "splice_site"}),
        (("replace", 1150, 1250), {"spliced": "start_lost"}),
        (("replace", 800, 1000), {"spliced": "start_lost"}),
        (("replace", 2200, 2500), {"spliced": "end_lost"}),
        (("replace", 1120, 1140), {"spliced": "utr5"}),
        (("replace", 2300, 2500), {"spliced": "utr3"}),
        (("replace", 1150, 4300), {"spliced": "lost", "plain": "end_lost"}),
        (("replace", 3900, 4700), {"plain": "lost", "next": "upstream"}),
        (("replace", 7020, 7050), {"rna": "noncoding"}),
        (("replace", 3000, 3100), {"spliced": "downstream", "plain": "downstream"}),
        (("invert", 1350, 1450), {"spliced": "intron"}),
        (("invert", 1400, 1700), {"spliced": "broken"}),
        (("invert", 500, 1000), {"spliced": "promoter_inverted"}),
        (("invert", 2300, 3000), {"spliced": "utr3"}),
        (("invert", 4650, 4850), {"plain": "promoter_inverted", "next": "promoter_inverted"}),
        (("invert", 3000, 5000), {"next": "broken", "plain": "inverted"}),
        (("invert", 5500, 6000), {"next": "downstream", "rna": "upstream"}),
        (("duplicate", 3900, 5000), {"plain": "duplicated", "next": "partly_duplicated"}),
        (("duplicate", 1700, 2000), {"spliced": "frameshift"}),
        (("duplicate", 1350, 1450), {"spliced": "intron"}),
        (("replace", 2000, 2000, BASES[1700:2000]), {"spliced": "frameshift"}),  # the same, written as an insertion
        (("replace", 4700, 4700, BASES[3900:4700]), {"plain": "duplicated", "next": "upstream"}),
    ],
)
def test_planted_cases(bench, change, expected):
    assert bench.kinds(*change) == expected


def element_at(start, target_site):
    """Of 768 bp, as IS1 is, and so in frame with a target site of 9."""
    variant = assembled(start, BASES[start : start + target_site] + "GCC" * 256, homology=target_site)
    [evidence] = variant.evidence
    origin = replace(evidence.origin, kind="mobile_element", element="IS1")
    return replace(variant, evidence=(replace(evidence, origin=origin),))


@pytest.mark.parametrize(
    ("start", "words"),
    [
        (4500, "plain: interrupted, coding bases 92-100 of 600; next: 392 bp upstream"),
        (4700, "plain: 101 bp upstream; next: 192 bp upstream"),
        (1520, "spliced: interrupted, exon 3 of 5, coding bases 121-129 of 450"),
        (1700, "spliced: in intron 3 of 4"),
        # The gene's end is in the target site, and so it is still whole on one side of the element.
        (3995, "plain: 1 bp downstream; spliced: 1,596 bp downstream"),
        (5195, "next: 1 bp downstream; rna: 1,797 bp upstream"),
    ],
)
def test_a_mobile_element_is_placed_by_its_target_site(bench, start, words):
    assert sorted(told(bench.annotator.annotated(element_at(start, 9)).effects).split("; ")) == sorted(
        words.split("; ")
    )


def test_what_is_unknown_is_said(bench):
    def words(variant):
        return told(bench.annotator.annotated(variant).effects[:1]).partition(",")[0]

    inexact = assembled(4300, "GCC" * 30)
    assert words(replace(inexact, allele=replace(inexact.allele, lengths=(60, 120)))) == "plain: coding"
    assert words(assembled(3900, "T" + BASES[3920:4680] * 2, lost=800)) == "plain: perhaps deleted"
    assert words(assembled(3900, BASES[5500:6500], lost=800)) == "plain: deleted"
    assert words(assembled(1320, BASES[1330:1400] * 3, lost=100)) == "spliced: in intron 2 of 4"
    assert words(assembled(4300, ("ACGT", "TTGA"))) == "plain: interrupted"
    assert words(in_clones("DEL", 3000, 6000, doubt=300)) == "plain: deleted"
    assert words(in_clones("DEL", 3000, 4700, doubt=150)) == "plain: perhaps deleted"
    assert words(in_clones("INV", 3000, 4700, doubt=150)) == "plain: perhaps broken"
    assert words(in_clones("TRA", 3000, 4300)) == "plain: broken"
    assert words(in_clones("BND", 8000, 5050, doubt=200)) == "next: perhaps broken"
    copied = in_clones("DUP:DISPERSED", 6500, 8000, target=Place("c", 4300, Interval(4300, 4301)))
    assert [(one.gene, one.kind) for one in bench.annotator.annotated(copied).effects] == [
        ("plain", "interrupted"),
        ("rna", "duplicated"),
    ]


def test_repeats_at_the_breakpoints_spare_what_lies_in_them(tmp_path):
    """Each copy of the repeat holds a whole gene."""
    models = [
        Model(name, "+", ((at, at + 300),), ((at, at + 300),))
        for name, at in zip("abc", (1100, 2000, 3100), strict=True)
    ]
    bases = genome_with(models, 5000)
    direct = Bench(tmp_path / "direct", bases[:3000] + bases[1000:1500] + bases[3500:], ensembl_gff(models))
    assert [gene for gene, kind in direct.kinds("replace", 1200, 3200).items() if kind == "lost"] == ["a", "b"]
    turned = bases[:3000] + reverse_complement(bases[1000:1500]) + bases[3500:]
    kinds = Bench(tmp_path / "inverted", turned, ensembl_gff(models)).kinds("invert", 1200, 3300)
    assert kinds == {"b": "inverted"}


def test_the_worst_hit_transcript_speaks_and_a_pseudogene_has_no_frame(tmp_path):
    def transcript(name, spans, kind="CDS", more=""):
        return "".join(gff_line(kind, *span, "+", f'gene_id "g"; transcript_id "{name}";{more}', 0) for span in spans)

    ends = [(1200, 1300), (2100, 2260)]
    lines = [
        transcript("skips", [ends[0], (1800, 1900), ends[1]]),
        transcript("longest", SPLICED.coding),
        transcript("chosen", SPLICED.coding[1:], more=' tag "basic"; tag "MANE_Select";'),
        transcript("retains", [(1200, 2260)], "exon"),
        transcript("decays", [(1200, 1452)], more=' transcript_type "nonsense_mediated_decay";'),
        gff_line("CDS", 4000, 4600, "-", 'gene_id "relic"; transcript_id "r"; pseudo "true";'),
    ]
    bench = Bench(tmp_path, BASES, "".join(lines))
    [effect] = bench.effects("replace", 1520, 1540)
    assert (effect.kind, effect.transcript, effect.transcripts) == ("frameshift", "chosen", (2, 3))
    assert bench.kinds("replace", 1400, 1420) == {"g": "intron"}
    assert bench.kinds("replace", 1400, 2500) == {"g": "start_lost"}  # only one of the three is gone whole
    assert bench.kinds("replace", 4200, 4220) == {"relic": "pseudogene"}


@pytest.mark.parametrize(("code", "expected"), [(11, "stop_gained"), (4, "in_frame")])
def test_the_genetic_code_is_the_files(tmp_path, code, expected):
    bench = Bench(tmp_path, BASES, gff_line("CDS", 4900, 5200, "+", f"ID=g;transl_table={code}", 0))
    assert bench.kinds("replace", 4990, 4990, "TGA") == {"g": expected}


def small_edits(seed, count, spans):
    """Insertions and deletions, of which most keep the frame."""
    rng = random.Random(seed)
    for _ in range(count):
        at, size = rng.randrange(*rng.choice(spans)), rng.choice([1, 2, 3, 3, 6, 6, 9, 12])
        yield (at, at, "".join(rng.choices("AATTGC", k=size))) if rng.random() < 0.6 else (at, at + size, "")


@pytest.mark.parametrize("model", [SPLICED, PLAIN])
def test_the_frame_is_that_of_the_translated_allele(bench, model):
    def protein(exons):
        bases = "".join(exons) if model.strand == "+" else reverse_complement("".join(exons))
        return translate(bases) if len(bases) % 3 == 0 else None

    seen = set()
    for start, end, new in small_edits(1, 400, [(low + 15, high - 25) for low, high in model.coding]):
        after = protein(
            [
                BASES[low:start] + new + BASES[end:high] if low < start < high else BASES[low:high]
                for low, high in model.coding
            ]
        )
        expected = "frameshift" if after is None else "stop_gained" if "*" in after[:-1] else "in_frame"
        assert bench.kinds("replace", start, end, new)[model.name] == expected
        seen.add(expected)
    assert len(seen) == 3


def test_bcftools_csq_agrees(bench, tmp_path):
    """It does not look for other ways to write a variant, so those near an edge are left out."""
    edges = [edge for model in MODELS for span in model.exons + model.coding for edge in span]
    edits = {edit[0]: edit for edit in small_edits(2, 500, [(900, 2400), (4000, 4600), *RNA.exons])}
    edits = {at: edit for at, edit in sorted(edits.items()) if all(abs(at - edge) > 25 for edge in edges)}
    header = f"##fileformat=VCFv4.2\n##contig=<ID=c,length={LENGTH}>\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n"
    rows = [f"c\t{at}\t.\t{BASES[at - 1 : end]}\t{BASES[at - 1]}{new}\t.\t.\t.\n" for at, end, new in edits.values()]
    (tmp_path / "in.vcf").write_text(header + "".join(rows))
    utrs = [("five", 900, 950), ("five", 1100, 1200), ("three", 2260, 2400)]
    lines = [gff_line(f"{side}_prime_UTR", *span, "+", "Parent=transcript:Tspliced") for side, *span in utrs]
    (tmp_path / "in.gff").write_text(ensembl_gff(MODELS) + "".join(lines))
    files = ["-f", bench.fasta, "-g", tmp_path / "in.gff", "-o", tmp_path / "out.vcf", tmp_path / "in.vcf"]
    pysam.bcftools.csq("--local-csq", *map(str, files), catch_stdout=False)
    ours = {"inframe_insertion": "in_frame", "inframe_deletion": "in_frame", "inframe_altering": "in_frame"}
    ours |= {"5_prime_utr": "utr5", "3_prime_utr": "utr3", "non_coding": "noncoding"}
    seen = set()
    for record in pysam.VariantFile(str(tmp_path / "out.vcf")):
        terms, gene = record.info["BCSQ"][0].split("|")[:2]
        theirs = {ours.get(term, term) for term in terms.split("&")}
        kind = bench.kinds("replace", *edits[record.pos])[gene]
        assert kind in theirs and (kind != "in_frame" or "stop_gained" not in theirs), record
        seen.add(kind)
    assert seen == {"frameshift", "in_frame", "stop_gained", "intron", "utr5", "utr3", "noncoding"}


def any_changes(seed, count):
    """Most have a breakpoint within a few bases of an edge."""
    rng = random.Random(seed)
    edges = [edge for model in MODELS for span in model.exons + model.coding for edge in span]
    for _ in range(count):
        start = rng.choice(edges) + rng.choice([*range(-4, 5), -60, 60])
        ends = [start + rng.randrange(1, 12), start + rng.randrange(50, 700), rng.choice(edges) + rng.randrange(-3, 4)]
        start, end = sorted((start, rng.choice(ends)))
        new = "".join(rng.choices("ACGT", k=rng.choice([1, 3, 6, 90])))
        large = [("invert", start, end, ""), ("duplicate", start, end, "")] * (end - start >= 50)
        yield rng.choice([("replace", start, start, new), ("replace", start, end + (start == end), ""), *large])


def test_the_other_strand_gives_the_same_effects(bench, tmp_path):
    mirror = Bench(tmp_path, reverse_complement(BASES), ensembl_gff([model.mirrored(LENGTH) for model in MODELS]))
    seen = set()
    for action, start, end, new in any_changes(3, 1500):
        ours = bench.effects(action, start, end, new)
        theirs = mirror.effects(action, LENGTH - end, LENGTH - start, reverse_complement(new))
        assert {(one.gene, one.kind, one.distance) for one in ours} == {
            (one.gene, one.kind, one.distance) for one in theirs
        }, (action, start, end, new)
        if (action, start) == ("replace", end) and len(new) < 50:
            assert sorted(effects_in_words(ours)) == sorted(effects_in_words(theirs))
        seen |= {one.kind for one in ours}
    assert len(seen) >= 17


@pytest.mark.parametrize("origin", [1550, 1700, 4300, 4750])
@pytest.mark.parametrize("is_cut", [False, True])
def test_the_origin_of_a_circle_may_lie_anywhere(tmp_path, origin, is_cut):
    """GFF3 counts on past the contig's end. GenBank starts again from 1, and cuts a span at the origin."""

    def moved(spans):
        turn = LENGTH if spans and spans[0][0] < origin else 0
        spans = [(start - origin + turn, end - origin + turn) for start, end in spans]
        cut = [(start, min(end, LENGTH)) for start, end in spans] + [(max(s - LENGTH, 0), e - LENGTH) for s, e in spans]
        return tuple(span for span in cut if span[0] < span[1]) if is_cut else tuple(spans)

    title = "c circular=true"
    bench = Bench(tmp_path / "first", BASES, ensembl_gff(MODELS), title)
    models = [replace(model, exons=moved(model.exons), coding=moved(model.coding)) for model in MODELS]
    turned = Bench(tmp_path / "turned", BASES[origin:] + BASES[:origin], ensembl_gff(models), title)
    for action, start, end, new in any_changes(4, 150):
        at = (start - origin) % LENGTH
        expected, found = bench.effects(action, start, end, new), turned.effects(action, at, at + end - start, new)
        if action != "invert" or end - start < LENGTH / 2:  # or else the rest of the circle counts as inverted
            assert sorted(told([one]) for one in found) == sorted(told([one]) for one in expected)
