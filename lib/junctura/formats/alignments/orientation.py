"""How the two reads of a library's pairs lie on their fragment."""

from enum import IntFlag

LEAST_PAIRS = 50  # to tell an orientation; by chance or at one breakpoint, fewer might agree on a wrong one


class Orientation(IntFlag):
    """Which mates point away from the other. Reversing those makes any pair an ordinary one."""

    INWARD = 0  # FR: paired ends
    FIRST_AWAY = 1
    SECOND_AWAY = 2
    OUTWARD = 3  # RF: mate pairs, whose fragment was closed to a circle

    @property
    def description(self) -> str:
        if self is Orientation.INWARD:
            return "face each other"
        return "point away from each other (RF)" if self is Orientation.OUTWARD else "lie on the same strand"


ORIENTATIONS = tuple(map(Orientation, range(4)))
