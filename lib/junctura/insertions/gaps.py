"""fill --contigs: closes the gaps between contigs by walking the graph from each contig's end.

A *side* is a contig read on one strand: 2 * contig, plus 1 for the reverse strand. A join leads from the end of one
side to the start of another.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from junctura import dna
from junctura.formats.documents import Document, new_document, write_document
from junctura.formats.fingerprint import fingerprint
from junctura.formats.gfa import segment_name
from junctura.formats.outputs import staged_outputs
from junctura.formats.reference import Reference
from junctura.graph.coverage import mismatch_warnings
from junctura.graph.exploring import NO_PARENT, Scoring
from junctura.graph.overlay import lay_over
from junctura.graph.paths import grow_tree, locate_kmers, walk
from junctura.graph.storage import Graph
from junctura.insertions.settings import FillSettings
from junctura.runtime.processes import forked_map
from junctura.runtime.progress import progress
from junctura.runtime.resources import Resources

_END_BASES = 500  # how far into a contig to look for a sound k-mer, or for an overlap
_SOUND_SHARE = 0.2  # of the coverage; a rarer k-mer at a contig's end is an error that the assembler kept


@dataclass(frozen=True, order=True)
class _Join:
    source: int
    target: int
    bases: str  # from the source's last k-mer to the target's first; empty if the two overlap
    overlap: int = 0

    def canonical(self) -> "_Join":
        return min(self, _Join(self.target ^ 1, self.source ^ 1, dna.reverse_complement(self.bases), self.overlap))


class _Joiner:
    def __init__(self, graph: Graph, contigs: Reference, scoring: Scoring, settings: FillSettings) -> None:
        self._graph, self._contigs, self._scoring, self._settings = graph, contigs, scoring, settings
        self.spans = [self._sound_span(contig) for contig in range(len(contigs.contigs))]
        self.sides = [side for side in range(2 * len(self.spans)) if self.spans[side >> 1]]
        self._starting_with: dict[str, list[int]] = defaultdict(list)
        self._starting_in: dict[int, list[tuple[int, int]]] = defaultdict(list)  # by segment: (offset, side)
        for side in self.sides:
            self._starting_with[self._head(side, graph.k)].append(side)
            segment, offset = locate_kmers(graph, [self._head(side, graph.k)])[0]
            self._starting_in[segment].append((offset, side))

    def joins_from(self, side: int) -> list[_Join]:
        if overlaps := list(self._overlaps(side)):
            return overlaps
        k = self._graph.k
        last_kmer = dna.reverse_complement(self._head(side ^ 1, k))
        return [
            _Join(side, target, path.bases)
            for target in self._next_sides(last_kmer)
            for path in walk(self._graph, self._scoring, [last_kmer], [self._head(target, k)], self._settings).paths
            if not any(path.bases[at : at + k] in self._starting_with for at in range(1, len(path.bases) - k))
        ]

    def _sound_span(self, contig: int) -> tuple[int, int] | None:
        """The contig from its first sound k-mer to its last."""
        length, k = self._contigs.contigs[contig].length, self._graph.k
        starts = []
        for start in (0, max(length - _END_BASES, 0)):
            counts = self._graph.counts(self._contigs.bases(contig, start, min(start + _END_BASES, length)))
            total = counts[:, self._scoring.samples.columns].sum(axis=1)
            starts.append(start + np.flatnonzero(total >= _SOUND_SHARE * self._scoring.coverage))
        return (int(starts[0][0]), int(starts[1][-1]) + k) if all(map(len, starts)) else None

    def _head(self, side: int, length: int) -> str:
        start, end = self.spans[side >> 1] or (0, 0)
        if side & 1:
            return dna.reverse_complement(self._contigs.bases(side >> 1, max(end - length, start), end))
        return self._contigs.bases(side >> 1, start, min(start + length, end))

    def _overlaps(self, side: int) -> Iterator[_Join]:
        tail, k = dna.reverse_complement(self._head(side ^ 1, _END_BASES)), self._graph.k
        for at in range(1, len(tail) - k + 1):
            for target in self._starting_with.get(tail[at : at + k], []):
                if self._head(target, len(tail) - at) == tail[at:]:
                    yield _Join(side, target, "", len(tail) - at)

    def _next_sides(self, kmer: str) -> list[int]:
        """The sides whose starts can be reached without passing another's."""
        tree = grow_tree(self._graph, self._scoring, locate_kmers(self._graph, [kmer]), self._settings)
        found: set[int] = set()
        blocked: set[int] = set()
        columns = tree.segments.tolist(), tree.offsets.tolist(), tree.parents.tolist()
        for entry, (segment, offset, parent) in enumerate(zip(*columns, strict=True)):
            ahead = [start for start in self._starting_in.get(segment, []) if start[0] > offset or parent != NO_PARENT]
            if ahead and parent not in blocked:
                found.update(side for at, side in ahead if at == min(ahead)[0])
            if ahead or parent in blocked:
                blocked.add(entry)
        return sorted(found)


