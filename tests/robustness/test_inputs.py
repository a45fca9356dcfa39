"""Each tool on untidy files. tests/formats tries the spellings one by one; here a file has many at once."""

import bz2
import gzip
import lzma
import os
import subprocess
import threading

import pytest

from support.chain import BASES, GENOME, INSERTED, PLANTED, chain_in, contents, readers_of
from support.clones import sam_pair, write_bam
from support.files import fasta_text, fastq_text, read_vcf, write_fasta
from support.processes import Job
from support.running import refusal, run
from support.samples import applied, passing


@pytest.fixture
def chain(tmp_path_factory):
    return chain_in(tmp_path_factory.getbasetemp())


def saved(path, content):
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def records_of(path):
    lines = path.read_text().splitlines()
    return [
        (title[1:], bases, quality) for title, bases, quality in zip(*(lines[i::4] for i in (0, 1, 3)), strict=True)
    ]


def calls(result):
    """The lines of each VCF."""
    return {name: content for name, content in result.items() if name.endswith((".vcf", ".vcf.gz"))}


def test_the_clean_files_give_the_planted_variants(chain):
    first, *inversions = passing(read_vcf(chain.folder / "call/p/variants.vcf.gz"))
    assert applied(BASES, first) == BASES[:1200] + INSERTED + BASES[1200:]
    assert [end for r in inversions for end in (r.pos, r.stop)] == pytest.approx([2500, 2560, 3300, 4000], abs=4)
    assert all(chain.clean[tool]["p.insertions.json"]["counts"]["passing"] == 1 for tool in ("fill", "fill-regions"))


@pytest.mark.parametrize("tool", readers_of("READS"))
def test_untidy_reads_give_the_same_files(chain, tmp_path, tool):
    first, second = (records_of(path) for path in chain.files["READS"])
    windows = "".join(f"@{n}\r\n{s}\r\n+{n}\r\n{q}\r\n" for n, s, q in first).encode("utf-8-sig") + b"\r\n\r\n"
    phred64 = fastq_text((n, s, "".join(chr(ord(c) + 31) for c in q)) for n, s, q in second).rstrip().encode()
    saved(tmp_path / "it's $1.dat", gzip.compress(windows[:999], 1) + gzip.compress(windows[999:], 1))
    saved(tmp_path / "2.gz", bz2.compress(phred64[:999], 1) + bz2.compress(phred64[999:], 1))
    listing = saved(tmp_path / "list.fq", '"it\'s $1.dat"\r\n\r\n2.gz'.encode("utf-16"))
    assert chain.result(tmp_path / "out", tool, READS=listing) == chain.clean[tool]


@pytest.mark.parametrize("tool", ["build-graph", "anchor-match", "fill"])
def test_lower_case_fasta_with_empty_and_short_reads_gives_the_same_calls(chain, tmp_path, tool):
    pairs = zip(*map(records_of, chain.files["READS"]), strict=True)
    reads = {name: bases.lower() for pair in pairs for name, bases, _ in pair}
    text = fasta_text({"empty": "", "short": "ACGT", "unknown": "ACGTNRYACG" * 15} | reads, 50)
    result = chain.result(tmp_path / "out", tool, READS=saved(tmp_path / "r.gz", text))
    assert calls(result) == calls(chain.clean[tool])
    (name,) = (name for name in result if name.endswith(".json"))
    assert result[name]["counts"]["reads"] == len(reads) + 3
    if tool == "build-graph":
        assert result[name]["samples"][0]["short_reads"] == 2
        assert result[name]["counts"]["solid_kmers"] == chain.clean[tool][name]["counts"]["solid_kmers"]


@pytest.mark.parametrize("tool", readers_of("READS"))
def test_a_bam_gives_each_read_once(chain, tmp_path, tool):
    lines = []
    for (name, *first), (_, *second) in zip(*map(records_of, chain.files["READS"]), strict=True):
        mates = (77, first), (141, second), (77 + 0x100, first), (141 + 0x800, second)
        lines += ["\t".join([name[:-2], str(flag), "*\t0\t0\t*\t*\t0\t0", *read]) for flag, read in mates]
    bam = write_bam(tmp_path / "reads.dat", lines, {"elsewhere": 5})
    result = chain.result(tmp_path / "out", tool, READS=bam)
    assert calls(result) == calls(chain.clean[tool])
    for name, document in result.items():
        if name.endswith(".json") and "reads" in document.get("counts", {}):
            assert document["counts"]["reads"] == len(lines) // 2


@pytest.mark.parametrize("tool", readers_of("READS"))
def test_broken_reads_are_refused_with_the_file_and_the_cause(chain, tmp_path, tool):
    first, second = chain.files["READS"]
    whole, reads = second.read_bytes(), records_of(second)
    for content, cause in [
        (gzip.compress(whole, 1)[:-500], "cut short"),
        (whole[:-200], f"record {len(reads)}: the record is incomplete"),
        (fastq_text(reads[:9] + reads[10:]), "record 10: mates are out of step"),
    ]:
        message = chain.refusal(tmp_path, tool, READS=[first, saved(tmp_path / "bad.dat", content)])
        assert "bad.dat" in message and cause in message


