"""What the reads decide about planted alleles, false candidates and the artefacts of real libraries."""

import random
from dataclasses import replace

import numpy as np
import pytest

from junctura.formats.reads.sources import open_samples
from junctura.formats.reference import read_reference
from junctura.formats.samples import Sample
from junctura.genotyping.changes import Change
from junctura.genotyping.run import judge_changes
from junctura.genotyping.settings import GenotypeSettings
from junctura.runtime.resources import Resources
from junctura.simulation.sequencing import AMPLIFIED_LIBRARY, REAL_LIBRARY, write_reads
from support.files import random_dna, read_vcf, revcomp, write_fasta
from support.libraries import paired, shotgun, with_errors, write_fragments
from support.running import run
from support.samples import genotype, passing

BASES = random_dna(9000, "judged")
AT = 4000
NEW = random_dna(300, "new")


def inserted(bases, at=AT, into=BASES):
    return into[:at] + bases + into[at:]


def insertion(bases, at=AT):
    return Change(0, at, at, "replace", bases)


@pytest.fixture
def judge(tmp_path):
    def verdicts(changes, fragments, bases=BASES, **settings):
        reference, resources = read_reference(write_fasta(tmp_path / "r.fa", {"c": bases})), Resources(threads=1)
        reads = Sample("s", (write_fragments(tmp_path / "reads.fa", enumerate(fragments)),))
        samples = open_samples([reads], None, resources)
        return judge_changes(changes, reference, samples, GenotypeSettings(**settings), resources).verdicts

    return verdicts


def carried(verdicts):
    """The growth and the copies of each allele that passes."""
    return sorted((one.change.growth, one.readings[0].copies) for one in verdicts if not one.filters)


CHANGES = {
    "short insertion": (insertion("GATC"), inserted("GATC")),
    "insertion": (insertion(NEW), inserted(NEW)),
    "deletion": (Change(0, AT, AT + 200, "replace"), BASES[:AT] + BASES[AT + 200 :]),
    "long deletion": (Change(0, 2000, 7000, "replace"), BASES[:2000] + BASES[7000:]),
    "inversion": (Change(0, AT, AT + 30, "invert"), BASES[:AT] + revcomp(BASES[AT : AT + 30]) + BASES[AT + 30 :]),
    "long inversion": (Change(0, 2000, 7000, "invert"), BASES[:2000] + revcomp(BASES[2000:7000]) + BASES[7000:]),
    "long duplication": (Change(0, 3000, 6000, "duplicate"), BASES[:6000] + BASES[3000:]),
}


@pytest.mark.parametrize("copies", [0, 1, 2])
@pytest.mark.parametrize("kind", CHANGES)
def test_each_kind_of_allele_gets_its_genotype(judge, kind, copies):
    change, haplotype = CHANGES[kind]
    [verdict] = judge([change], shotgun([haplotype] * copies + [BASES] * (2 - copies)))
    [reading] = verdict.readings
    assert (reading.copies, reading.likelihoods.index(0)) == (copies, copies)
    assert verdict.filters == (() if copies else ("Refuted",))
    assert reading.share.best == pytest.approx(copies / 2, abs=0.25)


def test_two_alleles_of_one_sample_both_pass_and_their_rivals_fall(judge):
    candidates = [insertion(NEW[:length]) for length in (60, 120, 200, 300)]
    assert carried(judge(candidates, shotgun([inserted(NEW[:120]), inserted(NEW)]))) == [(120, 1), (300, 1)]


def test_two_insertions_within_a_fragment_of_each_other_both_pass(judge):
    other = random_dna(500, "other")
    both = inserted(NEW, AT, inserted(other, AT + 200))
    assert carried(judge([insertion(NEW), insertion(other, AT + 200)], shotgun([both]))) == [(300, 2), (500, 2)]


def test_a_homozygous_duplication_passes_although_a_triplication_would_fit(judge):
    copy = BASES[AT : AT + 1200]
    assert carried(judge([insertion(copy)], shotgun([inserted(copy)]), discover=True)) == [(1200, 2)]