def fill_gaps(graph: Graph, contigs: Reference, prefix: Path, settings: FillSettings, resources: Resources) -> Document:
    """Writes P.gaps.json, .gfa and .fasta."""
    columns = graph.columns_of(settings.use_sample)
    with staged_outputs(prefix, [graph.path, contigs.path]) as outputs:
        overlay, coverage = lay_over(graph, contigs, resources), graph.coverage_of(columns)
        scoring = Scoring(
            graph.choose(columns), overlay.copies, coverage, coverage / settings.haplotypes / len(columns)
        )
        joiner = _Joiner(graph, contigs, scoring, settings)
        found = progress(
            forked_map(joiner.joins_from, joiner.sides, resources.processes()), "closing", len(joiner.sides)
        )
        # A gap is found from both its ends, perhaps with different alleles of a SNP.
        distinct = {
            (j.source, j.target, len(j.bases)): j for j in sorted(j.canonical() for some in found for j in some)
        }
        names = [contig.name for contig in contigs.contigs]
        stem = "gap"
        while any(name.startswith(stem) for name in names):
            stem += "_"
        gaps = [
            {
                "name": f"{stem}{number}",
                "from": {"contig": names[join.source >> 1], "strand": "+-"[join.source & 1]},
                "to": {"contig": names[join.target >> 1], "strand": "+-"[join.target & 1]},
                "length": len(join.bases) - 2 * graph.k if join.bases else -join.overlap,
                "sequence": join.bases,
                "coverage": float(np.median(graph.counts(join.bases)[:, columns].sum(axis=1))) if join.bases else None,
            }
            for number, join in enumerate(distinct.values(), 1)
        ]
        spans = [span or (0, contig.length) for span, contig in zip(joiner.spans, contigs.contigs, strict=True)]
        document = new_document(
            "gaps",
            "fill",
            parameters={**asdict(settings), "kmer_size": graph.k},
            inputs=[("graph", graph.path), ("contigs", contigs.path)],
            counts={"contigs": len(names), "contigs_not_in_graph": joiner.spans.count(None), "gaps": len(gaps)},
            warnings=mismatch_warnings(graph, contigs, overlay),
            reference=fingerprint(contigs.contigs),
            graph=graph.checksum,
            contigs=[
                {"name": name, "start": start, "end": end} for name, (start, end) in zip(names, spans, strict=True)
            ],
            gaps=gaps,
        )
        write_document(outputs.path(".gaps.json"), document)
        for suffix, lines in (
            (".gaps.gfa", _gfa_lines(document, contigs, graph.k)),
            (".gaps.fasta", _fasta_lines(gaps)),
        ):
            with outputs.path(suffix).open("w", encoding="utf-8", errors="surrogateescape") as file:
                file.writelines(lines)
    return document


def _gfa_lines(document: Document, contigs: Reference, k: int) -> Iterator[str]:
    yield "H\tVN:Z:1.0\n"
    for index, contig in enumerate(document["contigs"]):
        bases = contigs.bases(index, contig["start"], contig["end"])
        yield f"S\t{segment_name(contig['name'])}\t{bases or '*'}\n"
    for gap in document["gaps"]:
        source, target = (f"{segment_name(gap[end]['contig'])}\t{gap[end]['strand']}" for end in ("from", "to"))
        if gap["sequence"]:
            yield f"S\t{gap['name']}\t{gap['sequence']}\tDP:f:{gap['coverage']}\n"
            yield f"L\t{source}\t{gap['name']}\t+\t{k}M\nL\t{gap['name']}\t+\t{target}\t{k}M\n"
        else:
            yield f"L\t{source}\t{target}\t{-gap['length']}M\n"


def _fasta_lines(gaps: list[Document]) -> Iterator[str]:
    for gap in gaps:
        if gap["sequence"]:
            source, target = ("{contig}{strand}".format(**gap[end]) for end in ("from", "to"))
            yield f">{gap['name']} from={source} to={target} coverage={gap['coverage']}\n{gap['sequence']}\n"
