"""Each limit of docs/limits.md: what lies within it works, and what lies past it is refused cheaply."""

import gzip
from functools import partial

import pytest

from junctura.formats import limits
from support.chain import BASES, GENOME, chain_in
from support.files import fastq_text, random_dna, write_fasta
from support.processes import Job, limit_memory_and_time
from support.running import refusal, run
from support.samples import load

MEGABYTE = 1 << 20


@pytest.fixture
def chain(tmp_path_factory):
    return chain_in(tmp_path_factory.getbasetemp())


def capped(folder, words, expected_status=1):
    """The refusal of a job that has 600 MB and five seconds."""
    job = Job(*words, "-t", 1, "-o", folder / "out/p", prepare=partial(limit_memory_and_time, 600 * MEGABYTE, 5))
    status, message = job.finish()
    assert (status, len(message.splitlines())) == (expected_status, 1), message
    assert not [path for path in (folder / "out").rglob("*") if path.is_file()]
    return message


def endless(path, start, letter=b"A"):
    """Unpacks to 4 GB with no further line feed."""
    path.write_bytes(gzip.compress(start) + gzip.compress(letter * 4 * MEGABYTE, 6) * 1024)
    return path


@pytest.mark.parametrize(
    ("tool", "role", "start", "cause"),
    [
        ("trim", "READS", b"@a\nAC\n+\nII\n@b\n", "record 2: it is over 64 MB, which is the limit for a FASTQ"),
        ("index-bwt", "REFERENCE", b">", "a title line is over 1 MB long"),
        ("regions", "BED", b"c\t1\t2\n", "line 2: it is over 64 MB long"),
        ("fill", "SITES", b"##fileformat=VCFv4.3\n", "line 2: it is over 64 MB long"),
        ("build-graph", "READS", b"endless\n", "over 16 MB, which is the limit for a list"),
    ],
    ids=["fastq", "title", "bed", "vcf", "list"],
)
def test_an_endless_line(chain, tmp_path, tool, role, start, cause):
    assert cause in capped(tmp_path, chain.words(tool, **{role: endless(tmp_path / "endless", start)}))


def test_an_endless_sample_sheet(chain, tmp_path):
    sheet = endless(tmp_path / "endless", b"sample,reads\n")
    assert "over 16 MB, which is the limit for a sample sheet" in capped(tmp_path, ["call", "--samples", sheet])


def test_a_json_file_past_the_limit_is_not_read(chain, tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.write(b"{" + b" " * 5000)
        file.truncate(limits.LARGEST_JSON + 1)  # a hole, which takes no disk
    assert "over 1,024 MB" in capped(tmp_path, chain.words("report-calls", RESULTS=tmp_path / "huge"))


def test_our_own_json_files_are_read_whatever_their_size(chain, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "LARGEST_JSON", 100)
    assert chain.result(tmp_path, "call") == chain.clean["call"]


def test_no_fastq_record_is_written_that_would_be_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "LARGEST_FASTQ_RECORD", 2 * len(BASES))
    assembly = write_fasta(tmp_path / "assembly.fa", GENOME)
    assert "assembly.fa: a sequence of 5,000 bases would be over" in refusal(tmp_path, "trim", assembly)


def test_no_vcf_line_is_written_that_would_be_refused(chain, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "LONGEST_LINE", 200)
    assert "the VCF record at c:1" in refusal(tmp_path, *chain.words("merge-calls"))


def test_a_contig_that_does_not_fit_in_memory(chain, tmp_path):
    reads = endless(tmp_path / "endless", b">a\n")
    assert "out of memory" in capped(tmp_path, chain.words("trim", READS=reads), 137)


def test_too_many_samples(tmp_path):
    (empty := tmp_path / "empty.fq").touch()
    samples = [word for number in range(65) for word in ("--sample", f"s{number}", empty)]
    assert "at most 64 samples" in refusal(tmp_path, "build-graph", *samples, status=2)


def test_a_read_of_five_megabases(chain, tmp_path):
    (tmp_path / "r.fq").write_text(fastq_text([("long", BASES * 1000, "5" * 5_000_000)]))
    run("build-graph", tmp_path / "r.fq", "--min-count", 1000, "-o", tmp_path / "p")
    assert load(tmp_path / "p", "graph")["counts"]["solid_kmers"] == len(BASES) - 30


def test_thousands_of_contigs_change_no_call(chain, tmp_path):
    bases = random_dna(120_000, "scraps")
    scraps = {f"scrap{at}": bases[at : at + 20 + at % 41] for at in range(0, len(bases), 60)}
    result = chain.result(tmp_path / "out", "call", REFERENCE=write_fasta(tmp_path / "r.fa", scraps | GENOME))
    # The library is measured in other windows, which moves the likelihoods a little.
    found, clean = (
        [(one["evidence"], one["filters"], one["genotypes"][0]["call"]) for one in files["variants.json"]["variants"]]
        for files in (result, chain.clean["call"])
    )
    assert found == clean
    assert result["variants.vcf.gz"].count(b"##contig") == len(scraps) + len(GENOME)
