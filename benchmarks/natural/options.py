"""The flags of the suites of natural variants."""

import argparse
import os
from dataclasses import dataclass, fields, replace
from pathlib import Path


@dataclass(frozen=True)
class NaturalOptions:
    person: tuple[Path, ...] = ()
    genome: str = "chr20"
    panel: Path | None = None
    elements: Path | None = None
    real_library: bool = False
    pairs: tuple[str, ...] = ()
    peers: bool = False
    reuse: bool = False

    @classmethod
    def from_flags(cls, arguments: argparse.Namespace) -> "NaturalOptions":
        people = arguments.person or filter(None, os.environ.get("JUNCTURA_PERSON", "").split(os.pathsep))
        given = {field.name: vars(arguments)[field.name] for field in fields(cls)}
        return replace(cls(**given), person=tuple(map(Path, people)), pairs=tuple(arguments.pairs or ()))


def add_flags(parser: argparse.ArgumentParser) -> None:
    flags = parser.add_argument_group("the suites person, peers, strains, mapped and whole_genome")
    flags.add_argument(
        "--person", action="append", metavar="VCF", help="phased variants; may be repeated (default: $JUNCTURA_PERSON)"
    )
    flags.add_argument(
        "--genome", default="chr20", help="that VCF's reference: chr20 or a FASTA file, and :55-57 for some megabases"
    )
    flags.add_argument("--panel", type=Path, metavar="VCF", help="also call each person with these known alleles")
    flags.add_argument("--elements", type=Path, metavar="FASTA", help="an Alu and an L1 consensus, for whole_genome")
    flags.add_argument("--real-library", action="store_true", help="also call reads that have a real library's faults")
    flags.add_argument("--pairs", action="append", metavar="DONOR", help="only the pairs of strains with this donor")
    flags.add_argument("--peers", action="store_true", help="also run Delly, and dysgu or MindTheGap")
    flags.add_argument("--reuse", action="store_true", help="score the results that --work holds, and make only others")
