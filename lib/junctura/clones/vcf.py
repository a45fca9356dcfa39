"""VCF records from the JSON of cluster-clones."""

from collections.abc import Callable, Iterator
from typing import Any

from junctura.formats.documents import Document
from junctura.formats.reference import Reference
from junctura.formats.vcf import Tag, VcfRecord, contig_name, plain_bases
from junctura.genotypes import vcf_sample

TAGS = (
    Tag("ALT", "DEL", "Deletion"),
    Tag("ALT", "DUP:TANDEM", "Tandem duplication"),
    Tag("ALT", "DUP:DISPERSED", "Duplication whose copy lies at TARGETPOS"),
    Tag("ALT", "DUP:INV", "Duplication whose inverted copy lies at TARGETPOS"),
    Tag("FILTER", "LowQual", "Clones that share pools by chance could give these split clones"),
    Tag("FILTER", "NoCarrier", "Too few of any sample's clones are split for it to carry the variant"),
    Tag("FILTER", "NoReads", "One junction with no read across it"),
    Tag("FILTER", "Gap", "Too much of the variant lies in assembly gaps"),
    Tag("FILTER", "SegDup", "All breakpoints lie in duplicons, and --filter-segdups was given"),
    Tag("INFO", "SPLITCLONES", "Split clones at each junction", "."),
    Tag("INFO", "PE", "Discordant read pairs across the junctions"),
    Tag("INFO", "SR", "Split reads across the junctions"),
    Tag("INFO", "DUPLICONS", "All breakpoints lie in duplicons", "0", "Flag"),
    Tag("INFO", "TARGETCHROM", "Contig of the copy", type="String"),
    Tag("INFO", "TARGETPOS", "The base before the copy"),
    Tag("INFO", "CITARGET", "Interval around TARGETPOS that holds the breakpoint", "2"),
    Tag("INFO", "MATEID", "The other breakend of the junction", ".", "String"),
    Tag("INFO", "EVENT", "The call that the breakend belongs to", type="String"),
    Tag("INFO", "EVENTTYPE", "TRA for a translocation; BND for a junction that is not explained", "A", "String"),
)

Record = dict[str, Any]
BaseAt = Callable[[str, int], str]


def records(document: Document, reference: Reference | None) -> list[VcfRecord]:
    """Without a reference, REF is N. Translocations and unexplained junctions become pairs of breakends."""

    def base_at(contig: str, position: int) -> str:
        letter = reference.bases(reference.index_of[contig], position, position + 1) if reference else "N"
        return letter or "N"

    lengths = {contig["name"]: contig["length"] for contig in document["reference"]["contigs"]}
    found: list[VcfRecord] = []
    for call in document["calls"]:
        found += _breakends(call, base_at, lengths) if call["type"] in ("TRA", "BND") else [_symbolic(call, base_at)]
    return found


def _around(position: int, interval: list[int]) -> tuple[int, int]:
    return interval[0] - position, interval[1] - 1 - position


def _support(call: Record, junctions: list[Record]) -> Record:
    return {
        "SPLITCLONES": [junction["split_clones"] for junction in junctions],
        "PE": sum(junction["read_pairs"] for junction in junctions),
        "SR": sum(junction["split_reads"] for junction in junctions),
        "DUPLICONS": call["in_duplicons"],
    }


def _record(call: Record, contig: str, start: int, ref: str, alt: str, name: str, info: Record) -> VcfRecord:
    samples = [vcf_sample(genotype) for genotype in call["genotypes"]]
    return VcfRecord(contig, start, ref, alt, name, call["quality"], call["filters"], info, samples)


def _symbolic(call: Record, base_at: BaseAt) -> VcfRecord:
    start, end = max(call["start"], 1), call["end"]
    intervals = _around(call["start"], call["start_interval"]), _around(end, call["end_interval"])
    info = {
        "SVTYPE": call["type"].partition(":")[0],
        "END": end,
        "SVLEN": start - end if call["type"] == "DEL" else end - start,
        "IMPRECISE": not call["exact"],
        "CIPOS": intervals[0],
        "CIEND": intervals[1],
    }
    if target := call.get("target"):
        interval = _around(target["position"], target["interval"])
        info |= {"TARGETCHROM": target["contig"], "TARGETPOS": target["position"], "CITARGET": interval}
    info |= _support(call, call["junctions"])
    ref = base_at(call["contig"], start - 1)
    return _record(call, call["contig"], start - 1, ref, f"<{call['type']}>", call["id"], info)


def _breakends(call: Record, base_at: BaseAt, lengths: dict[str, int]) -> Iterator[VcfRecord]:
    def kept_base(end: Record) -> int:
        return int(min(max(end["position"] - (end["side"] == "left"), 0), lengths[end["contig"]] - 1))

    for number, junction in enumerate(call["junctions"], 1):
        names = [f"{call['id']}_{number}{letter}" for letter in "ab"]
        for which, end in enumerate(junction["breakends"]):
            mate, interval = junction["breakends"][1 - which], _around(end["position"], end["interval"])
            ref, bracket = plain_bases(base_at(end["contig"], kept_base(end))), "]" if mate["side"] == "left" else "["
            place = f"{bracket}{contig_name(mate['contig'])}:{kept_base(mate) + 1}{bracket}"
            info = {"SVTYPE": "BND", "IMPRECISE": not junction["exact"], "CIPOS": interval}
            info |= {"MATEID": names[1 - which], "EVENT": call["id"], "EVENTTYPE": call["type"]}
            info |= _support(call, [junction])
            alt = ref + place if end["side"] == "left" else place + ref
            yield _record(call, end["contig"], kept_base(end), ref, alt, names[which], info)
