import gzip
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from junctura import read_variants
from junctura.clones.clone_file import END, START, open_clone_file
from junctura.clones.clustering import seeds
from junctura.formats.documents import read_document
from junctura.simulation.clones import BACS
from junctura.simulation.haplotypes import random_bases, write_fasta
from junctura.simulation.rearrangements import Rearrangement
from support.clones import KB, SMALL_MOLECULES, cluster, reconstruct, rewrite, simulate
from support.files import read_vcf
from support.running import refusal

FIXTURES = Path(__file__).parents[1] / "fixtures"
LENGTHS = {"one": 2_400 * KB, "HLA-A*01:01": 1_400 * KB}
ONE, TWO = LENGTHS
DUPLICONS = [(ONE, 394 * KB, 406 * KB), (ONE, 594 * KB, 606 * KB)]
PLANTED = [
    Rearrangement("INV", ONE, 100 * KB, 250 * KB),
    Rearrangement("INV", ONE, 400 * KB, 600 * KB, (0,)),
    Rearrangement("DEL", ONE, 750 * KB, 850 * KB, (1,)),
    Rearrangement("DUP:TANDEM", ONE, 1_000 * KB, 1_100 * KB, (0,)),
    Rearrangement("DUP:INV", ONE, 1_250 * KB, 1_320 * KB, (0,), (ONE, 1_450 * KB)),
    Rearrangement("DUP:DISPERSED", ONE, 1_750 * KB, 1_830 * KB, (0, 1), (ONE, 1_600 * KB)),
    Rearrangement("MOVE", ONE, 1_980 * KB, 2_080 * KB, (1,), (TWO, 150 * KB)),
    Rearrangement("EXCHANGE", ONE, 2_250 * KB, 2_250 * KB, (0,), (TWO, 1_250 * KB)),
    Rearrangement("DUP:INV", TWO, 300 * KB, 500 * KB, (0, 1), (TWO, 500 * KB)),
    Rearrangement("DUP:INV", TWO, 700 * KB, 715 * KB, (0,), (TWO, 1_000 * KB)),
]
INVERSION = Rearrangement("INV", "one", 150 * KB, 350 * KB)
SHORT = {"one": 500 * KB}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("large"), np.random.default_rng(1)
    write_fasta(folder / "ref.fa", {name: random_bases(rng, size) for name, size in reversed(LENGTHS.items())})
    reconstruct(folder / "p", simulate(folder / "x.bam", LENGTHS, PLANTED, duplicons=DUPLICONS))
    return folder


@pytest.fixture(scope="module")
def document(folder):
    return cluster(folder / "p", folder / "p.clones")


def passing(document):
    return [
        (call["type"], round(call["start"], -4), round(call["end"], -4))
        for call in document["calls"]
        if not call["filters"]
    ]


def filters_at(document, start):
    return [call["filters"] for call in document["calls"] if abs(call["start"] - start) < 10 * KB]


def bed(path, rows):
    path.write_text("".join(f"{contig}\t{start}\t{end}\n" for contig, start, end in rows))
    return path


def test_each_variant_is_called_once_under_its_own_type(document):
    assert len(document["calls"]) == len(PLANTED)
    for call, planted in zip(document["calls"], PLANTED, strict=True):
        kind = "TRA" if planted.type in ("MOVE", "EXCHANGE") else planted.type
        assert (call["type"], call["contig"], call["filters"]) == (kind, planted.contig, [])
        assert call["genotypes"][0]["call"] == planted.genotype
        assert planted.start in range(*call["start_interval"]) and planted.end in range(*call["end_interval"])
        if call["exact"]:
            assert (call["start"], call["end"]) == (planted.start, planted.end)
        if planted.target:
            assert call["target"]["contig"] == planted.target[0]
            assert planted.target[1] in range(*call["target"]["interval"])
    assert sum(call["exact"] for call in document["calls"]) >= 5


def test_split_clones_alone_carry_a_call_in_duplicons(document):
    call = document["calls"][1]
    assert call["in_duplicons"] and not call["exact"]
    for junction, column in zip(call["junctions"], (3, 2), strict=True):
        assert junction["read_pairs"] == junction["split_reads"] == 0
        assert 5 < len(junction["clones"]) <= junction["split_clones"]
        assert all(abs(clone[column] - 400 * KB) < 20 * KB for clone in junction["clones"])


