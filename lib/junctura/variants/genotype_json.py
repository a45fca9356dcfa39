"""Genotypes as schemas/common.json holds them: in a list that follows the samples."""

from collections.abc import Mapping, Sequence

from junctura.variants.model import Genotype, JsonObject


def genotypes_from_json(entries: Sequence[JsonObject], samples: Sequence[str]) -> dict[str, Genotype]:
    return dict(zip(samples, map(_from_json, entries), strict=True))


def genotypes_to_json(genotypes: Mapping[str, Genotype]) -> list[JsonObject]:
    return list(map(_to_json, genotypes.values()))


def _from_json(entry: JsonObject) -> Genotype:
    judged = entry.get("depth"), tuple(entry.get("likelihoods", ())), entry.get("fraction")
    interval = tuple(entry["fraction_interval"]) if "fraction_interval" in entry else None
    return Genotype(entry["call"], entry["quality"], tuple(entry["support"]), *judged, interval)


def _to_json(genotype: Genotype) -> JsonObject:
    entry: JsonObject = {"call": genotype.call, "quality": genotype.quality, "support": list(genotype.support)}
    if genotype.is_judged:
        entry |= {"depth": genotype.depth, "likelihoods": list(genotype.likelihoods), "fraction": genotype.fraction}
    if genotype.fraction_interval:
        entry["fraction_interval"] = list(genotype.fraction_interval)
    return entry
