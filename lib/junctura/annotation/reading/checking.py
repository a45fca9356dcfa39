"""Makes sure that the genes are those of the reference. With any others, every effect would be wrong or missing."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from junctura.annotation.genes import Gene
from junctura.annotation.reading.drafts import ContigDraft
from junctura.errors import DataError, quoted
from junctura.formats.bed import contig_indices
from junctura.formats.fingerprint import Contig
from junctura.formats.reference import Reference

# Of the reference. Annotations often leave out shorter contigs, such as a human's scaffolds, but seldom longer ones.
_SCRAP = 0.01
_ADVICE = "the genes may be those of another version of the genome"


def check_names(path: Path, drafts: Mapping[str, ContigDraft], reference: Reference) -> list[str]:
    """Refuses another naming. Either file may have more contigs, but if both do, some may be the same ones."""
    known = contig_indices(path, list(drafts), reference.listed)
    strangers = [name for name in drafts if name not in known]
    bare = [contig for contig in reference.contigs if contig.name not in drafts]
    longest = max(bare, key=lambda contig: contig.length, default=None)
    if not longest or (not strangers and longest.length < _SCRAP * sum(one.length for one in reference.contigs)):
        return []
    warning = f"{path.name} says nothing of {len(bare):,} of the reference's contigs, such as {quoted(longest.name)}"
    if strangers:
        warning += f", and has {len(strangers):,} that the reference lacks, such as {quoted(strangers[0])}"
    return [f"{warning}; calls there get no genes"]


def check_lengths(path: Path, draft: ContigDraft, genes: Sequence[Gene], contig: Contig) -> list[str]:
    """Refuses what cannot fit, and returns a warning about what may not."""
    if outside := next((gene for gene in genes if gene.start >= contig.length), None):
        cause = f"{quoted(outside.name)} lies beyond the end of {contig.name}, which has {contig.length:,} bases"
        raise DataError(path, f"{cause}; {_ADVICE}")
    if draft.length in (None, contig.length):
        return []
    finding = f"it gives {contig.name} {draft.length:,} bases, and the reference has {contig.length:,}; {_ADVICE}"
    if not draft.may_be_longer or (draft.length or 0) > contig.length:
        raise DataError(path, finding)
    return [f"{path.name}: {finding}"]
