"""One tiny sample taken through every tool, so that a test can swap one file and run any tool again."""

import gzip
import json
from functools import cache
from pathlib import Path

from support.clones import sam_pair, write_bam
from support.files import random_dna, write_fasta
from support.running import refusal, run
from support.samples import insertion, inversion, reads_of

BASES = random_dna(5000, "chain")
GENOME = {"c": BASES, "tiny": "ACGTAC"}
INSERTED = random_dna(200, "chain insertion")
PLANTED = [insertion(1200, INSERTED), inversion(BASES, 2500, 2560), inversion(BASES, 3300, 4000)]

# In the order in which they can run. A word in capitals is a key of `Chain.files`.
COMMANDS = {
    "trim": "trim READS",
    "build-graph": "build-graph READS",
    "index-bwt": "index-bwt REFERENCE",
    "find-insertions": "find-insertions GRAPH -r REFERENCE",
    "fill": "fill GRAPH --sites SITES -r REFERENCE --reads READS",
    "fill-gaps": "fill GRAPH --contigs REFERENCE",
    "find-inversions": "find-inversions GRAPH -r REFERENCE",
    "anchor-match": "anchor-match INDEX READS",
    "shard": "anchor-match INDEX READS --shard 1/1",
    "gather": "anchor-match INDEX --gather EVIDENCE",
    "reconstruct-clones": "reconstruct-clones ALIGNMENTS -r REFERENCE",
    "cluster-clones": "cluster-clones CLONES -r REFERENCE --gaps BED",
    "merge-calls": "merge-calls RESULTS -r REFERENCE",
    "report-calls": "report-calls RESULTS",
    "regions": "find-insertions GRAPH -r REFERENCE --regions BED",
    "fill-regions": "fill GRAPH --sites BED -r REFERENCE",
    "call": "call -r REFERENCE --reads READS",
}


def readers_of(role):
    return [tool for tool, command in COMMANDS.items() if role in command.split()]


class Chain:
    def __init__(self, folder):
        self.folder = folder
        folder.mkdir()
        (folder / "regions.bed").write_text("c\t1190\t1210\n")
        molecule = [line for i in range(5) for line in sam_pair(f"r{i}", 900 * i, "BX:Z:AAAA-1", "c")]
        self.files = {
            "REFERENCE": write_fasta(folder / "reference.fa", GENOME),
            "READS": reads_of(folder / "reads", {"c": BASES}, PLANTED, depth=30),
            "ALIGNMENTS": write_bam(folder / "linked.bam", molecule, {name: len(b) for name, b in GENOME.items()}),
            "BED": folder / "regions.bed",
            "GRAPH": folder / "build-graph/p.graph",
            "INDEX": folder / "index-bwt/p.fmi",
            "SITES": folder / "find-insertions/p.sites.json",
            "EVIDENCE": folder / "shard/p.evidence",
            "CLONES": folder / "reconstruct-clones/p.clones",
            "RESULTS": [folder / "fill/p.insertions.json", folder / "find-inversions/p.inversions.json"],
        }
        self.clean = {tool: self.result(folder / tool, tool) for tool in COMMANDS}

    def words(self, tool, **swapped):
        files = self.files | swapped
        given = [files.get(word, word) for word in COMMANDS[tool].split()]
        return [word for some in given for word in (some if isinstance(some, list) else [some])]

    def result(self, folder, tool, *flags, **swapped):
        run(*self.words(tool, **swapped), *flags, "-o", folder / "p")
        return contents(folder)

    def refusal(self, folder, tool, **swapped):
        return refusal(folder, *self.words(tool, **swapped))


@cache
def chain_in(folder):
    """Made once for each process that runs tests."""
    return Chain(Path(folder) / "chain")


def contents(folder):
    """The outputs, less what tells the paths of the inputs or depends on how a file was compressed."""
    found = {}
    for path in folder.rglob("*"):
        if path.suffix == ".json":
            found[path.name] = {
                k: v for k, v in json.loads(path.read_text()).items() if k not in ("inputs", "checksum")
            }
        elif path.is_file() and path.suffix not in (".html", ".done"):
            found[path.name] = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    return found
