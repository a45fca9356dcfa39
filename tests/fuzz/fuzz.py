"""Fuzzes one parser with atheris, outside CI. Anything but a JuncturaError is a finding.

    .venv/bin/pip install atheris
    .venv/bin/python tests/fuzz/fuzz.py TARGET -max_total_time=180

Kernels run compiled and with bounds checks, so only the Python around them guides the search. Checksums are put right
after each mutation, or nothing would get past them.
"""

import bz2
import gzip
import lzma
import os
import struct
import sys
import tempfile
from pathlib import Path

import atheris

os.environ["NUMBA_BOUNDSCHECK"] = "1"
sys.path.insert(0, str(Path(__file__).parents[1]))

import xxhash

# Numba cannot compile instrumented code, so the modules with kernels come first.
import junctura.clones.reconstruction.chaining
import junctura.clones.reconstruction.scan_kernels  # noqa: F401

with atheris.instrument_imports(
    include=["junctura"],
    exclude=[
        f"junctura.formats.{name}"
        for name in ("reads.fastx_kernels", "reads.bam_kernels", "reads.turning", "alignments.keys")
    ],
):
    from junctura.clones.reconstruct import reconstruct_clones
    from junctura.clones.settings import ReconstructSettings
    from junctura.errors import JuncturaError
    from junctura.formats.bed import read_bed
    from junctura.formats.container import open_container
    from junctura.formats.documents import read_document
    from junctura.formats.reads.sources import open_samples
    from junctura.formats.reference import read_reference
    from junctura.formats.sample_sheet import read_sample_sheet
    from junctura.formats.samples import Sample
    from junctura.formats.sniffing import Format, sniff
    from junctura.formats.streams import InputStream
    from junctura.insertions.site_files import read_sites
    from junctura.runtime.resources import Resources

from support.clones import sam_pair, write_bam

FIXTURES = Path(__file__).parents[1] / "fixtures"
REFERENCE = read_reference(FIXTURES / "v1.reference.fa")
FASTQ = b"@a/1 x\nACGT\n+\nII#I\n@a/2\r\nAC\r\nGT\r\n+a\r\n@I\r\nII\r\n@SRR1.1.1\n\n+\n\n"
FASTA = b">a x\nACGTN\nacgu\n>b\r\nRYNN\r\n"


def needs_htslib(path):
    with InputStream(path) as stream:
        return sniff(stream) in (Format.SAM, Format.CRAM)


def reads(path):
    """The size of a batch must not change what is read."""

    def read_all(batch_bytes):
        samples = open_samples([Sample(None, (path,))], None, Resources(1))
        batches = (batch for sample in samples for batch in sample.batches(batch_bytes))
        return [
            (b.name(i), b.sequence(i), b.quality(i), b.follows_mate[i]) for b in batches for i in range(len(b.spans))
        ]

    if not needs_htslib(path):
        whole = read_all(1 << 14)
        try:
            assert read_all(16) == whole
        except JuncturaError as error:
            raise AssertionError from error
        assert all(len(quality) in (0, len(bases)) for _, bases, quality, _ in whole if (bases + quality).isascii())


def reference(path):
    genome = read_reference(path)
    assert all(len(genome.bases(index)) == contig.length for index, contig in enumerate(genome.contigs))


def alignments(path):
    if not needs_htslib(path):
        reconstruct_clones([Sample(None, (path,))], path.with_name("out"), ReconstructSettings(), Resources(1))


def container(path):
    data = path.read_bytes()
    end = 44 + int.from_bytes(data[28:36], "little")
    path.write_bytes(data[:36] + struct.pack("<Q", xxhash.xxh3_64_intdigest(data[:36] + data[44:end])) + data[44:])
    open_container(path)


def bam_seeds(folder):
    tags = "BX:Z:AAAA-1\tXB:B:s,1,2\tNM:i:1\tXA:Z:one,-90001,100M,1;\tSA:Z:two,3001,-,40M60S,60,0;"
    lines = [*sam_pair("a", 10, tags), *sam_pair("b#1_2_3", 2000, "BX:Z:AAAA-1")]
    lines += [f"c\t65\tone\t101\t60\t2M2S\ttwo\t50001\t0\tACGT\tIIII\t{tags}"]
    return [gzip.decompress(write_bam(folder / "seed.bam", lines).read_bytes())]


def targets(folder):
    """For each name, what to call and what to start from."""

    def fixtures(pattern):
        return [path.read_bytes() for path in FIXTURES.glob(pattern)]

    vcf = b"##fileformat=VCFv4.3\nc\t5\t.\tN\t<INS>\t.\t.\tCIPOS=-1,2\n"
    breakpoints = b">bkpt1_c_pos_9_fuzzy_0_HOM left_kmer\nACGT\n"
    packed = [pack(FASTQ) for pack in (gzip.compress, bz2.compress, lzma.compress)]
    return {
        "reads": (reads, [FASTQ, FASTA, FASTQ.decode().encode("utf-16"), b"a.fq;b.fq\n", *packed]),
        "bam": (reads, bam_seeds(folder)),
        "alignments": (alignments, bam_seeds(folder)),
        "reference": (reference, [FASTA, gzip.compress(FASTA)]),
        "bed": (lambda path: read_bed(path, REFERENCE.contigs), [b"track x\nchrom;start;end\nc\t1\t2\nc,5,1e+02\n"]),
        "sites": (lambda path: read_sites(path, REFERENCE), [vcf, breakpoints, b"c 1 2\n"]),
        "sheet": (read_sample_sheet, [b'title\nsample,fastq_1,fastq_2,clones\n"A",a.fq,b.fq,\n']),
        "json": (read_document, fixtures("*.json")),
        "container": (container, fixtures("*.clones") + fixtures("*.evidence")),
    }


def main():
    folder = Path(tempfile.mkdtemp(prefix="junctura-fuzz-"))
    for name in ("a.fq", "b.fq"):
        (folder / name).write_bytes(FASTQ)
    parse, seeds = targets(folder)[sys.argv[1]]
    (folder / "corpus").mkdir()
    for number, seed in enumerate(seeds):
        (folder / "corpus" / str(number)).write_bytes(seed)

    def try_one(data):
        (folder / "input").unlink(missing_ok=True)
        (folder / "input").write_bytes(data)
        try:
            parse(folder / "input")
        except JuncturaError as error:
            str(error)

    flags = ["-timeout=120", "-rss_limit_mb=3000", f"-artifact_prefix={folder}/", *sys.argv[2:]]
    atheris.Setup([sys.argv[0], str(folder / "corpus"), *flags], try_one)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
