"""The filters of cluster-clones that weigh the evidence. Gap and SegDup are in tools/test_cluster_clones."""

from dataclasses import replace

import pytest

from junctura.clones.clone_file import POOL, open_clone_file
from junctura.clones.clustering.pieces import Pieces
from junctura.clones.clustering.stretches import NOWHERE
from junctura.simulation.rearrangements import Rearrangement
from support.clones import KB, SMALL_MOLECULES, cluster, reconstruct, rewrite, simulate

LENGTHS = {"one": 500 * KB}
DELETION = Rearrangement("DEL", "one", 200 * KB, 300 * KB, (0,))


@pytest.fixture(scope="module")
def bam(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("filters") / "x.bam", LENGTHS, [DELETION])


def calls(folder, bams, *flags):
    reconstruct(folder / "p", *bams)
    return at_deletion(cluster(folder / "p", folder / "p.clones", *flags))


def at_deletion(document):
    return [call for call in document["calls"] if call["start"] == pytest.approx(DELETION.start, abs=5 * KB)]


def test_a_sound_call_passes_unless_more_quality_is_asked_for(tmp_path, bam):
    (call,) = calls(tmp_path, [bam])
    assert call["filters"] == []
    for margin, expected in ((0, []), (0.1, ["LowQual"])):
        (again,) = at_deletion(
            cluster(tmp_path / "p", tmp_path / "p.clones", "--min-quality", call["quality"] + margin)
        )
        assert again["filters"] == expected


def test_one_junction_needs_a_read_and_two_weaknesses_drop_a_call(tmp_path, bam):
    def is_plain(read):
        return abs(read.template_length) < 10 * KB and not read.has_tag("SA")

    (call,) = calls(tmp_path, [rewrite(bam, tmp_path / "y.bam", is_plain)])
    assert (call["type"], call["filters"]) == ("DEL", ["NoReads"])
    assert at_deletion(cluster(tmp_path / "p", tmp_path / "p.clones", "--min-quality", 999)) == []


def test_a_mosaic_variant_has_no_carrier(tmp_path, bam):
    plain = simulate(tmp_path / "y.bam", LENGTHS, [], replace(SMALL_MOLECULES, physical_depth=120), seed=2)
    (call,) = calls(tmp_path, [bam, plain], "--min-clones", 3)
    assert (call["filters"], call["genotypes"][0]["call"]) == (["NoCarrier"], "0/0")


def test_an_unannounced_assembly_gap_between_duplicons_is_no_deletion(tmp_path):
    duplicons = [("one", 194 * KB, 200 * KB), ("one", 260 * KB, 266 * KB)]
    library = replace(SMALL_MOLECULES, clone_mean=80 * KB, physical_depth=80)
    whole = simulate(tmp_path / "x.bam", LENGTHS, [], library, duplicons=duplicons)
    gapped = rewrite(whole, tmp_path / "y.bam", lambda read: not 199_400 < read.reference_start < 260 * KB)
    reconstruct(tmp_path / "p", gapped)
    (call,) = cluster(tmp_path / "p", tmp_path / "p.clones", "--min-size", 30 * KB)["calls"]
    assert (call["type"], call["in_duplicons"], call["filters"]) == ("DEL", True, ["NoReads"])


def test_a_barcode_that_far_too_many_molecules_share_gives_no_pieces(tmp_path, bam):
    reconstruct(tmp_path / "p", bam)
    (sample,) = open_clone_file(tmp_path / "p.clones").samples
    clones = sample.clones.copy()
    clones[::3, POOL] = crowded = clones[0, POOL]
    pools = Pieces([replace(sample, clones=clones)], NOWHERE).pool_key
    assert sorted(pools) == sorted(clones[clones[:, POOL] != crowded, POOL])
