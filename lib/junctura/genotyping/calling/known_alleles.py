"""The change that one ALT of anyone's VCF means, or the reason why the reads cannot judge it."""

import re
from enum import Enum

from junctura.dna import reverse_complement, shared_prefix_length
from junctura.edit_distance import are_within
from junctura.formats.reference import Reference
from junctura.formats.vcf import plain_bases
from junctura.formats.vcf_sites import Site
from junctura.genotyping.alleles import SMALLEST
from junctura.genotyping.calling.translating import normalised
from junctura.genotyping.changes import Change

# These are judgements. Unrelated DNA differs by about a half, and a noisy long read by under a fifth. A few bases can
# be alike or unlike by chance.
_MOST_DIFFERENCE = 0.25
_LEAST_TO_COMPARE = 10


class Unusable(Enum):
    """The name is that of its count, and the value follows "alleles" in a warning."""

    SMALL = f"are substitutions, or indels under {SMALLEST} bp"
    NO_ALLELE = "are *, . or the like"
    BREAKEND = "are breakends"
    OTHER_TYPE = "are of a symbolic type other than INS, DEL, INV and tandem DUP"
    NO_SEQUENCE = "are insertions with no sequence"
    NO_END = "are symbolic, with no END or SVLEN that gives a length"
    UNKNOWN_BASES = "have new bases other than A, C, G and T"
    UNKNOWN_CONTIG = "are on contigs that the reference lacks"
    EXCLUDED = "lie in parts of the reference that are set aside"
    BEYOND_CONTIG = "reach beyond the end of their contig"
    OTHER_REF = "have a REF unlike the reference"


def change_in(site: Site, allele: int, contig: int, reference: Reference) -> Change | Unusable:
    """`allele` is an index into the site's ALTs."""
    alt = site.alts[allele].upper()
    if alt in ("*", ".", "", "<*>", "<NON_REF>"):
        return Unusable.NO_ALLELE
    if re.search(r"[][]|^\.|\.$", alt):
        return Unusable.BREAKEND
    change = _symbolic(site, allele, contig) if alt.startswith("<") else _spelled(site, alt, contig, reference)
    if isinstance(change, Unusable):
        return change
    if change.start < 0 or change.end > reference.contigs[contig].length:
        return Unusable.BEYOND_CONTIG
    if (change.bases + change.last_bases).strip("ACGT"):
        return Unusable.UNKNOWN_BASES
    if change.size < SMALLEST or (change.action == "replace" and abs(change.growth) < SMALLEST):
        return Unusable.SMALL
    return normalised(change, reference)


def extent_of(site: Site) -> tuple[int, int]:
    """A range of its contig that takes in all its alleles. It needs no reference."""
    symbolic = [allele for allele, alt in enumerate(site.alts) if alt.startswith("<")]
    ends = [_whole_number(site.value("END", allele)) for allele in symbolic]
    ends += [site.position + _whole_number(site.value("SVLEN", allele)) for allele in symbolic]
    return site.position - 1, max([site.position + len(site.ref), *ends])


def has_wrong_bases(site: Site, contig: int, reference: Reference) -> bool:
    """An N in REF stands for any base."""
    ref, actual = site.ref.upper(), reference.bases(contig, site.position - 1, site.position - 1 + len(site.ref))
    return ref != actual and any(ours != theirs != "N" for ours, theirs in zip(actual, ref, strict=False))


def _spelled(site: Site, alt: str, contig: int, reference: Reference) -> Change | Unusable:
    """What REF and ALT share is cut off as they are written, so a wrong base in both does no harm."""
    ref, start = site.ref.upper(), site.position - 1
    if max(len(ref), len(alt)) < SMALLEST:
        return Unusable.SMALL
    if start + len(ref) > reference.contigs[contig].length:
        return Unusable.BEYOND_CONTIG
    is_doubtful = len(ref) >= _LEAST_TO_COMPARE and has_wrong_bases(site, contig, reference)
    if is_doubtful and not _are_alike(ref, plain_bases(reference.bases(contig, start, start + len(ref)))):
        return Unusable.OTHER_REF
    if ref == "N" != alt[0]:  # some callers write N for an empty allele
        ref, start = "", start + 1
    elif alt == "N" != ref[:1]:
        alt = ""
    head = shared_prefix_length(ref, alt)
    tail = shared_prefix_length(ref[head:][::-1], alt[head:][::-1])
    old, new, start = ref[head : len(ref) - tail], alt[head : len(alt) - tail], start + head
    if _is_inversion(old, new):
        return Change(contig, start, start + len(old), "invert")
    return Change(contig, start, start + len(old), "replace", new)


def _is_inversion(old: str, new: str) -> bool:
    """Small variants may lie inside it. A change in a repeat such as ATAT is like both strands, and is none."""
    if len(old) < _LEAST_TO_COMPARE:
        return False
    return new == reverse_complement(old) or (_are_alike(reverse_complement(old), new) and not _are_alike(old, new))


def _symbolic(site: Site, allele: int, contig: int) -> Change | Unusable:
    """POS is the base before the event."""
    kind, *subtypes = site.alts[allele].upper().strip("<>").split(":")
    start = site.position
    inserted, first, last, sequence = (
        site.value(key, allele).upper() for key in ("SVINSSEQ", "LEFT_SVINSSEQ", "RIGHT_SVINSSEQ", "SEQ")
    )
    if kind == "INS":
        if inserted or sequence:
            return Change(contig, start, start, "replace", inserted or sequence)
        return Change(contig, start, start, "unclosed", first, last) if first and last else Unusable.NO_SEQUENCE
    if kind not in ("DEL", "INV", "DUP") or (kind == "DUP" and subtypes not in ([], ["TANDEM"])):
        return Unusable.OTHER_TYPE
    end, length = (_whole_number(site.value(key, allele)) for key in ("END", "SVLEN"))
    if length and (end <= start or len(site.alts) > 1):  # the ALTs share one END
        end = start + length
    if end <= start:
        return Unusable.NO_END
    if kind == "DEL":
        return Change(contig, start, end, "replace", inserted)
    return Change(contig, start, end, "invert" if kind == "INV" else "duplicate")


def _whole_number(text: str) -> int:
    """Without its sign; 0 if it is none."""
    return abs(int(text)) if re.fullmatch(r"[-+]?\d{1,18}", text) else 0


def _are_alike(one: str, other: str) -> bool:
    most = int(_MOST_DIFFERENCE * len(one))
    return are_within(one, other, most)
