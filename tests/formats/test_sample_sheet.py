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
        CLEAN.replace("fastq_2", "Fastq2").replace(",\n", ",NA\n").replace(",,", ",-,").encode(),
        CLEAN.replace("\nB", "\n# it's \"lane 2\n" + CLEAN.partition("\n")[0] + "\nB").encode(),
        CLEAN.replace("clones", "clones,notes").replace("b.bam", 'b.bam, "two\nlines"').encode(),
    ],
    ids=["clean", "spreadsheet", "utf-16", "title", "placeholders", "joined", "notes"],
)
def test_every_way_to_save_a_sheet(tmp_path, content):
    (tmp_path / "sheet").write_bytes(content)
    for name in ("a1.fq", "a2.fq", "a3.fq", "a4.fq", "b.fq", "b.bam"):
        (tmp_path / name).touch()
    sheet = read_sample_sheet(tmp_path / "sheet")
    assert [(s.name, [path.name for path in s.files]) for s in sheet.reads] == [
        ("A", ["a1.fq", "a2.fq", "a3.fq", "a4.fq"]),
        ("B 2", ["b.fq"]),
    ]
    assert [(s.name, s.files) for s in sheet.clones] == [("B 2", (tmp_path / "b.bam",))]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,file\nA,a.fq\n", "no header"),
        ("sample,reads\n,a.fq\n", "line 2: a row needs"),
        ("sample,reads\n\nA,a.fq\n", "line 3: there is no file"),
        ('sample,reads,notes\nA,sheet,"open\nB,sheet,\n', "line 2: its quotation marks"),
        ("sample,reads\nZo\xeb,sheet\n", "line 2: .* save the sheet as CSV UTF-8"),
        ("PK\x03\x04", "a workbook"),
    ],
)
def test_bad_sheets(tmp_path, text, message):
    (tmp_path / "sheet").write_text(text, "latin-1")
    with pytest.raises(DataError, match=message):
        read_sample_sheet(tmp_path / "sheet")
