"""What a user can set. None stands for a value that is chosen from the data."""

from dataclasses import dataclass

from junctura.composition import Composition

POOL_KINDS = ("file", "read-group", "10x", "haplotagging", "stlfr", "tellseq")
LONGEST_EXTENSION = 1_000_000


@dataclass(frozen=True)
class Preset:
    window: int
    min_coverage: float
    least_extension: int
    bridge: int
    min_size: int | None  # None: from the clone length


# The BAC values are the published ones, but for the bridge, which is as long as a mobile element.
PRESETS = {
    "bac": Preset(window=6_500, min_coverage=0.5, least_extension=1_500, bridge=10_000, min_size=500_000),
    "fosmid": Preset(window=6_500, min_coverage=0.5, least_extension=1_500, bridge=7_000, min_size=None),
    "linked": Preset(window=1_000, min_coverage=0.0, least_extension=10_000, bridge=0, min_size=None),
}


@dataclass(frozen=True)
class ReconstructSettings:
    pools: str | None = None  # one of POOL_KINDS
    barcode_tag: str = "BX"
    preset: str | None = None
    window: int | None = None
    min_coverage: float | None = None
    extension: int | None = None
    bridge: int | None = None
    min_fragments: int = 2
    min_mapq: int = 10
    max_edits: int = 4


@dataclass(frozen=True)
class ClusterSettings(Composition):
    min_size: int | None = None
    max_size: int = 10_000_000
    min_clones: int | None = None
    min_quality: float = 20
    max_gap_share: float = 0.4
    filter_segdups: bool = False
    # Of the search for quasi-cliques; the published values.
    clique_gamma: float = 0.5
    clique_lambda: float = 0.6
    tabu: int = 10
    seed: int = 1
