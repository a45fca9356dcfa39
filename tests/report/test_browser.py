"""The page in headless Chromium: with scripts, without, and as Galaxy's sanitiser leaves it."""

import os
import shutil
from contextlib import contextmanager

import pytest
from galaxy.util.sanitize_html import sanitize_html

from report import planted
from report.planted import insertion, insertions, inversion, inversions, report

pytestmark = pytest.mark.slow

OFFLINE = [
    "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync",
]  # fmt: skip
MARKUP = "<u id=x>'\"&amp;</title>"


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright  # only scripts/test-slow installs it

    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not chromium:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("chromium is not on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=OFFLINE)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    """Six calls of every kind, then 120 insertions of 101 to 220 bp on the second contig."""
    more = insertions(*(insertion(10_000 + 100 * n, 100 + n, "two") for n in range(1, 121)))
    return report(tmp_path_factory.mktemp("browser"), [*planted.every_kind(), more])


@contextmanager
def opened(browser, path, scripts=True, width=1200):
    """Fails if the page logs an error or asks for anything but itself."""
    page, faults = browser.new_page(java_script_enabled=scripts, viewport={"width": width, "height": 800}), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: faults.append(message.text))
    page.on("request", lambda request: request.url == path.as_uri() or faults.append(request.url))
    page.goto(path.as_uri())
    yield page
    page.close()
    assert not faults


def column(page, number):
    return [text.strip() for text in page.locator(f".calls td:nth-child({number})").all_text_contents()]


def test_scripts_sort_filter_and_page_the_table(browser, path):
    with opened(browser, path) as page:
        status = page.locator("output")
        assert status.inner_text() == "1 to 25 of 125; short ones not shown: 1"
        page.check("[name=short]")
        page.click("th:has-text('Position') button")
        assert column(page, 1)[3:6] == ["ins_3", "large_1", "ins_2"]
        page.click("th:has-text('Size') button")
        assert column(page, 4)[:3] == ["40", "45", "101"]
        page.click("th:has-text('Size') button")
        assert column(page, 4)[:4] == ["80,000", "2,500", "800", "300"]
        page.click("button:has-text('Next')")
        assert (status.inner_text(), column(page, 4)[0]) == ("26 to 50 of 126", "199")

        page.fill("[name=size]", "301")
        page.check("[name=passing]")
        assert column(page, 1) == ["large_1", "inv_1"]
        page.fill("[name=size]", "")
        page.select_option("[name=type]", "inversion")
        assert column(page, 1) == ["large_1", "inv_1", "microinv_1"]
        page.fill("[name=query]", "one:5,800-30001")
        assert column(page, 1) == ["large_1", "inv_1"]
        page.fill("[name=query]", "1/1 READS")
        assert column(page, 1) == ["microinv_1"]
        page.fill("[name=query]", "nothing")
        assert status.inner_text() == "No call matches"


def test_evidence_pops_up_on_a_phone(browser, path):
    with opened(browser, path, width=400) as page:
        assert page.evaluate("document.documentElement.scrollWidth") <= 400
        page.click(".genome a[aria-label^=large_1]")
        assert "Junction 2: 7 split clones" in page.locator("dialog svg").text_content()
        assert "maps as two pieces" in page.locator("dialog").inner_text()
        assert 300 < page.locator("dialog svg").bounding_box()["width"] < 400
        page.click("dialog button")
        assert not page.locator("dialog").is_visible()


def test_a_series_is_searched_by_gene_sorted_by_share_and_fits_a_phone(browser, tmp_path):
    with opened(browser, report(tmp_path, [planted.series(MARKUP)]), width=400) as page:
        page.click("th:has-text('late') button")
        assert column(page, 1) == ["sv3", "sv1"]
        page.fill("[name=query]", "neighbour")
        assert column(page, 1) == ["sv1"]
        assert page.evaluate("document.querySelector('#pages .scroll').scrollWidth") <= 400
        page.click(".calls a:text-is('sv1')")
        assert MARKUP in page.inner_text("dialog") and not page.locator("u, #x").count()


def test_every_call_can_be_reached_without_scripts(browser, path):
    with opened(browser, path, scripts=False, width=400) as page:
        assert page.evaluate("document.documentElement.scrollWidth") <= 400
        assert not page.locator(".controls").count() and not page.locator(".unstyled").is_visible()
        assert len(column(page, 1)) == 126
        page.click("summary:has-text('Rows 101 to 126')")
        page.click(".calls a:text-is('ins_123')")
        assert page.locator(":target svg text:text-is('With 220 bp inserted')").is_visible()


def test_galaxy_leaves_words_in_place_of_pictures_and_no_code(browser, path, tmp_path):
    sanitised = tmp_path / "galaxy.html"
    sanitised.write_text(sanitize_html(path.read_text("utf-8")), "utf-8-sig")
    with opened(browser, sanitised, scripts=False) as page:
        text = page.inner_text("body")
    for phrase in (
        "download it",
        "124 structural variants pass",
        "one:5,001-5,800",
        "17 at the left junction",
        "build-graph 0.",
    ):
        assert phrase in text
    for litter in ("{", "times seen in the reads"):
        assert litter not in text


def test_markup_in_names_stays_text(browser, tmp_path):
    contigs = {MARKUP: 140_000, "two": 70_000}
    common = {"samples": [MARKUP], "contigs": contigs, "warnings": [MARKUP], "parameters": {MARKUP: MARKUP}}
    short = "<u id=x>"  # pictures shorten long names
    large = planted.fixture("v1.large.json", contigs, samples=[MARKUP])
    large["calls"][0]["junctions"][0]["breakends"][0]["contig"] = short
    documents = [
        planted.graph(MARKUP),
        insertions(insertion(contig=MARKUP, element=MARKUP, target_site_duplication=MARKUP), **common),
        inversions(inversion(contig=MARKUP), **common | {"samples": [short]}),
        planted.microinversions(MARKUP, contigs, MARKUP),
        planted.gaps(contigs),
        large,
    ]
    with opened(browser, report(tmp_path, documents, "--title", MARKUP)) as page:
        page.click(".calls a:text-is('inv_1')")
        assert not page.locator("u, #x").count()
        assert page.title() == page.inner_text("h1") == MARKUP
        assert f"{MARKUP}:1,000" in column(page, 3)
        assert short in page.locator("dialog svg text").all_text_contents()
