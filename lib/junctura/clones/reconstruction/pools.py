"""Works out what a pool is in one file: a barcode, a read group, or the file itself."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import xxhash

from junctura.clones.reconstruction import pool_kernels
from junctura.clones.reconstruction.pool_kernels import PoolRule
from junctura.clones.settings import ReconstructSettings
from junctura.errors import DataError
from junctura.formats.alignments.records import tag_code
from junctura.formats.alignments.stream import AlignmentStream

BARCODE_KINDS = ("10x", "haplotagging", "stlfr", "tellseq")
HEAD_BYTES = 1 << 20  # of records, in which barcodes are looked for
_LONGEST_UMI = 12  # Illumina puts a UMI where TELL-seq puts its 18 bases
_MOST_LANES = 16  # two flow cells of eight; a file with more read groups holds pools
_LEAST_SHARE = 0.01  # of reads with a barcode; low, as those with none may all come first


@dataclass(frozen=True)
class Pools:
    kind: str  # one of POOL_KINDS
    rule: PoolRule
    file_name: str = ""  # the name of the pool that a whole file is


@dataclass(frozen=True)
class Trial:
    """What a rule finds at the start of a file."""

    fragments: int
    with_pool_name: int
    example: bytes


def choose_pools(
    stream: AlignmentStream, files: int, settings: ReconstructSettings, attempt: Callable[[PoolRule], Trial]
) -> Pools:
    """`files` is the number of files in the sample."""
    kind = settings.pools or _barcode_kind(settings, attempt) or _plain_kind(stream, files, settings, attempt)
    if kind != "file":
        return Pools(kind, _rule(kind, settings))
    # The key comes from the reads, so that it tells pools apart whatever their files are called.
    key = xxhash.xxh3_64_intdigest(stream.pending(HEAD_BYTES)[:HEAD_BYTES].data) - (1 << 63) | 1
    groups = re.findall(r"^@RG.*?\tID:([^\t\r\n]+)", stream.header, re.MULTILINE)
    name = groups[0] if len(groups) == 1 else f"pool-{key & 0xFFFFFFFF:08x}"
    return Pools(kind, PoolRule(pool_kernels.FROM_FILE, file_key=key), name)


def looked_for(settings: ReconstructSettings) -> str:
    if settings.pools:
        return f"--pools {settings.pools}"
    return (
        f"a {settings.barcode_tag} tag (10x, haplotagging), read names that end in #1_2_3 (stLFR) or :BASES (TELL-seq),"
        " several read groups, and several files; for a file that is one pool, give --pools file"
    )


def _rule(kind: str, settings: ReconstructSettings) -> PoolRule:
    match kind:
        case "read-group":
            return PoolRule(pool_kernels.FROM_READ_GROUP, tag_code("RG"))
        case "stlfr":
            return PoolRule(pool_kernels.FROM_STLFR_NAME)
        case "tellseq":
            return PoolRule(pool_kernels.FROM_TELLSEQ_NAME, shortest_barcode=1 if settings.pools else _LONGEST_UMI + 1)
    return PoolRule(pool_kernels.FROM_TAG, tag_code(settings.barcode_tag))


def _barcode_kind(settings: ReconstructSettings, attempt: Callable[[PoolRule], Trial]) -> str | None:
    for kind in ("10x", "stlfr", "tellseq"):
        trial = attempt(_rule(kind, settings))
        if trial.with_pool_name > _LEAST_SHARE * trial.fragments:
            return "haplotagging" if re.match(rb"([A-D]\d\d){4}", trial.example) else kind
    return None


def _plain_kind(
    stream: AlignmentStream, files: int, settings: ReconstructSettings, attempt: Callable[[PoolRule], Trial]
) -> str:
    """A few read groups in each of several files are the lanes of that file's pool."""
    trial = attempt(_rule("read-group", settings))
    if stream.read_groups > (1 if files == 1 else _MOST_LANES) and trial.with_pool_name:
        return "read-group"
    if files == 1 and trial.fragments:
        raise DataError(stream.path, f"it has no pools and no barcodes; looked for {looked_for(settings)}")
    return "file"
