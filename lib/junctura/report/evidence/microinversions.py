"""A microinversion: some of its reads, laid on the reference."""

from junctura.report.canvas import GREY, MUTED, WIDTH, Canvas, Picture, Scale
from junctura.report.glossary import TYPES
from junctura.report.numbers import bases, counted
from junctura.report.panels import Panel
from junctura.variants import Variant
from junctura.variants.microinversions import SplitRead, SplitReadEvidence

_ROW, _FIRST_ROW, _DROP = 22, 42, 9
_MOST_READS = 12
_COLOUR = TYPES["INV"].colour


def draw(evidence: SplitReadEvidence) -> Panel:
    left, right = evidence.junction_reads
    facts = {
        "Reads that show it": f"{evidence.inverted_reads:,} ({evidence.two_anchor_reads:,} from flank to flank)",
        "Across its junctions": f"{left:,} left, {right:,} right",
        "Breakpoints": "exact" if evidence.call.is_exact else "approximate",
    }
    if evidence.homology:
        facts["Homology"] = bases(evidence.homology)
    if evidence.folded_reads:
        facts["Reads that fold back"] = f"{evidence.folded_reads:,}"
    reads = evidence.reads[:_MOST_READS]
    title = f"{len(reads)} of its {counted(evidence.inverted_reads, 'read')}"
    return Panel(title, _reads(evidence.call, reads), facts, evidence.method)


def _reads(call: Variant, reads: tuple[SplitRead, ...]) -> Picture:
    start, end = call.start, call.end
    reached = [start - 20, end + 20, *(at for read in reads for at in _ends(read))]
    canvas, x = Canvas(), Scale(min(reached), max(reached), 0, WIDTH)
    height = _FIRST_ROW + _ROW * len(reads) - 4
    canvas.box(x(start), 16, x(end), height, _COLOUR, 0.1)
    canvas.box(0, 18, WIDTH, 26, MUTED)
    canvas.arrow(x(start), x(end), 22, 13, _COLOUR)
    canvas.text(0, 11, f"{max(x.low, 0) + 1:,}")
    canvas.text(WIDTH / 2, 11, "reference", "middle")
    canvas.text(WIDTH, 11, f"{x.high:,}", "end")
    for row, read in enumerate(sorted(reads, key=lambda read: min(_ends(read)))):
        y = _FIRST_ROW + _ROW * row
        # The read enters the inverted part at its far end, and leaves it at the near one.
        leaves, enters = map(x, read.inverted)
        if read.left:
            tail, head = map(x, read.left)
            canvas.arrow(tail, head, y, 6, GREY)
            canvas.line([(head, y), (enters, y), (enters, y + _DROP)], GREY, 0.7)
        if read.right:
            tail, head = map(x, read.right)
            canvas.arrow(tail, head, y + _DROP + 6, 6, GREY)
            canvas.line([(leaves, y + _DROP), (leaves, y + _DROP + 6), (tail, y + _DROP + 6)], GREY, 0.7)
        canvas.arrow(enters, leaves, y + _DROP - 1, 7, _COLOUR)
    return canvas.picture(height + 4, f"{counted(len(reads), 'read')} running backwards within {bases(end - start)}.")


def _ends(read: SplitRead) -> list[int]:
    return [at for part in (read.left, read.inverted, read.right) for at in part or ()]
