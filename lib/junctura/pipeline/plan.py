"""What junctura call is asked to do."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from junctura.composition import Composition
from junctura.errors import UsageError
from junctura.formats.samples import Sample
from junctura.graph.settings import GraphSettings
from junctura.trimming.settings import TrimSettings
from junctura.variants.methods import FINDERS, Input

_HOW_GIVEN: dict[Input, str] = {"reads": "reads", "graph": "reads", "clones": "--clones", "reference": "-r"}


@dataclass(frozen=True)
class Plan(Composition):
    folder: Path
    reference: Path | None = None
    reads: list[Sample] = field(default_factory=list)
    clones: list[Sample] = field(default_factory=list)
    graph: Path | None = None  # made earlier
    index: Path | None = None
    regions: Path | None = None
    genes: Path | None = None
    elements: Path | None = None
    gaps: Path | None = None
    segdups: Path | None = None
    known: tuple[Path, ...] = ()
    exclude: tuple[str, ...] = ()  # files, or names of contigs
    keep_all_contigs: bool = False
    only: tuple[str, ...] = ()
    skip: tuple[str, ...] = ()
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
        if self.regions and not self.reference:
            raise UsageError("--regions needs the reference that they lie on; give it with -r")
        if self.known:
            _require("--known", ("reads", "reference"), given)
        fitting = [name for name, method in FINDERS.items() if all(given[need] for need in method.needs)]
        for name in self.only:
            _require(f"--only {name}", FINDERS[name].needs, given)
        chosen = [name for name in fitting if name in (self.only or FINDERS) and name not in self.skip]
        if not chosen and not self.known:
            no_input = "give --reads, --sample, --samples, --graph or --clones"
            raise UsageError(f"there is nothing to run; {'--skip leaves no method' if fitting else no_input}")
        return chosen

    def unused_inputs(self) -> list[str]:
        """Warnings of the samples that the chosen methods leave aside."""
        methods = self.methods()
        unused = {
            "reads": self.reads * (methods == ["large"] and not self.known),
            "clones": self.clones * ("large" not in methods),
        }
        return [
            f"no method that was chosen uses the {kind} of {', '.join(one.name or 'the sample' for one in samples)}"
            for kind, samples in unused.items()
            if samples
        ]


def _require(flag: str, needs: Iterable[Input], given: Mapping[Input, object]) -> None:
    if missing := dict.fromkeys(_HOW_GIVEN[need] for need in needs if not given[need]):
        raise UsageError(f"{flag} needs {' and '.join(missing)}")
