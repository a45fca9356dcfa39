"""Calls made to order, each as one method alone would give it."""

from dataclasses import replace

from junctura.variants import Allele, Genotype, Interval, Variant
from junctura.variants.insertions import AssemblyEvidence, Origin, insertion_call
from junctura.variants.inversions import GraphEvidence, Region, inversion_call
from junctura.variants.large import Breakend, CloneEvidence, CloneJunction, SplitClone, large_allele
from junctura.variants.microinversions import SplitRead, SplitReadEvidence

HETEROZYGOUS = {"s": Genotype("0/1", 60, (13, 17))}


def changed(evidence, **changes):
    return replace(evidence, call=replace(evidence.call, **changes)).as_variant()


def assembled(start, bases, origin="novel", homology=0, lost=0, **changes):
    """`bases` may be the two ends."""
    is_closed = isinstance(bases, str)
    allele = Allele("INS", len(bases) - lost, bases) if is_closed else Allele("INS", None, ends=bases)
    filters = [] if is_closed else ["Unclosed"]
    evidence = AssemblyEvidence(
        call=insertion_call(
            "c", start, start + lost, allele, homology=homology, quality=60, filters=filters, genotypes=HETEROZYGOUS
        ),
        assembled_from="graph",
        coverage=17.5,
        junction_reads=0,
        reference_profile=(30, 15, 30),
        variant_profile=(30, 17, 30),
        origin=Origin(origin) if is_closed else None,
    )
    return changed(evidence, **changes)


def in_graph(start, end, homology=0, contig="c", **changes):
    region = Region(contig, start, end) if contig else None
    evidence = GraphEvidence(
        call=inversion_call(
            region, "inversion", length=end - start, homology=homology, quality=51, filters=[], genotypes=HETEROZYGOUS
        ),
        kind="inversion",
        places=int(bool(contig)),
        homology=homology,
        inside=None,
        paths=("ACGT", "CCGT", "ACTT", "GGAT"),
        words=("CG", "CG", "CT", "GA"),
        similarity=55.5,
        path_support=((13, 14, 17, 19),),
    )
    return changed(evidence, **changes)


def in_reads(start, end, **changes):
    evidence = SplitReadEvidence(
        call=_call("microinv_1", Allele("INV", end - start), start, end, 0),
        homology=0,
        inverted_reads=11,
        two_anchor_reads=5,
        junction_reads=(8, 7),
        folded_reads=1,
        reads=(SplitRead("r", 0, None, Interval(start, end), Interval(end, end + 40)),),
    )
    return changed(evidence, **changes)


def in_clones(kind, start, end, doubt=0, target=None, **changes):
    """Its breakpoints may be off by `doubt`. Its one junction is that of a deletion."""
    call = _call("large_1", large_allele(kind, start, end, target), start, end, doubt)
    breakends = Breakend("c", start, call.start_interval, "left"), Breakend("c", end, call.end_interval, "right")
    clone = SplitClone(0, "pool", Interval(start - 50, start), Interval(end, end + 70))
    junction = CloneJunction(breakends, not doubt, 8, 5, 3, (clone,))
    return changed(CloneEvidence(call=call, in_duplicons=False, junctions=(junction,)), **changes)


def _call(name, allele, start, end, doubt):
    return Variant(
        id=name,
        contig="c",
        start=start,
        end=end,
        start_interval=Interval.including(start - doubt, start + doubt),
        end_interval=Interval.including(end - doubt, end + doubt),
        is_exact=not doubt,
        allele=allele,
        quality=99,
        genotypes=HETEROZYGOUS,
    )
