"""What the page shows of calls that the reads have judged: fragments, repeats, genes and shares."""

import csv

import pytest

from report import planted
from report.planted import call_set, judged, parse, report, table, variant, words
from support.files import write_fasta
from support.running import run


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    return parse(report(tmp_path_factory.mktemp("series"), [planted.series()]))


def picture(page, call, topic):
    return page.select_one(f"#call-{call} [data-topic={topic}] + div svg")


def labels(svg):
    return [text.get_text() for text in svg.select("text")]


def test_fragments_are_drawn_on_each_allele_with_the_depth(tmp_path):
    page = parse(report(tmp_path, [call_set(["s"], variant(1, 1000, 300, [judged([13, 17], 41)]))]))
    assert labels(picture(page, 1, "fragments")) == ["With it", "17", "Without", "13", "Fit both", "11", "Depth", "41"]
    assert table(page)[0][6] == "0/1" and not page.select("#series, #genes")


def test_the_table_has_shares_genes_and_lengths_that_are_not_exact(page):
    first, repeat, short = table(page)
    assert first[6:] == [
        "2.5% (0-5%)",
        "20% (10-30%)",
        "90% (80-100%)",
        "fimE +1 neighbour",
        "interrupted",
        "IS1 (-), 4 bp target site",
    ]
    assert (repeat[3], repeat[-1], short[0]) == ("~90", "tandem repeat, 10 to 40 units of CAG", "sv2")
    assert "heterozygous" not in words(page.select_one("#found")) + words(page.select_one("#call-1"))


def test_the_summary_names_the_genes_that_are_changed_also_by_a_short_call(page):
    assert [words(item) for item in page.select("#genes li")] == [
        "fimE: interrupted by sv1, IS1 insertion",
        "lacZ: frameshift by sv2, 4 bp insertion",
    ]
    assert "interrupted, coding bases 301-304 of 600 (makes fimE)" in words(page.select_one("#call-1"))
    assert labels(picture(page, 1, "genes")) == ["fimE", "neighbour"]


def test_a_repeat_is_drawn_unit_by_unit(page):
    svg = picture(page, 3, "repeat")
    assert labels(svg) == ["Reference: 10 units", "With it: about 40 units"]
    assert len(svg.select('path[stroke="#fff"]')) == 9 + 39


def test_shares_are_drawn_in_the_order_of_the_samples(page):
    svg = picture(page, 1, "shares")
    assert labels(svg) == ["0%", "50%", "100%", "start", "middle", "late"]
    first, second, third = (float(dot["cy"]) for dot in svg.select("circle"))
    assert (first - second) / (first - third) == pytest.approx((0.2 - 0.025) / (0.9 - 0.025), abs=0.01)
    assert [link.get_text() for link in page.select("#series h3 a")] == ["sv1", "sv3", "sv2"]


def test_a_long_series_gives_the_highest_share_and_skips_a_sample_with_none(tmp_path):
    genotypes = [judged([9, 1], 10, [0.1 * n, 0.1 * n + 0.1]) for n in range(7)] + [judged([0, 0], 0)]
    page = parse(report(tmp_path, [call_set(list("abcdefgh"), variant(1, 1000, 300, genotypes))]))
    assert table(page)[0][6] == "65% (60-70%)"
    assert len(picture(page, 1, "shares").select("circle")) == 7


def test_the_spreadsheet_has_shares_as_numbers(tmp_path):
    [path] = planted.write_all(tmp_path, [planted.series()])
    write_fasta(tmp_path / "r.fa", {name: "C" * length for name, length in planted.CONTIGS.items()})
    run("annotate-calls", path, "-r", tmp_path / "r.fa", "-o", tmp_path / "p")
    row = next(csv.DictReader((tmp_path / "p.annotated.tsv").read_text().splitlines(), delimiter="\t"))
    assert [row[f"middle {name}"] for name in ("share", "share_low", "share_high", "for")] == [
        "0.2",
        "0.1",
        "0.3",
        "20",
    ]
