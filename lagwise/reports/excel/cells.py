"""How a value becomes a cell: text stays text, a figure takes the study's unit, and a status its colour."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Callable, Mapping
from datetime import date, datetime, time
from functools import lru_cache
from numbers import Real
from typing import Any

from xlsxwriter.format import Format

from lagwise.reports.blocks import Heading, Marked
from lagwise.reports.figures import AT_ONCE, PAYBACK_MEASURE
from lagwise.reports.text import visible
from lagwise.study.measures import Units

MOST_CHARACTERS = 32_767  # Excel's limit

BLUE, GREY, GOLD = "#1F4E79", "#52606D", "#8A6100"
_GOOD, _BAD = ("#DFF0E3", "#17602F"), ("#FBE0DE", "#9C1C12")
MARKS = {
    **dict.fromkeys(("optimal", "feasible", "ok"), _GOOD),
    **dict.fromkeys(("fails", "infeasible", "unsolved", "error"), _BAD),
    **dict.fromkeys(("invalid", "warning", "marked"), ("#FFF2CC", "#6B4E00")),
    **dict.fromkeys(("skipped", "note"), ("#EEF0F2", GREY)),
}
RULE = {"bottom": 1, "bottom_color": "#D9DEE3"}

# Letters are narrower than the digits that widths count, which in a wider cell makes up for its ragged edge.
_NARROW = 50

Look = Mapping[str, Any]  # XlsxWriter's properties of a format


class CellKind:
    """The cells of one look. With a measure, numbers are SI and show in the study's unit."""

    def __init__(self, style: Callable[..., Format], units: Units, measure: str | None, look: Look) -> None:
        self._style, self._look = style, {**RULE, **look}
        self.unit = units.unit(measure) if measure else None
        self.plain = self.usual = self.fine = style(**self._look)
        self.small = 0.0  # under this, the usual digits would show fewer than two figures
        if self.unit:
            formats = ({"num_format": number_format(self.unit.digits + more)} for more in (0, 2))
            if measure == "year":
                formats = ({"num_format": "0"} for _ in range(2))
            if measure == PAYBACK_MEASURE:  # the cell stays a number
                formats = ({"num_format": f'{one};-{one};"{AT_ONCE}"'} for one in ("#,##0.0", "#,##0.000"))
            self.usual, self.fine = (style(**(digits | self._look)) for digits in formats)
            self.small = 0.0 if measure in ("temperature", "count") else 10.0 ** (1 - self.unit.digits)

    def of(self, value: object) -> tuple[str | float | None, Format]:
        """What the cell holds, and its format."""
        if value is None or isinstance(value, str):
            return cell_text(value) if value else None, self.plain
        if isinstance(value, Marked):
            fill, ink = MARKS.get(value.colour, MARKS["marked"])
            return cell_text(value.text), self._style(**{**self._look, "bg_color": fill, "font_color": ink})
        if isinstance(value, bool):
            return "yes" if value else "no", self.plain
        if isinstance(value, float | int | Real) and math.isfinite(value):
            shown = self.unit.from_si(float(value)) if self.unit else float(value)
            return shown, self.fine if 0 < abs(shown) < self.small else self.usual
        if isinstance(value, date | time):
            return self._dated(value)
        return self.of({"inf": "∞", "-inf": "−∞", "nan": None}.get(str(value), str(value)))

    def _dated(self, value: date | time) -> tuple[float, Format]:
        from openpyxl.utils.datetime import to_excel

        shape = "hh:mm:ss" if isinstance(value, time) else "yyyy-mm-dd"
        if isinstance(value, datetime) and value.time() != time():
            shape += " hh:mm"
        naive = value.replace(tzinfo=None) if isinstance(value, datetime | time) else value
        return float(to_excel(naive)), self._style(**{**self._look, "num_format": shape})


def cell_text(text: str) -> str:
    text = visible(text)
    # Excel counts in UTF-16, where a character may take two places.
    if len(text) * 2 <= MOST_CHARACTERS or len(encoded := text.encode("utf-16-le")) <= 2 * MOST_CHARACTERS:
        return text
    note = f" … [cut: a cell cannot hold {len(text):,} characters]"
    return encoded[: 2 * (MOST_CHARACTERS - len(note))].decode("utf-16-le", errors="ignore") + note


def heading_text(heading: Heading, units: Units) -> str:
    label = units.label(heading.measure) if heading.measure else ""
    return f"{heading.title} [{label}]" if label else heading.title


def number_format(digits: int) -> str:
    return "#,##0." + "0" * digits if digits else "#,##0"


def shown_text(cell: object) -> str:
    if isinstance(cell, Marked):
        return cell.text
    return f"{cell:.9g}" if isinstance(cell, float) else str(cell)


def wrapped_lines(text: str, width: float) -> int:
    """Not every spreadsheet program fits a row to its text, so heights are reckoned from this.

    >>> wrapped_lines("heat conservation now", 12)
    3
    """
    if "\n" in text:
        return sum(wrapped_lines(line, width) for line in text.split("\n"))
    if len(text) <= width:
        return 1
    return _narrow_lines(text, max(int(width), 1)) if width < _NARROW else math.ceil(len(text) / (1.05 * width))


@lru_cache(maxsize=4096)
def _narrow_lines(text: str, width: int) -> int:
    return len(textwrap.wrap(text, width, break_on_hyphens=False)) or 1
