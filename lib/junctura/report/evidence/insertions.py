"""An insertion: both alleles, with their coverage."""

from junctura.report.canvas import GREY, INK, WIDTH, Canvas, Picture, Scale, shortened
from junctura.report.glossary import INSERTION_CLASSES, TYPES
from junctura.report.numbers import bases, compact, fold
from junctura.report.panels import Panel
from junctura.variants.insertions import AssemblyEvidence

_FLANK = 200  # of the profiles; see schemas/insertions.json
_LANE, _PLOT = 78, 40
_MOST_OVER_USUAL = 3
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
    deepest = _deepest_drawn([*evidence.reference_profile, *evidence.variant_profile])
    size = "the two ends of the insertion" if call.allele.ends else f"{bases(inserted)} inserted"
    lanes = [
        ("Reference allele", evidence.reference_profile, call.end - call.start, INK),
        (f"With {size}", evidence.variant_profile, inserted, _COLOUR),
    ]
    before, after = min(call.start, _FLANK), _FLANK + evidence.homology
    supports = [sum(genotype.support[allele] for genotype in call.genotypes.values()) for allele in (0, 1)]
    for lane, (title, profile, middle, colour) in enumerate(lanes):
        top, floor = lane * _LANE + 18, lane * _LANE + 18 + _PLOT
        x, y = Scale(0, before + middle + after, 38, WIDTH), Scale(0, deepest, floor, top)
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


def _deepest_drawn(depths: list[int]) -> int:
    """A repeat may be a thousand times as deep as the flanks. It is cut off, or it would flatten all else."""
    seen = sorted(filter(None, depths)) or [1]
    return min(seen[-1], _MOST_OVER_USUAL * seen[len(seen) // 3])


def _facts(evidence: AssemblyEvidence) -> dict[str, str]:
    origin, replaced = evidence.origin, evidence.call.end - evidence.call.start
    source, family, middle = origin.source if origin else None, evidence.family, evidence.middle
    target_site = origin.target_site_duplication if origin else ""
    is_named = not (source and family and family.name.startswith(f"{source.contig}:"))  # or else by a copy's place
    facts = {
        "Kind": origin and INSERTION_CLASSES[origin.kind],
        "Element": is_named and (family.name if family else origin and origin.element),
        "Part of it": family and f"{family.start + 1:,}-{family.end:,} of {bases(family.length)} ({family.strand})",
        "Reads confirm": middle and f"first {middle.confirmed_first:,} and last {middle.confirmed_last:,} bp",
        "Copied from": source and f"{source.contig}:{source.start + 1:,}-{source.end:,} ({source.strand})",
        "Replaces": replaced > 0 and bases(replaced),
        "Target site": shortened(target_site, 25),
        "Homology": evidence.homology > len(target_site) and bases(evidence.homology),
        "K-mer coverage": fold(evidence.coverage),
        "Junction reads": evidence.junction_reads and f"{evidence.junction_reads:,}",
        "Others that fit": len(evidence.alternatives),
    }
    return {label: str(value) for label, value in facts.items() if value}
