from support.files import random_dna, revcomp, write_fasta
from support.running import run
from support.samples import sequence

BASES = random_dna(12_000, "gaps")


def test_walking_the_gfa_spells_the_genome(tmp_path):
    sample = sequence(tmp_path, {"c": BASES})
    contigs = {
        "first": BASES[500:3000] + "TTTTGGGG",  # an end that the reads do not hold
        "reversed": revcomp(BASES[3700:6000]),
        "overlaps a little": BASES[5985:9000],
        "gap1": BASES[8920:11_500],
        "foreign": random_dna(500, 1),
    }
    run("fill", sample.graph, "--contigs", write_fasta(tmp_path / "contigs.fa", contigs), "-o", tmp_path / "p")
    rows = [line.split("\t") for line in (tmp_path / "p.gaps.gfa").read_text().splitlines()]
    strands = {
        (row[1], sign): row[2] if sign == "+" else revcomp(row[2]) for row in rows if row[0] == "S" for sign in "+-"
    }
    links, flip = {}, {"+": "-", "-": "+"}
    for _, source, sign, target, other_sign, overlap in (row for row in rows if row[0] == "L"):
        links[source, sign] = (target, other_sign), int(overlap[:-1])
        links[target, flip[other_sign]] = (source, flip[sign]), int(overlap[:-1])

    side, spelled = ("first", "+"), strands["first", "+"]
    while side in links:
        side, overlap = links[side]
        assert spelled.endswith(strands[side][:overlap])
        spelled += strands[side][overlap:]
    assert spelled == BASES[500:11_500]
    assert len(links) == 2 * 5
