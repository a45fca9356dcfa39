"""Writes simulated clones as a sorted BAM, placed as a perfect mapper would place them. The reads have no sequence."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
import pysam
from numpy.typing import NDArray

from junctura.arrays import Flags, Ints
from junctura.formats.alignments import flags
from junctura.simulation.clones import LINKED_READS, CloneLibrary, ReadPairs, barcode, draw_clones, draw_read_pairs
from junctura.simulation.rearrangements import Diploid, Mapped, Rearrangement

_SHORTEST_PART = 20  # of a split read, for a mapper to place it
_MATCH, _SOFT_CLIP = 0, 4
_NAME_DIGITS = 9
# A BAM record with one CIGAR operation and one tag.
_RECORD = np.dtype(
    [
        *(
            ("size", "<i4"),
            ("contig", "<i4"),
            ("position", "<i4"),
            ("name_length", "u1"),
            ("mapq", "u1"),
            ("bin", "<u2"),
        ),
        *(("operations", "<u2"), ("flag", "<u2"), ("bases", "<i4"), ("mate_contig", "<i4"), ("mate_position", "<i4")),
        *(("template_length", "<i4"), ("name", "u1", _NAME_DIGITS + 1), ("cigar", "<u4"), ("tag", "S22")),
    ]
)


def write_linked_bam(
    path: Path,
    rng: np.random.Generator,
    lengths: Mapping[str, int],
    rearrangements: Sequence[Rearrangement],
    library: CloneLibrary = LINKED_READS,
    duplicons: Sequence[tuple[str, int, int]] = (),
    sample: str = "sample",
    pool_tag: str = "BX",
) -> None:
    """Writes an index too. `lengths` are the contigs'. With `pool_tag` RG, the pools are read groups.

    Pairs inside `duplicons` have mapping quality 0 and are concordant, even across a junction.
    """
    diploid = Diploid(lengths, rearrangements)
    pairs = draw_read_pairs(rng, draw_clones(rng, diploid, library), library)
    records, extras = _records(diploid, pairs, library, duplicons, pool_tag)
    groups = [barcode(pool) for pool in range(library.pools)] if pool_tag == "RG" else ["reads"]
    header = {
        "HD": {"VN": "1.6", "SO": "coordinate"},
        "SQ": [{"SN": name, "LN": length} for name, length in lengths.items()],
        "RG": [{"ID": group, "SM": sample} for group in groups],
    }
    pysam.AlignmentFile(str(path), "wb", header=header).close()
    with pysam.BGZFile(str(path), "rb", None) as file:
        encoded_header = file.read()
    with pysam.BGZFile(str(path), "wb1", None) as file:  # type: ignore[arg-type]
        file.write(encoded_header)
        for chunk in _sorted_bytes(records, extras):
            file.write(chunk)
    pysam.index(str(path))


def _records(
    diploid: Diploid, pairs: ReadPairs, library: CloneLibrary, duplicons: Sequence[tuple[str, int, int]], pool_tag: str
) -> tuple[NDArray[np.void], dict[int, tuple[list[int], bytes]]]:
    """First mates, then second mates. For clipped reads, also the CIGAR and further tags."""
    count, length = len(pairs.pools), library.read_length
    starts = np.r_[pairs.forward_starts, pairs.reverse_starts]
    segments = diploid.segment_at(starts + length // 2)
    reads = diploid.mapped(starts, starts + length, segments)
    is_reversed = reads.is_reversed ^ (np.arange(2 * count) >= count)
    mates = np.roll(np.arange(2 * count), count)

    is_ambiguous = _inside(diploid, reads, duplicons)
    is_ambiguous &= is_ambiguous[mates]
    hidden = np.flatnonzero(is_ambiguous[:count])
    reads.contigs[hidden + count], is_reversed[hidden + count] = reads.contigs[hidden], ~is_reversed[hidden]
    reads.starts[hidden + count] = reads.starts[hidden] + (library.fragment_mean - length) * (
        1 - 2 * is_reversed[hidden]
    )

    records = np.zeros(2 * count, _RECORD)
    records["size"], records["name_length"], records["operations"] = _RECORD.itemsize - 4, _NAME_DIGITS + 1, 1
    records["contig"], records["position"], records["mapq"] = reads.contigs, reads.starts, 60 * ~is_ambiguous
    records["mate_contig"], records["mate_position"] = reads.contigs[mates], reads.starts[mates]
    records["flag"] = flags.PAIRED | np.repeat([flags.FIRST_MATE, flags.SECOND_MATE], count)
    records["flag"] |= (flags.REVERSED * is_reversed | flags.MATE_REVERSED * is_reversed[mates]).astype(np.uint16)
    distances = (reads.starts[mates] - reads.starts) * (reads.contigs == reads.contigs[mates])
    records["template_length"] = distances + np.sign(distances) * length
    records["name"][:, :-1] = np.tile(np.arange(count), 2)[:, None] // 10 ** np.arange(_NAME_DIGITS) % 10 + ord("0")
    records["cigar"] = length << 4 | _MATCH
    pools, ranks = np.unique(pairs.pools, return_inverse=True)
    records["tag"] = np.array([f"{pool_tag}Z{barcode(pool)}" for pool in pools.tolist()], "S22")[np.tile(ranks, 2)]

    is_clipped = (diploid.segment_at(starts) != diploid.segment_at(starts + length - 1)) & ~is_ambiguous
    return records, {
        read: _clipped(diploid, starts[read], length, segments[read], read >= count)
        for read in np.flatnonzero(is_clipped).tolist()
    }


def _inside(diploid: Diploid, reads: Mapped, duplicons: Sequence[tuple[str, int, int]]) -> Flags:
    inside = np.zeros(len(reads.starts), bool)
    for contig, start, end in duplicons:
        inside |= (reads.contigs == list(diploid.lengths).index(contig)) & (reads.starts >= start) & (reads.ends <= end)
    return inside


def _clipped(diploid: Diploid, start: int, length: int, segment: int, is_second: bool) -> tuple[list[int], bytes]:
    """The CIGAR of the part of a read that lies in `segment`, and an SA tag for the other part."""
    both: Ints = np.array([segment, segment + (1 if diploid.segment_bounds[segment] <= start else -1)])
    parts = diploid.mapped(np.array([start, start]), np.array([start + length] * 2), both)
    cigars = []
    for own, other, size, is_reversed in zip(
        both, both[::-1], parts.ends - parts.starts, parts.is_reversed, strict=True
    ):
        cigar = [(int(size), _MATCH), (length - int(size), _SOFT_CLIP)]
        cigars.append(cigar if (own < other) != is_reversed else cigar[::-1])
    text = "".join(f"{size}{'MIDNS'[operation]}" for size, operation in cigars[1])
    contig, strand = list(diploid.lengths)[parts.contigs[1]], "+-"[bool(parts.is_reversed[1]) != is_second]
    tag = f"SAZ{contig},{parts.starts[1] + 1},{strand},{text},60,0;\0".encode()
    is_placed = parts.ends[1] - parts.starts[1] >= _SHORTEST_PART
    return [size << 4 | operation for size, operation in cigars[0]], tag if is_placed else b""


def _sorted_bytes(records: NDArray[np.void], extras: dict[int, tuple[list[int], bytes]]) -> Iterator[bytes]:
    order = np.argsort(records["contig"].astype(np.int64) << 32 | records["position"], kind="stable")
    done = 0
    for rank in np.flatnonzero(np.isin(order, list(extras))).tolist():
        yield records[order[done:rank]].tobytes()
        record, (cigar, tag) = records[order[rank : rank + 1]], extras[order[rank]]
        record["size"], record["operations"] = record["size"] + 4 + len(tag), 2
        at = _RECORD.fields["cigar"][1]  # type: ignore[index]
        yield record.tobytes()[:at] + np.array(cigar, "<u4").tobytes() + record.tobytes()[at + 4 :] + tag
        done = rank + 1
    yield records[order[done:]].tobytes()
