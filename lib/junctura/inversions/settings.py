"""The settings of find-inversions."""

from dataclasses import dataclass

from junctura.composition import Composition
from junctura.graph.settings import WalkLimits


@dataclass(frozen=True)
class InversionSettings(WalkLimits, Composition):
    max_nodes: int = 500
    use_sample: tuple[str, ...] = ()
    max_similarity: float = 80  # percent of k
    max_complexity: int | None = None
    max_neighbours: int = 5000
