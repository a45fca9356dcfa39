"""find-insertions: a graph and a reference in, insertion sites, deletions and small variants out."""

import argparse

from junctura.insertions.settings import FindSettings

from . import options
from .command import Command, Summary
from .fill import add_elements


def _add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_graph(parser)
    options.add_reference(parser, required=True)
    options.add_exclusions(parser)
    options.add_prefix(parser, "P.sites.json, P.breakpoints, P.deletions.json and P.othervariants.vcf")
    options.add_vcf_version(parser)
    options.add_regions(parser)
    add_elements(parser)
    options.add_use_sample(parser)
    options.add_ploidy(parser)
    options.add_population(parser)
    options.add_shard(parser)
    options.add_memory(parser)
    sites = parser.add_argument_group("sites")
    sites.add_argument("--homozygous-only", action="store_true", help="skip variants beside the reference allele")
    sites.add_argument(
        "--skip-repeats", action="store_true", help="leave long tandem repeats that grew to genotype-calls --discover"
    )
    sites.add_argument(
        "--max-homology",
        type=options.whole_number(0, 1_000_000),
        default=FindSettings.max_homology,
        metavar="BP",
        help="longest homology at a junction, and so the longest tandem duplication (default: %(default)s)",
    )
    sites.add_argument(
        "--max-copies",
        type=options.whole_number(1, 255),
        default=FindSettings.max_copies,
        metavar="N",
        help="most copies in the reference of the k-mer beside a site (default: %(default)s)",
    )
    sites.add_argument(
        "--max-branching",
        type=options.whole_number(0),
        metavar="N",
        help="drop heterozygous sites with more branches in the 100 bp before them (default: no limit)",
    )


def _run(arguments: argparse.Namespace) -> Summary:
    from junctura.deletions.find import DeletionFinder
    from junctura.formats.reference import read_reference
    from junctura.graph.storage import Graph
    from junctura.insertions.filling.classification import Elements
    from junctura.insertions.finding.find import find_insertions

    graph, reference = Graph(arguments.graph), options.reference_from(arguments)
    settings = options.settings_from(arguments, FindSettings)
    name_element = Elements(read_reference(arguments.elements)).best_match if arguments.elements else None
    result = find_insertions(
        graph,
        reference,
        arguments.output,
        settings,
        options.resources_from(arguments),
        options.scope_from(arguments, reference),
        arguments.shard,
        DeletionFinder(graph, reference, settings.use_sample, settings, name_element),
    )
    text = "{sites:,} sites ({homozygous_sites:,} homozygous), {snps:,} SNPs and {deletions:,} deletions"
    return Summary(f"{arguments.graph} has {text.format(**result['counts'])}", result["warnings"])


main = Command(
    "find-insertions",
    "Finds where a sample's graph leaves the reference and comes back: insertion sites, deletions and small variants.",
    "find-insertions sample.graph -r reference.fa -o sample",
    _add_arguments,
    _run,
)
