"""The benchmarks write their tables into the docs."""

import pytest

from benchmarks.harness import table
from benchmarks.pages import DOCS, read_table, write_tables

SUITES = [path.stem for path in (DOCS.parent / "benchmarks/suites").glob("[a-z]*.py")]


@pytest.mark.parametrize("suite", sorted(SUITES))
def test_each_suite_has_its_figures_in_the_docs(suite):
    assert read_table(DOCS, suite, 1)


def test_tables_replace_the_marked_ones_and_nothing_else(tmp_path):
    page = "Text\n\n<!-- benchmark s 2 -->\n{}\n| Other |\n\n<!-- benchmark s 1 -->\n{}"
    old, first, second = table(["Old"], [[1], [2]]), table(["A", "B"], [["", 1.5]]), table(["C"], [[r"\1"]])
    (tmp_path / "page.md").write_text(page.format(old, old))
    write_tables(tmp_path, "s", f"{first}\n{second}")
    assert (tmp_path / "page.md").read_text() == page.format(second, first)
    assert read_table(tmp_path, "s", 1) == [{"A": "", "B": "1.5"}]
    with pytest.raises(LookupError, match="table 3 of s"):
        read_table(tmp_path, "s", 3)
