"""--vcf-version, in every tool that writes VCF, and against Picard."""

import subprocess

import pysam
import pytest

from junctura.formats.fingerprint import Contig
from junctura.formats.vcf import Tag, VcfRecord, write_vcf
from junctura.formats.vcf_version import writing_version
from junctura.variants.methods import METHODS
from support.chain import chain_in, contents
from support.running import run

WRITERS = ["find-insertions", "fill", "find-inversions", "anchor-match", "gather", "cluster-clones", "merge-calls"]


@pytest.fixture
def chain(tmp_path_factory):
    return chain_in(tmp_path_factory.getbasetemp())


def as_old(files):
    changed = {name: text.replace(b"VCFv4.3", b"VCFv4.2") for name, text in vcfs_in(files).items()}
    assert changed and all(text.startswith(b"##fileformat=VCFv4.2\n") for text in changed.values())
    return changed


def vcfs_in(files):
    return {name: text for name, text in files.items() if name.endswith((".vcf", ".vcf.gz"))}


@pytest.mark.parametrize("tool", WRITERS)
def test_only_the_first_line_differs(chain, tmp_path, tool):
    run(*chain.words(tool), "--vcf-version", "4.2", "-o", tmp_path / "p")
    assert vcfs_in(contents(tmp_path)) == as_old(chain.clean[tool])


def test_call_redoes_the_steps_whose_vcf_is_of_another_version(chain, tmp_path):
    run(*chain.words("call"), "-o", tmp_path / "p")
    said = run(*chain.words("call"), "--vcf-version", "4.2", "-o", tmp_path / "p").stderr
    assert "earlier run: build-graph, index-bwt;" in said
    assert vcfs_in(contents(tmp_path)) == as_old(chain.clean["call"])


def test_gather_writes_its_own_version(chain, tmp_path):
    run("gather", chain.files["SITES"], "-r", chain.files["REFERENCE"], "--vcf-version", "4.2", "-o", tmp_path / "p")
    assert vcfs_in(contents(tmp_path)) == as_old(chain.clean["find-insertions"])


@pytest.mark.parametrize(
    ("version", "info", "sample"),
    [("4.3", "A*01%3A01%25%3B%3D%2C%20", "a%3Ab%3D5%25"), ("4.2", "A*01:01%%3B%3D%2C%20", "a%3Ab=5%")],
)
def test_the_old_version_encodes_only_what_a_field_cannot_hold(tmp_path, version, info, sample):
    record = VcfRecord("c", 0, "A", "AT", info={"X": "A*01:01%;=, "}, samples=[{"GT": "0/1", "X": "a:b=5%"}])
    tags = [Tag(section, "X", "Text", type="String") for section in ("INFO", "FORMAT")]
    with writing_version(version):
        write_vcf(tmp_path / "p.vcf", [record], tool="t", contigs=[Contig("c", 9)], samples=["s"], tags=tags)
    assert (tmp_path / "p.vcf").read_text().endswith(f"\tX={info}\tGT:X\t0/1:{sample}\n")


def test_every_tag_may_be_declared_in_the_old_version():
    for tag in (tag for method in METHODS.values() for tag in method.tags):
        assert tag.number.isdecimal() or tag.number in ("A", "R", "G", "."), tag
        assert tag.section != "ALT" or tag.name.partition(":")[0] in ("DEL", "INS", "DUP", "INV", "CNV"), tag
        assert '"' not in tag.description, tag


@pytest.mark.slow
def test_picard_takes_the_old_version(tmp_path):
    def records(path):
        with pysam.VariantFile(str(path)) as file:
            return [(one.pos, one.alleles, one.stop, one.samples[0]["GT"]) for one in file]

    run("demo", "-o", tmp_path)
    reference = tmp_path / "input/demo.reference.fa"
    run("annotate-calls", tmp_path / "variants.json", "-r", reference, "--vcf-version", "4.2", "-o", tmp_path / "p")
    vcf = tmp_path / "p.annotated.vcf.gz"
    for tool, *flags in (["FilterVcf"], ["GatherVcfs"], ["UpdateVcfSequenceDictionary", "-SD", vcf]):
        command = ["PicardCommandLine", tool, "-I", vcf, "-O", tmp_path / f"{tool}.vcf", *flags]
        subprocess.run(command, check=True, capture_output=True)
        assert records(tmp_path / f"{tool}.vcf") == records(vcf) != []
