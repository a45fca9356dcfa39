"""The variants of any JSON file that holds some: a method's own, or a merged call set."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path

from junctura.errors import DataError, with_article
from junctura.formats.documents import Document, kind_of
from junctura.variants.effects import Effect, MobileElement
from junctura.variants.genotype_json import genotypes_from_json, genotypes_to_json
from junctura.variants.methods import FINDERS, METHODS
from junctura.variants.model import Evidence, JsonObject, TandemRepeat, Variant

MERGED = "variants"  # the kind of file, and its member


def is_genotyped(document: Document) -> bool:
    """A call set from genotype-calls, or a join of such."""
    return kind_of(document) == MERGED and "libraries" in document


def variants_in(path: Path, document: Document) -> list[Variant]:
    """In the file's order. `path` is for messages."""
    kind = kind_of(document)
    if kind != MERGED and kind not in FINDERS:
        wanted = "a result of junctura call, merge-calls or a tool that calls variants"
        raise DataError(path, f"{with_article(kind)} file holds no variants; give {wanted}")
    samples, variants = document["samples"], []
    for number, entry in enumerate(document[FINDERS[kind].member if kind in FINDERS else MERGED], 1):
        calls = [(entry, samples), *((item["call"], item["samples"]) for item in entry.get("evidence", ()))]
        if any(len(call.get("genotypes", ())) != len(names) for call, names in calls):
            raise DataError(path, "it does not have one genotype for each sample", f"call {number}")
        variants.append(
            merged_from_json(entry, samples) if kind == MERGED else _evidence(kind, entry, samples).as_variant()
        )
    return variants


def merged_from_json(entry: JsonObject, samples: Sequence[str]) -> Variant:
    """The intervals and the allele's bases are stored only in the first evidence."""
    evidence = tuple(_evidence(item["kind"], item["call"], item["samples"]) for item in entry["evidence"])
    first = evidence[0].call
    lengths = tuple(entry["lengths"]) if "lengths" in entry else None
    return replace(
        first,
        id=entry["id"],
        contig=entry["contig"],
        start=entry["start"],
        end=entry["end"],
        is_exact=first.is_exact and not lengths,
        allele=replace(
            first.allele,
            type=entry["type"],
            length=entry["length"],
            lengths=lengths,
            may_be_longer=entry.get("may_be_longer", False),
            repeat=TandemRepeat(**entry["repeat"]) if "repeat" in entry else None,
            inverted_repeat=entry.get("inverted_repeat"),
        ),
        quality=entry["quality"],
        filters=tuple(entry["filters"]),
        genotypes=genotypes_from_json(entry["genotypes"], samples),
        evidence=evidence,
        effects=tuple(map(Effect.from_json, entry.get("effects", ()))),
        element=MobileElement(**entry["element"]) if "element" in entry else None,
    )


def merged_to_json(variant: Variant) -> JsonObject:
    return {
        "id": variant.id,
        "type": variant.allele.type,
        "contig": variant.contig,
        "start": variant.start,
        "end": variant.end,
        "length": variant.allele.length,
        **({"lengths": list(variant.allele.lengths)} if variant.allele.lengths else {}),
        **({"may_be_longer": True} if variant.allele.may_be_longer else {}),
        **({"repeat": asdict(variant.allele.repeat)} if variant.allele.repeat else {}),
        **({"inverted_repeat": variant.allele.inverted_repeat} if variant.allele.inverted_repeat else {}),
        "quality": variant.quality,
        "filters": list(variant.filters),
        "genotypes": genotypes_to_json(variant.genotypes),
        **({"element": variant.element.to_json()} if variant.element else {}),
        **({"effects": [effect.to_json() for effect in variant.effects]} if variant.effects else {}),
        "methods": variant.methods,
        "evidence": [{"kind": one.method, "samples": one.samples, "call": one.to_json()} for one in variant.evidence],
    }


def _evidence(method: str, entry: JsonObject, samples: Sequence[str]) -> Evidence:
    return METHODS[method].evidence.from_json(entry, samples)
