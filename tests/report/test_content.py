"""What the page says, given planted results."""

import json
import re
from importlib import resources

import pytest

from junctura.report import glossary, numbers
from junctura.report import page as page_module
from junctura.report.build import write_report
from report import planted
from report.planted import insertion, insertions, inversion, inversions, parse, report, table, words
from support.running import refusal


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    report(folder, planted.every_kind())
    return folder


@pytest.fixture(scope="module")
def page(folder):
    return parse(folder / "p.report.html")


def card(page, name):
    return page.select_one(page.find("a", string=name)["href"])


def labels(element):
    return [text.get_text() for text in element.select("svg text")]


def test_the_table_leads_with_passing_structural_variants_and_counts_from_one(page):
    assert table(page) == [
        ["microinv_1", "inversion", "one:281-320", "40", "136", "PASS", "1/1", "reads", ""],
        ["ins_1", "insertion", "one:1,000", "300", "60", "PASS", "0/1", "assembly", "new sequence"],
        ["inv_1", "inversion", "one:5,001-5,800", "800", "51", "PASS", "0/1", "graph", ""],
        ["large_1", "inversion", "one:30,001-110,000", "80,000", "133", "PASS", "1/1", "clones", ""],
        ["ins_3", "insertion", "one:20,000", "2,500", "60", "Depth", "0/1", "assembly", "new sequence"],
        ["ins_2", "insertion", "two:9,000", "45", "60", "PASS", "0/1", "assembly", "new sequence"],
    ]
    assert table(page, "#gaps") == [["gap1", "one (+)", "two (+)", "-12", ""]]


def test_the_summary_counts_only_passing_calls_and_short_ones_apart(page):
    tiles = [words(tile) for tile in page.select(".tiles li")]
    assert tiles == ["1 insertion 300 bp", "3 inversions 40 bp to 80 kb median 800 bp"]
    for phrase in ("4 structural variants pass", "under 50 bp: 1 short insertion.", "1 doubtful call"):
        assert phrase in words(page.select_one("#found"))


def test_marks_lie_where_the_structural_variants_do(tmp_path):
    page = parse(report(tmp_path, [*planted.every_kind(), insertions(insertion(9000, 50, "two"))]))
    marks = {link["aria-label"].split(",")[0]: link.rect for link in page.select(".genome a")}
    assert set(marks) == {"microinv_1", "ins_1", "inv_1", "large_1", "ins_4"}
    assert (marks["large_1"]["x"], marks["large_1"]["width"]) == ("21.43%", "57.14%")  # 30 and 80 of 140 kb
    assert marks["ins_4"]["x"] == "6.43%"  # the shorter contig is on the same scale


def test_each_kind_of_evidence_is_drawn_from_its_own_numbers(page):
    assert {"support 13", "support 17", "With 300 bp inserted"} <= set(labels(card(page, "ins_1")))
    assert [label for label in labels(card(page, "inv_1")) if label.isdecimal()] == ["13", "14", "17", "19"]
    orange = glossary.TYPES["INV"].colour
    assert len(card(page, "microinv_1").select(f'path[fill="{orange}"]:not([opacity])')) == 1 + 6  # the locus, reads
    assert len(card(page, "large_1").select(f'path[stroke="{orange}"]')) == 2 * (8 + 7)  # two pieces of each clone
    assert "Junction 1: 8 split clones, 8 read pairs, 3 split reads" in labels(card(page, "large_1"))
    assert "collapsed repeat" in words(card(page, "ins_3"))


def test_it_gives_versions_and_parameters_but_no_folders(folder, page):
    methods = words(page.select_one("#methods"))
    assert re.search(r"build-graph \d+\.\d+", methods)
    assert "kmer_size31" in methods and "reads.fq" in methods
    assert "private" not in str(page) and str(folder) not in str(page)


def test_only_the_methods_used_are_cited(page, tmp_path):
    assert len(page.select("#citations li")) == 4
    (citation,) = parse(report(tmp_path, [inversions(inversion())])).select("#citations li")
    assert "TakeABreak" in words(citation)


def test_inversions_need_no_reference(tmp_path):
    page = parse(report(tmp_path, [inversions(inversion(contig=None), contigs=None)]))
    assert table(page)[0][:4] == ["inv_1", "inversion", "unplaced", ""]
    assert "No call has a place" in words(page.select_one("#where"))
    assert "First allele" in labels(card(page, "inv_1"))


