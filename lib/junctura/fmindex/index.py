"""The .fmi file: an FM-index, with enough of the reference that nothing else is needed to use it."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from junctura.fmindex.bwt import Bwt
from junctura.fmindex.text import Text
from junctura.formats.container import FileKind, open_container, write_container
from junctura.formats.fingerprint import contigs_in, fingerprint
from junctura.formats.reference import Reference

FM_INDEX = FileKind("fm-index", 1, "index-bwt")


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
        "reference": fingerprint(reference.contigs),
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
    return write_container(path, FM_INDEX, meta, arrays)


def open_index(path: Path) -> IndexFile:
    file = open_container(path, FM_INDEX)
    meta, arrays = file.meta, file.arrays
    packed = arrays["text"]
    block_shift = meta["occ_sampling"].bit_length() - 1
    bwt = Bwt(arrays["blocks"], arrays["superblocks"], block_shift, 4 * len(packed) + 1, meta["whole_text_row"])
    index = FmIndex(bwt, arrays["samples"], meta["sa_sampling"], Text(packed, arrays["stretches"]))
    reference = Reference(path, contigs_in(meta["reference"]), packed, arrays["contig_offsets"], arrays["unknown_runs"])
    if "ambiguous" in arrays:
        reference = replace(reference, ambiguous=arrays["ambiguous"])
    return IndexFile(path, file.checksum, reference, index)