@pytest.mark.parametrize("tool", ["trim", "build-graph", "anchor-match", "fill"])
def test_no_reads_give_a_warning(chain, tmp_path, tool):
    result = chain.result(tmp_path / "out", tool, READS=saved(tmp_path / "none", gzip.compress(b"")))
    assert result.keys() - {"p.trimmed.fastq.gz"} <= chain.clean[tool].keys()
    (document,) = (content for name, content in result.items() if name.endswith(".json"))
    assert any(warning.endswith("none is empty") for warning in document["warnings"])


def test_one_program_may_write_both_mates_to_pipes_in_turn(chain, tmp_path):
    """The second mates are made so long that they fill their pipe long before the first do."""
    pipes = [tmp_path / "1", tmp_path / "2"]

    def write():
        with pipes[1].open("w") as second, pipes[0].open("w") as first:
            for (name, *read), mate in zip(*map(records_of, chain.files["READS"]), strict=True):
                second.write(fastq_text([(f"{mate[0]} {'x' * 5000}", *mate[1:])]))
                first.write(fastq_text([(name, *read)]))

    for pipe in pipes:
        os.mkfifo(pipe)
    job = Job(*chain.words("build-graph", READS=pipes), "-o", tmp_path / "out/p")
    threading.Thread(target=write, daemon=True).start()
    assert job.finish()[0] == 0
    assert contents(tmp_path / "out") == chain.clean["build-graph"]


def test_a_list_from_a_pipe_is_relative_to_the_working_folder(chain, tmp_path, monkeypatch):
    monkeypatch.chdir(chain.folder)
    read_end, write_end = os.pipe()
    os.write(write_end, b"reads_1.fq\nreads_2.fq\n")
    os.close(write_end)
    assert chain.result(tmp_path, "call", READS=f"/dev/fd/{read_end}") == chain.clean["call"]
    os.close(read_end)


@pytest.mark.parametrize("tool", readers_of("REFERENCE"))
def test_an_untidy_reference_gives_the_same_files_and_is_left_alone(chain, tmp_path, tool):
    lines = [BASES[:7], BASES[7:900].lower() + " ", "", BASES[900:901], BASES[901:]]
    text = "\r\n".join([">c a description", *lines, ">tiny\tanother", GENOME["tiny"]])
    (folder := tmp_path / "read only").mkdir()
    saved(folder / "r.fa", gzip.compress(text.encode("utf-8-sig")))
    saved(folder / "r.fa.fai", "c\t10\t3\t60\t61\n")
    folder.chmod(0o555)
    before = folder.stat().st_mtime_ns  # tells of a file that came and went, also where root ignores the mode
    assert chain.result(tmp_path / "out", tool, REFERENCE=folder / "r.fa") == chain.clean[tool]
    assert folder.stat().st_mtime_ns == before
    folder.chmod(0o755)


@pytest.mark.parametrize("tool", readers_of("REFERENCE"))
def test_bad_references_are_refused(chain, tmp_path, tool):
    for content, cause in [
        (fasta_text(GENOME) + ">c again\nACGT\n", "'c' occurs twice"),
        (">p53\nMEEPQSDPSV\n", "base 2: 'E' is not a nucleotide; a reference must be DNA, not protein"),
        (lzma.compress(fasta_text(GENOME).encode(), preset=0)[:-30], "cut short"),
    ]:
        message = chain.refusal(tmp_path, tool, REFERENCE=saved(tmp_path / "bad.dat", content))
        assert "bad.dat" in message and cause in message


@pytest.mark.parametrize("tool", ["fill", "reconstruct-clones", "cluster-clones", "merge-calls"])
def test_another_reference_is_refused(chain, tmp_path, tool):
    other = write_fasta(tmp_path / "other.fa", GENOME | {"c": BASES + "A"})
    assert "another reference" in chain.refusal(tmp_path, tool, REFERENCE=other)


