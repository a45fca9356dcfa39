"""Each fault in the data gives its warning, and good data gives none."""

import pytest

from report import planted
from report.planted import fixture, graph, insertions, parse, report, words


def trimmed(kept_bases):
    result = fixture("trim-v1.json")
    result["counts"]["kept_bases"] = kept_bases
    return result


def clones(counts=(), **figures):
    result = fixture("v1.clones.json")
    result["samples"][0] |= figures
    result["samples"][0]["counts"] |= dict(counts)
    return result


def test_good_data_passes(tmp_path):
    page = parse(report(tmp_path, [*planted.every_kind(), clones()]))
    assert not page.select(".warning")
    assert words(page.select_one("#verdict .lead")).startswith("Yes")
    assert {"threshold 3", "coverage 30"} <= {text.get_text() for text in page.select("#quality text")}


def test_it_does_not_vouch_for_data_that_it_has_not_seen(tmp_path):
    assert "cannot tell" in words(parse(report(tmp_path, [insertions()])).select_one("#verdict"))


def test_a_haploid_needs_less_coverage(tmp_path):
    assert not parse(report(tmp_path, [graph(depth=9), insertions(parameters={"ploidy": 1})])).select(".warning")


@pytest.mark.parametrize(
    ("documents", "phrase"),
    [
        ([graph(depth=9)], "too low: variants will be missed"),
        ([planted.microinversions(depth=5)], "too low: variants will be missed"),
        ([graph(genome_size=5_000_000), insertions()], "about 5 Mb; the reference has 210 kb. This may be the wrong"),
        ([planted.microinversions(unplaced_reads=7)], "33.3% match it nowhere. The rest cover it well"),
        ([trimmed(1050)], "kept 50% of the bases"),
        ([clones(physical_coverage=2.5)], "no clone across them"),
        ([clones(pools_with_clones=12)], "That is too few"),
        ([clones({"fragments_without_pool": 2691})], "none for 50% of the fragments"),
        ([insertions(shard=(2, 3))], "2 of the 3 shards of fill were not given"),
        ([insertions(warnings=["odd"]), planted.inversions(warnings=["odd"])], "From fill and find-inversions: odd."),
    ],
)
def test_a_fault_gives_one_warning(tmp_path, documents, phrase):
    page = parse(report(tmp_path, documents))
    (warning,) = page.select(".warning")
    assert phrase in words(warning)
    assert "Take care" in words(page.select_one("#verdict .lead"))
