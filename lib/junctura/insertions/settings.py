"""The settings of find-insertions and fill."""

from dataclasses import dataclass

from junctura.composition import Composition
from junctura.graph.settings import WalkLimits

SHORTEST_INSERTION = 3  # shorter ones are small variants


@dataclass(frozen=True)
class FindSettings(Composition):
    use_sample: tuple[str, ...] = ()
    max_homology: int = 10_000
    max_copies: int = 30
    max_branching: int | None = None
    homozygous_only: bool = False
    skip_repeats: bool = False


@dataclass(frozen=True)
class FillSettings(WalkLimits, Composition):
    max_island: int = 200_000  # bases that a crossing of the graph may gain or lose
    max_fragment: int = 800
    use_sample: tuple[str, ...] = ()
