"""trim --find-adapters, against planted fragments and against cutadapt, which is told the adapter."""

import gzip
import random
import subprocess
import sys

import pytest

from junctura.trimming.adapters import WELL_KNOWN
from support.files import fastq_text, random_dna, revcomp, write_fasta
from support.running import refusal, run
from support.samples import load

TRUSEQ = "AGATCGGAAGAGCACACGTCTGAACTCCAGTCA", "AGATCGGAAGAGCGTCGTGTAGGGAAAGAGTGT"
NEXTERA = "CTGTCTCTTATACACATCTCCGAGCCCACGAGA", "CTGTCTCTTATACACATCTGACGCTGCCGACGA"
UNKNOWN = random_dna(33, "one"), random_dna(33, "other")
GENOME = random_dna(20_000, "adapters")


def fragments_of(genome, count=600, shortest=0, longest=300):
    rng = random.Random(count)
    starts = (rng.randrange(len(genome) - longest) for _ in range(count))
    return [genome[start : start + rng.randint(shortest, longest)] for start in starts]


def sequenced(folder, fragments, adapters, errors=0.0, lengths=(100, 100)):
    rng, paths = random.Random(1), [folder / "1.fq", folder / "2.fq"]
    for path, strand, adapter, length in zip(paths, (str, revcomp), adapters, lengths, strict=True):
        reads = []
        for number, fragment in enumerate(fragments):
            true = (strand(fragment) + adapter + "G" * length)[:length]
            bases = "".join(rng.choice("ACGT") if rng.random() < errors else base for base in true)
            reads.append((f"{folder.name}.{number}", bases, "I" * length))
        path.write_text(fastq_text(reads))
    return paths


def trimmed(folder, *words):
    """The reads of each output, and the adapters that were found."""
    run("trim", *words, "--find-adapters", "-m", 0, "-o", folder / "p")
    reads = [gzip.decompress(path.read_bytes()).decode().splitlines()[1::4] for path in sorted(folder.glob("p.*.gz"))]
    [found] = load(folder / "p", "trim")["found_adapters"]
    return reads, (found["adapter"], found["mate_adapter"])


@pytest.mark.parametrize("adapters", [TRUSEQ, NEXTERA, UNKNOWN])
@pytest.mark.parametrize("lengths", [(100, 100), (120, 70)])
def test_mates_end_where_their_fragment_does(tmp_path, adapters, lengths):
    fragments = fragments_of(GENOME)
    (first, second), found = trimmed(tmp_path, *sequenced(tmp_path, fragments, adapters, lengths=lengths))
    assert found == adapters
    assert first == [fragment[: lengths[0]] for fragment in fragments]
    assert second == [revcomp(fragment)[: lengths[1]] for fragment in fragments]


def test_errors_leave_few_adapters_and_cost_no_good_base(tmp_path):
    fragments = fragments_of(GENOME)
    (first, _), found = trimmed(tmp_path, *sequenced(tmp_path, fragments, UNKNOWN, errors=0.03))
    surplus = [len(read) - len(fragment[:100]) for read, fragment in zip(first, fragments, strict=True)]
    assert (found, min(surplus)) == (UNKNOWN, 0)
    assert sum(bases > 0 for bases in surplus) <= 6


def test_clipping_counts_from_the_ends_of_the_read(tmp_path):
    fragments = fragments_of(GENOME)
    (first, _), _ = trimmed(tmp_path, *sequenced(tmp_path, fragments, TRUSEQ), "--clip-start", 4, "--clip-end", 6)
    assert first == [fragment[4:94] for fragment in fragments]


@pytest.mark.parametrize("adapter", [TRUSEQ[1], *(start + UNKNOWN[0][:21] for start in WELL_KNOWN[1::3])])
def test_single_reads_equal_cutadapts(tmp_path, adapter):
    path, _ = sequenced(tmp_path, fragments_of(GENOME), (adapter, adapter), errors=0.01)
    [reads], found = trimmed(tmp_path, path)
    command = [sys.executable, "-m", "cutadapt", "--quiet", "--no-indels", "-a", adapter, path]
    assert found == (adapter, "")
    assert reads == subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines()[1::4]


def test_an_amplicon_loses_its_adapters(tmp_path):
    (first, _), _ = trimmed(tmp_path, *sequenced(tmp_path, [GENOME[:80]] * 50, NEXTERA))
    assert first == [GENOME[:80]] * 50


@pytest.mark.parametrize("shortest", [40, 100], ids=["with adapters", "without"])
def test_tandem_repeats_are_not_taken_for_short_fragments(tmp_path, shortest):
    genome = "".join(random_dna(unit, unit) * (700 // unit) + random_dna(200, -unit) for unit in (2, 7, 40, 65, 150))
    fragments = fragments_of(genome, shortest=shortest)
    (first, _), _ = trimmed(tmp_path, *sequenced(tmp_path, fragments, TRUSEQ))
    assert max(abs(len(fragment[:100]) - len(read)) for read, fragment in zip(first, fragments, strict=True)) <= 2


def test_the_ends_of_a_transposon_are_not_taken_for_nextera(tmp_path):
    end = NEXTERA[0][:19]
    genome = GENOME[:1000] + end + GENOME[5000:6000] + revcomp(end) + GENOME[1000:2000]
    fragments = fragments_of(genome, shortest=100) + fragments_of(revcomp(genome), shortest=100)
    [reads], found = trimmed(tmp_path, sequenced(tmp_path, fragments, TRUSEQ, errors=0.01)[0])
    assert (found, set(map(len, reads))) == (("", ""), {100})


def test_call_finds_the_adapters_of_each_lane(tmp_path):
    fragments, files = fragments_of(GENOME, shortest=30), []
    for name, adapters in (("a", TRUSEQ), ("b", UNKNOWN)):
        (tmp_path / name).mkdir()
        files += sequenced(tmp_path / name, fragments, adapters)
    reference = write_fasta(tmp_path / "r.fa", {"c": GENOME})
    run("call", "-r", reference, "--reads", *files, "--trim", "--only", "inversions", "-o", tmp_path)
    results = [load(tmp_path / f"steps/junctura.sample{lane}", "trim") for lane in ("1", "1.2")]
    assert [tuple(lane.values()) for result in results for lane in result["found_adapters"]] == [TRUSEQ, UNKNOWN]
    assert {result["counts"]["kept_bases"] for result in results} == {2 * sum(len(one[:100]) for one in fragments)}


def test_adapters_are_given_or_found(tmp_path):
    assert "takes no -A" in refusal(tmp_path, "trim", "r.fq", "--find-adapters", "-A", "ACGT", status=2)
