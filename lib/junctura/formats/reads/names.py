"""How a file's titles show which reads are mates.

As a rule mates have one name, but for a comment or a last /1 or /2. Any other way, such as `read7_1` or `read7/1;0`, is
learnt from a file's first titles, since one pair of them cannot tell: `read_1` and `read_2` may just be counting.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

_USUAL_MARK = re.compile(rb"/[12]$|^([SED]R.*\.[0-9]+)\.[12]$")  # as fastx_kernels has it
_UP_TO_SEPARATOR = re.compile(rb".+[^0-9A-Za-z]", re.DOTALL)
# Where a run has index reads, the second mate is read 3 or 4.
_MARK = re.compile(rb"(?:r|read|mate|end)?[1-4](?![0-9a-z])|(?:[frab]|fwd|rev|forward|reverse|left|right)(?![0-9a-z])")
_NUMBER = re.compile(rb"\S*/([1-4])(?:[\s;#]|$)|\S+\s([1-4]):[YN]:\d")


class Naming(NamedTuple):
    """The mark of the mate follows the `from_end`th `separator` from the name's end: for `read7_1`, the last `_`."""

    separator: int = 0
    from_end: int = 0


USUAL = Naming()


def name_in(title: bytes) -> bytes:
    return re.split(rb"[\0- ]", title, maxsplit=1)[0]


def stem(title: bytes, naming: Naming = USUAL) -> bytes:
    """What a read's name shares with its mate's."""
    return _USUAL_MARK.sub(rb"\1", name_in(title)) if naming == USUAL else _parts(title, naming)[0]


def mate_number(title: bytes, naming: Naming = USUAL) -> int | None:
    """Which read of its fragment this is, if the title says so."""
    if naming != USUAL:
        digit = re.search(rb"\d", _parts(title, naming)[1])
        return int(digit[0]) if digit else None
    found = _NUMBER.match(title)
    return int(found[1] or found[2]) if found else None


def naming_of_files(firsts: Sequence[bytes], seconds: Sequence[bytes]) -> Naming | None:
    """From the first titles of two files. None if they do not start with reads of the same fragment."""
    if stem(firsts[0]) and stem(firsts[0]) == stem(seconds[0]):
        return USUAL
    naming = _naming_of_pair(firsts[0], seconds[0])
    # The number of a lane or a run comes before that of the read, and so leaves every read the same stem.
    if naming is None or len({stem(title, naming) for title in firsts}) < max(len(firsts), 2):
        return None
    marks = [{_parts(title, naming)[1] for title in titles} for titles in (firsts, seconds)]
    return naming if len(marks[0]) == len(marks[1]) == 1 else None


def naming_within(titles: Sequence[bytes]) -> Naming:
    """From the first titles of one file, whose mates may be interleaved."""
    if any(stem(one) == stem(other) for one, other in pairwise(titles)):
        return USUAL
    for naming in dict.fromkeys(filter(None, (_naming_of_pair(*pair) for pair in pairwise(titles)))):
        stems = [stem(title, naming) for title in titles]
        pairs = sum(one == other for one, other in pairwise(stems))
        if max(Counter(stems).values()) == 2 and pairs >= max(len(titles) / 4, 2):  # half of the reads or more
            return naming
    return USUAL


def _naming_of_pair(one: bytes, other: bytes) -> Naming | None:
    """The naming by which two titles would be mates, if they first differ in what may be a mark."""
    same = takewhile(lambda letters: letters[0] == letters[1], zip(name_in(one), name_in(other), strict=False))
    shared = _UP_TO_SEPARATOR.match(one[: len(list(same))])
    if not shared:
        return None
    naming = Naming(shared[0][-1], name_in(one).count(shared[0][-1:], shared.end() - 1))
    (stem_, mark), (other_stem, other_mark) = _parts(one, naming), _parts(other, naming)
    return naming if stem_ == other_stem and mark and other_mark and mark != other_mark else None


def _parts(title: bytes, naming: Naming) -> tuple[bytes, bytes]:
    """The stem, and the mark or nothing."""
    stem_, *rest = name_in(title).rsplit(bytes([naming.separator]), naming.from_end)
    mark = _MARK.match(rest[0].lower()) if len(rest) == naming.from_end else None
    return stem_, mark[0] if mark else b""
