"""What merge-calls refuses. Each result is a released file with one thing changed."""

from pathlib import Path

import pytest

from junctura.formats.documents import read_document
from report.planted import write_all
from support.running import refusal

FIXTURES = Path(__file__).parents[1] / "fixtures"
WHOLE = read_document(FIXTURES / "v1.inversions.json")
(CALL,) = WHOLE["inversions"]


def shard(index, count, **changes):
    return WHOLE | {"shard": {"index": index, "count": count}, "unsettled": []} | changes


@pytest.mark.parametrize(
    ("documents", "cause"),
    [
        ([WHOLE, WHOLE], "this result is given twice"),
        ([WHOLE, WHOLE | {"inversions": []}], "each is a whole run"),
        ([shard(1, 2), shard(2, 2, graph="0" * 16)], "made from another graph"),
        ([shard(1, 2), shard(2, 3)], "its number of shards is 3, not 2"),
        ([shard(1, 2), shard(1, 2, inversions=[])], "shard 1/2 is given twice"),
        ([shard(3, 3), shard(1, 3)], "shard 2/3 of its run is missing"),
        ([WHOLE | {"inversions": [CALL, CALL | {"end": 701}]}], "call 2: it lies outside the reference"),
        ([WHOLE | {"inversions": [CALL | {"contig": "d"}]}], "call 1: it lies outside the reference"),
        ([{name: value for name, value in WHOLE.items() if name != "reference"}], "run find-inversions with -r"),
        ([read_document(FIXTURES / "v1.variants.json")] * 2, "this result is given twice"),
    ],
)
def test_results_that_cannot_be_merged_are_refused(tmp_path, documents, cause):
    assert cause in refusal(
        tmp_path, "merge-calls", *write_all(tmp_path, documents), "-r", FIXTURES / "v1.reference.fa"
    )
