"""Tells the user of a haploid run that the culture is mixed."""

from collections.abc import Sequence
from dataclasses import replace

from junctura.merging.breakpoints import BreakpointIndex
from junctura.variants import Variant
from junctura.variants.spelled import MIXED, REFUTED

_FRAGMENT = 500  # bases, within which a call may have borrowed the fragments of another
_CLEAR_MINORITY = 10  # fragments against a passing call, and a tenth of its cells; stray ones are far fewer
_SHORTEST = 50  # in shorter variants, slippage is as likely a cause


def without_false_mixtures(variants: Sequence[Variant]) -> list[Variant]:
    """Beside a variant that most cells have, its fragments are a likelier cause than a second kind of cell."""
    if not any(MIXED in one.filters for one in variants):
        return list(variants)
    carried = _carried(variants)
    return [
        replace(one, filters=(REFUTED,)) if MIXED in one.filters and any(carried.sharing_a_breakpoint(one)) else one
        for one in variants
    ]


def mixture_warnings(variants: Sequence[Variant]) -> list[str]:
    mixed = [one for one in variants if MIXED in one.filters or _has_a_minority(one)]
    carried = _carried(variants if mixed else ())
    if not (mixed := [one for one in mixed if not any(carried.sharing_a_breakpoint(one))]):
        return []
    count = "1 variant is" if len(mixed) == 1 else f"{len(mixed):,} variants are"
    return [
        f"{count} in only a part of the reads, as at {mixed[0].contig}:{mixed[0].start:,}; if the culture is mixed, "
        "use --population to call such variants with their shares"
    ]


def _carried(variants: Sequence[Variant]) -> BreakpointIndex:
    return BreakpointIndex((one for one in variants if one.carriers), _FRAGMENT)


def _has_a_minority(variant: Variant) -> bool:
    if not variant.passes or variant.allele.repeat or (variant.allele.length or 0) < _SHORTEST:
        return False
    haploid = (one for one in variant.genotypes.values() if one.call == "1" and one.fraction is not None)
    return any(one.support[0] >= _CLEAR_MINORITY and (one.fraction or 0) <= 1 - 1 / _CLEAR_MINORITY for one in haploid)
