"""An insertion: both alleles, with their coverage."""

from junctura.report.calls import Entry, Evidence
from junctura.report.canvas import GREY, INK, WIDTH, Canvas, Picture, Scale, shortened
from junctura.report.glossary import INSERTION_CLASSES, TYPES
from junctura.report.numbers import bases, compact, fold
from junctura.report.panels import Panel

_FLANK = 200  # of the profiles; see schemas/insertions.json
_LANE, _PLOT = 78, 40
_COLOUR = TYPES["INS"].colour


def draw(evidence: Evidence) -> Panel:
    entry = evidence.entry
    if "sequence" in entry:
        sequences = [("Inserted", entry["sequence"])]
    else:
        sequences = [("First bases", entry["first_bases"]), ("Last bases", entry["last_bases"])]
    picture = _alleles(entry, sum(len(sequence) for _, sequence in sequences))
    return Panel("Both alleles, with their coverage", picture, _facts(entry), evidence.kind, sequences)


def _alleles(entry: Entry, inserted: int) -> Picture:
    canvas, profiles = Canvas(), entry["profiles"]
    deepest = max([1, *profiles["reference"], *profiles["variant"]])
    size = f"{bases(inserted)} inserted" if "sequence" in entry else "the two ends of the insertion"
    lanes = [
        ("Reference allele", profiles["reference"], entry["end"] - entry["start"], INK),
        (f"With {size}", profiles["variant"], inserted, _COLOUR),
    ]
    before, after = min(entry["start"], _FLANK), _FLANK + entry["homology"]
    supports = [sum(genotype["support"][allele] for genotype in entry["genotypes"]) for allele in (0, 1)]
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


def _facts(entry: Entry) -> dict[str, str]:
    source, duplicated = entry.get("source"), entry.get("target_site_duplication", "")
    facts = {
        "Kind": INSERTION_CLASSES.get(entry.get("class", "")),
        "Element": entry.get("element"),
        "Copied from": source and f"{source['contig']}:{source['start'] + 1:,}-{source['end']:,} ({source['strand']})",
        "Replaces": entry["end"] > entry["start"] and bases(entry["end"] - entry["start"]),
        "Target-site duplication": shortened(duplicated, 25),
        "Homology": entry["homology"] and bases(entry["homology"]),
        "Coverage of its own k-mers": fold(entry["coverage"]),
        "Reads at its junctions": entry["junction_reads"] and f"{entry['junction_reads']:,}",
        "Other sequences that fit": len(entry.get("alternatives", ())),
    }
    return {label: str(value) for label, value in facts.items() if value}
