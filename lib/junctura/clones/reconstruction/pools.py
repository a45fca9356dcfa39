"""Works out what a pool is in one file: a barcode, a library, a read group, or the file itself."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import xxhash

from junctura.clones.reconstruction import pool_kernels
from junctura.clones.reconstruction.pool_kernels import PoolRule
from junctura.clones.settings import ReconstructSettings
from junctura.errors import DataError
from junctura.formats.alignments.keys import key_of_name
from junctura.formats.alignments.read_groups import ReadGroup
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
    libraries: dict[str, str] = field(default_factory=dict)  # the pool of each read group, if that is its library


@dataclass(frozen=True)
class Trial:
    """What a rule finds at the start of a file."""

    fragments: int
    with_pool_name: int
    example: bytes


@dataclass(frozen=True)
class PoolFinder:
    stream: AlignmentStream
    settings: ReconstructSettings
    attempt: Callable[[PoolRule], Trial]
    look_further: Callable[[PoolRule], Trial | None]  # as far as the first pool name, if the file can be read twice

    def choose(self, groups: Sequence[ReadGroup], of_all_files: Sequence[Sequence[ReadGroup]]) -> Pools:
        """The read groups are those of one sample."""
        files = len(of_all_files)
        kind = self.settings.pools or self.barcode_kind(files)
        if kind in (None, "read-group") and are_lanes_of_libraries([one for own in of_all_files for one in own]):
            names = {group.library for group in groups}
            if len(names) > 1:
                libraries = {group.id: group.library for group in groups}
                return Pools("read-group", _rule("read-group", self.settings), libraries=libraries)
            if names and (kind or sum(any(group.library in names for group in own) for own in of_all_files) > 1):
                key = key_of_name(groups[0].library)
                return Pools("read-group", PoolRule(pool_kernels.FROM_FILE, file_key=key), groups[0].library)
        kind = kind or self._plain_kind(len(groups), files)
        return self._whole_file(groups) if kind == "file" else Pools(kind, _rule(kind, self.settings))

    def barcode_kind(self, files: int) -> str | None:
        for kind in ("10x", "stlfr", "tellseq"):
            trial = self.attempt(_rule(kind, self.settings))
            if trial.with_pool_name > _LEAST_SHARE * trial.fragments:
                return _tag_kind(trial) if kind == "10x" else kind
        return self._kind_further_on(files)

    def _kind_further_on(self, files: int) -> str | None:
        """A file that is sorted by barcode starts with all the reads that have none."""
        header = self.stream.header
        if re.match(r"@HD.*\tSO:(coordinate|queryname)", header):
            return None
        if files <= _MOST_LANES and (trial := self.look_further(_rule("10x", self.settings))):
            return _tag_kind(trial) if trial.with_pool_name else None
        tag = re.escape(self.settings.barcode_tag)
        return (
            "10x" if re.search(rf"^@HD.*\tSS:\S*:{tag}\b|^@PG.*\bsort\b.* -t ?{tag}\b", header, re.MULTILINE) else None
        )

    def _plain_kind(self, read_groups: int, files: int) -> str:
        """A few read groups in each of several files are the lanes of that file's pool."""
        trial = self.attempt(_rule("read-group", self.settings))
        if read_groups > (1 if files == 1 else _MOST_LANES) and trial.with_pool_name:
            return "read-group"
        if files == 1 and trial.fragments:
            raise DataError(
                self.stream.path, f"it has no pools and no barcodes; looked for {looked_for(self.settings)}"
            )
        return "file"

    def _whole_file(self, groups: Sequence[ReadGroup]) -> Pools:
        """The key comes from the reads, so that it tells pools apart whatever their files are called."""
        key = xxhash.xxh3_64_intdigest(self.stream.pending(HEAD_BYTES)[:HEAD_BYTES].data) - (1 << 63) | 1
        name = groups[0].id if len(groups) == 1 else f"pool-{key & 0xFFFFFFFF:08x}"
        return Pools("file", PoolRule(pool_kernels.FROM_FILE, file_key=key), name)


def are_lanes_of_libraries(groups: Sequence[ReadGroup]) -> bool:
    """Not if LB is the same throughout, or covers more groups than a pool has lanes: then it only names a project."""
    lanes = Counter(group.library for group in groups)
    return "" not in lanes and len(lanes) > 1 and 1 < max(lanes.values()) <= _MOST_LANES


def has_one_pool_for_each_tag(groups: Sequence[ReadGroup]) -> bool:
    """Then SM names the pools, as when each was mapped as a sample of its own."""
    by_library = are_lanes_of_libraries(groups)
    pools = {(group.sample, group.library if by_library else group.id) for group in groups}
    return len(pools) == len({group.sample for group in groups})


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


def _tag_kind(trial: Trial) -> str:
    return "haplotagging" if re.match(rb"([A-D]\d\d){4}", trial.example) else "10x"
