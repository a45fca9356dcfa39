"""What the reads say of an allele."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from junctura.composition import Composition
from junctura.genotyping import thresholds
from junctura.genotyping.changes import Change
from junctura.genotyping.shares import ShareInterval
from junctura.variants.model import TandemRepeat
from junctura.variants.spelled import MIXED, REFUTED

_HIGHEST_QUALITY = 99


@dataclass(frozen=True)
class Reading:
    """In one sample."""

    copies: int | None  # None if no fragment tells
    copies_quality: int  # the Phred-scaled chance that they are wrong
    absence: float  # the chance that the sample has no allele of about this length here
    likelihoods: tuple[int, ...]  # Phred-scaled, by the number of copies, with 0 for the likeliest
    support: tuple[int, int]  # distinct fragments that speak against the allele, then for it
    depth: int  # distinct fragments across the locus, also those that fit both alike
    share: ShareInterval | None  # of the sample's haplotypes that carry it, if no ploidy is assumed
    is_misfit: bool = False
    is_one_sided: bool = False  # an inversion that fragments show at one junction alone
    growths: tuple[int, int] | None = None  # the least and the greatest, if the reads do not fix it
    may_be_longer: bool = False

    @property
    def is_mixed(self) -> bool:
        """Some cells clearly have it, and some clearly do not."""
        if not self.share or self.is_one_sided or min(self.support) < thresholds.MIXED_SUPPORT:
            return False
        return self.share.low >= thresholds.MIXED_SHARE and self.share.high <= 1 - thresholds.MIXED_SHARE

    @property
    def ploidy(self) -> int:
        return len(self.likelihoods[1:])


NO_COPY = Reading(None, 0, 1, (), (0, 0), 0, None)  # of a place that the sample lacks, as a female lacks Y


@dataclass(frozen=True)
class Verdict:
    change: Change
    origin: Change | None  # the candidate that it is, or that the reads spell in this way; None for a new allele
    readings: tuple[Reading, ...]  # by sample
    quality: float  # the Phred-scaled chance that no sample has it
    filters: tuple[str, ...]  # `Refuted` for a candidate that no sample carries
    lengths: tuple[int, int] | None = None  # the growths of its surest carrier
    may_be_longer: bool = False
    repeat: TandemRepeat | None = None


def phred(chance: float) -> float:
    return min(abs(10 * math.log10(chance)), _HIGHEST_QUALITY) if chance > 0 else _HIGHEST_QUALITY


def verdict_on(
    change: Change, origin: Change | None, readings: Sequence[Reading], may_be_slippage: bool, composition: Composition
) -> Verdict:
    """The surest sample gives the quality. What misleads in one sample misleads in all, so they do not add up."""
    carriers = [reading for reading in readings if reading.copies]
    surest = min(carriers or readings, key=lambda reading: reading.absence)
    quality = round(phred(surest.absence), 1)
    if not carriers:
        is_clear = composition.haplotypes == 1 and change.size >= thresholds.LARGE and not may_be_slippage
        reason = MIXED if is_clear and any(reading.is_mixed for reading in readings) else REFUTED
        reason = "NoReads" if all(reading.copies is None for reading in readings) else reason
        return Verdict(change, origin, tuple(readings), quality, (reason,))
    shares = [reading.share for reading in carriers if reading.share]
    faults = {
        "Misfit": surest.is_misfit,
        "LowQual": quality < thresholds.LEAST_QUALITY and not surest.is_misfit,
        "Unplaced": max(reading.depth for reading in carriers) < thresholds.LEAST_SUPPORT,
        "Unclosed": change.action == "unclosed" and min(len(change.bases), len(change.last_bases)) < thresholds.LARGE,
        "LowFraction": composition.population and all(one.high < composition.min_fraction for one in shares),
        "Slippage": composition.population
        and may_be_slippage
        and all(one.best < thresholds.RAREST_ALLELE for one in shares),
    }
    filters = tuple(name for name, applies in faults.items() if applies)
    return Verdict(change, origin, tuple(readings), quality, filters, surest.growths, surest.may_be_longer)
