"""One part of a job that is split between machines."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from junctura.errors import DataError


@dataclass(frozen=True)
class Shard:
    """Part `index` of `count`, numbered from 1."""

    index: int = 1
    count: int = 1

    @classmethod
    def parse(cls, text: str) -> "Shard":
        match = re.fullmatch(r"(\d+)/(\d+)", text)
        if not match or not 1 <= int(match[1]) <= int(match[2]):
            raise ValueError(f"{text!r} is not I/N with I from 1 to N")
        return cls(int(match[1]), int(match[2]))

    def share(self, total: int) -> range:
        """This shard's run of `range(total)`. The shards' runs are in order and cover it once."""
        return range(total * (self.index - 1) // self.count, total * self.index // self.count)


WHOLE = Shard()


def require_each_once(shards: Sequence[tuple[Path, Shard]]) -> None:
    """The files must hold all the shards of one split."""
    require_no_repeats(shards)
    first_path, count = shards[0][0], shards[0][1].count
    if len(seen := {shard.index for _, shard in shards}) < count:
        missing = next(index for index in range(1, count + 1) if index not in seen)
        raise DataError(first_path, f"shard {missing}/{count} of its run is missing")


def require_no_repeats(shards: Sequence[tuple[Path, Shard]]) -> None:
    """The files must hold different shards of one split."""
    first_path, count = shards[0][0], shards[0][1].count
    seen: dict[int, Path] = {}
    for path, shard in shards:
        if shard.count != count:
            raise DataError(path, f"it is one of {shard.count} shards, and {first_path} is one of {count}")
        if shard.index in seen:
            what = f"shard {shard.index}/{count}" if count > 1 else "this result"
            raise DataError(path, f"{what} is given twice; the other is {seen[shard.index]}")
        seen[shard.index] = path
