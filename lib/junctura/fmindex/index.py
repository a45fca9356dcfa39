"""The .fmi file: an FM-index, with enough of the reference that nothing else is needed to use it.

Version 2 adds which contigs are circular, and what was set aside: that is not indexed, but may be needed for CRAM.
The index of an excerpt lists its pieces.
"""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from junctura.fmindex.bwt import Bwt
from junctura.fmindex.text import Text
from junctura.formats.container import Container, FileKind, open_container, write_container
from junctura.formats.fingerprint import contigs_in, fingerprint
from junctura.formats.reference import Reference
from junctura.formats.reference.excerpt import Excerpt
from junctura.formats.reference.genome import Piece, SetAside

FM_INDEX = FileKind("fm-index", 2, "index-bwt")
_SET_ASIDE = [f"set_aside/{name}" for name in ("stretches", "text", "offsets", "unknown_runs", "ambiguous")]


class FmIndex(NamedTuple):
    """What kernels search. Positions are in the text: a contig's offset plus the place in the contig."""

    bwt: Bwt
    samples: NDArray[np.uint32]  # for each sampled row, its position divided by `sampling`
    sampling: int
    text: Text


@dataclass(frozen=True)
class IndexFile:
    path: Path
    checksum: str
    reference: Reference
    index: FmIndex


def write_index(path: Path, reference: Reference, index: FmIndex) -> str:
    """Returns the file's checksum."""
    meta = {
        "reference": fingerprint(reference.listed),
        "circular": [contig.name for contig in reference.listed if contig.is_circular],
        "occ_sampling": 1 << index.bwt.block_shift,
        "sa_sampling": index.sampling,
        "whole_text_row": index.bwt.whole_text_row,
    }
    arrays: dict[str, NDArray[np.generic]] = {
        "blocks": index.bwt.blocks,
        "superblocks": index.bwt.superblocks,
        "samples": index.samples,
        "text": index.text.packed,
        "stretches": index.text.bounds,
        "contig_offsets": reference.offsets,
        "unknown_runs": reference.unknown_runs,
    }
    if reference.ambiguous.size:
        arrays["ambiguous"] = reference.ambiguous
    if isinstance(reference, Excerpt):
        arrays["pieces"] = reference.table
    if aside := reference.set_aside:
        letters = aside.letters
        parts = aside.stretches, letters.packed, letters.offsets, letters.unknown_runs, letters.ambiguous
        arrays |= dict(zip(_SET_ASIDE, parts, strict=True))
    return write_container(path, FM_INDEX, meta, arrays)


def open_index(path: Path) -> IndexFile:
    file = open_container(path, FM_INDEX)
    meta, arrays = file.meta, file.arrays
    packed = arrays["text"]
    block_shift = meta["occ_sampling"].bit_length() - 1
    bwt = Bwt(arrays["blocks"], arrays["superblocks"], block_shift, 4 * len(packed) + 1, meta["whole_text_row"])
    index = FmIndex(bwt, arrays["samples"], meta["sa_sampling"], Text(packed, arrays["stretches"]))
    return IndexFile(path, file.checksum, _reference_in(file), index)


def _reference_in(file: Container) -> Reference:
    arrays, circular = file.arrays, set(file.meta.get("circular", ()))
    listed = [replace(contig, is_circular=contig.name in circular) for contig in contigs_in(file.meta["reference"])]
    parts = file.path, listed, arrays["text"], arrays["contig_offsets"], arrays["unknown_runs"]
    held = [Piece(*row) for row in arrays["pieces"].tolist()] if "pieces" in arrays else None
    reference = Excerpt(*parts, held=held) if held else Reference(*parts)
    if "ambiguous" in arrays:
        reference = replace(reference, ambiguous=arrays["ambiguous"])
    if _SET_ASIDE[0] in arrays:
        aside = SetAside.of(file.path, listed, *(arrays[name] for name in _SET_ASIDE))
        reference = replace(reference, contigs=aside.contigs_in_use(), set_aside=aside)
    return reference
