"""Inversions between inverted repeats, and variants in part of a culture."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import cycle

import numpy as np

import junctura as api
from benchmarks.genomes import load_genome
from benchmarks.harness import Bench, junctura, percent, table
from junctura import dna
from junctura.graph.likeness import are_alike
from junctura.simulation.cultures import culture, with_switches
from junctura.simulation.haplotypes import Genome, Variant, haplotype, random_bases, scatter, write_fasta
from junctura.simulation.sequencing import AMPLIFIED_LIBRARY, REAL_LIBRARY, Library, write_reads

_REPEATS = (0, 12, 20, 35, 60, 120, 250)
_SHARES = (0.05, 0.1, 0.25, 0.5, 1)
# Copies in MG1655, and the bases that each doubles at its target.
_ELEMENTS = {
    "IS1": (19_795, 20_563, 9),
    "IS2": (380_483, 381_814, 5),
    "IS3": (314_452, 315_710, 3),
    "IS5": (273_178, 274_373, 4),
    "IS150": (3_718_655, 3_720_098, 3),
    "IS186": (15_386, 16_731, 8),
}
_SLACK = 15  # bases, at each breakpoint, beyond its interval
_LIKENESS = 90  # percent, of a called haplotype to the true one


def run(bench: Bench) -> str:
    switches = [_switch_row(bench, name, divergence) for name in ("ecoli", "chr20:10-20") for divergence in (0, 0.08)]
    return "\n".join(
        [
            table(["Genome", "The copies differ by", "Recall", "Precision", "Found at 250 bp"], switches),
            table(["Culture", "Planted", "Recall", "False calls", "Share in AF_CI"], _culture_rows(bench)),
        ]
    )


def _switch_row(bench: Bench, name: str, divergence: float) -> list[object]:
    """Every other switch is flipped."""
    rng = np.random.default_rng(bench.seed)
    reference, switches = with_switches(
        rng, load_genome(bench.work, name), _lengths(rng, 600, 20_000, 140), _REPEATS, divergence
    )
    flipped = switches[::2]
    calls = _call(
        bench, f"switches {name} {divergence}", reference, [haplotype(reference, flipped)], Library(), "--ploidy", 1
    )
    found = _found(reference, flipped, calls)
    longest = [one for one in flipped if one.label == str(_REPEATS[-1])]
    scores = percent(len(found), len(flipped)), percent(len(found), len(calls))
    return [name, f"{divergence:.0%}", *scores, f"{sum(one in found for one in longest)} of {len(longest)}"]


def _culture_rows(bench: Bench) -> Iterator[list[object]]:
    rng, genome = np.random.default_rng(bench.seed), load_genome(bench.work, "ecoli")
    part = load_genome(bench.work, "ecoli:1-2")
    shares = dict(zip(_simple_variants(rng, part, 150), cycle(_SHARES), strict=False))
    groups = {f"at {share:.0%}": [one for one in shares if shares[one] == share] for share in _SHARES}
    yield from _rows(bench, "Insertions, deletions and inversions", part, shares, groups)

    reference, switches = with_switches(rng, genome, _lengths(rng, 600, 10_000, 84), _REPEATS)
    jumps = [one for one in _jumps(rng, genome, 60) if not any(_is_near(one, other) for other in switches)]
    groups = {"IS jumps": jumps, "switches": switches[::2]}
    yield from _rows(bench, "At 10%:", reference, dict.fromkeys([*jumps, *switches[::2]], 0.1), groups)

    small = load_genome(bench.work, "ecoli:1-1.3")
    for name, library in (("whole-genome", REAL_LIBRARY), ("amplified", AMPLIFIED_LIBRARY)):
        calls = _call(bench, f"pure {name}", small, [small], replace(library, depth=1000), "--population")
        yield [f"Pure, at 1,000x, with the artefacts of the {name} library", 0, "-", len(calls), "-"]


def _rows(
    bench: Bench, title: str, reference: Genome, shares: Mapping[Variant, float], groups: Mapping[str, list[Variant]]
) -> Iterator[list[object]]:
    """The false calls of the whole culture stand in its first row."""
    calls = _call(bench, title, reference, culture(reference, shares), Library(depth=200), "--population")
    found = _found(reference, list(shares), calls)
    for number, (name, planted) in enumerate(groups.items()):
        intervals = {one: found[one].genotypes["sample"].fraction_interval for one in planted if one in found}
        held = sum(bounds[0] <= shares[one] <= bounds[1] for one, bounds in intervals.items() if bounds)
        false = "" if number else len(calls) - len(found)
        yield [
            f"{title} {name}",
            len(planted),
            percent(len(intervals), len(planted)),
            false,
            percent(held, len(intervals)),
        ]


def _lengths(rng: np.random.Generator, least: int, most: int, count: int) -> list[int]:
    return np.exp(rng.uniform(np.log(least), np.log(most), count)).astype(int).tolist()


def _simple_variants(rng: np.random.Generator, genome: Genome, count: int) -> Iterator[Variant]:
    for number, (contig, start, end) in enumerate(scatter(rng, genome, _lengths(rng, 100, 3_000, count), 1_000)):
        yield (
            Variant(contig, start, start, random_bases(rng, end - start)),
            Variant(contig, start, end, ""),
            Variant(contig, start, end, dna.reverse_complement(genome[contig][start:end])),
        )[number % 3]


def _jumps(rng: np.random.Generator, genome: Genome, count: int) -> Iterator[Variant]:
    places = scatter(rng, genome, [1] * count, 2_000)
    for (contig, at, _), (start, end, doubled) in zip(places, cycle(_ELEMENTS.values()), strict=False):
        element = genome[contig][start:end]
        element = dna.reverse_complement(element) if rng.random() < 0.5 else element
        yield Variant(contig, at, at, element + genome[contig][at - doubled : at])


def _is_near(one: Variant, other: Variant) -> bool:
    return other.start - 1_000 < one.start < other.end + 1_000


def _call(
    bench: Bench, name: str, reference: Genome, cells: Sequence[Genome], library: Library, *flags: object
) -> list[api.Variant]:
    """The passing calls."""
    folder = bench.empty_folder("populations", name)
    write_fasta(fasta := folder / "reference.fa", reference)
    reads = write_reads(np.random.default_rng(bench.seed), cells, library, folder / "reads")
    junctura(bench, "call", "-r", fasta, "--reads", *reads, "-o", folder, *flags)
    for path in reads:
        path.unlink()
    return [one for one in api.read_variants(folder / "variants.json") if one.passes]


def _found(reference: Genome, planted: Sequence[Variant], calls: Sequence[api.Variant]) -> dict[Variant, api.Variant]:
    return {one: call for one in planted for call in calls if _is_same(reference[one.contig], one, call)}


def _is_same(bases: str, planted: Variant, call: api.Variant) -> bool:
    if not call.start_interval.low - _SLACK <= planted.start < call.start_interval.high + _SLACK:
        return False
    if call.allele.type == "INV":
        is_inversion = len(planted.bases) == planted.end - planted.start
        return is_inversion and call.end_interval.low - _SLACK <= planted.end < call.end_interval.high + _SLACK
    low, high = min(planted.start, call.start) - 50, max(planted.end, call.end) + 50
    called = bases[low : call.start] + (call.allele.sequence or "") + bases[call.end : high]
    return are_alike(called, bases[low : planted.start] + planted.bases + bases[planted.end : high], _LIKENESS)
