"""The features of a GenBank file. It names no parents: a gene's features share a locus tag, or else a name."""

from collections import defaultdict
from typing import Any

from junctura.annotation.genes import ElementCopy
from junctura.annotation.reading import labels
from junctura.annotation.reading.drafts import ContigDraft, GeneDraft, Parts, TranscriptDraft
from junctura.errors import DataError
from junctura.formats.genbank import Entry, genbank_entries
from junctura.formats.streams import InputStream

Feature = Any  # Biopython's SeqFeature, whose methods have no types


def drafts_in_genbank(stream: InputStream) -> dict[str, ContigDraft]:
    drafts = {}
    for entry in genbank_entries(stream, with_features=True):
        if entry.name in drafts:
            raise DataError(stream.path, "the record occurs twice", f"contig {entry.name}")
        features = [one for one in entry.record.features if _is_wanted(one.type)]
        if unread := next((one for one in features if one.location is None), None):
            name = labels.label_of(unread.type, unread.qualifiers)
            cause = f"the location of the {unread.type} {name.gene or name.gene_id} cannot be read"
            raise DataError(stream.path, cause, f"contig {entry.name}")
        drafts[entry.name] = _contig(entry, [one for one in features if _parts(one)])
    return drafts


def _is_wanted(kind: str) -> bool:
    return kind == "CDS" or labels.is_gene(kind) or labels.is_transcript(kind) or labels.may_be_element(kind)


def _contig(entry: Entry, features: list[Feature]) -> ContigDraft:
    draft = ContigDraft(is_circular=entry.is_circular, length=len(entry.letters or b"") or None)
    by_gene: dict[object, list[Feature]] = defaultdict(list)
    for number, feature in enumerate(features):
        if not labels.may_be_element(feature.type):
            by_gene[_gene_key(feature) or number].append(feature)
        elif name := labels.element_name(feature.type, feature.qualifiers):
            strand = "-" if feature.location.strand == -1 else "+"
            draft.elements += [ElementCopy(name, start, end, strand) for start, end in _parts(feature).spans()]
    draft.genes = [_gene(group) for features in by_gene.values() for group in _by_own_gene(features)]
    return draft


def _gene_key(feature: Feature) -> str:
    return "".join((feature.qualifiers.get("locus_tag") or feature.qualifiers.get("gene") or [])[:1])


def _by_own_gene(features: list[Feature]) -> list[list[Feature]]:
    """Without locus tags, the copies of a gene share a name. Each feature follows its own gene."""
    groups: list[list[Feature]] = [[]]
    for feature in features:
        if labels.is_gene(feature.type) and any(labels.is_gene(other.type) for other in groups[-1]):
            groups.append([])
        groups[-1].append(feature)
    return groups


def _gene(features: list[Feature]) -> GeneDraft:
    gene = GeneDraft()
    for feature in sorted(features, key=lambda feature: feature.type == "CDS"):
        label, parts = labels.label_of(feature.type, feature.qualifiers), _parts(feature)
        if labels.is_gene(feature.type):
            gene.label, gene.extent = label, parts
        elif feature.type != "CDS":
            gene.transcripts.append(TranscriptDraft(label, parts, Parts.of()))
        elif carrier := next((one for one in gene.transcripts if not one.coding and _carries(one.exons, parts)), None):
            carrier.label, carrier.coding = label.or_else(carrier.label), parts
        else:
            gene.transcripts.append(TranscriptDraft(label, Parts.of(), parts))
    return gene


def _carries(exons: Parts, coding: Parts) -> bool:
    """Whether the coding parts are just what the exons have between the first of them and the last."""
    spans = sorted(coding.spans())
    low, high = spans[0][0], spans[-1][1]
    return spans == sorted(
        (max(start, low), min(end, high)) for start, end in exons.spans() if start < high and low < end
    )


def _parts(feature: Feature) -> Parts:
    """Less any that lie in another record. They come in the order of reading, so each phase follows."""
    codon_start = "".join(feature.qualifiers.get("codon_start", [])[:1])
    parts, phase = Parts.of(), {"2": 1, "3": 2}.get(codon_start, 0)
    for part in feature.location.parts:
        if not part.ref and len(part):
            parts.extend((int(part.start), int(part.end), part.strand == -1, phase))
        phase = (phase - len(part)) % 3
    return parts
