"""What junctura call is asked to do."""

from dataclasses import dataclass, field
from pathlib import Path

from junctura.errors import UsageError
from junctura.formats.samples import Sample
from junctura.graph.settings import GraphSettings
from junctura.trimming.settings import TrimSettings

METHOD_NAMES = ("insertions", "inversions", "microinversions", "large")


@dataclass(frozen=True)
class Plan:
    folder: Path
    reference: Path | None = None
    reads: list[Sample] = field(default_factory=list)
    clones: list[Sample] = field(default_factory=list)
    graph: Path | None = None  # made earlier
    index: Path | None = None
    elements: Path | None = None
    gaps: Path | None = None
    segdups: Path | None = None
    only: tuple[str, ...] = ()
    skip: tuple[str, ...] = ()
    ploidy: int = 2
    graph_settings: GraphSettings = field(default_factory=GraphSettings)
    trimming: TrimSettings | None = None
    index_memory: int | None = None  # the index of a large genome needs more than the other steps

    def methods(self) -> list[str]:
        """Those that are wanted and that fit the inputs."""
        has_graph = bool(self.reads or self.graph)
        needs = {
            "insertions": (has_graph and self.reference, "reads and -r"),
            "inversions": (has_graph, "reads"),
            "microinversions": (self.reads and self.reference, "reads and -r"),
            "large": (self.clones and self.reference, "--clones and -r"),
        }
        if self.clones and not self.reference:
            raise UsageError("--clones needs the reference that the reads were mapped to; give it with -r")
        for name in self.only:
            if not needs[name][0]:
                raise UsageError(f"--only {name} needs {needs[name][1]}")
        chosen = [
            name for name in METHOD_NAMES if needs[name][0] and name in (self.only or needs) and name not in self.skip
        ]
        if not chosen:
            raise UsageError("there is nothing to run; give --reads, --sample, --samples, --graph or --clones")
        return chosen
