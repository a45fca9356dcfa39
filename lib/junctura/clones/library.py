"""How a sample was sequenced, and so how its clones were put together."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Library:
    preset: str
    fragment_mean: float
    fragment_sd: float
    longest_fragment: int  # that is concordant: the mean and four standard deviations, of the longest library
    window: int
    min_coverage: float
    extension: int
    bridge: int
    min_fragments: int

    @property
    def overshoot(self) -> int:
        """How far a piece of a split clone may seem to run past its breakpoint."""
        return self.longest_fragment

    @property
    def reach(self) -> int:
        """How far short of its breakpoint it may stop: about six of the mean gaps between fragments."""
        return self.extension // 3 + self.longest_fragment
