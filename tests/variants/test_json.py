"""Variants to JSON and back, and read_variants on the files of each released version."""

import json
import subprocess
import sys
from dataclasses import FrozenInstanceError, replace
from pathlib import Path

import pytest

import junctura
from junctura.formats.documents import kind_of, write_document
from junctura.formats.outputs import staged_outputs
from junctura.formats.reference import read_reference
from junctura.variants import Interval, Place
from junctura.variants.call_set import CallSet, write_call_set
from junctura.variants.insertions import Alternative, Family, Middle, Origin, Source
from junctura.variants.methods import METHODS
from junctura.variants.results import merged_to_json
from support.variants import assembled, in_clones, in_graph, in_reads

FIXTURES = Path(__file__).parents[1] / "fixtures"
OWN_FILES = [
    "v1.insertions.json",
    "v2.insertions.json",
    "v1.deletions.json",
    "v1.inversions.json",
    "microinversions-v1.json",
    "v1.large.json",
]
COPIED = replace(
    assembled(100, "ACGTAC", homology=2).evidence[0],
    origin=Origin("mobile_element", "AC", Source("c", 5, 9, "-"), "Alu"),
    family=Family("Alu", 2, 6, 300, "-"),
    middle=Middle("reference", 1, 2),
    alternatives=(Alternative(100, 101, "ACGGGG"),),
).as_variant()
PLACED = [
    COPIED,
    assembled(100, "ACGTAC", lost=2, filters=("Depth", "Paralog")),
    assembled(100, ("AC", "GT"), homology=1),
    in_graph(100, 200, homology=7),
    in_reads(100, 200, is_exact=False, start_interval=Interval(90, 104)),
    in_clones("DEL", 100, 200, doubt=20, quality=20.5),
    in_clones("DUP:INV", 100, 200, target=Place("c", 400, Interval(390, 420))),
    in_clones("BND", 100, 200),
]


@pytest.mark.parametrize("variant", [*PLACED, in_graph(100, 200, homology=3, contig=None)])
def test_evidence_comes_back_from_json_the_same(variant):
    (evidence,) = variant.evidence
    assert type(evidence).from_json(json.loads(json.dumps(evidence.to_json())), ["s"]) == evidence


def test_a_call_set_comes_back_from_its_file_the_same(tmp_path):
    """Writing it also checks each kind of evidence against its schema."""
    variants = [replace(variant, id=f"sv{number}") for number, variant in enumerate(PLACED)]
    variants[0] = replace(variants[0], quality=7, filters=("Gap",), evidence=COPIED.evidence + PLACED[3].evidence)
    reference = read_reference(FIXTURES / "v1.reference.fa")
    with staged_outputs(tmp_path / "p") as outputs:
        write_call_set(outputs, "", CallSet(["s"], variants), reference, tool="test", parameters={}, inputs=[])
    assert junctura.read_variants(tmp_path / "p.json") == variants


@pytest.mark.parametrize("name", OWN_FILES)
def test_a_method_writes_back_every_member_that_it_read(name):
    document = junctura.read_result(FIXTURES / name)
    entries = [variant.evidence[0].to_json() for variant in junctura.read_variants(FIXTURES / name)]
    assert json.dumps(entries) == json.dumps(document[METHODS[kind_of(document)].member])


def test_a_merged_file_writes_back_every_member_that_it_read():
    path = FIXTURES / "v1.variants.json"
    assert list(map(merged_to_json, junctura.read_variants(path))) == junctura.read_result(path)["variants"]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("v1.insertions.json", ("", "INS", 60, "c", 200, 200, (200, 201), (200, 201), ["changed"], ["insertions"])),
        ("v1.inversions.json", ("", "INV", 100, "c", 400, 500, (400, 402), (499, 501), ["changed"], ["inversions"])),
        ("v1.variants.json", ("sv2", "INV", 100, "c", 400, 500, (400, 402), (499, 501), ["changed"], ["inversions"])),
        (
            "microinversions-v1.json",
            ("microinv_1", "INV", 40, "c", 280, 320, (280, 281), (320, 321), ["sample"], ["microinversions"]),
        ),
        (
            "v1.large.json",
            (
                "large_1",
                "INV",
                80_000,
                "one",
                30_000,
                110_000,
                (30_000, 30_001),
                (110_000, 110_001),
                ["sample"],
                ["large"],
            ),
        ),
    ],
)
def test_every_file_gives_variants_in_one_convention(name, expected):
    last = junctura.read_variants(str(FIXTURES / name))[-1]
    place = last.contig, last.start, last.end, last.start_interval, last.end_interval
    assert (last.id, last.allele.type, last.allele.length, *place, last.carriers, last.methods) == expected
    assert last.passes and last.is_exact and last.is_placed
    assert isinstance(last, junctura.Variant) and isinstance(last.evidence[0], junctura.Evidence)
    with pytest.raises(FrozenInstanceError):
        last.start = 0


@pytest.mark.parametrize(
    ("name", "cause"),
    [("v1.sites.json", "a sites file holds no variants"), ("v1.graph", "binary"), ("v1.reference.fa", "not a JSON")],
)
def test_a_file_with_no_variants_is_refused(name, cause):
    with pytest.raises(junctura.DataError, match=cause):
        junctura.read_variants(FIXTURES / name)


def test_genotypes_that_do_not_follow_the_samples_are_refused(tmp_path):
    own, merged = (junctura.read_result(FIXTURES / name) for name in ("v1.insertions.json", "v1.variants.json"))
    own["samples"].pop()
    merged["variants"][1]["evidence"][0]["samples"].pop()
    for number, document in enumerate((own, merged), 1):
        write_document(tmp_path / "p.json", document)
        with pytest.raises(junctura.DataError, match=f"call {number}: it does not have one genotype for each sample"):
            junctura.read_variants(tmp_path / "p.json")


@pytest.mark.parametrize(
    ("statement", "heavy"),
    [
        ("import junctura.variants.methods, junctura_tools.call; junctura.Variant", "numpy"),
        (f"import junctura; junctura.read_variants({str(FIXTURES / 'v1.variants.json')!r})", "numba"),
    ],
    ids=["the table of methods", "read_variants"],
)
def test_the_model_is_light_to_import(statement, heavy):
    script = f"import sys; {statement}; assert {heavy!r} not in sys.modules"
    subprocess.run([sys.executable, "-c", script], check=True)
