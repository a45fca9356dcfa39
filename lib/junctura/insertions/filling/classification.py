"""Where an inserted sequence comes from."""

from collections import Counter

import numpy as np

from junctura import dna
from junctura.edit_distance import are_within
from junctura.formats.alleles import Edit, slide_room
from junctura.formats.reference import Reference
from junctura.graph.overlay import has_place, nearby_places
from junctura.insertions.filling.context import Context
from junctura.insertions.thresholds import COPY_EDITS, ELEMENT_EDITS, SHORTEST_ELEMENT
from junctura.matching import best_match, edits_to_fit
from junctura.variants.insertions import Origin, Source

_WORD = 12  # bases; a copy that has diverged by a fifth still shares one such word in 15
_LONGEST_SOURCE = 20_000  # bases that are aligned; the time goes by the square
_CANDIDATES = 5  # elements or places that are aligned; it bounds the time


class Elements:
    """A library of mobile elements, with an index of their words to pick the few that are worth aligning."""

    def __init__(self, library: Reference) -> None:
        self.path = library.path
        self._names = [contig.name for contig in library.contigs]
        self._sequences = [library.bases(index) for index in range(len(self._names))]
        words = [np.unique(dna.words_of(bases, _WORD)) for bases in self._sequences]
        order = np.concatenate(words).argsort(kind="stable")
        self._words = np.concatenate(words)[order]
        self._owners = np.arange(len(words)).repeat([len(some) for some in words])[order]

    def sequence_of(self, name: str) -> str:
        return self._sequences[self._names.index(name)]

    def like(self, bases: str) -> list[tuple[str, str]]:
        """The names and sequences of the few elements that share most words with either strand."""
        owners = {owner for strand in (bases, dna.reverse_complement(bases)) for owner in self._candidates(strand)}
        return [(self._names[owner], self._sequences[owner]) for owner in sorted(owners)]

    def best_match(self, bases: str) -> str | None:
        """The element that the sequence is a piece of, or that makes up most of it. A poly-A tail does not count."""
        matches = []
        for strand in (bases.rstrip("A"), dna.reverse_complement(bases).rstrip("A")):
            for owner in self._candidates(strand) if len(strand) >= SHORTEST_ELEMENT else []:
                short, long = sorted((strand, self._sequences[owner]), key=len)
                edits = edits_to_fit(short, long) + (len(strand) - len(short)) / 2
                matches.append((edits / len(strand), self._names[owner]))
        return min(matches)[1] if matches and min(matches)[0] <= ELEMENT_EDITS else None

    def _candidates(self, bases: str) -> list[int]:
        words = np.unique(dna.words_of(bases, _WORD))
        spans = zip(
            self._words.searchsorted(words).tolist(), self._words.searchsorted(words, "right").tolist(), strict=True
        )
        shared = Counter(owner for low, high in spans if low < high for owner in self._owners[low:high].tolist())
        return [owner for owner, _ in shared.most_common(_CANDIDATES)]


def homology_of(reference: Reference, contig: int, insertion: Edit) -> int:
    """How far the left-aligned insertion can slide to the right."""
    return slide_room(reference, contig, insertion, 1) if insertion.start == insertion.end else 0


def classify(context: Context, contig: int, insertion: Edit, homology: int, elements: Elements | None) -> Origin:
    reference, bases = context.reference, insertion.bases
    neighbours = (insertion.end, insertion.end + len(bases)), (insertion.start - len(bases), insertion.start)
    if any(_is_copy(bases, reference.bases(contig, *span)) for span in neighbours):
        return Origin("tandem_duplication")
    if _extends_tandem_repeat(bases, homology):
        return Origin("tandem_duplication")
    duplicated, core = bases[:homology], bases[homology:]
    source = _source_of(context, core)
    element = elements.best_match(core) if elements else None
    kind = "mobile_element" if element else "dispersed_copy" if source else "novel"
    return Origin(kind, duplicated, source, element)


def _is_copy(bases: str, other: str) -> bool:
    return bool(other) and are_within(bases, other, int(COPY_EDITS * len(bases)))


def _extends_tandem_repeat(bases: str, homology: int) -> bool:
    """Whole units of a repeat of which the reference has at least one."""
    return (bases + bases).find(bases, 1) <= homology


def likely_copies(context: Context, bases: str) -> list[tuple[int, int]]:
    """A few contigs and positions at which the reference holds the rarest k-mers of a sequence."""
    reference, ranks = context.reference, context.ranks(bases)
    copies = context.copies(ranks)
    if not copies.any():
        return []
    # Errors cut a deep repeat into tiny unitigs, where a k-mer's neighbour by rank may be from anywhere.
    if (copies * has_place(ranks)).any():
        copies *= has_place(ranks)
    rarest = np.flatnonzero(copies == copies[copies > 0].min())
    chosen = rarest[np.unique(np.linspace(0, len(rarest) - 1, _CANDIDATES).astype(int))]
    positions = nearby_places(context.overlay, ranks[chosen])
    contigs, offsets = reference.locate(positions)
    return list(zip(contigs.tolist(), (positions - offsets).tolist(), strict=True))


def _source_of(context: Context, bases: str) -> Source | None:
    reference = context.reference
    if len(bases) > _LONGEST_SOURCE:
        return None
    for contig, position in likely_copies(context, bases):
        reach = len(bases) + len(bases) // 8 + 2 * context.graph.k
        start = reference.clipped(contig, position - reach)
        window = reference.bases(contig, start, start + 2 * reach)
        for strand, query in (("+", bases), ("-", dna.reverse_complement(bases))):
            if match := best_match(query, window, int(COPY_EDITS * len(bases))):
                first, end = next(match.spans())
                return source_at(reference, contig, start + first, start + end, strand)
    return None


def source_at(reference: Reference, contig: int, start: int, end: int, strand: str) -> Source:
    """On a circle, it is moved by whole turns to start on the contig."""
    own = reference.contigs[contig]
    return Source(own.name, start % own.length, start % own.length + end - start, strand)
