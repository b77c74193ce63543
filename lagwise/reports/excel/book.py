"""A workbook with one look, in which text is always text and a long table goes on in further sheets."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from datetime import date, datetime, time
from itertools import chain, count, islice
from numbers import Real
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from lagwise.reports.blocks import Heading, Marked, Table
from lagwise.reports.files import scratch_folder, whole_file
from lagwise.reports.text import one_line, visible
from lagwise.study.measures import Units

# Excel's own limits.
MOST_ROWS = 1_048_576
MOST_CHARACTERS = 32_767
_LONGEST_NAME = 31

BLUE, GREY, GOLD = "#1F4E79", "#52606D", "#8A6100"
_GOOD, _BAD = ("#DFF0E3", "#17602F"), ("#FBE0DE", "#9C1C12")
_MARKS = {
    **dict.fromkeys(("optimal", "feasible", "ok"), _GOOD),
    **dict.fromkeys(("fails", "infeasible", "error"), _BAD),
    **dict.fromkeys(("invalid", "warning", "marked"), ("#FFF2CC", "#6B4E00")),
    **dict.fromkeys(("skipped", "note"), ("#EEF0F2", GREY)),
}
_RULE = {"bottom": 1, "bottom_color": "#D9DEE3"}
_GRID = {"border": 1, "border_color": "#B8C0C9", "text_wrap": True, "align": "center", "valign": "vcenter"}
_SAMPLE = 300  # rows that set the widths
_WIDEST = 90
_DEEPEST = 12  # lines of text in a row
_PORTRAIT_WIDTH = 125
_PAGE_WIDTH = 200  # characters that stay legible across a landscape page

CellWriter = Callable[[int, int, Any], None]


@contextmanager
def open_book(path: Path, units: Units, properties: Mapping[str, Any]) -> Iterator[Book]:
    """The file appears only if the block ends well."""
    with whole_file(path) as temporary, scratch_folder() as scratch:
        workbook = Workbook(str(temporary), {"constant_memory": True, "tmpdir": scratch, "use_zip64": True})
        workbook.set_properties(dict(properties))
        try:
            yield Book(workbook, units)
            workbook.close()
        except FileCreateError as error:
            raise error.args[0] from None
        finally:
            for sheet in workbook.worksheets():
                with suppress(OSError):
                    sheet.row_data_fh.close()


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


def wrapped_lines(text: str, width: float) -> int:
    return sum(max(1, math.ceil(len(line) / width)) for line in text.split("\n"))


def _shown(cell: Any) -> str:
    if isinstance(cell, Marked):
        return cell.text
    return f"{cell:.9g}" if isinstance(cell, float) else str(cell)


class Book:
    def __init__(self, workbook: Workbook, units: Units) -> None:
        self.workbook = workbook
        self.units = units
        self._styles: dict[tuple[Any, ...], Any] = {}

    def style(self, **properties: Any) -> Any:
        key = tuple(sorted(properties.items()))
        if key not in self._styles:
            self._styles[key] = self.workbook.add_format({"valign": "top", **properties})
        return self._styles[key]

    def header_style(self, colour: str) -> Any:
        plain = {"text_wrap": True, "align": "center", "valign": "vcenter", "border": 1, "border_color": "#FFFFFF"}
        return self.style(bold=True, font_color="#FFFFFF", bg_color=colour, **plain)

    def sheet(self, title: str, avoid: Iterable[str] = ()) -> Any:
        """A new sheet, set up to print, under the nearest name that Excel allows and that is free."""
        stem = re.sub(r"[\[\]:*?/\\]", " ", one_line(title)).strip("' ") or "Sheet"
        taken = {"history", *map(str.lower, avoid), *(sheet.name.lower() for sheet in self.workbook.worksheets())}
        endings = chain([""], (f" {number}" for number in count(2)))
        names = (stem[: _LONGEST_NAME - len(ending)].strip("' ") + ending for ending in endings)
        sheet = self.workbook.add_worksheet(next(name for name in names if name.lower() not in taken))
        sheet.set_landscape()
        sheet.set_paper(1 if self.units.system == "US" else 9)  # Letter or A4
        sheet.set_margins(0.4, 0.4, 0.5, 0.7)
        sheet.set_footer("&L&F&C&A&RPage &P of &N")
        sheet.fit_to_pages(1, 0)
        sheet.hide_gridlines(2)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        return sheet

    def writer(self, sheet: Any, measure: str | None = None, **look: Any) -> CellWriter:
        """Writes any value as what it is. With a measure, numbers are SI and show in the study's unit."""
        look = {**_RULE, **look}
        plain = self.style(**look)

        def write(row: int, column: int, value: Any) -> None:
            if value is None or value == "":
                sheet.write_blank(row, column, None, plain)
            elif isinstance(value, str):
                sheet.write_string(row, column, cell_text(value), plain)
            elif isinstance(value, Marked):
                fill, ink = _MARKS.get(value.colour, _MARKS["marked"])
                marked = self.style(**{**look, "bg_color": fill, "font_color": ink})
                sheet.write_string(row, column, cell_text(value.text), marked)
            elif isinstance(value, bool):
                write(row, column, "yes" if value else "no")
            elif isinstance(value, Real) and math.isfinite(value):
                sheet.write_number(row, column, float(value), plain)
            elif isinstance(value, date | time):
                sheet.write_datetime(row, column, *self._dated(value, look))
            else:
                write(row, column, {"inf": "∞", "-inf": "−∞", "nan": None}.get(str(value), str(value)))

        return write if measure is None else self._measured(sheet, measure, look, write)

    def _dated(self, value: date | time, look: Mapping[str, Any]) -> tuple[date | time, Any]:
        shape = "hh:mm:ss" if isinstance(value, time) else "yyyy-mm-dd"
        if isinstance(value, datetime) and value.time() != time():
            shape += " hh:mm"
        naive = value.replace(tzinfo=None) if isinstance(value, datetime | time) else value
        return naive, self.style(**{**look, "num_format": shape})

    def _measured(self, sheet: Any, measure: str, look: Mapping[str, Any], other: CellWriter) -> CellWriter:
        unit = self.units.unit(measure)
        usual, fine = (self.style(**{"num_format": number_format(unit.digits + more), **look}) for more in (0, 2))
        # Under this, the usual digits would show fewer than two figures.
        small = 0 if measure in ("temperature", "count") else 10.0 ** (1 - unit.digits)

        def write(row: int, column: int, value: Any) -> None:
            if isinstance(value, float | int | Real) and math.isfinite(value):
                shown = unit.from_si(float(value))
                sheet.write_number(row, column, shown, fine if 0 < abs(shown) < small else usual)
            else:
                other(row, column, value)

        return write

    def add_table(
        self,
        table: Table,
        *,
        frozen: int = 1,
        opens_at: int = 0,
        avoid: Sequence[str] = (),
        colours: Sequence[str] = (),
        looks: Mapping[int, Any] | None = None,
    ) -> None:
        """The sheet opens, and starts a page, at the column `opens_at`. It takes none of the names to `avoid`.

        `colours` are the headings' own, and `looks` holds the extra style of some columns.
        """
        rows = iter(table.rows())
        sample = list(islice(rows, _SAMPLE))
        headers = [heading_text(heading, self.units) for heading in table.headings]
        widths = self._widths(table, headers, sample)
        room = MOST_ROWS - 1 - (len(table.notes) + 1 if table.notes else 0)
        rows = chain(sample, rows)
        while True:
            sheet = self.sheet(table.title, avoid)
            sheet.freeze_panes(1, frozen, 1, max(opens_at, frozen))
            self.write_headers(sheet, headers, widths, colours)
            last = self._write_rows(sheet, table, widths, islice(rows, room), looks or {})
            self._finish(sheet, table, widths, last, frozen)
            if opens_at:
                # Excel heeds a page break only at a fixed scale.
                sheet.set_print_scale(60)
                sheet.set_v_pagebreaks([opens_at])
            if (following := next(rows, None)) is None:
                return
            rows = chain([following], rows)

    def write_headers(
        self, sheet: Any, headers: Sequence[str], widths: Sequence[float], colours: Sequence[str] = ()
    ) -> None:
        depth = max((wrapped_lines(text, width - 3) for text, width in zip(headers, widths, strict=True)), default=1)
        sheet.set_row(0, 15 * min(depth, 5) + 6)
        for column, (text, width) in enumerate(zip(headers, widths, strict=True)):
            sheet.set_column(column, column, width)
            style = self.header_style(colours[column] if colours else BLUE)
            sheet.write_string(0, column, cell_text(text), style)

    def paragraph(self, sheet: Any, row: int, text: str, widths: Sequence[float], **look: Any) -> None:
        """Text across the columns. Excel does not fit a merged row's height by itself."""
        style = self.style(text_wrap=True, **look)
        size = look.get("font_size", 11)
        sheet.set_row(row, min(409, wrapped_lines(text, sum(widths) * 11 / size) * (size + 4) + 2))
        if len(widths) > 1:
            sheet.merge_range(row, 0, row, len(widths) - 1, "", style)
        sheet.write_string(row, 0, cell_text(text), style)

    def _write_rows(
        self,
        sheet: Any,
        table: Table,
        widths: Sequence[float],
        rows: Iterable[Sequence[Any]],
        looks: Mapping[int, Any],
    ) -> int:
        writers = []
        for column, (heading, width) in enumerate(zip(table.headings, widths, strict=True)):
            look = {"text_wrap": width >= _WIDEST, "align": "right" if heading.measure else "left", "indent": 1}
            writers.append(
                self.writer(sheet, heading.measure, **(_GRID if table.one_page else look | looks.get(column, {})))
            )
        wrapped = [(column, width) for column, width in enumerate(widths) if table.one_page or width >= _WIDEST]
        number = 0
        for number, row in enumerate(rows, 1):
            if wrapped:
                depth = max(wrapped_lines(_shown(row[column]), width - 2) for column, width in wrapped)
                sheet.set_row(number, 15 * min(depth, _DEEPEST) + 2)
            for column, value in enumerate(row):
                writers[column](number, column, value)
        return number

    def _finish(self, sheet: Any, table: Table, widths: Sequence[float], last: int, frozen: int) -> None:
        for row, note in enumerate(table.notes, last + 2):
            self.paragraph(sheet, row, note, widths, font_color=GREY, font_size=10)
        sheet.set_header("&L&B" + one_line(table.title)[:100].replace("&", "&&"))
        sheet.set_margins(0.4, 0.4, 0.7, 0.7)
        if table.one_page:
            sheet.fit_to_pages(1, 1)
            return
        sheet.autofilter(0, 0, last, len(widths) - 1)
        sheet.repeat_rows(0)
        if sum(widths) <= _PORTRAIT_WIDTH:
            sheet.set_portrait()
        sheet.fit_to_pages(math.ceil(sum(widths) / _PAGE_WIDTH), 0)
        if frozen:
            sheet.repeat_columns(0, frozen - 1)

    def _widths(self, table: Table, headers: Sequence[str], sample: Sequence[Sequence[Any]]) -> list[float]:
        widths: list[float] = []
        for column, (heading, header) in enumerate(zip(table.headings, headers, strict=True)):
            cells = (row[column] for row in sample if column < len(row) and row[column] is not None)
            longest = max((self._length(cell, heading.measure) for cell in cells), default=0)
            word = max(map(len, header.split()), default=0)
            # A header leaves room for its filter button, and a number for a larger one further down.
            width = max(longest + 4, word + 4, len(header) / 3 + 4, 12 if heading.measure else 7)
            widths.append(min(width, 24 if table.one_page else _WIDEST))
        return widths

    def _length(self, cell: Any, measure: str | None) -> int:
        if isinstance(cell, float | int) and measure:
            unit = self.units.unit(measure)
            return len(f"{unit.from_si(cell):,.{unit.digits}f}")
        return max(map(len, _shown(cell).split("\n")))
