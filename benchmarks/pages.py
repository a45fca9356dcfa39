"""The tables in the docs. A line such as `<!-- benchmark mapped 2 -->` marks the second of the suite `mapped`."""

import re
from pathlib import Path

DOCS = Path(__file__).parents[1] / "docs"


def write_tables(docs: Path, suite: str, markdown: str) -> None:
    for number, table in enumerate(markdown.strip().split("\n\n"), 1):
        page, text, (start, end) = _find(docs, suite, number)
        page.write_text(f"{text[:start]}{table}\n{text[end:]}")


def read_table(docs: Path, suite: str, number: int) -> list[dict[str, str]]:
    _, text, (start, end) = _find(docs, suite, number)
    if start == end:
        return []
    header, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in text[start:end].splitlines())
    return [dict(zip(header, row, strict=True)) for row in rows]


def _find(docs: Path, suite: str, number: int) -> tuple[Path, str, tuple[int, int]]:
    for page in sorted(docs.glob("*.md")):
        if found := re.search(rf"<!-- benchmark {suite} {number} -->\n((?:\|.*\n)*)", text := page.read_text()):
            return page, text, found.span(1)
    raise LookupError(f"no page in {docs} has a place for table {number} of {suite}")
