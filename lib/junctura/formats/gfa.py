"""Names in GFA 1."""

import re

# The specification allows printable ASCII, but not * or = first, nor "+," or "-,". Bandage takes a last + or - for a
# strand, and loses the segment's links.
_NOT_IN_NAMES = re.compile(r"[^!-~]|^[*=]|(?<=[+-]),|[+-]$")


def segment_name(contig: str) -> str:
    """The contig's name, with what a segment's cannot hold percent-encoded."""
    return _NOT_IN_NAMES.sub(lambda match: "".join(f"%{byte:02X}" for byte in match[0].encode()), contig)
