"""junctura gather: joins the shards of one run into the files that the undivided run would have written."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

from junctura.deletions import outputs as deletions
from junctura.errors import DataError, UsageError
from junctura.formats.documents import Document, kind_of, write_document
from junctura.formats.fingerprint import contigs_in, require_same_reference
from junctura.formats.outputs import Outputs, staged_outputs
from junctura.formats.reference import Reference
from junctura.formats.runs import Result, Run, whole_run
from junctura.formats.vcf_version import format_line
from junctura.insertions.filling import outputs as insertions
from junctura.insertions.site_files import sites_in, write_breakpoints
from junctura.inversions import outputs as inversions
from junctura.merging.genotyped import call_set_of
from junctura.runtime.shards import WHOLE
from junctura.variants.call_set import write_call_set
from junctura.variants.results import is_genotyped

_KINDS = ("sites", "deletions", "insertions", "inversions")
_SMALL_VARIANT_COUNTS = ("snps", "deletions", "short_insertions", "complex_variants")


def gather_shards(shards: Sequence[Result], reference: Reference | None, prefix: Path) -> Document:
    for path, document in shards:
        if kind_of(document) not in _KINDS and not (is_genotyped(document) and "shard" in document):
            tools = "find-insertions, fill, find-inversions and genotype-calls"
            raise DataError(path, f"only the results of {tools} are gathered here")
        if "reference" in document and reference:
            require_same_reference(path, contigs_in(document["reference"]), reference.path, reference.listed)
        elif "reference" in document or reference:
            advice = "with no reference; leave out -r" if reference else "with a reference; give it with -r"
            raise UsageError(f"{path} was made {advice}")
    # The two kinds of file that find-insertions writes may be given together.
    has_sites = any(kind_of(document) == "sites" for _, document in shards)
    beside = [shard for shard in shards if has_sites and kind_of(shard[1]) == "deletions"]
    run = whole_run([shard for shard in shards if shard not in beside])
    with staged_outputs(prefix, [*(path for path, _ in shards), *([reference.path] if reference else [])]) as outputs:
        if beside:
            write_document(outputs.path(".deletions.json"), undivided(whole_run(beside), reference))
        if reference and is_genotyped(run.first):
            return _write_genotyped(outputs, run, reference)
        whole = undivided(run, reference)
        if run.kind == "inversions" or reference is None:
            inversions.write_inversions(outputs, whole, reference)
        elif run.kind == "insertions":
            insertions.write_insertions(outputs, whole, reference)
        elif run.kind == "deletions":
            write_document(outputs.path(".deletions.json"), whole)
        else:
            _write_sites(outputs, run.parts, whole, reference)
    return whole


def undivided(run: Run, reference: Reference | None) -> Document:
    """The document that the run would have written without shards."""
    if len(run.parts) == 1:
        return run.first
    if run.kind == "inversions":
        return inversions.settled(run, reference)
    if run.kind == "insertions" and reference:
        return insertions.settled(run, reference)
    return deletions.settled(run) if run.kind == "deletions" else run.joined("sites")


def _write_genotyped(outputs: Outputs, run: Run, reference: Reference) -> Document:
    calls, parameters = replace(call_set_of(run, reference), shard=WHOLE), run.first["parameters"]
    inputs = [(entry["role"], Path(entry["path"])) for entry in run.first["inputs"]]
    return write_call_set(outputs, ".genotyped", calls, reference, tool=run.tool, parameters=parameters, inputs=inputs)


def _write_sites(outputs: Outputs, shards: Sequence[Result], whole: Document, reference: Reference) -> None:
    """Shards are runs of the reference, so their small variants need only be put end to end."""
    with outputs.path(".othervariants.vcf").open("wb") as target:
        target.write(f"{format_line()}\n".encode())  # the other lines are the same in every version
        for number, (path, document) in enumerate(shards):
            lines = islice(_small_variant_lines(path, document["counts"]), 1, None)
            target.writelines(line for line in lines if number == 0 or not line.startswith(b"#"))
    sites = sites_in(shards[0][0], whole, reference).sites
    write_breakpoints(outputs.path(".breakpoints"), sites, reference, whole["parameters"]["kmer_size"])
    write_document(outputs.path(".sites.json"), whole)


def _small_variant_lines(path: Path, counts: Mapping[str, int]) -> Iterator[bytes]:
    """The VCF beside a shard's sites. It has no checksum, so it must hold the records that the sites' file counts."""
    vcf = path.with_name(path.name.removesuffix(".sites.json") + ".othervariants.vcf")
    passing, filtered, is_whole = 0, 0, False
    with vcf.open("rb") as lines:
        for line in lines:
            if not line.startswith(b"#"):
                passing += b"\tPASS\t" in line
                filtered += b"\tPASS\t" not in line
            is_whole = line.endswith(b"\n")
            yield line
    # The first files of find-insertions count only the records that pass.
    expected = sum(counts[name] for name in _SMALL_VARIANT_COUNTS), counts.get("filtered_small_variants", filtered)
    if not is_whole or (passing, filtered) != expected:
        raise DataError(vcf, f"it does not hold the variants that {path} counts; run that shard again")
