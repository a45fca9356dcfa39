"""What the reads say of an allele."""

from dataclasses import dataclass

from junctura.genotyping.changes import Change


@dataclass(frozen=True)
class Reading:
    """In one sample. Qualities are Phred-scaled chances of being wrong."""

    copies: int | None  # None if no fragment tells
    copies_quality: int
    presence_quality: float  # wrong if the sample has no allele of about this length here
    likelihoods: tuple[int, ...]  # Phred-scaled, by the number of copies, with 0 for the likeliest
    support: tuple[int, int]  # distinct fragments that speak against the allele, then for it
    depth: int  # distinct fragments across the locus, also those that fit both alike
    fraction: float | None  # of the sample's haplotypes that carry it, if no ploidy is assumed


@dataclass(frozen=True)
class Verdict:
    change: Change
    origin: Change | None  # the candidate that it is, or that the reads spell in this way; None for a new allele
    readings: tuple[Reading, ...]  # by sample
    quality: float  # wrong if no sample has it
    filters: tuple[str, ...]  # `Refuted` for a candidate that no sample carries
    lengths: tuple[int, int] | None = None  # the least and greatest growth, if the reads do not fix it
