"""The one VCF writer: sorted, with every contig and tag declared."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal

from junctura import __version__
from junctura.errors import JuncturaError
from junctura.formats import limits
from junctura.formats.fingerprint import Contig
from junctura.formats.quiet_htslib import quiet_htslib
from junctura.formats.vcf_version import format_line, written_version

# REF allows only A, C, G, T and N; for an IUPAC code the specification asks for its alphabetically first base.
_PLAIN_BASES = str.maketrans("RYSWKMBDHVUX-.", "ACCAGACAAATNNN")
_SYMBOLIC = re.compile(r"[][<]")
# A reader of 4.2 decodes nothing. So there, only what the field cannot hold is percent-encoded.
_SPECIAL_IN_INFO = {"4.3": re.compile(r"[%:;=,\r\n\t ]"), "4.2": re.compile(r"[;=,\r\n\t ]")}
_SPECIAL_IN_SAMPLES = {"4.3": _SPECIAL_IN_INFO["4.3"], "4.2": re.compile(r"[:,\r\n\t ]")}


@dataclass(frozen=True)
class Tag:
    """A header line that declares an INFO or FORMAT key, a FILTER or a symbolic ALT."""

    section: Literal["INFO", "FORMAT", "FILTER", "ALT"]
    name: str
    description: str
    number: str = "1"
    type: Literal["Integer", "Float", "String", "Flag"] = "Integer"

    def header_line(self) -> str:
        shape = f"Number={self.number},Type={self.type}," if self.section in ("INFO", "FORMAT") else ""
        return f'##{self.section}=<ID={self.name},{shape}Description="{self.description}">'


# Tags that mean the same in every tool's output. A method declares its own beside its records.
COMMON_TAGS = (
    Tag("FILTER", "PASS", "All filters passed"),
    Tag("ALT", "INV", "Inversion"),
    Tag("INFO", "SVTYPE", "Type of structural variant", type="String"),
    Tag("INFO", "END", "Last reference base of the variant"),
    Tag("INFO", "SVLEN", "Length of the inserted, inverted or copied sequence; negative for a deletion", "."),
    Tag("INFO", "CIPOS", "Interval around POS that holds the breakpoint", "2"),
    Tag("INFO", "CIEND", "Interval around END that holds the breakpoint", "2"),
    Tag("INFO", "HOMLEN", "Length of the homology at the breakpoints", "."),
    Tag("INFO", "IMPRECISE", "The breakpoints are not known to the base", "0", "Flag"),
    Tag("FORMAT", "GT", "Genotype", type="String"),
    Tag("FORMAT", "GQ", "Genotype quality, Phred-scaled"),
    Tag("FORMAT", "AD", "Support for each allele", "R"),
)


@dataclass(frozen=True)
class VcfRecord:
    contig: str
    start: int  # 0-based position of the first base of `ref`
    ref: str
    alt: str
    id: str = "."
    quality: float | None = None
    filters: Sequence[str] = ()  # none means PASS
    info: Mapping[str, Any] = field(default_factory=dict)  # True is a flag; None and False are left out
    samples: Iterable[Mapping[str, Any]] = ()  # FORMAT values, one mapping per sample


def write_vcf(
    path: Path,
    records: Iterable[VcfRecord],
    *,
    tool: str,
    contigs: Sequence[Contig],
    samples: Sequence[str],
    tags: Iterable[Tag] = (),
    already_sorted: bool = False,
) -> None:
    """With `already_sorted`, the records are streamed and never held in memory."""
    declared = {(tag.section, tag.name): tag for tag in (*COMMON_TAGS, *tags)}
    if not already_sorted:
        rank = {contig.name: index for index, contig in enumerate(contigs)}
        records = sorted(records, key=lambda record: (rank[record.contig], record.start, record.ref, record.alt))
    with path.open("w", encoding="utf-8", errors="surrogateescape") as file:
        file.writelines(line + "\n" for line in _header(tool, contigs, samples, declared.values()))
        for record in records:
            values = list(record.samples)
            if undeclared := _tags_used(record, values).difference(declared):
                raise ValueError(f"undeclared VCF tags: {sorted(undeclared)}")
            line = _line(record, values)
            if len(line) > limits.LONGEST_LINE:
                place, most = f"{record.contig}:{record.start + 1}", limits.LONGEST_LINE >> 20
                raise JuncturaError(f"the VCF record at {place} would be over {most} MB, which is the limit for a line")
            file.write(line + "\n")


def compress_and_index(plain: Path, compressed: Path, contigs: Sequence[Contig]) -> None:
    """Writes a bgzipped copy with a .tbi index beside it, or a .csi where a contig is too long for that."""
    import pysam

    with quiet_htslib():
        pysam.tabix_compress(str(plain), str(compressed))
        pysam.tabix_index(str(compressed), preset="vcf", csi=any(contig.length >= 1 << 29 for contig in contigs))


def _header(tool: str, contigs: Sequence[Contig], samples: Sequence[str], tags: Iterable[Tag]) -> list[str]:
    columns = [
        "#CHROM",
        "POS",
        "ID",
        "REF",
        "ALT",
        "QUAL",
        "FILTER",
        "INFO",
        *(["FORMAT", *samples] if samples else []),
    ]
    return [
        format_line(),
        f"##source=junctura {tool} {__version__}",
        *map(_contig_line, contigs),
        *(tag.header_line() for tag in tags),
        "\t".join(columns),
    ]


def _contig_line(contig: Contig) -> str:
    return f"##contig=<ID={contig_name(contig.name)},length={contig.length}" + (
        f",md5={contig.md5}>" if contig.md5 else ">"
    )


def plain_bases(bases: str) -> str:
    return bases.translate(_PLAIN_BASES)


@lru_cache(1)  # records come contig by contig
def contig_name(name: str) -> str:
    """As it is, so that it still names the reference's contig, unless htslib could not read the header line."""
    unpaired = name
    while (shorter := re.sub(r"<[^<>]*>", "", unpaired)) != unpaired:
        unpaired = shorter
    return re.sub(r"^[#\[]|[,<>]" if re.search("[<>]", unpaired) else r"^[#\[]|,", _percent_encoded, name)


