"""Genotypes as schemas/common.json holds them: in a list that follows the samples."""

from collections.abc import Mapping, Sequence

from junctura.variants.model import Genotype, JsonObject


def genotypes_from_json(entries: Sequence[JsonObject], samples: Sequence[str]) -> dict[str, Genotype]:
    return {
        sample: Genotype(entry["call"], entry["quality"], tuple(entry["support"]))
        for sample, entry in zip(samples, entries, strict=True)
    }


def genotypes_to_json(genotypes: Mapping[str, Genotype]) -> list[JsonObject]:
    return [{"call": one.call, "quality": one.quality, "support": list(one.support)} for one in genotypes.values()]
