"""An insertion: both alleles, with their coverage."""

from junctura.report.canvas import GREY, INK, WIDTH, Canvas, Picture, Scale, shortened
from junctura.report.glossary import INSERTION_CLASSES, TYPES
from junctura.report.numbers import bases, compact, fold
from junctura.report.panels import Panel
from junctura.variants.insertions import AssemblyEvidence

_FLANK = 200  # of the profiles; see schemas/insertions.json
_LANE, _PLOT = 78, 40
_COLOUR = TYPES["INS"].colour


def draw(evidence: AssemblyEvidence) -> Panel:
    allele = evidence.call.allele
    if allele.ends:
        sequences = list(zip(("First bases", "Last bases"), allele.ends, strict=True))
    else:
        sequences = [("Inserted", allele.sequence or "")]
    picture = _alleles(evidence, sum(len(sequence) for _, sequence in sequences))
    return Panel("Both alleles, with their coverage", picture, _facts(evidence), evidence.method, sequences)


def _alleles(evidence: AssemblyEvidence, inserted: int) -> Picture:
    canvas, call = Canvas(), evidence.call
    deepest = max([1, *evidence.reference_profile, *evidence.variant_profile])
    size = "the two ends of the insertion" if call.allele.ends else f"{bases(inserted)} inserted"
    lanes = [
        ("Reference allele", evidence.reference_profile, call.end - call.start, INK),
        (f"With {size}", evidence.variant_profile, inserted, _COLOUR),
    ]
    before, after = min(call.start, _FLANK), _FLANK + evidence.homology
    supports = [sum(genotype.support[allele] for genotype in call.genotypes.values()) for allele in (0, 1)]
    for lane, (title, profile, middle, colour) in enumerate(lanes):
        top, floor = lane * _LANE + 18, lane * _LANE + 18 + _PLOT
        x, y = Scale(0, before + middle + after, 32, WIDTH), Scale(0, deepest, floor, top)
        canvas.text(x.first, top - 7, title, colour=colour)
        canvas.text(WIDTH, top - 7, f"support {supports[lane]:,}", "end")
        canvas.text(x.first - 4, top + 8, compact(deepest), "end")
        canvas.text(x.first - 4, floor, "0", "end")
        step = Scale(0, len(profile), x.first, x.last)
        edges, heights = [round(step(at)) for at in range(len(profile) + 1)], [round(y(depth)) for depth in profile]
        outline = [(edges[at + side], height) for at, height in enumerate(heights) for side in (0, 1)]
        canvas.polygon([(x.first, floor), *outline, (x.last, floor)], "#d3dae2")
        left, right = x(before), max(x(before + middle), x(before) + 1.5)
        canvas.box(left, top, right, floor, colour, 0.2 if middle else 0.6)
        canvas.box(x.first, floor + 2, x.last, floor + 9, GREY)
        canvas.box(left, floor + 2, right, floor + 9, colour)
    description = f"Support is {supports[0]:,} for the reference allele, and {supports[1]:,} for that with {size}."
    return canvas.picture(2 * _LANE - 6, description)


def _facts(evidence: AssemblyEvidence) -> dict[str, str]:
    origin, replaced = evidence.origin, evidence.call.end - evidence.call.start
    source, family, middle = origin.source if origin else None, evidence.family, evidence.middle
    facts = {
        "Kind": origin and INSERTION_CLASSES[origin.kind],
        "Element": family.name if family else origin and origin.element,
        "Part of it": family and f"{family.start + 1:,}-{family.end:,} of {bases(family.length)} ({family.strand})",
        "Confirmed by reads": middle and f"the first {middle.confirmed_first:,} and last {middle.confirmed_last:,} bp",
        "Copied from": source and f"{source.contig}:{source.start + 1:,}-{source.end:,} ({source.strand})",
        "Replaces": replaced > 0 and bases(replaced),
        "Target-site duplication": origin and shortened(origin.target_site_duplication, 25),
        "Homology": evidence.homology and bases(evidence.homology),
        "Coverage of its own k-mers": fold(evidence.coverage),
        "Reads at its junctions": evidence.junction_reads and f"{evidence.junction_reads:,}",
        "Other sequences that fit": len(evidence.alternatives),
    }
    return {label: str(value) for label, value in facts.items() if value}
