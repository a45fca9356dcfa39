"""The figures about a sample's clones that a user checks first."""

from dataclasses import asdict
from typing import Any

import numpy as np

from junctura.arrays import Ints
from junctura.clones.clone_file import END, FRAGMENTS, POOL, START, SampleClones

_LISTED_POOLS = 2_000  # more are barcodes, too many to list
_HISTOGRAM_BARS = 60  # as many as a chart of the report can show
_LOW_COVERAGE = 3  # physical, for a warning: a heterozygous junction then has about one split clone


def physical_coverage(clones: Ints) -> float:
    """Clones over a base that has any."""
    return float((clones[:, END] - clones[:, START]).sum()) / max(covered_bases(clones), 1)


def covered_bases(clones: Ints) -> int:
    """Under at least one of the clones, which are sorted by start."""
    reach = np.maximum.accumulate(clones[:, END])
    return int((reach - np.maximum(clones[:, START], np.r_[0, reach][:-1])).clip(0).sum())


def describe_clones(sample: SampleClones) -> dict[str, Any]:
    """The `clone_figures` of schemas/clones.json."""
    clones = sample.clones
    lengths = clones[:, END] - clones[:, START]
    per_pool = np.bincount(sample.pool_keys.searchsorted(clones[:, POOL]), minlength=len(sample.pool_keys))
    listed = zip(sample.pool_names.tolist(), per_pool.tolist(), strict=True) if len(per_pool) <= _LISTED_POOLS else ()
    return {
        "library": asdict(sample.library),
        "pools": len(per_pool),
        "pools_with_clones": int(np.count_nonzero(per_pool)),
        "clones": len(clones),
        "covered_bases": covered_bases(clones),
        "physical_coverage": round(physical_coverage(clones), 2),
        "clones_per_pool": _distribution(per_pool),
        "clone_length": _distribution(lengths),
        "fragments_per_clone": _distribution(clones[:, FRAGMENTS]),
        "pool_list": [{"name": name.decode(errors="replace"), "clones": count} for name, count in sorted(listed)],
    }


def warnings_about_clones(name: str, figures: dict[str, Any]) -> list[str]:
    if not figures["clones"]:
        return [f"{name} has no clones"]
    if figures["physical_coverage"] < _LOW_COVERAGE and figures["pools"] > 1:
        return [f"clones cover {name} only {figures['physical_coverage']:.1f} times; variants will be missed"]
    return []


def _distribution(values: Ints) -> dict[str, Any]:
    """The histogram's bars have a round width, and the last holds all larger values too."""
    if not len(values):
        return {"mean": 0, "sd": 0, "median": 0, "max": 0, "bar_width": 1, "histogram": []}
    needed = max(np.quantile(values, 0.999) / _HISTOGRAM_BARS, 1)
    width = next(step * 10**power for power in range(12) for step in (1, 2, 5) if step * 10**power >= needed)
    return {
        "mean": round(float(values.mean()), 2),
        "sd": round(float(values.std()), 2),
        "median": float(np.median(values)),
        "max": int(values.max()),
        "bar_width": width,
        "histogram": np.bincount(np.minimum(values // width, _HISTOGRAM_BARS)).tolist(),
    }
