"""The quick look that spares a site its assembly must refuse small variants, and no insertion."""

import pytest

from junctura.insertions.filling import assembling
from support.calling import call
from support.files import random_dna
from support.libraries import shotgun

# Long runs of A join the flanks of their copies in the graph, so the scan cannot tell what happened in one.
PARTS = [random_dna(700, number) for number in range(7)]
GENOME = {"c": ("A" * 36).join(PARTS)}


@pytest.mark.parametrize(("new", "copies", "is_assembled"), [("G", 2, False), ("GTCCG", 2, True), ("GTCCG", 1, True)])
def test_only_an_insertion_is_assembled(tmp_path, monkeypatch, new, copies, is_assembled):
    assembled, from_reads = [], assembling.assemble_from_reads
    monkeypatch.setattr(assembling, "assemble_from_reads", lambda *given: assembled.append(given) or from_reads(*given))
    changed = ("A" * 36).join(PARTS[:3]) + "A" * 26 + new + "A" * 10 + ("A" * 36).join(PARTS[3:])
    reads = shotgun([changed] * copies + [GENOME["c"]] * (2 - copies))
    called = call(tmp_path, GENOME, reads, "--only", "insertions", "-t", 1)
    assert called.document("sites")["counts"]["sites"] > 0
    assert bool(assembled) == is_assembled
    assert [bases for bases, _ in called.alleles()] == [changed] * is_assembled
