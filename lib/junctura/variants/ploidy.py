"""How many copies of each place each sample has: a male's X and Y are haploid, and a female has no Y."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

from junctura.composition import DIPLOID, Composition, PloidyRow
from junctura.errors import UsageError, quoted
from junctura.formats.fingerprint import Contig
from junctura.formats.ploidy_files import ANY, FEMALE, MALE
from junctura.formats.sex_chromosomes import ASSEMBLIES, assembly_of, chromosome_of
from junctura.variants.model import JsonObject

_Region = tuple[str, int, int, int]  # a contig, a start, an end and a ploidy


@dataclass(frozen=True)
class SamplePloidy:
    usual: int
    regions: tuple[_Region, ...] = ()  # where several hold a place, the last counts

    def at(self, contig: str, position: int) -> int:
        holding = (ploidy for _, start, end, ploidy in self._last_first.get(contig, ()) if start <= position < end)
        return next(holding, self.usual)

    def depth_share(self, contig: str, position: int) -> float:
        """The depth that is due there, as a share of the sample's."""
        return self.at(contig, position) / max(self.usual, 1)

    @cached_property
    def _last_first(self) -> dict[str, list[_Region]]:
        by_contig: dict[str, list[_Region]] = {}
        for region in reversed(self.regions):
            by_contig.setdefault(region[0], []).append(region)
        return by_contig

    @classmethod
    def from_json(cls, entry: JsonObject) -> Self:
        return cls(entry["usual"], tuple(map(tuple, entry["regions"])))

    def to_json(self) -> JsonObject:
        return {"usual": self.usual, "regions": list(map(list, self.regions))}


class Ploidies:
    """Of the samples of one run. A population has none that varies."""

    def __init__(self, composition: Composition, samples: Sequence[str], contigs: Sequence[Contig]) -> None:
        self._composition = composition
        self.warnings: list[str] = []
        self._rows = [] if composition.population or not contigs else self._rows_for(contigs)
        given = dict(composition.sexes)
        self._sexes = list(dict.fromkeys(sex for *_, sex, _ in self._rows if sex != ANY))
        sexes = {sample: given.get(sample, given.get(ANY, "")) for sample in samples}
        by_sex = {sex: self._of_sex(sex) for sex in {*sexes.values()}}
        self.by_sample = {sample: by_sex[sex] for sample, sex in sexes.items()}
        unknown = {name: sex for name, sex in sexes.items() if not self._knows(sex) and (sex or len(self._sexes) > 1)}
        self.warnings += self._about_unknown(unknown) if self._sexes else ()

    @classmethod
    def of_run(cls, parameters: Mapping[str, Any], samples: Sequence[str], contigs: Sequence[Contig]) -> Self:
        """From a finder's file."""
        known = {name: parameters[name] for name in Composition().composition if name in parameters}
        return cls(Composition(**known), samples, contigs)

    @property
    def varying(self) -> dict[str, SamplePloidy]:
        """What a call set needs to say of its samples."""
        return self.by_sample if self._rows else {}

    def haplotypes_at(self, contig: str, position: int) -> list[int]:
        """`Composition.haplotypes`, for each sample."""
        if not self._rows:
            return [self._composition.haplotypes] * len(self.by_sample)
        return [ploidy.at(contig, position) for ploidy in self.by_sample.values()]

    def _rows_for(self, contigs: Sequence[Contig]) -> list[PloidyRow]:
        """Those of a ploidy file come last, so they win. Sexes alone bring the preset that fits the reference."""
        given = self._composition
        has_sexes = any(sex for _, sex in given.sexes) and given.ploidy == DIPLOID
        wants_preset = given.assembly or (has_sexes and not given.ploidy_rows)
        return [*(self._preset(contigs) if wants_preset else ()), *_on_contigs(given.ploidy_rows, contigs)]

    def _preset(self, contigs: Sequence[Contig]) -> list[PloidyRow]:
        wanted, found = self._composition.assembly, assembly_of(contigs)
        if wanted and found and wanted != found:
            raise UsageError(f"--ploidy {wanted} does not fit the reference, whose X has the length of {found}'s")
        chromosomes = {chromosome_of(contig.name) for contig in contigs}
        if not chromosomes & {"X", "Y"}:
            self.warnings.append("the reference has no contig X or Y, so sex changes nothing; see --ploidy-file")
        elif not (wanted or found):
            taken = "all of a male's X and Y are taken as haploid; give any pseudoautosomal regions in --ploidy-file"
            self.warnings.append(f"the reference is none of {', '.join(ASSEMBLIES)}, so {taken}")
        pars = ASSEMBLIES[wanted or found].x_pars if wanted or found else ()
        return [row for contig in contigs for row in _mammalian_rows(contig, pars)]

    def _knows(self, sex: str) -> bool:
        return sex in (MALE, FEMALE, *self._sexes)

    def _of_sex(self, sex: str) -> SamplePloidy:
        usual = self._composition.written_ploidy
        if self._sexes and not self._knows(sex):
            return _highest([self._of_sex(other) for other in self._sexes])
        own = [(contig, start, end, ploidy) for contig, start, end, which, ploidy in self._rows if which in (sex, ANY)]
        defaults = [ploidy for contig, *_, ploidy in own if contig == ANY]
        return SamplePloidy([usual, *defaults][-1], tuple(region for region in own if region[0] != ANY))

    def _about_unknown(self, sexes: Mapping[str, str]) -> Iterator[str]:
        for sex in dict.fromkeys(sexes.values()):
            first, *others = (name for name in sexes if sexes[name] == sex)
            who = f"{first} and {len(others):,} more" if others else first
            cause = f"the sex {quoted(sex)} is none of {', '.join(self._sexes)}" if sex else "no sex is given"
            yield f"{who}: {cause}, so each place is genotyped with the most copies that any sex has there"


def _mammalian_rows(contig: Contig, x_pars: Sequence[tuple[int, int]]) -> list[PloidyRow]:
    """A male's two copies of a pseudoautosomal region count on X."""
    whole = contig.name, 0, contig.length
    return {
        "X": [(*whole, MALE, 1), (*whole, FEMALE, DIPLOID), *((contig.name, *par, MALE, DIPLOID) for par in x_pars)],
        "Y": [(*whole, MALE, 1), (*whole, FEMALE, 0)],
        "MT": [(*whole, ANY, 1)],
    }.get(chromosome_of(contig.name), [])


def _on_contigs(rows: Sequence[PloidyRow], contigs: Sequence[Contig]) -> list[PloidyRow]:
    """A file may give each contig under several names, but one of them must be the reference's."""
    names, placed = {contig.name for contig in contigs if rows}, [row[0] for row in rows if row[0] != ANY]
    if placed and names.isdisjoint(placed):
        examples = f"{quoted(placed[0])} here, {quoted(contigs[0].name)} there"
        raise UsageError(f"the contig names of --ploidy-file are not the reference's: {examples}")
    return [row for row in rows if row[0] in names or row[0] == ANY]


def _highest(ploidies: Sequence[SamplePloidy]) -> SamplePloidy:
    """At each place."""
    bounds: dict[str, set[int]] = {}
    for contig, start, end, _ in (region for ploidy in ploidies for region in ploidy.regions):
        bounds.setdefault(contig, set()).update((start, end))
    regions = [
        (contig, start, end, max(ploidy.at(contig, start) for ploidy in ploidies))
        for contig, some in bounds.items()
        for start, end in pairwise(sorted(some))
    ]
    return SamplePloidy(max(ploidy.usual for ploidy in ploidies), tuple(regions))
