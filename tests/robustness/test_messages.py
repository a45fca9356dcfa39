"""Where several things can be wrong, the message names the one that is."""

import pysam
import pytest

from support.chain import BASES, chain_in
from support.files import fastq_text, random_dna, write_fasta
from support.running import attempt, refusal, run
from support.samples import reads_of


@pytest.fixture
def chain(tmp_path_factory):
    return chain_in(tmp_path_factory.getbasetemp())


def test_json_that_is_cut_anywhere_is_cut_short_and_other_damage_is_not(chain, tmp_path):
    whole, path = chain.files["SITES"].read_bytes(), tmp_path / "p.json"
    for length in range(1, len(whole) - 2, 13):
        path.write_bytes(whole[:length])
        assert "is cut short" in attempt("inspect", path).stderr, whole[:length][-30:]
    for damaged in (whole.replace(b'"counts":', b'"counts"'), whole + b"x"):
        path.write_bytes(damaged)
        assert "the JSON is damaged" in attempt("inspect", path).stderr


def test_a_bcf_that_is_cut_short(chain, tmp_path):
    with (
        pysam.VariantFile(str(chain.folder / "fill/p.insertions.vcf")) as vcf,
        pysam.VariantFile(str(tmp_path / "p.bcf"), "wb", header=vcf.header) as bcf,
    ):
        bcf.write(next(vcf))
    (tmp_path / "p.bcf").write_bytes((tmp_path / "p.bcf").read_bytes()[:-40])
    assert "the file is cut short" in refusal(tmp_path, *chain.words("call"), "--known", tmp_path / "p.bcf")


@pytest.mark.parametrize(("record", "cause"), [("c\t5\t.", "3 of the 8 columns"), ("c\tx" + "\t." * 6, "POS is 'x'")])
def test_a_bad_site(chain, tmp_path, record, cause):
    (tmp_path / "p.vcf").write_text(f"##fileformat=VCFv4.2\n{record}\n")
    assert cause in refusal(tmp_path, *chain.words("fill", SITES=tmp_path / "p.vcf"))


def test_a_folder_or_a_pipe_for_a_graph(chain, tmp_path):
    assert "it is a folder" in refusal(tmp_path, *chain.words("find-inversions", GRAPH=tmp_path))
    assert "from a pipe" in refusal(tmp_path, *chain.words("find-inversions", GRAPH="-"))


@pytest.mark.parametrize(
    ("tool", "flags", "cause"),
    [
        ("fill-gaps", ["--elements", "e.fa"], "--contigs takes no --elements"),
        ("fill-gaps", ["--sites", "s.bed"], "--contigs takes no --sites"),
        ("gather", ["--shard", "1/2"], "--gather takes no --shard"),
        ("call", ["--only", "large"], "--only large needs --clones ("),
        ("call", ["--only", "insertions", "--skip", "insertions"], "--skip leaves no method"),
        ("fill", ["--min-identity", "high"], "'high' is not a number from 0 to 100"),
    ],
)
def test_flags_that_do_not_fit(chain, tmp_path, tool, flags, cause):
    assert cause in refusal(tmp_path, *chain.words(tool), *flags, status=2)


def test_why_little_of_the_reference_is_in_the_graph(chain, tmp_path):
    def warnings(reads, reference, *flags):
        built = run("build-graph", *reads, *flags, "-o", tmp_path / "p").stderr
        return built + run("find-insertions", tmp_path / "p.graph", "-r", reference, "-o", tmp_path / "p").stderr

    right, wrong = chain.files["REFERENCE"], write_fasta(tmp_path / "other.fa", {"c": random_dna(5000, "other")})
    few = reads_of(tmp_path / "few", {"c": BASES}, depth=1)
    for said, cause in [
        (warnings(few, right), "too few good k-mers"),
        (warnings(few, wrong), "wrong reference"),
        (warnings(chain.files["READS"], right, "--min-count", 30), "--min-count is above the coverage"),
    ]:
        assert cause in said
        assert ("wrong reference" in said) == (cause == "wrong reference")


def test_reads_of_unknown_bases_are_not_called_shallow(tmp_path):
    (tmp_path / "r.fq").write_text(fastq_text([("r", "ACGTN" * 20, "I" * 100)]))
    assert "no read has 31 bases in a row" in run("build-graph", tmp_path / "r.fq", "-o", tmp_path / "p").stderr
