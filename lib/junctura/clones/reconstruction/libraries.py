"""Which of a file's reads are the sample's, and how the mates of each of its libraries lie."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from junctura.clones.reconstruction.scan_kernels import UNWANTED, Reading
from junctura.formats.alignments.keys import name_table
from junctura.formats.alignments.orientation import LEAST_PAIRS, ORIENTATIONS, Orientation
from junctura.formats.alignments.read_groups import Part, ReadGroup, groups_of, libraries_of

_MOST_LIBRARIES = 16  # that are measured one by one; with more, the start of a file has too few pairs of each


def plain_reading(orientation: Orientation = Orientation.INWARD) -> Reading:
    return Reading(name_table({}), int(orientation))


@dataclass(frozen=True)
class Libraries:
    part: Part
    groups: Sequence[ReadGroup]  # all of the file's
    count_pairs: Callable[[Reading], int]  # at the start of the file, that face each other when it is read so

    def measure(self) -> tuple[Reading, list[str]]:
        """Also returns warnings."""
        libraries = libraries_of(groups_of(self.part, self.groups))
        usual, is_whole = self._commonest(plain_reading, Orientation.INWARD), self.part.read_groups is None
        found: dict[str, Orientation] = {}
        for ids in libraries.values():
            found |= dict.fromkeys(ids, self._of_library(ids, usual) if len(libraries) <= _MOST_LIBRARIES else usual)
        unusual = sorted({one.description for one in found.values() or [usual] if one is not Orientation.INWARD})
        warnings = [
            f"{self.part.path}: the mates of a library {how}; they were turned to face each other" for how in unusual
        ]
        if is_whole and set(found.values()) <= {usual}:
            return plain_reading(usual), warnings
        return Reading(name_table(found), int(usual) if is_whole else UNWANTED), warnings

    def _of_library(self, ids: frozenset[str], otherwise: Orientation) -> Orientation:
        return self._commonest(lambda one: Reading(name_table(dict.fromkeys(ids, one)), UNWANTED), otherwise)

    def _commonest(self, reading: Callable[[Orientation], Reading], otherwise: Orientation) -> Orientation:
        """Mates that overlap fit inward and outward alike, so any other way must fit twice as many as inward."""
        pairs = {orientation: self.count_pairs(reading(orientation)) for orientation in ORIENTATIONS}
        best = max(pairs, key=pairs.__getitem__)
        if pairs[best] < LEAST_PAIRS:
            return otherwise
        return best if pairs[best] >= 2 * pairs[Orientation.INWARD] else Orientation.INWARD
