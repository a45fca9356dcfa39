"""genotype-calls: the reads judge every allele, ours or anyone's."""

import argparse
from pathlib import Path

from junctura.genotyping.settings import GenotypeSettings

from . import options
from .command import Command, Summary


def _add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "calls", nargs="+", type=Path, metavar="CALLS", help="JSON results of any tools and samples, or anyone's VCF"
    )
    options.add_reference(parser, required=True)
    options.add_exclusions(parser)
    options.add_regions(parser, options.BY_INDEX)
    options.add_samples(parser, "--reads")
    options.add_prefix(parser, "P.genotyped.vcf.gz with its index, and P.genotyped.json")
    options.add_vcf_version(parser)
    options.add_ploidy(parser)
    options.add_population(parser)
    options.add_max_fragment(parser, GenotypeSettings.max_fragment, "how far apart mates may lie")
    parser.add_argument(
        "--discover", action="store_true", help="also report what the reads spell, at candidates and in tandem repeats"
    )
    parser.add_argument(
        "--inverted-repeats",
        action="store_true",
        help="also look for inversions between the reference's inverted repeats",
    )
    options.add_listing(parser, "list the alleles that no sample carries, as is always done for a VCF or a call set")
    options.add_shard(parser)
    options.add_memory(parser)


def _run(arguments: argparse.Namespace) -> Summary:
    samples = options.samples_from(arguments)

    from junctura.formats.reads.sources import open_samples
    from junctura.genotyping.calling.genotype import genotype_calls, read_given
    from junctura.pipeline.narrowing import narrowed
    from junctura.pipeline.spooling import spooled

    reference = options.reference_from(arguments, by_index=bool(arguments.regions))
    resources, settings = options.resources_from(arguments), options.settings_from(arguments, GenotypeSettings)
    read_twice = samples if arguments.inverted_repeats else []
    with spooled([], resources, read_twice) as spool:
        given = read_given(arguments.calls, reference, options.scope_from(arguments, reference))
        reads = open_samples(spool.samples(samples), reference, resources)
        with narrowed(reference, reads, given.scope, given.extents(reference), resources) as (reference, reads):
            result = genotype_calls(given, reference, reads, arguments.output, settings, resources, arguments.shard)
    text = "of {variants:,} alleles at {loci:,} loci, {passing:,} pass and {refuted:,} are in no sample"
    return Summary(text.format(**result["counts"]), result["warnings"])


main = Command(
    "genotype-calls",
    "Judges and genotypes candidate alleles by the read pairs of each sample.",
    "genotype-calls sample.insertions.json known.vcf.gz -r reference.fa --reads reads_1.fq.gz reads_2.fq.gz -o sample",
    _add_arguments,
    _run,
)
