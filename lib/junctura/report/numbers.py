"""Numbers as a reader would say them."""

from collections.abc import Sequence

TIMES = "\N{MULTIPLICATION SIGN}"


def bases(length: float) -> str:
    """312 bp, 1.25 kb, 40 Mb."""
    return _scaled(length, (" bp", " kb", " Mb", " Gb", " Tb"))


def base_range(least: int, greatest: int) -> str:
    return " to ".join(dict.fromkeys([bases(least), bases(greatest)]))


def compact(number: float) -> str:
    """For an axis: 500, 20k, 1.5M."""
    return _scaled(number, ("", "k", "M", "G", "T"))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def fold(depth: float) -> str:
    return f"{depth:,.{0 if depth >= 10 else 1}f}{TIMES}"


def percent(part: float, whole: float) -> str:
    """Never rounds something to nothing, or nearly all to all."""
    share = part / whole if whole else 0
    if 0 < share < 0.001:
        return "under 0.1%"
    return "over 99.9%" if 0.999 < share < 1 else f"{share:.1%}".replace(".0%", "%")


def listed(words: Sequence[str], most: int = 6) -> str:
    """a, b and c; or a, b and 7 more."""
    shown = [*words[: most - 1], f"{len(words) - most + 1:,} more"] if len(words) > most else list(words)
    return f"{', '.join(shown[:-1])} and {shown[-1]}" if len(shown) > 1 else "".join(shown)


def _scaled(number: float, units: Sequence[str]) -> str:
    step = 0
    while number >= 999.5 and step + 1 < len(units):
        number, step = number / 1000, step + 1
    return f"{number:.3g}{units[step]}"
