"""One scan of the reference against the graph, which serves two methods."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from junctura.formats.bed import Regions
from junctura.formats.documents import Document
from junctura.formats.outputs import Outputs
from junctura.graph.branch_kernels import Strand
from junctura.graph.coverage import Coverage
from junctura.graph.junctions import Junction
from junctura.graph.overlay import Overlay
from junctura.graph.windows import Window


@dataclass(frozen=True)
class Survey:
    """A window of the reference, with a margin on each side. The junctions are sorted by position."""

    window: Window
    origin: int  # where the strand starts in its contig
    strand: Strand
    departures: list[Junction]
    arrivals: list[Junction]


class Companion(Protocol):
    """A method that reads the surveys which another one makes, so that the reference is scanned only once."""

    def prepare(self, overlay: Overlay, coverage: Coverage, regions: Regions | None) -> None: ...

    def scan(self, survey: Survey) -> Sequence[Any]:
        """May run in a forked process."""

    def write(self, outputs: Outputs, found: Sequence[Any], lead: Document) -> None:
        """`lead` is the other method's result, which tells the run's inputs, samples and shard."""
