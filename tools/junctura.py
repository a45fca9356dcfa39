"""junctura: runs any of the tools by name."""

import sys
from collections.abc import Sequence
from importlib import import_module

from junctura import __version__

# Each name is a module of this package, with `_` for `-`.
COMMANDS = {
    "call": "run the tools in order, from reads to a VCF",
    "demo": "make a small sample, call it, and compare with the truth",
    "inspect": "describe and verify a binary or JSON file of Junctura",
    "compile": "compile the kernels now, so that no job has to",
    "build-graph": "count the k-mers of reads and compact them into a graph",
    "find-insertions": "find insertion sites and deletions by comparing a graph with a reference",
    "fill": "assemble the inserted sequence at each site",
    "find-inversions": "find inversions between samples, with or without a reference",
    "index-bwt": "build an FM-index of a reference",
    "trim": "trim reads by quality, adapter and poly-G",
    "anchor-match": "find and genotype inversions of about a read's length or less",
    "reconstruct-clones": "rebuild pooled clones or linked-read molecules from alignments",
    "cluster-clones": "call large inversions and other variants from split clones",
    "merge-calls": "merge the results of any tools into one VCF",
    "genotype-calls": "judge and genotype our calls, or anyone's VCF, by the reads",
    "annotate-calls": "say which genes each call hits, and write a table for a spreadsheet",
    "report-calls": "write one HTML page of the calls, their evidence and the quality of the data",
    "graph-partition": "build-graph on several machines, step 1: sort a share of the reads into bins",
    "graph-count": "step 2: count a share of the bins",
    "graph-join": "step 3: join the counted bins into the graph",
    "gather": "join the shards of find-insertions, fill, find-inversions or genotype-calls",
}


def usage() -> str:
    return "\n".join(
        [
            "usage: junctura COMMAND [ARGUMENTS]",
            "",
            "Finds the structural variants that short-read mappers lose.",
            "",
            "commands (each has its own --help):",
            *(f"  {name:<20}{purpose}" for name, purpose in COMMANDS.items()),
            "",
            "example:",
            "  junctura call -r reference.fa --reads reads_1.fq.gz reads_2.fq.gz -o results",
        ]
    )


def main(argv: Sequence[str] | None = None) -> int:
    name, *arguments = (sys.argv[1:] if argv is None else argv) or [""]
    if name in COMMANDS:
        return int(import_module(f".{name.replace('-', '_')}", __package__).main(arguments))
    if name in ("-h", "--help", "--version"):
        print(f"junctura {__version__}" if name == "--version" else usage())
        return 0
    print(f"junctura: error: there is no command {name!r} (see junctura --help)" if name else usage(), file=sys.stderr)
    return 2
