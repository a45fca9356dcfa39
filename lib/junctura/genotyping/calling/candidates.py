"""Every allele that is to compete, each once, with the evidence that its record will have."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from junctura.formats.reference import Reference
from junctura.genotyping.calling.known import Catalogue
from junctura.genotyping.calling.translating import change_of, normalised, variant_of
from junctura.genotyping.changes import Change
from junctura.merging.settling import condensed
from junctura.variants import Evidence, Variant
from junctura.variants.insertions import AssemblyEvidence
from junctura.variants.large import CloneEvidence
from junctura.variants.spelled import KnownEvidence, SpelledEvidence

Candidate = tuple[Change, Variant]


class Candidates:
    """A change that is given twice stays as it was given first, and gains the other's evidence."""

    def __init__(self, reference: Reference) -> None:
        self._reference = reference
        self.by_change: dict[Change, Variant] = {}
        self.unjudged: list[Variant] = []  # what clones alone saw, and what no change describes

    def add_events(self, events: Iterable[Variant], with_rivals: bool) -> None:
        """Rivals are the other alleles in an event's evidence. Those of a genotyped set have competed already."""
        rivals: list[Candidate] = []
        for event in events:
            own = list(self._alleles_of(event))
            if not own or _is_junction(own[0][1].evidence[0], event):
                self.unjudged.append(event)
                continue
            self._add(*own[0])
            rivals += own[1:] * with_rivals
        for rival in rivals:
            self._add(*rival)

    def add_known(self, catalogues: Sequence[Catalogue]) -> None:
        ids: dict[Change, dict[str, None]] = {}
        for catalogue in catalogues:
            for change, names in catalogue.ids.items():
                ids.setdefault(change, {}).update(dict.fromkeys(names))
        for change in ids:
            evidence = KnownEvidence(call=variant_of(change, self._reference), ids=tuple(ids[change]))
            self._add(change, evidence.as_variant())

    def add_discovered(self, changes: Iterable[Change]) -> None:
        for change in (normalised(one, self._reference) for one in changes):
            if change not in self.by_change:
                self._add(change, respelled(change, (), self._reference))

    def _add(self, change: Change, variant: Variant) -> None:
        first = self.by_change.get(change, variant)
        self.by_change[change] = replace(first, evidence=condensed((*first.evidence, *variant.evidence)))

    def _alleles_of(self, event: Variant) -> Iterator[Candidate]:
        """Those of the event's own type come first."""
        seen = [one for one in event.evidence if not isinstance(one, CloneEvidence)]
        shared = condensed(one for one in event.evidence if not isinstance(one, KnownEvidence))
        for one in sorted(seen, key=lambda one: _is_junction(one, event)):
            is_leading, is_junction = one is event.evidence[0], _is_junction(one, event)
            change = change_of(one.call, self._reference)
            if change is None or change.size == 0 or (is_junction and _may_spell_out(change, event)):
                continue
            others = event.evidence if is_leading else () if is_junction else shared
            yield change, replace(one.call, evidence=condensed((one, *others)))
            if not is_junction:
                yield from self._alternatives(one, shared)

    def _alternatives(self, evidence: Evidence, shared: Sequence[Evidence]) -> Iterator[Candidate]:
        contig = self._reference.index_of[evidence.call.contig]
        for start, end, bases in evidence.alternatives if isinstance(evidence, AssemblyEvidence) else ():
            change = normalised(Change(contig, start, end, "replace", bases), self._reference)
            if change.size:
                rival = respelled(change, (evidence, *shared), self._reference)
                yield change, replace(rival, allele=replace(rival.allele, lengths=evidence.call.allele.lengths))


def respelled(change: Change, inherited: Sequence[Evidence], reference: Reference) -> Variant:
    """An allele that genotype-calls gave, with the evidence of any candidate that it comes from."""
    evidence = SpelledEvidence(call=variant_of(change, reference))
    return replace(evidence.call, evidence=condensed((evidence, *inherited)))


def _is_junction(evidence: Evidence, event: Variant) -> bool:
    """An insertion that merging took for a junction of the event. It may be true where the event is not."""
    return evidence.call.allele.type != event.evidence[0].call.allele.type


def _may_spell_out(change: Change, event: Variant) -> bool:
    """fill may walk through an inversion and give it as new bases. Those would take the inversion's own reads."""
    return 2 * change.size > event.end - event.start
