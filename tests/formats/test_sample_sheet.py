import pytest

from junctura.errors import DataError
from junctura.formats.sample_sheet import read_sample_sheet

CLEAN = "sample,fastq_1,fastq_2,clones\nA,a1.fq,a2.fq,\nB 2,b.fq,,b.bam\nA,a3.fq,a4.fq,\n"


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode(),
        CLEAN.replace(",", ";").replace("\n", "\r\n").encode("utf-8-sig") + b";;;\r\n",
        CLEAN.replace(",", "\t").encode("utf-16"),
        ("My samples,,,\n\n" + CLEAN.replace("sample,fastq_1", '"Sample", FASTQ_1')).encode(),
    ],
    ids=["clean", "spreadsheet", "utf-16", "title"],
)
def test_every_way_to_save_a_sheet(tmp_path, content):
    (tmp_path / "sheet").write_bytes(content)
    sheet = read_sample_sheet(tmp_path / "sheet")
    assert [(s.name, [path.name for path in s.files]) for s in sheet.reads] == [
        ("A", ["a1.fq", "a2.fq", "a3.fq", "a4.fq"]),
        ("B 2", ["b.fq"]),
    ]
    assert [(s.name, s.files) for s in sheet.clones] == [("B 2", (tmp_path / "b.bam",))]


@pytest.mark.parametrize(
    ("text", "message"), [("name,file\nA,a.fq\n", "no header"), ("sample,reads\n,a.fq\n", "line 2")]
)
def test_bad_sheets(tmp_path, text, message):
    (tmp_path / "sheet").write_text(text)
    with pytest.raises(DataError, match=message):
        read_sample_sheet(tmp_path / "sheet")
