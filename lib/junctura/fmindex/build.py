"""index-bwt: builds the FM-index of a reference within a limit on memory."""

import math
import sys
from dataclasses import asdict
from pathlib import Path

from junctura.errors import DataError
from junctura.fmindex.index import FmIndex, write_index
from junctura.fmindex.settings import IndexSettings
from junctura.fmindex.sorting.transform import SLICE_BYTES_PER_SUFFIX, sort_suffixes
from junctura.fmindex.text import text_of
from junctura.formats.documents import Document, new_document, write_document
from junctura.formats.fingerprint import fingerprint
from junctura.formats.outputs import staged_outputs
from junctura.formats.reference import Reference
from junctura.formats.reference.excerpt import Excerpt
from junctura.runtime.resources import Resources, usable_memory

_FEWEST_SLICES, _MOST_SLICES = 8, 32  # each slice costs a quick pass over the text
_HELD_BYTES_PER_BASE = 2  # the reference, the text and its words 0.25 each; ranks 0.125; the transform as bytes 1


def build_index(
    reference: Reference,
    prefix: Path,
    settings: IndexSettings,
    resources: Resources,
    longest_slice: int = sys.maxsize,
) -> Document:
    """Writes PREFIX.fmi and PREFIX.fmi.json. `longest_slice` caps the suffixes that are sorted at once."""
    slice_length = min(affordable_slice(reference, settings, resources.memory), longest_slice)
    with staged_outputs(prefix, [reference.path]) as outputs:
        text = text_of(reference)
        bwt, samples = sort_suffixes(text.packed, settings, slice_length, resources.threads)
        checksum = write_index(outputs.path(".fmi"), reference, FmIndex(bwt, samples, settings.sa_sampling, text))
        bases = reference.size
        known = int((text.bounds[1::2] - text.bounds[::2]).sum())
        document = new_document(
            "fm-index",
            "index-bwt",
            parameters=asdict(settings),
            inputs=[("reference", reference.path)],
            counts={
                "contigs": len(reference.contigs),
                "bases": bases,
                "unknown_bases": bases - known,
                "index_bytes": outputs.path(".fmi").stat().st_size,
            },
            warnings=reference.warnings
            if known or isinstance(reference, Excerpt)
            else [f"{reference.path} holds no A, C, G or T, so nothing can match it"],
            index=checksum,
            reference=fingerprint(reference.listed),
        )
        write_document(outputs.path(".fmi.json"), document)
    return document


def affordable_slice(reference: Reference, settings: IndexSettings, memory: int) -> int:
    """How many suffixes to sort at once. Refuses a genome that cannot be indexed at all."""
    length = 4 * len(reference.packed)
    if length > settings.sa_sampling << 32:
        raise DataError(reference.path, f"a genome this large needs --sa-sampling {(length >> 32) + 1} or more")
    held = length * (_HELD_BYTES_PER_BASE + 4 / settings.sa_sampling)
    least = held + length * SLICE_BYTES_PER_SUFFIX / _MOST_SLICES
    for limit, advice in ((usable_memory(), "run it on a larger machine"), (memory, "raise --memory")):
        if least > limit:
            need = f"indexing {length:,} bases needs {math.ceil(least / 2**20):,} MB of memory"
            raise DataError(reference.path, f"{need}, and {limit >> 20:,} MB may be used; {advice}")
    spare = min(memory, usable_memory()) - held
    return max(min(int(spare / SLICE_BYTES_PER_SUFFIX), length // _FEWEST_SLICES), 1)
