"""anchor-match: from reads to loci in one run, or from reads to a shard's evidence and from all of those to loci."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path

from junctura.errors import UsageError
from junctura.fmindex.index import IndexFile
from junctura.formats.documents import Document, new_document, write_document
from junctura.formats.fingerprint import fingerprint
from junctura.formats.outputs import Outputs, staged_outputs
from junctura.formats.reads.sources import SampleReads
from junctura.microinversions.bed import write_read_bed
from junctura.microinversions.evidence import ReadEvidence, SampleEvidence, gather_evidence, write_evidence
from junctura.microinversions.loci import call_loci
from junctura.microinversions.matching import COUNTS
from junctura.microinversions.scanning import collect_evidence
from junctura.microinversions.seams import Seams
from junctura.microinversions.settings import LONGEST_READ, CallSettings, MatchSettings
from junctura.runtime.shards import Shard
from junctura.variants.microinversions import TAGS
from junctura.variants.ploidy import Ploidies
from junctura.variants.vcf import write_method_vcf

_TOOL = "anchor-match"
_LOW_DEPTH = 10  # for a warning: each haplotype then has under five reads
_MANY_FOLDS = 0.005  # of the reads, for a warning; far more than true variants could give


def find_microinversions(
    index: IndexFile, samples: Sequence[SampleReads], prefix: Path, matching: MatchSettings, calling: CallSettings
) -> Document:
    """Writes PREFIX.microinversions.{json,vcf,bed}."""
    inputs = _inputs(index, samples)
    with staged_outputs(prefix, [path for _, path in inputs]) as outputs:
        evidence = collect_evidence(index, samples, matching, Shard())
        return _write_calls(outputs, index, evidence, calling, inputs, [w for reads in samples for w in reads.warnings])


def match_shard(
    index: IndexFile, samples: Sequence[SampleReads], prefix: Path, matching: MatchSettings, shard: Shard
) -> dict[str, int]:
    """Writes PREFIX.evidence, and returns the shard's counts."""
    with staged_outputs(prefix, [path for _, path in _inputs(index, samples)]) as outputs:
        evidence = collect_evidence(index, samples, matching, shard)
        write_evidence(outputs.path(".evidence"), evidence)
    return _total_counts(evidence.samples)


def gather_microinversions(
    index: IndexFile, shards: Sequence[Path], prefix: Path, calling: CallSettings, expected: Mapping[str, int]
) -> Document:
    """Writes what `find_microinversions` would have. The shards must have any MatchSettings named in `expected`."""
    inputs = [("index", index.path), *(("evidence", path) for path in shards)]
    with staged_outputs(prefix, [index.path, *shards]) as outputs:
        evidence = gather_evidence(index, shards)
        for name, value in expected.items():
            if (used := getattr(evidence.settings, name)) != value:
                raise UsageError(f"the shards were run with --{name.replace('_', '-')} {used}; it cannot change now")
        return _write_calls(outputs, index, evidence, calling, inputs, [])


def _inputs(index: IndexFile, samples: Sequence[SampleReads]) -> list[tuple[str, Path]]:
    return [("index", index.path), *(("reads", file.path) for reads in samples for file in reads.files)]


def _write_calls(
    outputs: Outputs,
    index: IndexFile,
    evidence: ReadEvidence,
    calling: CallSettings,
    inputs: Sequence[tuple[str, Path]],
    warnings: Sequence[str],
) -> Document:
    reference = index.reference
    ploidies = Ploidies(calling, [sample.name for sample in evidence.samples], reference.contigs)
    if seams := Seams.of(reference, evidence.settings):
        evidence, at_seams = seams.split(evidence)
        loci = seams.with_their_loci(call_loci(evidence, reference, calling, ploidies), at_seams, calling, ploidies)
    else:
        loci = call_loci(evidence, reference, calling, ploidies)
    sample_counts = [_total_counts([sample]) | {"depth": sample.depth.typical()} for sample in evidence.samples]
    for sample, counts in zip(evidence.samples, sample_counts, strict=True):
        warnings = [*warnings, *(f"{sample.name}: {text}" for text in _warnings(counts))]
    document = new_document(
        "microinversions",
        _TOOL,
        parameters=asdict(evidence.settings) | asdict(calling),
        inputs=inputs,
        counts=_total_counts(evidence.samples)
        | {"loci": len(loci), "passing_loci": sum(locus.call.passes for locus in loci)},
        warnings=[*warnings, *ploidies.warnings],
        index=index.checksum,
        reference=fingerprint(reference.listed),
        samples=[sample.name for sample in evidence.samples],
        sample_counts=sample_counts,
        loci=[locus.to_json() for locus in loci],
    )
    write_read_bed(outputs.path(".microinversions.bed"), evidence, reference, calling.max_copies)
    path = outputs.path(".microinversions.vcf")
    write_method_vcf(path, loci, reference.listed, reference, tool=_TOOL, samples=document["samples"], tags=TAGS)
    write_document(outputs.path(".microinversions.json"), document)
    return document


def _total_counts(samples: Sequence[SampleEvidence]) -> dict[str, int]:
    return {name: sum(sample.counts[name] for sample in samples) for name in COUNTS}


def _warnings(counts: Mapping[str, int]) -> list[str]:
    reads, depth, folded, unplaced = (counts[name] for name in ("reads", "depth", "folded_reads", "unplaced_reads"))
    if not reads:
        return ["there are no reads"]
    is_covered = depth >= _LOW_DEPTH
    why_unplaced = ", though the reference is well covered" if is_covered else ": it may be the wrong reference"
    checks = [
        (counts["long_reads"], f"{counts['long_reads']:,} reads of over {LONGEST_READ:,} bases were skipped"),
        (2 * counts["short_reads"] > reads, "most reads are too short to hold an anchor"),
        (2 * unplaced > reads, f"most reads match nowhere{why_unplaced}"),
        (0 < depth < _LOW_DEPTH, f"the depth is about {depth}x, so inversions will be missed and genotypes unsure"),
        (folded > _MANY_FOLDS * reads, f"{folded / reads:.1%} of the reads fold back; the library has many hairpins"),
    ]
    return [text for applies, text in checks if applies]