def test_odd_names_unknown_bases_and_iupac_codes_under_calls(chain, tmp_path):
    name, sample = "HLA-A*01:01|<b>x</b>|", 'it\'s "$HOME" <i>'
    code = {"A": "R", "C": "Y", "G": "K", "T": "K"}
    under_calls = {record.start for record in read_vcf(chain.folder / "call/p/variants.vcf.gz")}
    bases = "".join(
        code[base] if at in under_calls else "N" if 300 <= at < 500 else base for at, base in enumerate(BASES)
    )
    reference = write_fasta(tmp_path / "r.fa", {"NC_000913.3": "N" * 50, f"{name} a description": bases})
    folder = tmp_path / "a b's $dir" / os.fsdecode(b"\xe9")
    run("call", "-r", reference, "--sample", sample, *chain.files["READS"], "-o", folder)
    (tmp_path / "v.vcf.gz").write_bytes((folder / "variants.vcf.gz").read_bytes())
    records = passing(read_vcf(tmp_path / "v.vcf.gz"))
    assert {(record.contig, *record.samples) for record in records} == {(name, sample)}
    assert [record.pos for record in records] == pytest.approx([variant.start for variant in PLANTED], abs=4)
    plain = bases.translate(str.maketrans("RYK", "ACG"))
    assert all(record.ref == plain[record.start] for record in records)
    small = (folder / "steps/junctura.othervariants.vcf").read_text().splitlines()
    assert not [line for line in small if line[0] != "#" and int(line.split("\t")[1]) < 1300]
    page = (folder / "report.html").read_text()
    assert "&lt;b&gt;x" in page and "<b>x" not in page
    subprocess.run(["bcftools", "view", tmp_path / "v.vcf.gz"], check=True, capture_output=True)


@pytest.mark.parametrize("tool", readers_of("BED"))
def test_untidy_and_misnamed_bed_files(chain, tmp_path, tool):
    text = "track name=x\r\n# a note\r\nchrom start end\r\nc 1190 1210 a\r\n\r\nunplaced 5 9\r\nc 1190 1210"
    untidy = saved(tmp_path / "b.dat", gzip.compress(text.encode("utf-16")))
    result = chain.result(tmp_path / "out", tool, BED=untidy)
    if tool == "regions":
        assert "left out 1 of 3 regions" in result["p.sites.json"]["warnings"].pop()
    assert result == chain.clean[tool]
    assert "'chrc' here, 'c' there" in chain.refusal(tmp_path, tool, BED=saved(untidy, "chrc\t1\t2\n"))
    assert "beyond the end of c" in chain.refusal(tmp_path, tool, BED=saved(untidy, "c\t9000\t9100\n"))


def test_an_empty_breakpoints_file_has_no_sites(chain, tmp_path):
    document = chain.result(tmp_path / "out", "fill", SITES=saved(tmp_path / "none", ""))["p.insertions.json"]
    assert (document["insertions"], document["warnings"]) == ([], [f"{tmp_path / 'none'} is empty"])


def test_a_vcf_of_sites_may_overhang_its_contig_as_the_specification_allows(chain, tmp_path):
    rows = [(0, "."), (1200, "CIPOS=-10,+10"), (4990, "CIPOS=-50,50"), (5001, ".")]
    text = "##fileformat=VCFv4.3\r\n" + "".join(f"c\t{at}\t.\tN\t<INS>\t.\t.\t{info}\r\n" for at, info in rows)
    chain.result(tmp_path, "fill", SITES=saved(tmp_path / "v", text))
    (record,) = read_vcf(tmp_path / "p.insertions.vcf")
    assert applied(BASES, record) == BASES[:1200] + INSERTED + BASES[1200:]


def test_a_spreadsheets_sample_sheet_gives_the_same_calls(chain, tmp_path):
    text = "Run 7;;\r\n;;\r\nSample;FASTQ 1;fastq2\r\nsample;{};{}\r\n;;\r\n".format(*chain.files["READS"])
    sheet = saved(tmp_path / "sheet.dat", text.encode("utf-8-sig"))
    run("call", "--samples", sheet, "-r", chain.files["REFERENCE"], "-o", tmp_path / "out/p")
    assert contents(tmp_path / "out") == chain.clean["call"]


def test_a_file_given_twice_is_refused(chain, tmp_path):
    (tmp_path / "link").symlink_to(chain.files["READS"][0])
    assert "given twice" in refusal(tmp_path, "build-graph", chain.files["READS"][0], tmp_path / "link", status=2)


def test_the_score_of_a_deep_clone_stays_within_beds_range(tmp_path):
    lines = [line for i in range(1100) for line in sam_pair(f"r{i}", 10 * i, "BX:Z:AAAA-1")]
    run("reconstruct-clones", write_bam(tmp_path / "x.bam", lines), "-o", tmp_path / "p")
    assert (tmp_path / "p.clones.bed").read_text() == "one\t0\t11390\tAAAA-1\t1000\t.\tsample\t1100\n"


def test_contig_names_that_gfa_forbids_are_encoded(chain, tmp_path):
    contigs = write_fasta(tmp_path / "c.fa", {"*a+,é": BASES[200:600], "b-1-": BASES[700:1100]})
    rows = [
        row.split("\t")
        for row in chain.result(tmp_path / "out", "fill-gaps", REFERENCE=contigs)["p.gaps.gfa"].decode().splitlines()
    ]
    assert [row[1] for row in rows if row[0] == "S"] == ["%2Aa+%2C%C3%A9", "b-1%2D", "gap1"]
    assert [(row[1], row[3]) for row in rows if row[0] == "L"] == [("%2Aa+%2C%C3%A9", "gap1"), ("gap1", "b-1%2D")]
