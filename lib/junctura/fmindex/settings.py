"""What shapes an index. Neither setting changes what a search finds, only its speed and the file's size."""

from dataclasses import dataclass

OCCURRENCE_SAMPLINGS = (64, 128, 256, 512, 1024, 2048, 4096)


@dataclass(frozen=True)
class IndexSettings:
    occ_sampling: int = 64  # rows of the transform between two stored sets of occurrence counts
    sa_sampling: int = 8  # bases of the text between two stored suffix array entries
