"""What a sample is made of: one haplotype, two, or a population of cells that differ."""

from dataclasses import dataclass, fields
from typing import TypedDict, cast

DIPLOID = 2
PloidyRow = tuple[str, int, int, str, int]  # a contig, a start, an end, a sex and a ploidy


class CompositionFields(TypedDict):
    ploidy: int
    population: bool
    min_fraction: float
    assembly: str
    ploidy_rows: tuple[PloidyRow, ...]
    sexes: tuple[tuple[str, str], ...]


@dataclass(frozen=True, kw_only=True)
class Composition:
    """The settings of every tool that genotypes start with these."""

    ploidy: int = DIPLOID
    population: bool = False  # then `ploidy` is not used
    min_fraction: float = 0.05  # of a population: the rarest variant that is wanted
    # Where the ploidy is another; variants/ploidy.py works that out.
    assembly: str = ""  # whose sex chromosomes are meant
    ploidy_rows: tuple[PloidyRow, ...] = ()
    sexes: tuple[tuple[str, str], ...] = ()  # pairs of a sample, or * for all, and a sex

    @property
    def haplotypes(self) -> int:
        """The rarest allele is on one of so many. Only a population has more than two."""
        return max(round(1 / self.min_fraction), DIPLOID + 1) if self.population else self.ploidy

    @property
    def written_ploidy(self) -> int:
        """A population's GT says which alleles are there: 0/0, 0/1 or 1/1."""
        return DIPLOID if self.population else self.ploidy

    @property
    def composition(self) -> CompositionFields:
        """To hand on to other settings."""
        return cast(CompositionFields, {field.name: getattr(self, field.name) for field in fields(Composition)})
