"""The calls as a table that a spreadsheet opens: one row for each, with passing structural variants first."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path

from junctura.report.effect_wording import effects_in_words
from junctura.report.glossary import GENOTYPES
from junctura.report.wording import note_on, type_of
from junctura.variants import Genotype, Variant

Cell = str | float | None

# Excel takes a file that starts with "ID" for another format.
_COLUMNS = (
    *("call", "contig", "start", "end", "type", "length", "size_class", "filter", "quality", "note"),
    *("effect", "genes", "details", "products", "gene_ids"),
)
_LONGEST_CELL = 32_000  # characters; Excel holds 32,767, and spills the rest into a new row
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?"
_NOT_LEFT_AS_TEXT = re.compile(
    rf"""\s*[-+=@'].*             # a formula
    | {_MONTH}[-/ ]?\d{{1,4}}     # a date, as the genes SEPT2 and MARCH1 are
    | \d{{1,2}}[-/ ]?{_MONTH}
    | (?![1-9]\d{{0,10}}$|0$) [\d.(][\d.,:/%() -]*(e[-+]?\d+)?  # a number or a date that would be written otherwise
    | true | false""",
    re.IGNORECASE | re.VERBOSE,
)


def write_table(path: Path, variants: Sequence[Variant], samples: Sequence[str]) -> None:
    has_shares = any(one.fraction_interval for variant in variants for one in variant.genotypes.values())
    per_sample = ("share", "share_low", "share_high") if has_shares else ("genotype",)
    header = [*_COLUMNS, *(f"{sample} {name}" for sample in samples for name in (*per_sample, "for", "against"))]
    with path.open("w", encoding=_encoding(variants, samples), errors="replace", newline="") as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        writer.writerow(map(_kept_as_it_is, header))
        for variant in sorted(variants, key=lambda variant: (not variant.is_structural, not variant.passes)):
            genotypes = (cell for sample in samples for cell in _sample_cells(variant.genotypes[sample], has_shares))
            writer.writerow(map(_kept_as_it_is, [*_call_cells(variant), *_gene_cells(variant), *genotypes]))


def _encoding(variants: Sequence[Variant], samples: Sequence[str]) -> str:
    """Excel needs a byte-order mark to read letters beyond ASCII. Scripts would rather have none."""
    genes = (effect.gene + effect.product for variant in variants for effect in variant.effects)
    texts = chain(samples, (variant.contig for variant in variants), genes)
    return "utf-8" if all(map(str.isascii, texts)) else "utf-8-sig"


def _call_cells(variant: Variant) -> list[Cell]:
    """Positions count from 1, as in the report. An insertion is at the base before it."""
    start, end = (variant.start + 1, variant.end) if variant.start < variant.end else (variant.start, variant.start)
    size_class = "structural" if variant.is_structural else "short"
    what = [type_of(variant).noun, variant.allele.length, size_class, ", ".join(variant.filters) or "PASS"]
    return [variant.id, variant.contig, start, end, *what, variant.quality, note_on(variant)]


def _gene_cells(variant: Variant) -> list[Cell]:
    """The three lists follow one order."""
    effects = variant.effects
    return [
        effects[0].kind if effects else "",
        "; ".join(effect.gene for effect in effects),
        "; ".join(effects_in_words(effects)),
        "; ".join(effect.product.replace(";", ",") or "?" for effect in effects),
        "; ".join(effect.gene_id or "?" for effect in effects),
    ]


def _sample_cells(genotype: Genotype, has_shares: bool) -> Iterator[Cell]:
    """A genotype is a word, since a spreadsheet reads 1/1 as the first of January."""
    if has_shares:
        yield from (genotype.fraction, *genotype.fraction_interval) if genotype.fraction_interval else [None] * 3
    else:
        yield GENOTYPES[genotype.call]
    yield from reversed(genotype.support)


def _kept_as_it_is(cell: Cell) -> Cell:
    """An apostrophe goes before any text that a spreadsheet would run or rewrite."""
    if not isinstance(cell, str):
        return f"{cell:g}" if isinstance(cell, float) else cell
    text = " ".join(cell.split())
    text = text if len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]}... (the JSON file has the rest)"
    return f"'{text}" if _NOT_LEFT_AS_TEXT.fullmatch(text) else text
