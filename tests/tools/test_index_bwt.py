import gzip
from pathlib import Path

import pytest

from junctura.fmindex.index import open_index
from junctura.formats.documents import read_document
from support.files import fasta_text, random_dna, write_fasta
from support.running import refusal, run

FIXTURES = Path(__file__).parents[1] / "fixtures"
GENOME = {"one first": random_dna(200_000, 1), "odd*01:01": "ACGTNNNRacgt", "empty": "", "two": random_dna(99_999, 2)}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("index-bwt")
    run("index-bwt", write_fasta(folder / "ref.fa", GENOME), "-o", folder / "ref")
    return folder


def test_the_index_holds_the_reference_in_under_one_and_a_half_bytes_a_base(folder):
    file, document = open_index(folder / "ref.fmi"), read_document(folder / "ref.fmi.json", "fm-index")
    held = {contig.name: file.reference.bases(number) for number, contig in enumerate(file.reference.contigs)}
    assert held == {title.split()[0]: bases.upper().replace("R", "A") for title, bases in GENOME.items()}
    size = file.path.stat().st_size
    assert document["counts"] == {"contigs": 4, "bases": 300_011, "unknown_bases": 3, "index_bytes": size}
    assert document["index"] == file.checksum
    assert size < 1.5 * 300_011


def test_memory_threads_and_compression_leave_the_file_the_same(folder, tmp_path):
    (tmp_path / "ref.dat").write_bytes(gzip.compress(fasta_text(GENOME, 77).encode()))
    run("index-bwt", tmp_path / "ref.dat", "-o", tmp_path / "ref", "--memory", "1M", "-t", 3)
    assert (tmp_path / "ref.fmi").read_bytes() == (folder / "ref.fmi").read_bytes()


@pytest.mark.parametrize("flag", ["--occ-sampling", "--sa-sampling"])
def test_sparser_sampling_makes_a_smaller_file(folder, tmp_path, flag):
    run("index-bwt", folder / "ref.fa", "-o", tmp_path / "ref", flag, 256)
    assert (tmp_path / "ref.fmi").stat().st_size < 0.95 * (folder / "ref.fmi").stat().st_size


def test_a_genome_that_will_not_fit_is_refused(folder, tmp_path, monkeypatch):
    message = refusal(tmp_path, "index-bwt", folder / "ref.fa", "--memory", "1M", "--sa-sampling", 1)
    assert "needs 2 MB of memory" in message and "raise --memory" in message
    monkeypatch.setattr("junctura.fmindex.build.usable_memory", lambda: 1000)
    assert "a larger machine" in refusal(tmp_path, "index-bwt", folder / "ref.fa")


def test_version_2_files_open(tmp_path):
    reference = open_index(FIXTURES / "v2.fmi").reference
    assert [(contig.name, contig.is_circular) for contig in reference.contigs] == [("c", True)]
    reference.write_fasta(tmp_path / "r")
    assert (tmp_path / "r").read_text().split() == [">c", random_dna(100, 1), ">c_x_alt", "ACGTTGCARN"]


def test_version_1_files_open():
    file = open_index(FIXTURES / "microinversions-v1.fmi")
    assert file.reference.bases(0) == random_dna(600, 1)
    assert read_document(FIXTURES / "microinversions-v1.fmi.json", "fm-index")["index"] == file.checksum
