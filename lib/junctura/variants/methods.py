"""The one table of methods. `junctura call --help` reads it, so it must not import numpy."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from junctura.formats.vcf import Tag
from junctura.variants import deletions, insertions, inversions, large, microinversions, spelled
from junctura.variants.model import Evidence

Input = Literal["reads", "graph", "clones", "reference"]  # a graph can be made of reads


@dataclass(frozen=True, kw_only=True)
class Method:
    evidence: type[Evidence]
    member: str = ""  # of its JSON file, that lists the calls; none if only a call set holds its evidence
    file_kinds: tuple[str, ...] = ()  # of the JSON files that its tools write, in the order in which they run
    tags: Sequence[Tag]  # that its VCF records use, beyond the common ones
    needs: tuple[Input, ...] = ()
    rank: int  # of two calls that are as good, merging takes that of the lower rank
    is_coarse: bool = False  # its inexact breakpoints may lie kilobases outside their intervals
    label: str  # in the report, after "found by"
    citation: str = ""

    @property
    def name(self) -> str:
        """Also the kind of the JSON file that holds its calls."""
        return self.evidence.method


_TABLE = (
    Method(
        evidence=insertions.AssemblyEvidence,
        member="insertions",
        file_kinds=("sites", "insertions", "gaps"),
        tags=insertions.TAGS,
        needs=("graph", "reference"),
        rank=3,
        label="assembly",
        citation="Insertions and gaps follow MindTheGap: "
        "Rizk, Gouin, Chikhi and Lemaitre, Bioinformatics 30:3451, 2014.",
    ),
    Method(
        evidence=deletions.DepthEvidence,
        member="deletions",
        file_kinds=("deletions",),
        tags=deletions.TAGS,
        needs=("graph", "reference"),
        rank=4,
        label="depth",
    ),
    Method(
        evidence=inversions.GraphEvidence,
        member="inversions",
        file_kinds=("inversions",),
        tags=inversions.TAGS,
        needs=("graph",),
        rank=2,
        label="graph",
        citation="Inversions in the graph follow TakeABreak: Lemaitre, Ciortuz and Peterlongo, AlCoB 2014.",
    ),
    Method(
        evidence=microinversions.SplitReadEvidence,
        member="loci",
        file_kinds=("fm-index", "microinversions"),
        tags=microinversions.TAGS,
        needs=("reads", "reference"),
        rank=1,
        label="reads",
        citation="Microinversions follow muInvert: Gibson, 2018.",
    ),
    Method(
        evidence=large.CloneEvidence,
        member="calls",
        file_kinds=("clones", "large"),
        tags=large.TAGS,
        needs=("clones", "reference"),
        rank=5,
        is_coarse=True,
        label="clones",
        citation="Large variants from clones follow dipSeq, later VALOR: Eslami Rasekh et al., 2015.",
    ),
    Method(evidence=spelled.KnownEvidence, tags=spelled.KNOWN_TAGS, rank=6, label="catalogue"),
    Method(evidence=spelled.SpelledEvidence, tags=spelled.GENOTYPING_TAGS, rank=0, label="genotyping"),
)
METHODS = {method.name: method for method in _TABLE}
FINDERS = {method.name: method for method in _TABLE if method.member}  # those with tools and files of their own
