"""The options that several tools share, each defined once."""

import argparse
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from junctura.composition import DIPLOID, Composition, PloidyRow
from junctura.errors import UsageError
from junctura.formats.samples import Sample
from junctura.formats.sex_chromosomes import ASSEMBLIES
from junctura.formats.vcf_version import DEFAULT_VERSION, VERSIONS
from junctura.graph.settings import WalkLimits
from junctura.runtime.resources import DEFAULT_MEMORY, Resources, parse_size
from junctura.runtime.shards import Shard

if TYPE_CHECKING:
    from junctura.formats.reference import Reference
    from junctura.formats.scope import Scope

Value = TypeVar("Value")

BY_INDEX = "; of an indexed BAM or CRAM, little else is read"

_LEAST_MEMORY = 1 << 20


def explained(parse: Callable[[str], Value]) -> Callable[[str], Value]:
    """An argument type that shows the parser's own ValueError; argparse would hide it."""

    def convert(text: str) -> Value:
        try:
            return parse(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from error

    return convert


def whole_number(low: int, high: int = 2**31 - 1) -> Callable[[str], int]:
    def convert(text: str) -> int:
        if not text.removeprefix("-").isdecimal() or not low <= int(text) <= high:
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from {low:,} to {high:,}")
        return int(text)

    return convert


def number(low: float, high: float) -> Callable[[str], float]:
    def convert(text: str) -> float:
        with suppress(ValueError):
            if low <= float(text) <= high:
                return float(text)
        raise argparse.ArgumentTypeError(f"{text!r} is not a number from {low:g} to {high:g}")

    return convert


def add_prefix(parser: argparse.ArgumentParser, writes: str) -> None:
    parser.add_argument(
        "-o", "--output", required=True, type=explained(_prefix), metavar="P", help=f"output prefix: writes {writes}"
    )


def add_reference(parser: argparse.ArgumentParser, required: bool, purpose: str = "the reference genome") -> None:
    parser.add_argument(
        "-r", "--reference", required=required, type=Path, metavar="REF", help=f"{purpose} (FASTA, GenBank or GFF3)"
    )


def add_exclusions(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--exclude",
        nargs="+",
        action="extend",
        default=[],
        metavar="CONTIG|FILE",
        help="set aside these contigs of the reference, or what a BED file, a list of names or a .alt file gives",
    )
    parser.add_argument(
        "--keep-all-contigs", action="store_true", help="do not set aside ALT, patch, decoy and HLA contigs"
    )


def reference_from(arguments: argparse.Namespace, by_index: bool = False) -> "Reference":
    """For a tool that has `add_exclusions`. `by_index` leaves it in its file, if that has an index."""
    from junctura.formats.reference import Exclusions, read_reference
    from junctura.formats.reference.indexed import open_indexed

    path, read = arguments.reference, open_indexed if by_index else read_reference
    return read(path, Exclusions(path, arguments.exclude, arguments.keep_all_contigs))


def add_regions(parser: argparse.ArgumentParser, more: str = "") -> None:
    parser.add_argument("--regions", type=Path, metavar="BED", help=f"report only what touches these regions{more}")


def scope_from(arguments: argparse.Namespace, reference: "Reference") -> "Scope | None":
    from junctura.formats.scope import read_scope

    return read_scope(arguments.regions, reference) if arguments.regions else None


def add_samples(
    parser: argparse.ArgumentParser,
    flag: str = "files",
    metavar: str = "READS",
    what: str = "FASTQ, FASTA, BAM or CRAM files of one sample, a text file that lists them, or - for standard input",
) -> None:
    """Unnamed files, as positional arguments or after `flag`, and the repeatable --sample NAME FILES...

    Only with the `metavar` READS is there also --require-mates.
    """
    if flag.startswith("-"):
        parser.add_argument(flag, dest="files", nargs="+", action="extend", type=Path, metavar=metavar, help=what)
    else:
        parser.add_argument(flag, nargs="*", type=Path, metavar=metavar, help=what)
    parser.add_argument(
        "--sample",
        nargs="+",
        action="append",
        default=[],
        metavar=("NAME", metavar),
        help="a named sample and its files; repeat it for several samples",
    )
    parser.add_argument(
        "--split-sample",
        action="append",
        default=[],
        metavar="NAME",
        help="if a file of this --sample has several SM tags, and NAME is none of them, make each tag a sample",
    )
    if metavar == "READS":
        parser.add_argument(
            "--require-mates",
            nargs=2,
            action="append",
            default=[],
            type=Path,
            metavar=("FIRST", "SECOND"),
            help="refuse these two of a sample's files unless they are mates; repeat it for several pairs",
        )


def samples_from(arguments: argparse.Namespace, required: bool = True) -> list[Sample]:
    if arguments.files and arguments.sample:
        raise UsageError(f"{arguments.files[0]} belongs to no sample; with --sample, name every sample")
    for name, *files in arguments.sample:
        if not files:
            raise UsageError(f"--sample {name} needs files after the name")
    split = set(arguments.split_sample)
    if unknown := split - {name for name, *_ in arguments.sample}:
        raise UsageError(f"--split-sample {min(unknown)}: no --sample has this name")
    samples = [Sample(name, tuple(map(Path, files)), splits=name in split) for name, *files in arguments.sample]
    if arguments.files:
        samples = [Sample(None, tuple(arguments.files))]
    if required and not samples:
        raise UsageError("no input files were given")
    if sum(str(path) == "-" for sample in samples for path in sample.files) > 1:
        raise UsageError("standard input (-) can be read only once")
    return _with_mates(samples, vars(arguments).get("require_mates", []))


def _with_mates(samples: list[Sample], pairs: list[list[Path]]) -> list[Sample]:
    named = [path for pair in pairs for path in pair]
    for first, second in pairs:
        if named.count(first) > 1 or named.count(second) > 1:
            raise UsageError(f"--require-mates names {first if named.count(first) > 1 else second} twice")
        if not any({first, second} <= set(sample.files) for sample in samples):
            raise UsageError(f"--require-mates {first} {second}: give both as files of one sample too")
    return [replace(one, mates=tuple((a, b) for a, b in pairs if {a, b} <= set(one.files))) for one in samples]


def add_graph(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("graph", type=Path, metavar="GRAPH", help="P.graph from build-graph")


def add_use_sample(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--use-sample",
        action="append",
        default=[],
        metavar="NAME",
        help="use only this sample of the graph; repeat it for several (default: all)",
    )


class _PloidyOrAssembly(argparse.Action):
    def __call__(self, _: object, namespace: argparse.Namespace, value: object, option: str | None = None) -> None:
        namespace.ploidy, namespace.assembly = (value, "") if isinstance(value, int) else (DIPLOID, value)


def add_ploidy(parser: argparse._ActionsContainer) -> None:
    parser.set_defaults(assembly="")
    parser.add_argument(
        "--ploidy",
        type=lambda text: int(text) if text.isdecimal() else text,
        choices=(1, 2, *ASSEMBLIES),
        default=DIPLOID,
        action=_PloidyOrAssembly,
        help="a number, or the human assembly by which it follows --sex (default: %(default)s)",
    )
    parser.add_argument(
        "--sex",
        dest="sexes",
        type=_sexes,
        action="extend",
        default=[],
        metavar="SEX",
        help="M or F for all samples, NAME=M for one, or a file of names and sexes; may be repeated",
    )
    parser.add_argument(
        "--ploidy-file",
        dest="ploidy_rows",
        type=_ploidy_rows,
        action="extend",
        default=[],
        metavar="FILE",
        help="the columns CHROM, FROM, TO, SEX and PLOIDY, as for bcftools call",
    )


def _sexes(text: str) -> list[tuple[str, str]]:
    from junctura.formats.ploidy_files import ANY, FEMALE, MALE, read_sexes, sex_named

    name, equals, sex = text.rpartition("=")
    is_word = sex_named(text) in (MALE, FEMALE, "")
    if not is_word and (os.path.exists(text) or (not equals and {"/", "."} & set(text))):
        return read_sexes(Path(text))
    return [(name or ANY, sex_named(sex))]


def _ploidy_rows(text: str) -> list[PloidyRow]:
    from junctura.formats.ploidy_files import read_ploidy_file

    return read_ploidy_file(Path(text))


class _ImplyPopulation(argparse.Action):
    def __call__(self, _: object, namespace: argparse.Namespace, share: object, option: str | None = None) -> None:
        namespace.min_fraction, namespace.population = share, True


def add_population(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--population",
        action="store_true",
        help="the cells of a sample differ, as in a mixed culture or a tumour: assume no ploidy, keep rare variants",
    )
    parser.add_argument(
        "--min-fraction",
        type=number(0.001, 0.5),
        default=Composition.min_fraction,
        action=_ImplyPopulation,
        metavar="SHARE",
        help="the rarest variant to look for; it turns --population on (default: %(default)s)",
    )


def add_max_fragment(parser: argparse._ActionsContainer, default: int, what: str) -> None:
    parser.add_argument(
        "--max-fragment",
        type=whole_number(100, 20_000),
        default=default,
        metavar="BP",
        help=f"{what}; raised for a longer library (default: %(default)s)",
    )


def add_listing(
    parser: argparse.ArgumentParser, rejected: str = "also list the alleles that no sample carries"
) -> None:
    parser.add_argument(
        "--min-length", type=whole_number(0), default=0, metavar="N", help="leave out variants shorter than N bases"
    )
    parser.add_argument("--keep-rejected", action="store_true", help=rejected)


def add_vcf_version(parser: argparse.ArgumentParser) -> None:
    purpose = "some tools of Picard and GATK need 4.2 (default: %(default)s)"
    parser.add_argument("--vcf-version", choices=VERSIONS, default=DEFAULT_VERSION, help=purpose)


def add_shard(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--shard", type=explained(Shard.parse), default=Shard(), metavar="I/N", help="do only part I of N, from 1"
    )


def add_memory(
    parser: argparse.ArgumentParser, default: int | None = DEFAULT_MEMORY, what: str = "memory to aim for (2G)"
) -> None:
    parser.add_argument("--memory", type=explained(_memory), default=default, metavar="SIZE", help=what)
    parser.add_argument("--tmp-dir", type=Path, metavar="DIR", help="folder for temporary files (default: $TMPDIR)")


def add_walk_limits(parser: argparse._ActionsContainer, defaults: type[WalkLimits]) -> None:
    parser.add_argument(
        "--max-nodes",
        type=whole_number(1, 10_000_000),
        default=defaults.max_nodes,
        metavar="N",
        help="unitigs that a walk on the graph may reach from each side (default: %(default)s)",
    )
    parser.add_argument(
        "--max-length",
        type=whole_number(1, 10_000_000),
        default=defaults.max_length,
        metavar="BP",
        help="longest sequence to assemble (default: %(default)s)",
    )
    parser.add_argument(
        "--min-identity",
        type=number(0, 100),
        default=defaults.min_identity,
        metavar="PERCENT",
        help="sequences that are less alike make a result ambiguous (default: %(default)s)",
    )


def refuse_beside(flag: str, others: dict[str, object]) -> None:
    """Names the first of the others that was given."""
    if given := [name for name, value in others.items() if value]:
        raise UsageError(f"{flag} takes no {given[0]}")


def resources_from(arguments: argparse.Namespace) -> Resources:
    given = vars(arguments)
    return Resources(arguments.threads, given.get("memory", DEFAULT_MEMORY), given.get("tmp_dir"))


def settings_from(arguments: argparse.Namespace, settings: type[Value]) -> Value:
    """Fills a dataclass from the flags of the same names. Fields without a flag keep their defaults."""
    dataclass: Any = settings
    given = vars(arguments)
    values = {field.name: given[field.name] for field in fields(dataclass) if field.name in given}
    return settings(**{name: tuple(value) if isinstance(value, list) else value for name, value in values.items()})


def _prefix(text: str) -> Path:
    if os.path.basename(text) in ("", ".", ".."):
        raise ValueError(f"{text!r} is a folder; give a prefix for file names, such as {os.path.join(text, 'sample')}")
    return Path(text)


def _memory(text: str) -> int:
    if parse_size(text) < _LEAST_MEMORY:
        raise ValueError(f"{text!r} is under a megabyte; give a unit, as in 2G or 500M")
    return parse_size(text)
