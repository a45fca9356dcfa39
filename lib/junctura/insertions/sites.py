"""Insertion sites."""

from dataclasses import dataclass, replace
from typing import Literal

Anchors = Literal["both", "left", "right"]


@dataclass(frozen=True, order=True)
class Site:
    """The sample follows the reference up to `leaves`, goes its own way, and follows it again from `rejoins`.

    At a clean site the two are equal. With homology between the insertion and a flank, `rejoins` is the smaller; with
    a small variant beside the site, it may be the larger. Where only one junction was seen, both give its position.
    """

    contig: int
    leaves: int
    rejoins: int
    anchors: Anchors = "both"
    homozygous: bool = False  # the reference's own k-mers across the site are missing

    @property
    def start(self) -> int:
        return min(self.leaves, self.rejoins)

    @property
    def end(self) -> int:
        return max(self.leaves, self.rejoins)

    def on_circle(self, length: int) -> "Site":
        """One across the origin is stored at the end of its contig."""
        return replace(self, leaves=self.leaves + length, rejoins=self.rejoins + length) if self.start < 0 else self
