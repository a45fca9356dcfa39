"""The record of each shape of allele, against lines written by hand."""

from dataclasses import dataclass, replace

import pytest

from junctura.formats.reference import read_reference
from junctura.formats.vcf import write_vcf
from junctura.variants import Allele, Interval, Place
from junctura.variants.inversions import GraphEvidence
from junctura.variants.methods import METHODS
from junctura.variants.vcf import RecordMaker
from support.files import write_fasta
from support.variants import assembled, in_clones, in_graph, in_reads

CLONES = "SPLITCLONES=8;PE=5;SR=3"
CASES = {
    "insertion": (
        assembled(101, "TTG", homology=1),
        "101 . A ATTG 60 PASS SVTYPE=INS;END=101;SVLEN=3;HOMLEN=1;COVERAGE=17.5;CLASS=novel",
    ),
    "replacement": (
        assembled(101, "TTTTT", lost=2),
        "102 . CG TTTTT 60 PASS SVTYPE=INS;END=103;SVLEN=3;COVERAGE=17.5;CLASS=novel",
    ),
    "two ends": (
        assembled(101, ("TT", "GG")),
        "101 . A <INS> 60 Unclosed SVTYPE=INS;END=101;COVERAGE=17.5;LEFT_SVINSSEQ=TT;RIGHT_SVINSSEQ=GG",
    ),
    "inversion": (
        in_graph(101, 200, homology=7),
        "101 . A <INV> 51 PASS SVTYPE=INV;END=200;SVLEN=99;CIPOS=0,7;CIEND=-7,0;HOMLEN=7",
    ),
    "inexact microinversion": (
        in_reads(101, 200, is_exact=False, start_interval=Interval(91, 104)),
        "101 microinv_1 A <INV> 99 PASS SVTYPE=INV;END=200;SVLEN=99;CIPOS=-10,2;CIEND=0,0;HOMLEN=0;IMPRECISE;"
        "INVREADS=11;JUNCREADS=8,7;FOLDREADS=1",
    ),
    "deletion": (
        in_clones("DEL", 101, 200, doubt=20),
        f"101 large_1 A <DEL> 99 PASS SVTYPE=DEL;END=200;SVLEN=-99;IMPRECISE;CIPOS=-20,20;CIEND=-20,20;{CLONES}",
    ),
    "spelled deletion": (
        in_clones("DEL", 101, 104, allele=Allele("DEL", 3, "")),
        f"101 large_1 ACGT A 99 PASS SVTYPE=DEL;END=104;SVLEN=-3;{CLONES}",
    ),
    "copy": (
        in_clones("DUP:INV", 101, 200, target=Place("c", 300, Interval(290, 321))),
        "101 large_1 A <DUP:INV> 99 PASS SVTYPE=DUP;END=200;SVLEN=99;CIPOS=0,0;CIEND=0,0;"
        f"TARGETCHROM=c;TARGETPOS=300;CITARGET=-10,20;{CLONES}",
    ),
    "junction": (
        in_clones("BND", 101, 202),
        "101 large_1_1a A A[c:203[ 99 PASS "
        f"SVTYPE=BND;CIPOS=0,0;MATEID=large_1_1b;EVENT=large_1;EVENTTYPE=BND;{CLONES}",
        "203 large_1_1b G ]c:101]G 99 PASS "
        f"SVTYPE=BND;CIPOS=0,0;MATEID=large_1_1a;EVENT=large_1;EVENTTYPE=BND;{CLONES}",
    ),
}


@pytest.fixture
def reference(tmp_path):
    return read_reference(write_fasta(tmp_path / "r.fa", {"c": "ACGT" * 100}))


@pytest.mark.parametrize("case", CASES)
def test_each_shape_of_allele_has_its_record(tmp_path, reference, case):
    variant, *expected = CASES[case]
    records, tags = RecordMaker(reference.contigs, reference).records(variant), METHODS[variant.methods[0]].tags
    write_vcf(tmp_path / "p.vcf", records, tool="test", contigs=reference.contigs, samples=["s"], tags=tags)
    lines = [line.split("\t") for line in (tmp_path / "p.vcf").read_text().splitlines() if not line.startswith("#")]
    assert lines == [f"c {line} GT:GQ:AD 0/1:60:13,17".split() for line in expected]


def test_later_evidence_adds_only_what_it_offers_in_support(reference):
    @dataclass(frozen=True, kw_only=True)
    class Supporting(GraphEvidence):
        def supporting_info(self):
            return {"PLACES": self.places}

    alone, maker = in_graph(101, 200), RecordMaker(reference.contigs, reference)
    later = (*in_reads(101, 200).evidence, Supporting(**vars(alone.evidence[0])))
    (record,) = maker.records(replace(alone, evidence=alone.evidence + later))
    assert record.info == maker.records(alone)[0].info | {"PLACES": 1}
