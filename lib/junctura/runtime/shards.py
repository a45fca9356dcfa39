"""One part of a job that is split between machines."""

import re
from dataclasses import dataclass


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
