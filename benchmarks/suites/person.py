"""Reads simulated from a real person's two haplotypes, beside Delly and dysgu."""

import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

from benchmarks.genomes import load_genome, region_start
from benchmarks.harness import Bench
from benchmarks.natural.callers import Callers, kept_reference
from benchmarks.natural.person import haplotypes_of, read_person, truth_of, write_panel
from benchmarks.natural.tables import Scores, three_tables
from junctura.simulation.haplotypes import Genome
from junctura.simulation.sequencing import REAL_LIBRARY, Library

_DEPTH = 30


def run(bench: Bench) -> str:
    if not bench.natural.person:
        print("the suite person needs --person VCF; see docs/accuracy.md", file=sys.stderr)
        return ""
    return three_tables(scores_of(bench))


def scores_of(bench: Bench) -> dict[tuple[str, str], Scores]:
    """By sample and caller."""
    options = bench.natural
    genome, region = load_genome(bench.work, options.genome), Path(options.genome).name
    libraries = {"uniform": Library(), "real library": REAL_LIBRARY} if options.real_library else {"uniform": Library()}
    scores = {}
    for path in options.person:
        name, sides = path.name.partition(".")[0], read_person(path, genome, region_start(options.genome))
        truth = truth_of(sides, genome)
        for kind, library in libraries.items():
            folder = bench.folder("person", name, region, kind)
            if kept_reference(bench, folder, genome) != genome:
                raise SystemExit(f"{folder}/reference.fa is not {options.genome}")
            callers = Callers(
                bench, folder, partial(haplotypes_of, sides, genome, bench.seed), replace(library, depth=_DEPTH)
            )
            for caller, vcf in _call(bench, callers, genome).items():
                scores[f"{name}, {region}, {kind}", caller] = Scores.of(truth, vcf)
    return scores


def _call(bench: Bench, callers: Callers, genome: Genome) -> dict[str, Path]:
    options, vcfs = bench.natural, {"Junctura": callers.junctura("junctura")}
    if options.panel:
        write_panel(options.panel, panel := callers.folder / "panel.vcf", genome, region_start(options.genome))
        vcfs["Junctura `--known`"] = callers.junctura("junctura-known", "--known", panel)
    return vcfs | ({"Delly": callers.delly(), "dysgu": callers.dysgu()} if options.peers else {})