def test_an_unclosed_insertion_shows_its_ends(tmp_path):
    closed = ("length", "sequence", "alternatives", "class", "target_site_duplication", "source", "element")
    entry = {name: value for name, value in insertion(filters=["Unclosed"]).items() if name not in closed}
    page = parse(report(tmp_path, [insertions(entry | {"first_bases": "ACCA", "last_bases": "GTTG"})]))
    assert [words(code) for code in card(page, "ins_1").select("code")] == ["ACCA", "GTTG"]
    assert "No variant was found that passes" in words(page.select_one("#found"))


def test_no_calls_differs_from_no_search(tmp_path):
    assert "No variant was found." in words(parse(report(tmp_path, [insertions()])))
    assert "No structural variant was found." in words(parse(report(tmp_path, [insertions(insertion(length=9))])))
    assert "hold no calls" in words(parse(report(tmp_path, [planted.graph()])))


def test_many_samples_are_summed_up(tmp_path):
    absent = {"call": "0/0", "quality": 50, "support": [20, 0]}
    entry = inversion(
        genotypes=[planted.HETEROZYGOUS] * 3 + [absent] * 9, path_support=[[1, 2, 3, 4]] * 3 + [[20, 21, 0, 0]] * 9
    )
    page = parse(report(tmp_path, [inversions(entry, samples=[f"s{number}" for number in range(12)])]))
    assert table(page)[0][6] == "3"
    assert table(page, "#carried")[2:4] == [["s2", "1 (1 heterozygous)"], ["s3", "0"]]
    assert {"9 with 0/0", "180", "189", "3 with 0/1", "9", "12"} <= set(labels(card(page, "inv_1")))


def test_merged_calls_replace_those_of_the_methods(tmp_path):
    micro, own = planted.microinversions(), inversions(inversion(280, 320), inversion(contig=None))
    evidence = [
        {"kind": "microinversions", "samples": ["s"], "call": micro["loci"][0]},
        {"kind": "inversions", "samples": ["s"], "call": own["inversions"][0]},
    ]
    variant = {
        "id": "INV_1", "type": "INV", "contig": "one", "start": 280, "end": 320, "length": 40, "quality": 99,
        "filters": [], "genotypes": [planted.HETEROZYGOUS], "methods": ["microinversions", "inversions"],
        "evidence": evidence,
    }  # fmt: skip
    body = {"reference": planted.reference(planted.CONTIGS), "samples": ["s"], "variants": [variant]}
    merged = planted.document("variants", "merge-calls", {"unplaced_inversions": 1}, **body)
    documents = [merged, own, insertions(insertion())]
    sources = list(zip(planted.write_all(tmp_path, documents), documents, strict=True))
    page = parse(write_report(sources, tmp_path / "out" / "report", "").path)
    assert table(page) == [["INV_1", "inversion", "one:281-320", "40", "99", "PASS", "0/1", "reads, graph", ""]]
    assert len(card(page, "INV_1").select("svg")) == 2
    assert "No single place in the reference was found for 1 inversion" in words(page)
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["report.html", "report_mqc.json"]


def test_shards_are_one_run(tmp_path):
    parts = [insertions(insertion(2000), insertion(3000), shard=(2, 2)), insertions(insertion(1000), shard=(1, 2))]
    page = parse(report(tmp_path, parts))
    assert [row[:3:2] for row in table(page)] == [[f"ins_{n}", f"one:{n},000"] for n in (1, 2, 3)]
    assert len(page.select(".run")) == 1 and not page.select(".warning")
    counts = json.loads((tmp_path / "p.report_mqc.json").read_text())["data"]["s"]
    assert (counts["fill_sites"], counts["fill_reads"]) == (6, 500)


def test_clones_of_several_pools_are_added_up(tmp_path):
    parts = [planted.fixture("v1.clones.json", clones=digit * 16) for digit in "12"]
    (panel,) = parse(report(tmp_path, parts)).select("#quality .panel")
    assert "Clones166" in words(panel) and "mean 15.6 kb" in labels(panel)


def test_multiqc_gets_each_tools_counts_by_sample(folder):
    content = json.loads((folder / "p.report_mqc.json").read_text())
    assert content["plot_type"] == "table" and list(content["data"]) == ["s"]
    row = content["data"]["s"]
    assert set(row) < set(content["headers"])
    assert not content["headers"]["carried_deletions"]["hidden"]  # there are none here, but another file may have some
    expected = {
        "carried_insertions": 2, "carried_inversions": 3, "build_graph_unitigs": 321, "build_graph_coverage": 37.5,
        "carried_structural_variants": 4, "trim_kept_reads": 21, "index_bwt_bases": 600, "anchor_match_depth": 30,
        "cluster_clones_clones": 83,
    }  # fmt: skip
    assert {name: row[name] for name in expected} == expected