def test_an_inversion_with_palindromic_arms_and_a_snp_beside_it_passes(judge):
    arm = random_dna(60, "arm")
    inside = arm + revcomp(with_errors(random.Random(2), arm, 0.1))
    plain, turned = inserted(inside), inserted(revcomp(BASES[AT - 9]) + BASES[AT - 8 : AT] + revcomp(inside), AT - 9)
    sample = turned[: AT + len(inside)] + BASES[AT:]
    assert carried(judge([Change(0, AT, AT + len(inside), "invert")], shotgun([sample]), plain)) == [(0, 2)]


def test_a_noisy_allele_at_a_rough_place_is_genotyped_as_given_or_spelled_anew(judge):
    noisy, fragments = (
        insertion(with_errors(random.Random(1), NEW, 0.08, 0.7), AT + 25),
        shotgun([inserted(NEW), BASES]),
    )
    assert carried(judge([noisy], fragments)) == [(noisy.growth, 1)]
    [respelled] = (one for one in judge([noisy], fragments, discover=True) if not one.filters)
    assert respelled.origin == noisy
    assert inserted(respelled.change.bases, respelled.change.start) == inserted(NEW)


def test_a_snp_and_a_few_chimeras_with_many_copies_are_no_insertion(judge):
    snp = BASES[:AT] + revcomp(BASES[AT]) + BASES[AT + 1 :]
    false = inserted(NEW[:60], AT + 1, snp)
    chimeras = paired(random.Random(1), [false[AT - 90 + shift : AT + 350] for shift in (0, 7, 19)] * 15)
    [verdict] = judge([insertion(NEW[:60], AT + 1)], shotgun([snp]) + chimeras)
    assert verdict.filters == ("Refuted",)
    assert verdict.readings[0].support[1] == 3


def test_indels_that_make_two_inverted_repeats_look_like_each_other_are_no_inversion(judge):
    repeat = random_dna(250, "repeat")
    longer = repeat[:120] + "TTGCA" + repeat[120:]

    def genome(first, second):
        return BASES[:2000] + first + BASES[2000:7000] + revcomp(second) + BASES[7000:]

    inversion = Change(0, 2100, 7405, "invert")
    [verdict] = judge([inversion], shotgun([genome(longer, repeat)]), genome(repeat, longer))
    assert verdict.filters == ("Refuted",)


def test_new_sequence_at_another_place_does_not_pass_at_this_one(judge):
    new = random_dna(3000, "elsewhere")
    [verdict] = judge([insertion(new)], shotgun([inserted(new, 7500)]), ploidy=1)
    assert verdict.filters == ("Refuted",)


def test_an_allele_in_a_seventh_of_the_reads_is_no_heterozygote(judge):
    [verdict] = judge([insertion("GATCA")], shotgun([inserted("GATCA")], 30) + shotgun([BASES], 150, seed=2))
    assert verdict.filters == ("Misfit",)


def test_an_allele_that_lacks_its_middle_does_not_pass(judge):
    ends, whole = NEW[:150] + NEW[150:], NEW[:150] + random_dna(5000, "middle") + NEW[150:]
    assert carried(judge([insertion(ends)], shotgun([inserted(whole)]), discover=True)) == []


def units(count, seed, divergence=0.04):
    rng, unit = random.Random(seed), random_dna(45, "unit")
    return [with_errors(rng, unit, divergence) for _ in range(count)]


@pytest.mark.parametrize("changes", [(3, 7), (0, 4), (-3, -3), (-4, 5)])
def test_both_haplotypes_of_a_tandem_repeat_are_spelled_with_no_candidate(judge, changes):
    plain = units(8, "plain")
    cores = ["".join(plain[:2] + units(max(change, 0), change) + plain[2 + max(-change, 0) :]) for change in changes]
    reference, haplotypes = inserted("".join(plain)), [inserted(core) for core in cores]
    verdicts = judge([], shotgun(haplotypes, 50), reference, discover=True)
    assert carried(verdicts) == sorted({(45 * change, changes.count(change)) for change in changes if change})
    for change, repeat in ((one.change, one.repeat) for one in verdicts):
        assert reference[: change.start] + change.bases + reference[change.end :] in haplotypes
        assert (len(repeat.motif), repeat.copies - repeat.reference_copies) == (45, pytest.approx(change.growth / 45))