def test_an_inverted_copy_inside_its_source_is_no_inversion(tmp_path):
    copy = replace(INVERSION, type="DUP:INV", target=("one", 270 * KB))
    reconstruct(tmp_path / "p", simulate(tmp_path / "x.bam", SHORT, [copy]))
    document = cluster(tmp_path / "p", tmp_path / "p.clones")
    assert passing(document) == [("DUP:INV", 150 * KB, 350 * KB)]
    assert document["calls"][0]["target"]["position"] == pytest.approx(270 * KB, abs=500)


def test_an_inversion_that_lost_sequence_at_a_breakpoint_is_one_call(tmp_path):
    lost = Rearrangement("DEL", "one", 350 * KB, 380 * KB)
    reconstruct(tmp_path / "p", simulate(tmp_path / "x.bam", SHORT, [INVERSION, lost]))
    (call,) = cluster(tmp_path / "p", tmp_path / "p.clones")["calls"]
    assert (call["type"], call["start"], call["end"]) == ("INV", 150 * KB, 350 * KB)
    assert call["end_interval"] == [350 * KB, 380 * KB + 1]


def test_a_genome_without_variants_gives_no_call(tmp_path):
    crowded = replace(SMALL_MOLECULES, pools=800, chimeric_share=0.01)
    reconstruct(tmp_path / "p", simulate(tmp_path / "x.bam", LENGTHS, [], crowded, duplicons=DUPLICONS))
    assert passing(cluster(tmp_path / "p", tmp_path / "p.clones")) == []


def test_calls_do_not_depend_on_threads_blocks_or_contig_order(tmp_path, folder, document, monkeypatch):
    monkeypatch.setattr(seeds, "PAIRS_AT_ONCE", 500)
    assert cluster(tmp_path / "p", folder / "p.clones", "-t", 3)["calls"] == document["calls"]
    reordered = cluster(tmp_path / "p", folder / "p.clones", "-r", folder / "ref.fa", "--keep-all-contigs")
    assert sorted(call for call in passing(reordered) if call[1] != call[2]) == sorted(
        call for call in passing(document) if call[1] != call[2]
    )


def test_the_vcf_and_bedpe_say_what_the_json_does(tmp_path, folder, document):
    records = {record.id: record for record in read_vcf(folder / "p.large.vcf")}
    assert len(records) == sum(
        2 * len(call["junctions"]) if call["type"] in ("TRA", "BND") else 1 for call in document["calls"]
    )
    inversion, deletion, copy = records["large_2"], records["large_3"], records["large_5"]
    assert (inversion.alts, inversion.pos, inversion.stop) == (
        ("<INV>",),
        *(document["calls"][1][k] for k in ("start", "end")),
    )
    assert inversion.info["CIPOS"][0] < -6 * KB and inversion.info["CIEND"][1] > 6 * KB
    assert (deletion.info["SVTYPE"], deletion.samples[0]["GT"]) == ("DEL", (0, 1))
    assert (copy.alts, copy.info["SVTYPE"]) == (("<DUP:INV>",), "DUP")
    assert copy.info["TARGETPOS"] == pytest.approx(1_450 * KB, abs=500)

    left, right = records["large_8_1a"], records["large_8_1b"]
    assert (left.info["MATEID"], left.info["EVENTTYPE"]) == ((right.id,), ("TRA",))
    assert (left.alts, right.alts) == ((f"N[{TWO}:{right.pos}[",), (f"]{ONE}:{left.pos}]N",))
    assert (left.pos, right.pos) == pytest.approx((2_250 * KB, 1_250 * KB + 1), abs=500)

    lines = [line.split("\t") for line in (folder / "p.large.bedpe").read_text().splitlines()[1:]]
    assert lines[0][:7] == [ONE, "100000", "100001", ONE, "250000", "250001", "large_1"]
    assert [line[8:11] for line in lines if line[6] == "large_5"] == [["+", "+", "DUP:INV"], ["-", "-", "DUP:INV"]]