def test_twenty_thousand_calls_on_many_contigs_stay_under_ten_megabytes(tmp_path):
    contigs = {f"scaffold_{number}": 5000 + number for number in range(100_000)}
    entries = [insertion(100 + n % 4000, 20 + n % 400, f"scaffold_{5 * n}") for n in range(19_999)]
    results = insertions(*entries, contigs=contigs), inversions(inversion(10, 30, "scaffold_1"), contigs=contigs)
    written = write_report([(tmp_path / "x", result) for result in results], tmp_path / "p", draw=["ins_401"])
    html = written.path.read_text("utf-8")
    assert written.path.stat().st_size < 10_000_000
    assert html.count("<td>scaffold_") == 20_000
    drawn = re.findall(r"<article.*\n<h3>.*?</i>(\w+):", html)
    assert f"Evidence is drawn for {len(drawn):,} of the 20,000 calls" in html
    # The shortest are last in line, unless they are asked for or are the only ones of their type.
    assert {"ins_400", "ins_401", "inv_1"} <= set(drawn) and "ins_1" not in drawn
    structural = 1 + sum(entry["length"] >= 50 for entry in entries)
    assert re.search(rf"99,970 other contigs <small>[^<]*, {structural - 30:,} calls", html)


def test_rows_that_do_not_fit_are_counted_and_no_link_dangles(tmp_path, monkeypatch):
    monkeypatch.setattr(page_module, "_MOST_BYTES", 90_000)
    monkeypatch.setattr(page_module, "_KEPT_FOR_PICTURES", 20_000)
    path = report(tmp_path, [insertions(*(insertion(100 * n, filters=["Depth"] * (n > 20)) for n in range(1, 700)))])
    page, rows = parse(path), table(parse(path))
    assert path.stat().st_size <= 90_000
    assert f"leaves out {699 - len(rows)} of the 699 calls" in words(page.select_one("#unlisted"))
    assert sum(row[5] == "PASS" for row in rows) == 20
    assert {link["href"][1:] for link in page.select("a[href]")} <= {tag["id"] for tag in page.select("[id]")}


def other_sequence(digit):
    result = planted.microinversions()
    result["reference"]["contigs"][0]["md5"] = digit * 32
    return result


@pytest.mark.parametrize(
    ("documents", "cause"),
    [
        ([insertions(), inversions(contigs={"one": 140_000, "two": 5})], "another reference"),
        ([insertions(), other_sequence("a"), other_sequence("b")], "another sequence"),
        ([insertions(), insertions()], "give each file once"),
        ([insertions(shard=(1, 2)), insertions(insertion(), shard=(1, 2))], "shard 1/2 is given twice"),
    ],
)
def test_results_that_do_not_belong_together_are_refused(tmp_path, documents, cause):
    assert cause in refusal(tmp_path, "report-calls", *planted.write_all(tmp_path, documents))


def test_other_bad_input_is_refused(tmp_path):
    (path,) = planted.write_all(tmp_path, [insertions(insertion())])
    assert "no call is named 'ins_2'" in refusal(tmp_path, "report-calls", path, "--draw", "ins_2", status=2)
    assert "binary" in refusal(tmp_path, "report-calls", planted.FIXTURES / "v1.clones")
    path.write_text(path.read_text()[:-40])
    assert "cut short" in refusal(tmp_path, "report-calls", path)


def test_every_filter_and_reason_in_the_schemas_has_plain_words():
    def enums(node, member):
        if isinstance(node, dict):
            for name, child in node.items():
                yield from child.get("items", child).get("enum", ()) if name == member else enums(child, member)

    files = resources.files("junctura_schemas").iterdir()
    schemas = {file.name: json.loads(file.read_text()) for file in files if file.name.endswith(".json")}
    assert {"Depth", "Hairpin", "SegDup"} <= set(enums(schemas, "filters")) <= set(glossary.FILTERS)
    assert set(enums(schemas, "reason")) == set(glossary.UNFILLED_REASONS)


def test_numbers_round_as_a_reader_would():
    assert [numbers.bases(n) for n in (0, 999, 1000, 999_700, 3_055_000_001)] == [
        "0 bp", "999 bp", "1 kb", "1 Mb", "3.06 Gb",
    ]  # fmt: skip
    assert [numbers.percent(n, 10_000) for n in (0, 1, 2500, 9999)] == ["0%", "under 0.1%", "25%", "over 99.9%"]
