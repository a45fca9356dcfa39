"""What holds for the calls of every method, whatever was planted."""

import random
from typing import NamedTuple

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from junctura.simulation.haplotypes import Variant
from support.calling import alleles_of, call, haplotypes_of
from support.files import random_dna, revcomp
from support.libraries import shotgun, unpaired
from support.samples import BOTH, ONE, insertion, inversion, snp

pytestmark = pytest.mark.slow

# Each method's calls in its JSON file.
MEMBERS = {"insertions": "insertions", "inversions": "inversions", "microinversions": "loci"}
SPACING = 1500
K = 31

# An example runs every tool, so there are few, and a failure is shown as it was drawn.
few_examples = settings(max_examples=5, phases=[Phase.generate])


class Sample(NamedTuple):
    bases: str
    insertions: list[Variant]
    inversions: list[Variant]
    fragments: list[tuple[str, ...]]

    def __repr__(self):
        return repr([(v.start, v.end, len(v.bases), v.genotype) for v in self.insertions + self.inversions])


@st.composite
def samples(draw):
    """Two insertions and two inversions, with homology at their junctions and a SNP nearby."""
    seed = draw(st.integers(0, 1 << 16))
    bases = random_dna(5 * SPACING, seed)
    carriers, homologies = st.sampled_from([BOTH, ONE]), st.integers(0, 8)
    spans = [
        (at, at + draw(sizes)) for at, sizes in ((SPACING, st.integers(24, 100)), (3 * SPACING, st.integers(101, 900)))
    ]
    for start, end in spans:
        repeat = draw(homologies)
        bases = bases[:end] + revcomp(bases[start - repeat : start]) + bases[end + repeat :]
    inversions = [inversion(bases, *span, draw(carriers)) for span in spans]
    new, copied = 2 * SPACING, 4 * SPACING
    source = draw(st.sampled_from([copied, 900]))  # in tandem, or from elsewhere
    insertions = [
        insertion(
            new, random_dna(draw(st.integers(5, 1200)), -seed - 1) + bases[new - draw(homologies) : new], draw(carriers)
        ),
        insertion(copied, bases[source - draw(st.integers(50, 400)) : source], draw(carriers)),
    ]
    beside = snp(bases, draw(st.sampled_from([SPACING, new, 3 * SPACING])) - draw(st.integers(20, 60)), draw(carriers))
    haplotypes = haplotypes_of({"c": bases}, [*insertions, *inversions, beside])
    fragments = shotgun(haplotypes, draw(st.sampled_from([60, 200])), draw(st.sampled_from([150, 100])), seed)
    return Sample(bases, insertions, inversions, unpaired(fragments) if draw(st.booleans()) else fragments)


def entries(called):
    return {method: called.document(method)[member] for method, member in MEMBERS.items()}


@few_examples
@given(samples())
def test_applying_a_call_to_the_reference_gives_the_planted_haplotype(tmp_path_factory, sample):
    genome = {"c": sample.bases}
    called = call(tmp_path_factory.mktemp("planted"), genome, sample.fragments)
    assert called.alleles() == alleles_of(genome, sample.insertions + sample.inversions)
    assert called.alleles("microinversions") == alleles_of(genome, sample.inversions)
    long_enough = [variant for variant in sample.inversions if len(variant.bases) >= K]
    assert set(alleles_of(genome, long_enough)) <= set(called.alleles("inversions"))
    assert set(called.alleles("inversions")) <= set(alleles_of(genome, sample.inversions))
    assert called.warnings == []


@few_examples
@given(samples(), st.integers(0, 1 << 16), st.integers(2, 4), st.sampled_from(["1M", "2G"]))
def test_calls_do_not_depend_on_the_order_or_strand_of_reads_or_on_threads_or_memory(
    tmp_path_factory, sample, seed, threads, memory
):
    folder, genome, rng = tmp_path_factory.mktemp("shuffled"), {"c": sample.bases}, random.Random(seed)

    def other_strand(fragment):
        return fragment[::-1] if len(fragment) == 2 else (revcomp(fragment[0]),)

    shuffled = rng.sample(list(enumerate(sample.fragments)), len(sample.fragments))
    turned = {name: other_strand(fragment) if rng.random() < 0.5 else fragment for name, fragment in shuffled}
    first = call(folder / "first", genome, sample.fragments, "-t", 1)
    index = first.folder / "steps" / "junctura.fmi"
    second = call(folder / "second", genome, turned, "-t", threads, "--memory", memory, "--index", index)
    assert entries(second) == entries(first)


@few_examples
@given(samples())
def test_the_other_strand_of_the_reference_gives_the_mirror_image(tmp_path_factory, sample):
    folder = tmp_path_factory.mktemp("mirrored")
    forward = call(folder / "forward", {"c": sample.bases}, sample.fragments)
    mirrored = call(folder / "mirrored", {"c": revcomp(sample.bases)}, sample.fragments)
    for method in (*MEMBERS, None):
        assert sorted((revcomp(bases), gt) for bases, gt in mirrored.alleles(method)) == forward.alleles(method)
