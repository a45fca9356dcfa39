"""Refuses the sites at which a quick look at the reads shows that there is nothing to assemble."""

import numpy as np

from junctura import dna
from junctura.insertions.filling.context import Context, known_end_of
from junctura.insertions.reads.extension import AssemblyInputs
from junctura.insertions.reads.screening import AHEAD, Glance, glance_at
from junctura.insertions.sites import Site
from junctura.insertions.thresholds import LEAST_JUNCTION_READS, LEAST_PLAIN_READS, SCREENED_READ_IN_K


def reason_to_refuse(context: Context, inputs: AssemblyInputs, site: Site) -> str:
    """Empty if there is none. Where the reference's path is missing and the reads are silent, the graph may tell."""
    if len(inputs.reads.bases) < SCREENED_READ_IN_K * context.graph.k * len(inputs.reads.starts):
        return ""
    plain = []
    for junction, direction, other_side in ((site.leaves, 1, "right"), (site.rejoins, -1, "left")):
        if site.anchors != other_side:
            glance = _glance(context, inputs, site.contig, junction, direction)
            if glance.telling >= LEAST_JUNCTION_READS:
                return ""
            plain.append(glance.plain)
    if sum(plain) >= LEAST_PLAIN_READS:
        return "no_insertion"
    return "" if site.homozygous else "no_read_support"


def _glance(context: Context, inputs: AssemblyInputs, contig: int, junction: int, direction: int) -> Glance:
    behind, ahead = (
        context.codes_ahead(contig, junction, direction, *span) for span in ((-inputs.max_fragment, 0), (0, AHEAD))
    )
    flank = known_end_of(behind)
    codes = np.concatenate([flank, ahead, [np.uint8(dna.UNKNOWN)]])
    return glance_at(context.graph.topology, context.overlay.copies, inputs.reads, codes, len(flank))
