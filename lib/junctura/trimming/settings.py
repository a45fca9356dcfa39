"""What trim removes, in the order in which it does so."""

from dataclasses import dataclass

IUPAC_BASES = {
    "A": "A", "C": "C", "G": "G", "T": "T", "U": "T", "R": "AG", "Y": "CT", "S": "CG", "W": "AT", "K": "GT", "M": "AC",
    "B": "CGT", "D": "AGT", "H": "ACT", "V": "ACG", "N": "ACGT",
}  # fmt: skip


@dataclass(frozen=True)
class TrimSettings:
    clip_start: int = 0
    clip_end: int = 0
    quality_cutoff: tuple[int, int] = (0, 20)  # at the 5' end and at the 3' end
    poly_g: int = 0  # the shortest tail of G to remove; 0 for none
    adapter: str = ""  # upper-case IUPAC codes
    mate_adapter: str | None = None  # for second mates; None for the same adapter
    find_adapters: bool = False  # take both from the reads, and cut mates where they overlap
    adapter_error_rate: float = 0.1
    adapter_overlap: int = 3
    minimum_length: int = 30