def test_an_expansion_with_no_new_kmer_gets_an_interval_that_holds_its_length(judge):
    [unit] = units(1, 1)
    verdicts = judge([], shotgun([inserted(unit * 20)], 60), inserted(unit * 4), discover=True, ploidy=1)
    [(least, greatest)] = (one.lengths for one in verdicts)
    assert 45 * 8 < least <= 45 * 16 <= greatest < 45 * 32


def test_nothing_passes_in_a_satellite(judge):
    plain = units(260, "satellite", 0.06)
    at, bases = AT + 45 * 130, inserted("".join(plain))
    [verdict] = judge([insertion(NEW, at)], shotgun([inserted(NEW, at, bases)], 20), bases)
    assert (verdict.filters, verdict.readings[0].copies) == (("LowQual",), 2)


@pytest.mark.parametrize("library", [REAL_LIBRARY, AMPLIFIED_LIBRARY], ids=["whole genome", "amplified"])
def test_no_call_comes_of_the_artefacts_of_a_real_library(tmp_path, library):
    rng = random.Random(1)
    runs = [rng.choice(["A", "T", "CA", "GAT", "TTTA"]) * rng.randrange(6, 22) for _ in range(40)]
    bases = "".join(random_dna(700, number) + run for number, run in enumerate(runs))
    haplotypes = [{"c": bases}, {"c": inserted(NEW, 15_300, bases)}]
    reads = write_reads(np.random.default_rng(1), haplotypes, replace(library, depth=60), tmp_path / "reads")
    run("call", "-r", write_fasta(tmp_path / "r.fa", {"c": bases}), "--reads", *reads, "--min-count", 3, "-o", tmp_path)
    calls = passing(read_vcf(tmp_path / "variants.vcf.gz"))
    assert [(len(call.alts[0]) - len(call.ref), genotype(call)) for call in calls] == [(300, "0/1")]


@pytest.mark.parametrize(("last", "filters"), [(300, ()), (0, ("Unclosed",))])
def test_an_open_insertion_passes_with_both_ends_but_not_with_one(judge, last, filters):
    long = random_dna(5000, "long")
    change = Change(0, AT, AT, "unclosed", long[:300], long[len(long) - last :])
    (verdict,) = judge([change], shotgun([inserted(long)], 40))
    assert (verdict.filters, verdict.readings[0].copies > 0) == (filters, True)


def test_the_snps_of_a_distant_strain_make_no_misfit(judge):
    """They are only near the insertion, as in a diverged gene, so the library's own rate of edits is no excuse."""
    near = "".join(revcomp(base) if at % 20 == 10 else base for at, base in enumerate(BASES[AT - 400 : AT + 400]))
    strain = inserted(NEW, into=BASES[: AT - 400] + near + BASES[AT + 400 :])
    assert carried(judge([insertion(NEW)], shotgun([strain], 40), ploidy=1)) == [(len(NEW), 1)]


@pytest.mark.parametrize("end", [AT + 200, AT + 1200, 7000])
def test_an_inversion_needs_fragments_at_both_junctions(judge, end):
    """Its left junction is true, but what follows is new sequence, and the reference is whole beyond that."""
    inverted_copy = inserted(revcomp(BASES[end - 180 : end]) + random_dna(2000, "after the copy"))
    [verdict] = judge([Change(0, AT, end, "invert")], shotgun([inverted_copy, BASES], depth=60))
    assert verdict.filters in (("Misfit",), ("Refuted",))
    assert verdict.readings[0].support[1] > 5
