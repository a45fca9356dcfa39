"""The gathered shards of a run, against the undivided run."""

from pathlib import Path

import pytest

from junctura.formats.documents import read_document, write_document
from support.files import random_dna
from support.running import refusal, run
from support.samples import ONE, insertion, inversion, load, sequence, snp

BASES = random_dna(30_000, "gathering")
PLANTED = [
    insertion(3000, random_dna(300, 1)),
    snp(BASES, 5000),
    inversion(BASES, 8000, 8400, ONE),
    insertion(15_000, BASES[14_700:15_000], ONE),
    inversion(BASES, 19_000, 21_000, ONE),
    insertion(25_000, random_dna(80, 2), ONE),
    snp(BASES, 28_000, ONE),
]


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    sequenced = sequence(tmp_path_factory.mktemp("sample"), {"c": BASES}, PLANTED)
    run("find-insertions", sequenced.graph, "-r", sequenced.reference, "-o", sequenced.graph.with_suffix(""))
    return sequenced


def shards_of(folder, count, *command):
    for index in range(1, count + 1):
        run(*command, "--shard", f"{index}/{count}", "-o", folder / f"p{index}")
    return sorted(folder.glob("*.json"), reverse=True)


def contents(folder):
    return {path.name: read_document(path) if path.suffix == ".json" else path.read_text() for path in folder.iterdir()}


@pytest.mark.parametrize("job", ["sites", "fill", "fill from a BED", "inversions", "inversions with no reference"])
def test_the_files_are_those_of_one_run(sample, tmp_path, job):
    reference = [] if "no reference" in job else ["-r", sample.reference]
    (tmp_path / "sites.bed").write_text("c\t2990\t3000\nc\t3000\t3010\nc\t11000\t11001\nc\t25000\t25001\n")
    command = {
        "sites": ["find-insertions"],
        "fill": ["fill", "--sites", sample.graph.with_suffix(".sites.json"), "--sample", "sample", *sample.reads],
        "fill from a BED": ["fill", "--sites", tmp_path / "sites.bed"],
    }.get(job, ["find-inversions"])
    command[1:1] = [sample.graph, *reference]
    run(*command, "-o", tmp_path / "whole/p")
    run("gather", *shards_of(tmp_path / "shards", 4, *command), *reference, "-o", tmp_path / "gathered/p")
    assert contents(tmp_path / "gathered") == contents(tmp_path / "whole")
    assert all(path.read_text().count("\n") >= 4 for path in (tmp_path / "whole").iterdir())


def test_an_event_that_two_shards_reach_is_called_once(sample, tmp_path):
    sites, reference = load(sample.graph.with_suffix(""), "sites"), ["-r", sample.reference]
    write_document(tmp_path / "twice.json", sites | {"sites": [sites["sites"][0]] * 2})
    shards = shards_of(tmp_path / "shards", 2, "fill", sample.graph, "--sites", tmp_path / "twice.json", *reference)
    assert [load(tmp_path / "shards" / name, "insertions")["counts"]["passing"] for name in ("p1", "p2")] == [1, 1]
    run("gather", *shards, *reference, "-o", tmp_path / "p")
    counts = load(tmp_path / "p", "insertions")["counts"]
    assert (counts["sites"], counts["passing"], counts["unfilled_same_as_another"]) == (2, 1, 1)


def test_patterns_of_one_inversion_that_two_shards_met_apart_are_called_once(sample, tmp_path):
    second, first = shards_of(tmp_path / "shards", 2, "find-inversions", sample.graph)
    run("gather", first, second, "-o", tmp_path / "whole")
    one, other = read_document(first), read_document(second)
    entry = next(entry for entry in one["unsettled"] + other["unsettled"] if entry["candidate"]["is_credible"])
    untidy = {"candidate": entry["candidate"] | {"untidiness": [99, 99]}, "outcome": entry["outcome"] | {"quality": 1}}
    write_document(first, one | {"inversions": [untidy["outcome"]], "unsettled": [untidy, *one["unsettled"]]})
    run("gather", first, second, "-o", tmp_path / "p")
    assert load(tmp_path / "p", "inversions") == load(tmp_path / "whole", "inversions")
    assert load(tmp_path / "p", "inversions")["counts"]["passing"] == 2


def test_what_is_not_one_whole_run_is_refused(sample, tmp_path):
    reference = ["-r", sample.reference]
    second, first = shards_of(tmp_path / "shards", 2, "find-insertions", sample.graph, *reference)[::2]
    assert "shard 2/2 of its run is missing" in refusal(tmp_path, "gather", first, *reference)
    assert "give it with -r" in refusal(tmp_path, "gather", first, second, status=2)
    assert "only the results of" in refusal(tmp_path, "gather", f"{sample.graph}.json")
    vcf = Path(str(second).replace(".sites.json", ".othervariants.vcf"))
    vcf.write_text(vcf.read_text()[:-20])
    assert "does not hold the variants" in refusal(tmp_path, "gather", first, second, *reference)


def test_a_lost_filtered_record_is_noticed(sample, tmp_path):
    reference = ["-r", sample.reference]
    second, first = shards_of(tmp_path / "shards", 2, "find-insertions", sample.graph, *reference)[::2]
    vcf, sites = second.with_name("p2.othervariants.vcf"), read_document(second)
    without = vcf.read_text()
    filtered = without.splitlines(keepends=True)[-1].replace("PASS", "Paralog")
    write_document(second, sites | {"counts": sites["counts"] | {"filtered_small_variants": 1}})
    for content in (without, without + filtered[:-5], without + 2 * filtered):
        vcf.write_text(content)
        assert "does not hold the variants" in refusal(tmp_path, "gather", first, second, *reference)
    vcf.write_text(without + filtered)
    run("gather", first, second, *reference, "-o", tmp_path / "p")
    assert (tmp_path / "p.othervariants.vcf").read_text().endswith(filtered)
