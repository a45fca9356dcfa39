"""cluster-clones: calls large variants from split clones."""

import argparse
from pathlib import Path

from junctura.clones.settings import ClusterSettings

from . import options
from .command import Command, Summary


def _add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("clones", nargs="+", type=Path, metavar="P.clones", help="of any shards, pools and samples")
    options.add_prefix(parser, "P.large.json, P.large.vcf and P.large.bedpe")
    options.add_vcf_version(parser)
    options.add_reference(parser, required=False, purpose="the reference, for REF bases and assembly gaps")
    options.add_exclusions(parser)
    parser.add_argument("--gaps", type=Path, metavar="BED", help="assembly gaps, besides the reference's runs of N")
    parser.add_argument("--segdups", type=Path, metavar="BED", help="duplicons, besides those seen in the alignments")
    options.add_ploidy(parser)

    calls = parser.add_argument_group("calls")
    size, count, share = options.whole_number(1), options.whole_number(1), options.number(0, 1)
    calls.add_argument("--min-size", type=size, metavar="BP", help="500000 for BACs; else the mean clone, up to 80000")
    calls.add_argument("--max-size", type=size, metavar="BP", help="%(default)s")
    calls.add_argument(
        "--min-clones", type=count, metavar="N", help="split clones that start a junction (physical coverage / 16)"
    )
    calls.add_argument(
        "--min-quality", type=options.number(0, 999), metavar="Q", help="filter calls below it (%(default)s)"
    )
    calls.add_argument(
        "--max-gap-share", type=share, metavar="SHARE", help="filter calls with more in assembly gaps (%(default)s)"
    )
    calls.add_argument(
        "--filter-segdups", action="store_true", help="filter calls that break in duplicons at both ends"
    )

    cliques = parser.add_argument_group("quasi-cliques")
    cliques.add_argument("--clique-gamma", type=share, metavar="SHARE", help="of all edges (%(default)s)")
    cliques.add_argument("--clique-lambda", type=share, metavar="SHARE", help="of each node's edges (%(default)s)")
    cliques.add_argument(
        "--tabu", type=count, metavar="N", help="rounds for which a dropped node stays out (%(default)s)"
    )
    cliques.add_argument("--seed", type=options.whole_number(0), metavar="N", help="breaks ties (%(default)s)")
    parser.set_defaults(**{name: value for name, value in vars(ClusterSettings()).items() if value != ()})


def _run(arguments: argparse.Namespace) -> Summary:
    from junctura.clones.cluster import cluster_clones

    document = cluster_clones(
        arguments.clones,
        arguments.output,
        options.settings_from(arguments, ClusterSettings),
        options.resources_from(arguments),
        options.reference_from(arguments) if arguments.reference else None,
        arguments.gaps,
        arguments.segdups,
    )
    counts = document["counts"]
    inversions, passing = counts["passing_inversions"], counts["passing_calls"]
    text = f"{inversions:,} inversions and {passing - inversions:,} other variants pass"
    return Summary(
        f"{counts['clones']:,} clones; {text}, {counts['calls'] - passing:,} are filtered", document["warnings"]
    )


main = Command(
    "cluster-clones",
    "Calls large inversions, deletions, duplications and translocations from the clones of reconstruct-clones.",
    "cluster-clones sample.clones -r reference.fa --segdups segdups.bed -o sample",
    _add_arguments,
    _run,
)
