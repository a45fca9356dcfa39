"""What junctura call is asked to do."""

from dataclasses import dataclass, field
from pathlib import Path

from junctura.errors import UsageError
from junctura.formats.samples import Sample
from junctura.graph.settings import GraphSettings
from junctura.trimming.settings import TrimSettings
from junctura.variants.methods import FINDERS, Input

_HOW_GIVEN: dict[Input, str] = {"reads": "reads", "graph": "reads", "clones": "--clones", "reference": "-r"}


@dataclass(frozen=True)
class Plan:
    folder: Path
    reference: Path | None = None
    reads: list[Sample] = field(default_factory=list)
    clones: list[Sample] = field(default_factory=list)
    graph: Path | None = None  # made earlier
    index: Path | None = None
    genes: Path | None = None
    elements: Path | None = None
    gaps: Path | None = None
    segdups: Path | None = None
    known: tuple[Path, ...] = ()
    exclude: tuple[str, ...] = ()  # files, or names of contigs
    keep_all_contigs: bool = False
    only: tuple[str, ...] = ()
    skip: tuple[str, ...] = ()
    ploidy: int = 2
    min_length: int = 0
    keep_rejected: bool = False
    graph_settings: GraphSettings = field(default_factory=GraphSettings)
    trimming: TrimSettings | None = None
    index_memory: int | None = None  # the index of a large genome needs more than the other steps

    def methods(self) -> list[str]:
        """Those that are wanted and that fit the inputs."""
        given: dict[Input, object] = {
            "reads": self.reads,
            "graph": self.reads or self.graph,
            "clones": self.clones,
            "reference": self.reference,
        }
        if self.clones and not self.reference:
            raise UsageError("--clones needs the reference that the reads were mapped to; give it with -r")
        if self.genes and not self.reference:
            raise UsageError("--genes needs the reference that they lie on; give it with -r")
        if self.known and not (self.reads and self.reference):
            raise UsageError("--known needs reads and -r")
        fitting = [name for name, method in FINDERS.items() if all(given[need] for need in method.needs)]
        for name in self.only:
            if name not in fitting:
                raise UsageError(f"--only {name} needs {' and '.join(_HOW_GIVEN[n] for n in FINDERS[name].needs)}")
        chosen = [name for name in fitting if name in (self.only or FINDERS) and name not in self.skip]
        if not chosen and not self.known:
            raise UsageError("there is nothing to run; give --reads, --sample, --samples, --graph or --clones")
        return chosen