@pytest.mark.skipif(not shutil.which("bcftools"), reason="needs bcftools")
def test_bcftools_takes_the_vcf(tmp_path, folder):
    cluster(tmp_path / "p", folder / "p.clones", "-r", folder / "ref.fa", "--keep-all-contigs")
    command = ["bcftools", "norm", "-c", "e", "-f", folder / "ref.fa", tmp_path / "p.large.vcf"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0 and "[W::" not in done.stderr, done.stderr


def test_sizes_limit_the_calls(tmp_path, folder):
    calls = passing(cluster(tmp_path / "p", folder / "p.clones", "--min-size", 120 * KB, "--max-size", 170 * KB))
    assert [call for call in calls if call[0] in ("INV", "DEL", "DUP:TANDEM")] == [("INV", 100 * KB, 250 * KB)]
    assert "--min-size" in refusal(
        tmp_path, "cluster-clones", folder / "p.clones", "--min-size", 9, "--max-size", 8, status=2
    )


def test_segdups_drop_a_call_only_when_asked(tmp_path, folder, document):
    narrow = bed(tmp_path / "narrow.bed", [(ONE, 95 * KB, 105 * KB), (ONE, 245 * KB, 255 * KB)])
    everything = bed(tmp_path / "all.bed", [(name, 0, size) for name, size in LENGTHS.items()])
    for segdups in (narrow, everything):
        assert passing(cluster(tmp_path / "p", folder / "p.clones", "--segdups", segdups)) == passing(document)
        filtered = cluster(tmp_path / "p", folder / "p.clones", "--segdups", segdups, "--filter-segdups")
        assert filters_at(filtered, 100 * KB) == filters_at(filtered, 400 * KB) == [["SegDup"]]


def test_given_duplicons_stand_in_for_reads_that_were_filtered_out(tmp_path):
    duplicons = [("one", 130 * KB, 170 * KB), ("one", 330 * KB, 370 * KB)]
    library = replace(SMALL_MOLECULES, clone_mean=50 * KB, physical_depth=60)
    bam = simulate(tmp_path / "x.bam", SHORT, [replace(INVERSION, haplotypes=(0,))], library, duplicons=duplicons)
    reconstruct(tmp_path / "p", rewrite(bam, tmp_path / "y.bam", lambda read: read.mapping_quality > 0))
    document = cluster(tmp_path / "p", tmp_path / "p.clones", "--segdups", bed(tmp_path / "dups.bed", duplicons))
    assert passing(document) == [("INV", 150 * KB, 350 * KB)]
    assert document["calls"][0]["genotypes"][0]["call"] == "0/1"


def test_a_call_that_lies_mostly_in_gaps_is_filtered(tmp_path, folder):
    untidy = f"track name=gaps\n# a note\n{ONE} 170000 215000\n{ONE}\t130000\t180000\n"
    (tmp_path / "gaps.dat").write_bytes(gzip.compress(untidy.encode()))
    assert filters_at(cluster(tmp_path / "p", folder / "p.clones", "--gaps", tmp_path / "gaps.dat"), 100 * KB) == [
        ["Gap"]
    ]


def test_assembly_gaps_are_not_variants(tmp_path):
    bases = random_bases(np.random.default_rng(1), 500 * KB)
    write_fasta(
        tmp_path / "ref.fa", {"one": bases[:200_000] + "N" * 40_000 + bases[:50_000] + "N" * 40_000 + bases[:170_000]}
    )
    bam = simulate(tmp_path / "x.bam", SHORT, [], replace(SMALL_MOLECULES, clone_mean=80 * KB, physical_depth=80))

    def is_outside(read):
        return not any(gap - 600 < read.reference_start < gap + 40_600 for gap in (200_000, 290_000))

    reconstruct(tmp_path / "p", rewrite(bam, tmp_path / "y.bam", is_outside))
    assert passing(cluster(tmp_path / "p", tmp_path / "p.clones", "--min-size", 30 * KB)) == []
    assert (
        cluster(tmp_path / "p", tmp_path / "p.clones", "--min-size", 30 * KB, "-r", tmp_path / "ref.fa")["calls"] == []
    )


def test_alternative_mappings_count_as_read_support(tmp_path):
    def is_far(read):
        return abs(read.template_length) > 100 * KB

    def misplace(read):
        if is_far(read) and read.is_read2:
            read.set_tag("XA", f"one,{'+-'[read.is_reverse]}{read.reference_start + 1},100M,1;")
            read.reference_start, read.mapping_quality = 20 * KB, 0

    bam = simulate(tmp_path / "x.bam", SHORT, [INVERSION])
    pairs = []
    for edits in (1, 0):
        reconstruct(tmp_path / "p", rewrite(bam, tmp_path / "y.bam", edit=misplace), "--max-edits", edits)
        (call,) = cluster(tmp_path / "p", tmp_path / "p.clones")["calls"]
        pairs.append([junction["read_pairs"] for junction in call["junctions"]])
    assert min(pairs[0]) >= 3 and pairs[1] == [0, 0]


def test_samples_are_called_together_and_genotyped_apart(tmp_path):
    words = []
    for seed, (name, carriers) in enumerate({"none": (), "one copy": (0,), "both": (0, 1)}.items()):
        words += [
            "--sample",
            name,
            simulate(tmp_path / name, SHORT, [replace(INVERSION, haplotypes=carriers)], seed=seed),
        ]
    reconstruct(tmp_path / "a", *words[:6])
    reconstruct(tmp_path / "b", *words[6:])
    document = cluster(tmp_path / "p", tmp_path / "a.clones", tmp_path / "b.clones")
    assert document["samples"] == ["none", "one copy", "both"]
    assert [[genotype["call"] for genotype in call["genotypes"]] for call in document["calls"]] == [
        ["0/0", "0/1", "1/1"]
    ]
    assert cluster(tmp_path / "p", tmp_path / "b.clones", "--ploidy", 1)["calls"][0]["genotypes"][0]["call"] == "1"


def test_bac_pools_that_were_reconstructed_apart_combine(tmp_path):
    library = replace(BACS, physical_depth=6, read_depth=0.8, pools=200)
    inversion = Rearrangement("INV", "one", 300 * KB, 900 * KB)
    bam = simulate(tmp_path / "x.bam", {"one": 1_200 * KB}, [inversion], library, pool_tag="RG")
    for name, letters in (("a", "AC"), ("b", "GT")):
        reconstruct(
            tmp_path / name, rewrite(bam, tmp_path / "y.bam", lambda read, k=letters: read.get_tag("RG")[0] in k)
        )
    document = cluster(tmp_path / "p", tmp_path / "a.clones", tmp_path / "b.clones")
    assert passing(document) == [("INV", 300 * KB, 900 * KB)]
    assert (document["samples"], document["parameters"]["min_size"]) == (["sample"], 500 * KB)


def test_files_of_another_reference_or_kind_are_refused(tmp_path, folder):
    clones = folder / "p.clones"
    write_fasta(tmp_path / "ref.fa", {"one": "ACGT"})
    (tmp_path / "cut.clones").write_bytes(clones.read_bytes()[:-100])
    assert "another reference" in refusal(tmp_path, "cluster-clones", clones, "-r", tmp_path / "ref.fa")
    assert "another reference" in refusal(tmp_path, "cluster-clones", clones, FIXTURES / "v1.clones")
    assert "'chrone'" in refusal(tmp_path, "cluster-clones", clones, "--gaps", bed(tmp_path / "g", [("chrone", 1, 2)]))
    assert "made by reconstruct-clones" in refusal(tmp_path, "cluster-clones", folder / "x.bam")
    assert "cut short" in refusal(tmp_path, "cluster-clones", tmp_path / "cut.clones")


def test_files_of_version_1_open_whole(tmp_path):
    file, described = open_clone_file(FIXTURES / "v1.clones"), read_document(FIXTURES / "v1.clones.json", "clones")
    (sample,), (figures,) = file.samples, described["samples"]
    assert (file.checksum, len(sample.clones), len(sample.pool_names)) == (
        described["clones"],
        figures["clones"],
        figures["pools"],
    )
    assert (sample.clones[:, END] - sample.clones[:, START]).max() == figures["clone_length"]["max"]
    assert sample.tiles[:, 1].sum() == figures["counts"]["fragments"]
    stored = read_document(FIXTURES / "v1.large.json", "large")
    assert passing(cluster(tmp_path / "p", FIXTURES / "v1.clones")) == passing(stored) == [("INV", 30 * KB, 110 * KB)]
    assert [variant.allele.type for variant in read_variants(FIXTURES / "v1.large.json")] == ["INV"]
