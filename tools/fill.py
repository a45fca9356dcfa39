"""fill: assembles the insertions at given sites, or closes the gaps between contigs."""

import argparse
from pathlib import Path

from junctura.errors import UsageError
from junctura.insertions.settings import FillSettings

from . import options
from .command import Command, Summary


def add_elements(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--elements", type=Path, metavar="FASTA", help="mobile elements, to name variants after")


def _add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_graph(parser)
    parser.add_argument("--sites", type=Path, metavar="FILE", help="P.sites.json, a .breakpoints file, BED or VCF")
    parser.add_argument("--contigs", type=Path, metavar="FASTA", help="instead of sites: close the gaps between these")
    options.add_reference(parser, required=False, purpose="the reference genome; needed with --sites")
    options.add_exclusions(parser)
    options.add_samples(parser, "--reads", what="the reads of the graph, to cross repeats and check each allele")
    options.add_prefix(parser, "P.insertions.{json,vcf,fasta}, or with --contigs P.gaps.{json,gfa,fasta}")
    options.add_vcf_version(parser)
    add_elements(parser)
    options.add_use_sample(parser)
    options.add_ploidy(parser)
    options.add_population(parser)
    options.add_shard(parser)
    options.add_memory(parser)
    limits = parser.add_argument_group("limits")
    options.add_walk_limits(limits, FillSettings)
    limits.add_argument(
        "--max-island",
        type=options.whole_number(1, 10_000_000),
        default=FillSettings.max_island,
        metavar="BP",
        help="the longest island or replaced stretch that a crossing of the graph may find (default: %(default)s)",
    )
    options.add_max_fragment(limits, FillSettings.max_fragment, "with --reads: how far apart mates may lie")


def _run(arguments: argparse.Namespace) -> Summary:
    if not (arguments.sites or arguments.contigs):
        raise UsageError("give either --sites or --contigs")
    return _fill_gaps(arguments) if arguments.contigs else _fill_sites(arguments)


def _fill_sites(arguments: argparse.Namespace) -> Summary:
    if not arguments.reference:
        raise UsageError("--sites needs the reference; give it with -r")
    samples = options.samples_from(arguments, required=False)

    from junctura.formats.reads.sources import open_samples
    from junctura.formats.reference import read_reference
    from junctura.graph.storage import Graph
    from junctura.insertions.filling.classification import Elements
    from junctura.insertions.filling.fill import fill_sites
    from junctura.insertions.site_files import read_sites

    graph, reference, resources = (
        Graph(arguments.graph),
        options.reference_from(arguments),
        options.resources_from(arguments),
    )
    result = fill_sites(
        graph,
        reference,
        read_sites(arguments.sites, reference),
        arguments.output,
        options.settings_from(arguments, FillSettings),
        resources,
        open_samples(samples, reference, resources),
        Elements(read_reference(arguments.elements)) if arguments.elements else None,
        arguments.shard,
    )
    text = "{sites:,} sites gave {passing:,} insertions, and {filtered:,} more that are filtered"
    return Summary(text.format(**result["counts"]), result["warnings"])


def _fill_gaps(arguments: argparse.Namespace) -> Summary:
    others = {
        "--sites": arguments.sites,
        "reads": arguments.files or arguments.sample,
        "--elements": arguments.elements,
        "--exclude": arguments.exclude,
        "--shard": arguments.shard.count > 1,
    }
    options.refuse_beside("--contigs", others)

    from junctura.formats.reference import read_reference
    from junctura.graph.storage import Graph
    from junctura.insertions.gaps import fill_gaps

    settings, resources = options.settings_from(arguments, FillSettings), options.resources_from(arguments)
    result = fill_gaps(Graph(arguments.graph), read_reference(arguments.contigs), arguments.output, settings, resources)
    return Summary("{contigs:,} contigs are joined by {gaps:,} gaps".format(**result["counts"]), result["warnings"])


main = Command(
    "fill",
    "Assembles the inserted sequence at each site, or closes the gaps between contigs.",
    "fill sample.graph --sites sample.sites.json -r reference.fa --reads reads_1.fq.gz reads_2.fq.gz -o sample",
    _add_arguments,
    _run,
)
