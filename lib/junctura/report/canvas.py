"""Small SVG pictures, to go inline in the page."""

from collections.abc import Iterable
from dataclasses import dataclass

from markupsafe import Markup, escape

WIDTH = 400  # narrow enough for its text to be legible on a phone
LETTER_WIDTH = 7  # roughly
INK, MUTED, GREY, FAINT = "#1f2933", "#5b6572", "#aab3bf", "#e8ecf0"


Picture = Markup


@dataclass(frozen=True)
class Scale:
    """Maps values from `low` to `high` onto coordinates from `first` to `last`. Others stop at the edge."""

    low: float
    high: float
    first: float
    last: float

    def __call__(self, value: float) -> float:
        share = (value - self.low) / (self.high - self.low or 1)
        return self.first if share <= 0 else self.last if share >= 1 else self.first + share * (self.last - self.first)


class Canvas:
    """The origin is at the top left. Text is placed by its baseline."""

    def __init__(self) -> None:
        self._shapes: list[str] = []

    def box(self, left: float, top: float, right: float, bottom: float, colour: str, opacity: float = 1) -> None:
        self.polygon([(left, top), (right, top), (right, bottom), (left, bottom)], colour, opacity)

    def polygon(self, points: Iterable[tuple[float, float]], colour: str, opacity: float = 1) -> None:
        faded = f' opacity="{opacity}"' if opacity < 1 else ""
        self._shapes.append(f'<path d="{_outline(points)}" fill="{colour}"{faded}/>')

    def line(self, points: Iterable[tuple[float, float]], colour: str, width: float = 1, dashed: bool = False) -> None:
        style = (f' stroke-width="{width:.2g}"' if width != 1 else "") + (' stroke-dasharray="3"' if dashed else "")
        self._shapes.append(f'<path d="{_outline(points)}" fill="none" stroke="{colour}"{style}/>')

    def dot(self, x: float, y: float, radius: float, colour: str) -> None:
        self._shapes.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius}" fill="{colour}"/>')

    def arrow(self, tail: float, head: float, middle: float, height: float, colour: str) -> None:
        """A level bar that comes to a point at `head`."""
        point = min(height * 0.6, abs(head - tail))
        neck, top, bottom = head - point if head > tail else head + point, middle - height / 2, middle + height / 2
        self.polygon([(tail, top), (neck, top), (head, middle), (neck, bottom), (tail, bottom)], colour)

    def text(self, x: float, y: float, words: str, anchor: str = "start", colour: str = MUTED) -> None:
        style = f' text-anchor="{anchor}"' * (anchor != "start") + f' fill="{colour}"' * (colour != MUTED)
        self._shapes.append(f'<text x="{x:.0f}" y="{y:.0f}"{style}>{escape(words)}</text>')

    def picture(self, height: float, description: str) -> Picture:
        """The description is the tooltip, what a screen reader says, and what Galaxy leaves of the picture."""
        # SVG ignores `hidden`. Once Galaxy has stripped the SVG tags, it hides the loose labels that remain.
        return Markup(
            f'<svg class="picture" role="img" viewBox="0 0 {WIDTH} {height:.0f}" width="{WIDTH}" height="{height:.0f}" '
            f'font-family="Helvetica,Arial,sans-serif" font-size="12" fill="{MUTED}">'
            f"<title>{escape(description)}</title><a hidden>{''.join(self._shapes)}</a></svg>"
        )


def shortened(name: str, most: int) -> str:
    """Keeps both ends, since names in a series differ at the end."""
    return name if len(name) <= most else f"{name[: most // 2]}…{name[-((most - 1) // 2) :]}"


def _outline(points: Iterable[tuple[float, float]]) -> str:
    return "M" + "".join([f"{x:.1f} {y:.1f} " for x, y in points]).replace(".0 ", " ").rstrip()
