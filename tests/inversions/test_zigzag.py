"""The search kernel and its zigzags, against planted inversions and a search of all four-cycles."""

from itertools import permutations

import numpy as np
import pytest

from junctura.graph.storage import Graph
from junctura.inversions.hits import HitReader
from junctura.inversions.patterns import Pattern
from junctura.inversions.search_kernel import FILLED, PARTLY_SEARCHED, SEEDS, Found, Rules, search_seeds
from junctura.inversions.seeds import FIRST_SAMPLE_BIT, Depths, mark_unitigs
from junctura.inversions.thresholds import RAGGED_BASES, USUAL_ROOM
from junctura.inversions.zigzag import NO_ENTRY, empty_zigzag
from support.files import random_dna, revcomp, write_fasta
from support.inverting import inverted, without_homology
from support.running import run

K = 31
BASES = without_homology(random_dna(1500, "zigzag"), (530, 1060))
INVERTED = inverted(BASES, 530, 1060)


class Search:
    """In a graph with one sample for each list of sequences."""

    def __init__(self, folder, *samples):
        files = [write_fasta(folder / f"{name}.fa", dict(enumerate(sample))) for name, sample in enumerate(samples)]
        words = [word for name, file in enumerate(files) for word in ("--sample", name, file)]
        run("build-graph", *words, "--min-count", 1, "-o", folder / "g")
        self.graph = Graph(folder / "g.graph")
        self.marks = np.zeros(self.graph.unitig_count, np.int64)
        mark_unitigs(self.graph.topology, Depths(np.arange(2), np.ones(2), np.ones(2)), 0, self.marks)
        self.segments = [self.graph.spell_path([segment]) for segment in range(2 * self.graph.unitig_count)]

    def run(self, starts=None, room=10_000):
        rules = Rules(self.marks, 3 << FIRST_SAMPLE_BIT, 1 << 62, 0.8)
        self.ahead, behind = empty_zigzag(25 * USUAL_ROOM, K), empty_zigzag(25 * USUAL_ROOM, K)
        found = Found(np.empty(room, np.int64), np.zeros(5, np.int64))
        starts = np.arange(len(self.segments)) if starts is None else np.array(starts)
        search_seeds(self.graph.topology, rules, starts, self.ahead, behind, found)
        return found

    def patterns(self, found):
        written = found.paths[: found.tallies[FILLED]].tolist()
        return [hit.pattern for hit in HitReader(self.graph, self.marks, 80).hits(written)]


def four_cycles(sequences):
    """The published definition: k-mers a and c, which each lead in k steps to both u and w."""
    ends = {}
    for strand in (*sequences, *map(revcomp, sequences)):
        for at in range(len(strand) - 2 * K + 1):
            ends.setdefault(strand[at : at + K], set()).add(strand[at + K : at + 2 * K])
    forks = [kmer for kmer in ends if len(ends[kmer]) > 1]
    return {
        Pattern(a + u, revcomp(c + w), a + w, revcomp(c + u)).canonical()
        for a, c in permutations(forks, 2)
        for u, w in permutations(ends[a] & ends[c], 2)
    }


def test_the_zigzag_of_the_worked_example(tmp_path):
    search = Search(tmp_path, [BASES], [INVERTED])
    seed, a_u = (bases[530 - K + 1 : 530 + K - 1] for bases in (INVERTED, BASES))
    partner = revcomp(INVERTED[1060 - K + 1 : 1060 + K - 1])
    search.run([search.segments.index(seed)])
    zigzag = search.ahead
    assert zigzag.ends.tolist() == [2, 4, 5, 0]
    assert [search.segments[s] for s in zigzag.segments[:5]] == [seed, BASES[:530], a_u, BASES[530:1060], partner]
    assert zigzag.parents[:5].tolist() == [NO_ENTRY, 0, 1, 2, 3]
    assert zigzag.distances[4] == 30


def test_each_four_cycle_is_found_from_each_of_its_eight_seeds(tmp_path):
    spans = [(200, 240), (400, 900), (1100, 1200), (1500, 2700)]
    changed = plain = without_homology(random_dna(3000, "cycles"), *spans)
    for span in spans:
        changed = inverted(changed, *span)
    search, expected = Search(tmp_path, [plain], [changed]), four_cycles([plain, changed])
    assert len(expected) == len(spans)
    assert sorted(search.patterns(search.run())) == sorted([*expected] * 8)


@pytest.mark.parametrize("new_bases", ["C", "", random_dna(40, "insertion")], ids=["SNP", "deletion", "insertion"])
def test_a_bubble_is_no_pattern(tmp_path, new_bases):
    found = Search(tmp_path, [BASES], [BASES[:530] + new_bases + BASES[531:]]).run()
    assert found.tallies[SEEDS] == 4 and found.tallies[FILLED] == 0


@pytest.mark.parametrize("gained", [RAGGED_BASES, RAGGED_BASES + 1])
def test_the_alleles_must_be_about_as_long(tmp_path, gained):
    search = Search(tmp_path, [BASES], [INVERTED[:530] + random_dna(gained, "gained") + INVERTED[530:]])
    assert bool(search.run().tallies[FILLED]) == (gained <= RAGGED_BASES)


def test_a_guided_zigzag_crosses_a_tangle(tmp_path):
    # Both samples hold hundreds of sequences that follow a-u for a while and then branch off.
    branches = [BASES[500 + shift : 531 + shift] + random_dna(40, copy) for shift in range(1, 8) for copy in range(200)]
    branches = [branch[:K] + "".join("ACGT"[number >> bit & 3] for bit in (0, 2, 4, 6)) + branch[K:]
                for number, branch in enumerate(branches)]  # fmt: skip
    search = Search(tmp_path, [BASES, *branches], [INVERTED, *branches])
    found = search.run([search.segments.index(INVERTED[530 - K + 1 : 530 + K - 1])])
    assert found.tallies[PARTLY_SEARCHED] == 1
    assert set(search.patterns(found)) == four_cycles([BASES, INVERTED])


def test_output_that_does_not_fit_is_counted_and_not_written(tmp_path):
    search = Search(tmp_path, [BASES], [INVERTED])
    whole, cut = search.run(), search.run(room=10)
    assert cut.tallies[FILLED] == whole.tallies[FILLED] > 10
    assert cut.paths.tolist() == whole.paths[:10].tolist()
