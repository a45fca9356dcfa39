"""junctura call: reads in, one VCF and a report out."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from junctura.composition import Composition
from junctura.errors import UsageError
from junctura.formats.samples import Sample
from junctura.graph.settings import GraphSettings
from junctura.pipeline.plan import Plan
from junctura.runtime.resources import DEFAULT_MEMORY, Resources, usable_memory
from junctura.trimming.settings import TrimSettings
from junctura.variants.methods import FINDERS

from . import options
from .annotate_calls import add_genes
from .build_graph import add_graph_settings
from .command import Command, Summary
from .fill import add_elements

if TYPE_CHECKING:
    from junctura.formats.sample_sheet import SampleSheet


def _add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_reference(
        parser, required=False, purpose="the reference genome; without it, only inversions are sought"
    )
    options.add_exclusions(parser)
    options.add_regions(parser, options.BY_INDEX)
    options.add_samples(parser, "--reads")
    parser.add_argument(
        "--samples", type=Path, metavar="SHEET", help="a CSV file with the columns sample, fastq_1, fastq_2"
    )
    parser.add_argument(
        "--clones", nargs="+", action="extend", type=Path, metavar="BAM", help="mapped linked reads or pools"
    )
    parser.add_argument(
        "-o",
        "--output",
        required=True,
        type=Path,
        metavar="DIR",
        help="for variants.vcf.gz, variants.tsv and report.html",
    )
    parser.add_argument(
        "--known", action="append", default=[], type=Path, metavar="VCF", help="alleles to judge beside those found"
    )
    add_genes(parser)
    options.add_ploidy(parser)
    options.add_population(parser)
    options.add_listing(parser)
    options.add_vcf_version(parser)
    options.add_memory(parser, None, "memory to aim for (2G, and for indexing the reference what that needs)")

    methods = parser.add_argument_group("methods", "METHOD is one of " + ", ".join(FINDERS))
    for flag, purpose in (("--only", "run only these"), ("--skip", "leave these out")):
        methods.add_argument(
            flag, nargs="+", action="extend", default=[], type=_method_names, metavar="METHOD", help=purpose
        )
    methods.add_argument("--trim", action="store_true", help="first cut poor ends, and any adapters that are found")
    add_graph_settings(methods)
    add_elements(methods)
    methods.add_argument("--gaps", type=Path, metavar="BED", help="assembly gaps, for large inversions")
    methods.add_argument("--segdups", type=Path, metavar="BED", help="duplicons, for large inversions")

    earlier = parser.add_argument_group("files made earlier")
    earlier.add_argument("--graph", type=Path, metavar="P.graph", help="of these reads, from build-graph")
    earlier.add_argument("--index", type=Path, metavar="P.fmi", help="of this reference, from index-bwt")


def _method_names(text: str) -> list[str]:
    if unknown := [name for name in text.split(",") if name not in FINDERS]:
        raise argparse.ArgumentTypeError(f"{unknown[0]!r} is not one of {', '.join(FINDERS)}")
    return text.split(",")


def _samples(arguments: argparse.Namespace) -> "SampleSheet":
    from junctura.formats.sample_sheet import SampleSheet, read_sample_sheet

    reads = options.samples_from(arguments, required=False)
    clones = [Sample(None, tuple(arguments.clones))] if arguments.clones else []
    if not arguments.samples:
        return SampleSheet(reads, clones, [], {})
    if reads or clones:
        raise UsageError("with --samples, list all reads and clones in the sheet")
    return read_sample_sheet(arguments.samples)


def _run(arguments: argparse.Namespace) -> Summary:
    sheet, composition = _samples(arguments), options.settings_from(arguments, Composition)
    plan = Plan(
        arguments.output,
        arguments.reference,
        sheet.reads,
        sheet.clones,
        **{name: vars(arguments)[name] for name in ("graph", "index", "elements", "gaps", "segdups")},
        **replace(composition, sexes=(*sheet.sexes.items(), *composition.sexes)).composition,
        genes=arguments.genes,
        regions=arguments.regions,
        known=tuple(arguments.known),
        exclude=tuple(arguments.exclude),
        keep_all_contigs=arguments.keep_all_contigs,
        min_length=arguments.min_length,
        keep_rejected=arguments.keep_rejected,
        only=tuple(name for names in arguments.only for name in names),
        skip=tuple(name for names in arguments.skip for name in names),
        graph_settings=options.settings_from(arguments, GraphSettings),
        trimming=TrimSettings(find_adapters=True) if arguments.trim else None,
        index_memory=arguments.memory or usable_memory(),
    )

    from junctura.pipeline.call import call
    from junctura.report.wording import passing_in_words

    resources = Resources(arguments.threads, arguments.memory or DEFAULT_MEMORY, arguments.tmp_dir)
    outcome = call(plan, resources, main.warn)
    counts = outcome.calls["counts"]
    if plan.reference:
        text = f"{passing_in_words(counts)}, in {plan.folder / 'variants.vcf.gz'} and variants.tsv"
    else:
        text = f"{counts['passing']:,} inversions pass, in {plan.folder / 'steps' / 'junctura.inversions.fasta'}"
    reused = f"; kept from an earlier run: {', '.join(outcome.reused)}" if outcome.reused else ""
    return Summary(
        f"{text}{reused}; see {plan.folder / 'report.html'}",
        list(dict.fromkeys([*sheet.warnings, *plan.unused_inputs(), *outcome.warnings])),
    )


main: Command = Command(
    "junctura call",
    "Runs every method that fits the inputs, and writes one VCF and a report. Run it again to resume.",
    "junctura call -r reference.fa --reads reads_1.fq.gz reads_2.fq.gz -o results",
    _add_arguments,
    _run,
)