def _percent_encoded(match: re.Match[str]) -> str:
    return f"%{ord(match[0]):02X}"


def _tags_used(record: VcfRecord, samples: Sequence[Mapping[str, Any]]) -> set[tuple[Any, str]]:
    used = {("INFO", name) for name in record.info} | {("FILTER", name) for name in record.filters}
    used |= {("FORMAT", name) for sample in samples for name in sample}
    return used | {("ALT", record.alt[1:-1])} if record.alt.startswith("<") else used


def _line(record: VcfRecord, samples: Sequence[Mapping[str, Any]]) -> str:
    in_info, in_samples = _SPECIAL_IN_INFO[written_version()], _SPECIAL_IN_SAMPLES[written_version()]
    info = [
        name if value is True else f"{name}={_value(value, in_info)}"
        for name, value in record.info.items()
        if value is not None and value is not False
    ]
    columns = [
        contig_name(record.contig),
        str(record.start + 1),
        record.id,
        plain_bases(record.ref),
        record.alt if _SYMBOLIC.search(record.alt) else plain_bases(record.alt),
        _value(record.quality, in_info),
        ";".join(record.filters) or "PASS",
        ";".join(info) or ".",
    ]
    if samples:
        keys = list(dict.fromkeys(["GT", *(key for sample in samples for key in sample)]))
        columns.append(":".join(keys))
        columns += (":".join(_value(sample.get(key), in_samples) for key in keys) for sample in samples)
    return "\t".join(columns)


def _value(value: Any, special: re.Pattern[str]) -> str:
    if type(value) is int:
        return str(value)
    if value is None:
        return "."
    if isinstance(value, (list, tuple)):
        return ",".join([_value(item, special) for item in value])
    if isinstance(value, float):
        return f"{value:.6g}"
    return special.sub(_percent_encoded, str(value))
