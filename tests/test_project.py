"""The schemas, the public interface, and the files of each format version."""

import json
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator
from referencing import Registry, Resource

import junctura
from junctura.formats.container import open_container
from junctura.pipeline.inspection import BINARY_KINDS
from support.running import run

ROOT = Path(__file__).parents[1]
FIXTURES = ROOT / "tests" / "fixtures"
SCHEMAS = {path.name: json.loads(path.read_text()) for path in (ROOT / "schemas").glob("*.json")}


@pytest.mark.parametrize("name", SCHEMAS)
def test_each_schema_is_valid_and_has_a_fixture_that_a_second_validator_accepts(name):
    Draft202012Validator.check_schema(SCHEMAS[name])
    registry = Registry().with_resources((file, Resource.from_contents(schema)) for file, schema in SCHEMAS.items())
    documents = [junctura.read_result(path) for path in FIXTURES.glob("*.json")]
    matching = [document for document in documents if document["schema"] == f"junctura/{name.removesuffix('.json')}"]
    versions = SCHEMAS[name].get("properties", {}).get("schema_version", {"const": 0})
    newest = versions["const"] if "const" in versions else max(versions["enum"])
    assert {document["schema_version"] for document in matching} == set(range(1, newest + 1))
    for document in matching:
        Draft202012Validator(SCHEMAS[name], registry=registry).validate(document)


def test_each_version_of_each_binary_kind_has_a_fixture():
    files = [open_container(path) for path in FIXTURES.iterdir() if path.read_bytes().startswith(b"JUNCTURA")]
    released = {(kind.name, version) for kind in BINARY_KINDS.values() for version in range(1, kind.version + 1)}
    assert {(file.kind, file.version) for file in files} == released


def test_the_first_graph_format_opens_whole():
    """v1.graph holds v1.reference.fa as one sample, and that with an insertion and an inversion as another."""
    graph = junctura.open_graph(FIXTURES / "v1.graph")
    bases = "".join((FIXTURES / "v1.reference.fa").read_text().split()[1:])
    assert (graph.k, graph.samples) == (31, ["plain", "changed"])
    assert graph.counts(bases)[:, 0].tolist() == [1] * (len(bases) - 30)
    assert (
        sum(len(unitig) - 30 for unitig in graph.unitigs())
        == len(graph)
        == junctura.read_result(FIXTURES / "v1.graph.json")["counts"]["solid_kmers"]
    )


def test_the_first_sites_and_results_still_give_their_calls(tmp_path):
    reference = ["-r", FIXTURES / "v1.reference.fa"]
    run("fill", FIXTURES / "v1.graph", "--sites", FIXTURES / "v1.sites.json", *reference, "-o", tmp_path / "p")
    run(
        "merge-calls", tmp_path / "p.insertions.json", FIXTURES / "v1.inversions.json", *reference, "-o", tmp_path / "p"
    )
    for path in (tmp_path / "p.variants.json", FIXTURES / "v1.variants.json"):
        variants = [variant for variant in junctura.read_result(path)["variants"] if not variant["filters"]]
        assert [(variant["type"], round(variant["length"], -1)) for variant in variants] == [("INS", 60), ("INV", 100)]


def test_the_first_genotyped_set_opens_and_joins(tmp_path):
    """v2.variants.json is of reads that have the insertion and the inversion, and of two known alleles."""
    run("merge-calls", FIXTURES / "v2.variants.json", "-r", FIXTURES / "v1.reference.fa", "-o", tmp_path / "p")
    stored, joined = map(junctura.read_variants, (FIXTURES / "v2.variants.json", tmp_path / "p.variants.json"))
    assert [(variant.allele.type, *variant.filters) for variant in stored] == [("INS",), ("DEL", "Refuted"), ("INV",)]
    assert joined == stored[::2]


def test_the_public_interface_is_documented():
    page = (ROOT / "docs" / "python.md").read_text()
    assert all(f"`{name}" in page for name in junctura.__all__)
    with pytest.raises(junctura.DataError, match="not a graph file"):
        junctura.open_graph(FIXTURES / "v1.graph.json")
