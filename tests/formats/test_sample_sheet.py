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
    assert [[(a.name, b.name) for a, b in s.mates] for s in sheet.reads] == [
        [("a1.fq", "a2.fq"), ("a3.fq", "a4.fq")],
        [],
    ]
    assert sheet.warnings == []


def sheet_of(folder, text):
    (folder / "sheet").write_text(text)
    for name in ("a.fq", "b.fq", "c.fq", "d.fq", "e.bam"):
        (folder / name).touch()
    return read_sample_sheet(folder / "sheet")


@pytest.mark.parametrize("column", ["patient", "Subject ID"])
def test_a_name_that_two_patients_use_is_two_samples(tmp_path, column):
    sheet = sheet_of(
        tmp_path, f"{column},sample,fastq_1\nP1,normal,a.fq\nP2,normal,b.fq\nP1,normal,c.fq\nP1,tumour,d.fq"
    )
    found = {sample.name: [path.name for path in sample.files] for sample in sheet.reads}
    assert found == {"P1_normal": ["a.fq", "c.fq"], "P2_normal": ["b.fq"], "tumour": ["d.fq"]}


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("sample,reads\nA,a.fq\n#7,b.fq\n", "line 3: the row names a file, but is left out because it starts with #"),
        ("B,b.fq\nsample,reads\nA,a.fq\n", "line 1: the row names a file, but is left out because it is above"),
        ("sample,fastq_1,R2\nA,a.fq,b.fq\n", "line 2: the files in the column 'R2' are left out"),
        ("sample,fastq_1,bam\nA,a.fq,e.bam\n", "line 2: both fastq_1 and bam are used"),
        ("sample,reads\nwt,a.fq\nWT,b.fq\n", "'wt' and 'WT' differ only in case"),
        ("sample,reads\nZo\xeb,a.fq\nZoe\u0308,b.fq\n", "differ only in Unicode form"),
    ],
)
def test_what_a_sheet_leaves_out_or_may_have_wrong_is_told(tmp_path, text, warning):
    [told] = sheet_of(tmp_path, text).warnings
    assert warning in told


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,file\nA,a.fq\n", "no header"),
        ("sample,reads\n,a.fq\n", "line 2: the row has no sample name"),
        ("sample,reads\n\nA,a.fq\n", "line 3: there is no file"),
        ('sample,reads,notes\nA,sheet,"open\nB,sheet,\n', "line 2: its quotation marks"),
        ("sample,reads\nZo\xeb,sheet\n", "line 2: .* save the sheet as CSV UTF-8"),
        ("sample,reads\nA,\n", "line 2: the row names no file"),
        ("sample,reads\nA,sheet,more\n", "line 2: the row has more cells"),
        ("sample,fastq_1,fastq_2\nA,,sheet\n", "line 2: there is a fastq_2 but no fastq_1"),
        ("sample,fastq_1\nA,sheet\nB,./sheet\n", "line 3: .*sheet is listed twice; the other is in line 2"),
        ("patient,sample,bam\nP,n,sheet\nQ,n,sheet\n,n,sheet\n", "line 4: several patients have a sample 'n'"),
        ("patient,sample,bam\nP,n,sheet\nQ,n,sheet\nR,P_n,sheet\n", "line 4: two samples would be named 'P_n'"),
        ("sample,reads\na\tb,sheet\n", "line 2: .* holds a tab"),
        ("PK\x03\x04", "a workbook"),
    ],
)
def test_bad_sheets(tmp_path, text, message):
    (tmp_path / "sheet").write_text(text, "latin-1")
    with pytest.raises(DataError, match=message):
        read_sample_sheet(tmp_path / "sheet")
