"""What a change within the coding sequence does to the protein."""

from collections.abc import Callable

from junctura.annotation.genes import Spans, Transcript
from junctura.dna import reverse_complement
from junctura.variants.effects import EffectKind

Sequences = Callable[[Spans], str]  # the reference's bases of some spans, end to end, on the forward strand


def effect_on_protein(transcript: Transcript, first: int, last: int, bases: str, sequence: Sequences) -> EffectKind:
    """`bases` replace the coding bases [first, last), which are counted from the left on either strand."""
    if (len(bases) - (last - first)) % 3:
        return "frameshift"
    old = sequence(transcript.coding)
    before, after = _codons(transcript, old), _codons(transcript, old[:first] + bases + old[last:])
    # A stop codon that the gene reads through is none: TGA in a selenoprotein, or where the file names no code.
    stops = _stop_codons(transcript.genetic_code) - set(before[:-1])
    if after[:1] != before[:1] and not transcript.phase:
        return "start_lost"
    keeps_all_residues = after[: len(before) - 1] == before[:-1]
    if stops.intersection(after[:-1]) and not keeps_all_residues:
        return "stop_gained"
    return "end_lost" if stops.intersection(before[-1:]) and stops.isdisjoint(after) else "in_frame"


def _stop_codons(genetic_code: int) -> set[str]:
    from Bio.Data.CodonTable import unambiguous_dna_by_id as codes  # a run with no genes need not wait for this

    return set(codes.get(genetic_code, codes[1]).stop_codons)


def _codons(transcript: Transcript, forward: str) -> list[str]:
    bases = forward if transcript.strand == "+" else reverse_complement(forward)
    return [bases[at : at + 3] for at in range(transcript.phase, len(bases) - 2, 3)]
