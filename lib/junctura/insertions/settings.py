"""The settings of find-insertions and fill."""

from dataclasses import dataclass

from junctura.graph.settings import WalkLimits

SHORTEST_INSERTION = 3  # shorter ones are small variants


@dataclass(frozen=True)
class FindSettings:
    use_sample: tuple[str, ...] = ()
    ploidy: int = 2
    max_homology: int = 10_000
    max_copies: int = 30
    max_branching: int | None = None
    homozygous_only: bool = False
    skip_repeats: bool = False


@dataclass(frozen=True)
class FillSettings(WalkLimits):
    max_island: int = 200_000  # bases that a crossing of the graph may gain or lose
    max_fragment: int = 800
    use_sample: tuple[str, ...] = ()
    ploidy: int = 2
