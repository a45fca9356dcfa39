"""Galaxy datatypes for Junctura's binary files. This runs in Galaxy's Python, so it cannot import Junctura."""

import json
import struct
from typing import Any

from galaxy.datatypes.binary import Binary

_LEAD = struct.Struct("<8s16sIQ8x")  # magic, kind, format version, length of the JSON header, checksum
_LONGEST_HEADER = 1 << 26


class _Container(Binary):
    kind: bytes
    title: str

    def sniff(self, filename: str) -> bool:
        with open(filename, "rb") as file:
            return file.read(24) == b"JUNCTURA" + self.kind.ljust(16, b"\0")

    def set_peek(self, dataset: Any, **options: Any) -> None:
        """Shows the names of the samples in the history, as other tools ask for them."""
        super().set_peek(dataset, **options)
        if not dataset.dataset.purged:
            names = _sample_names(dataset.get_file_name())
            dataset.peek = "\n".join([self.title, *(f"Sample: {name}" for name in names)])


class Graph(_Container):
    file_ext = "junctura_graph"
    kind = b"graph"
    title = "Junctura graph"


class Index(_Container):
    file_ext = "junctura_index"
    kind = b"fm-index"
    title = "Junctura index of a reference"


class Clones(_Container):
    file_ext = "junctura_clones"
    kind = b"clones"
    title = "Junctura clones"


def _sample_names(path: str) -> list[str]:
    """None for a damaged file: it is for the tools to refuse that, with a reason."""
    try:
        with open(path, "rb") as file:
            *_, length = _LEAD.unpack(file.read(_LEAD.size))
            header = json.loads(file.read(min(length, _LONGEST_HEADER)))
        return [sample["name"] for sample in header["meta"]["samples"]]
    except (OSError, struct.error, ValueError, KeyError, TypeError):
        return []
