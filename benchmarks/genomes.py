"""Real genomes and example data, unpacked from Debian packages."""

import subprocess
import tempfile
from pathlib import Path

from junctura.formats.reference import read_reference
from junctura.simulation.haplotypes import Genome

GENOMES = {
    "ecoli": ("ragout-examples", "ragout/examples/E.Coli/references/MG1655-K12.fasta.gz"),
    "chr20": ("vt-examples", "vt/examples/ref/20.fa.gz"),
    "fly2R": ("augustus-doc", "augustus/tutorial/data/chr2R.fa"),
}


def package_docs(work: Path, package: str) -> Path:
    """The package's /usr/share/doc, fetched on first use and not installed."""
    folder = work / "packages" / package
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder.parent) as download:
            subprocess.run(["apt-get", "download", package], cwd=download, check=True, capture_output=True)
            subprocess.run(["dpkg", "-x", *Path(download).glob("*.deb"), Path(download, "files")], check=True)
            Path(download, "files").rename(folder)
    return folder / "usr/share/doc"


def read_genome(path: Path) -> Genome:
    reference = read_reference(path)
    return {contig.name: reference.bases(index) for index, contig in enumerate(reference.contigs)}


def load_genome(work: Path, name: str) -> Genome:
    """A key of GENOMES or a FASTA file, which may have a range in megabases, as in `chr20:10-20`."""
    key, _, megabases = name.partition(":")
    genome = read_genome(package_docs(work, GENOMES[key][0]) / GENOMES[key][1] if key in GENOMES else Path(key))
    if not megabases:
        return genome
    start, end = (round(float(bound) * 1e6) for bound in megabases.split("-"))
    return {contig: bases[start:end] for contig, bases in genome.items()}


def region_start(name: str) -> int:
    """Where the genome that `load_genome` gives starts in its contigs."""
    return round(float(name.partition(":")[2].partition("-")[0] or 0) * 1e6)
