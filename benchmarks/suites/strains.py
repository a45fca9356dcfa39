"""Reads simulated from one real bacterial strain and called on another, beside MindTheGap and Delly."""

from collections import defaultdict

from benchmarks.genomes import package_docs, read_genome
from benchmarks.harness import Bench
from benchmarks.natural.callers import Callers, kept_reference
from benchmarks.natural.strain_pairs import truth_between
from benchmarks.natural.tables import Scores, three_tables
from junctura.simulation.sequencing import Library

# The species, the donor and the reference. Never choose a threshold by the held-out pairs.
_GROUPS = {
    "Five close pairs": [
        ("E.Coli", "DH1", "MG1655-K12"),
        ("E.Coli", "MG1655-K12", "DH1"),
        ("S.Aureus", "COL", "USA300_FPR3757"),
        ("S.Aureus", "USA300_FPR3757", "N315"),
        ("V.Cholerae", "H1", "O395"),
    ],
    "One far pair": [("H.Pylori", "G27", "SJM180")],
    "Three held-out close pairs": [
        ("S.Aureus", "JKD6008", "COL"),
        ("S.Aureus", "RF122", "JKD6008"),
        ("V.Cholerae", "O1_Inaba", "O1_biovar"),
    ],
    "One held-out far pair": [("H.Pylori", "ELS37", "Gambia94_24")],
}


def run(bench: Bench) -> str:
    """The counts of a group's pairs are added up. Pairs that are picked by --pairs get rows of their own."""
    picked = bench.natural.pairs
    if unknown := set(picked) - {donor for pairs in _GROUPS.values() for _, donor, _ in pairs}:
        raise SystemExit(f"no pair has the donor {', '.join(sorted(unknown))}")
    scores: dict[tuple[str, str], Scores] = defaultdict(Scores)
    for group, pairs in _GROUPS.items():
        for species, donor, reference in pairs:
            if donor in picked or not picked:
                for caller, one in _score_pair(bench, species, donor, reference).items():
                    scores[f"{donor} on {reference}" if picked else group, caller] += one
    return three_tables(scores)


def _score_pair(bench: Bench, species: str, *names: str) -> dict[str, Scores]:
    genomes = package_docs(bench.work, "ragout-examples") / "ragout/examples" / species / "references"
    donor, reference = (read_genome(genomes / f"{name}.fasta.gz") for name in names)
    folder = bench.folder("strains", *names)
    truth = truth_between(donor, kept_reference(bench, folder, reference))
    callers = Callers(bench, folder, lambda: [donor], Library())
    vcfs = {"Junctura": callers.junctura("junctura", "--ploidy", 1)}
    if bench.natural.peers:
        vcfs |= {"MindTheGap": callers.mindthegap(), "Delly": callers.delly()}
    return {caller: Scores.of(truth, vcf) for caller, vcf in vcfs.items()}
