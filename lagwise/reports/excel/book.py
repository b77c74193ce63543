"""A workbook with one look, in which text is always text and a long table goes on in further sheets."""

from __future__ import annotations

import io
import re
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from itertools import chain, count, islice
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from lagwise.reports.blocks import Table
from lagwise.reports.excel import bulk, printing
from lagwise.reports.excel.cells import BLUE, GREY, CellKind, Look, cell_text, heading_text, shown_text, wrapped_lines
from lagwise.reports.files import whole_file
from lagwise.reports.text import one_line
from lagwise.study.measures import Units

# Excel's own limits.
MOST_ROWS = 1_048_576
_LONGEST_NAME = 31

_GRID = {"border": 1, "border_color": "#B8C0C9", "text_wrap": True, "align": "center", "valign": "vcenter"}
_SAMPLE = 300  # rows that set the widths
_CHUNK = 2000  # rows written at once
_HELD = 1 << 24  # bytes of a sheet's rows, beyond which they wait on the disk
_WIDEST = 90
_DEEPEST = 12  # lines of text in a row
LINE_HEIGHT = 15  # points

CellWriter = Callable[[int, int, object], None]


@contextmanager
def open_book(path: Path, units: Units, properties: Mapping[str, Any], margins: Sequence[str] = ()) -> Iterator[Book]:
    """The file appears only if the block ends well. `margins` go at the top right and bottom left of each page."""
    with whole_file(path) as temporary, ExitStack() as files:
        laid_out = io.BytesIO()
        workbook = Workbook(laid_out, {"in_memory": True, "use_zip64": True})
        workbook.set_properties(dict(properties))
        book = Book(workbook, units, files, margins)
        yield book
        try:
            workbook.close()
        except FileCreateError as error:
            raise error.args[0] from None
        bulk.write_with_bodies(laid_out, book.bodies, temporary)


class Book:
    def __init__(self, workbook: Workbook, units: Units, files: ExitStack, margins: Sequence[str]) -> None:
        self.workbook = workbook
        self.units = units
        self.bodies: dict[int, bulk.Body] = {}
        self._files = files
        self._head, self._foot = map(printing.margin_text, margins or ("", ""))
        self._styles: dict[tuple[Any, ...], Format] = {}

    def style(self, **properties: Any) -> Format:
        key = tuple(sorted(properties.items()))
        if key not in self._styles:
            self._styles[key] = self.workbook.add_format({"valign": "top", **properties})
        return self._styles[key]

    def header_style(self, colour: str) -> Format:
        plain = {"text_wrap": True, "align": "center", "valign": "vcenter", "border": 1, "border_color": "#FFFFFF"}
        return self.style(bold=True, font_color="#FFFFFF", bg_color=colour, **plain)

    def sheet(self, title: str, avoid: Iterable[str] = ()) -> Worksheet:
        """A new sheet, set up to print, under the nearest name that Excel allows and that is free."""
        stem = re.sub(r"[\[\]:*?/\\]", " ", one_line(title)).strip("' ") or "Sheet"
        taken = {"history", *map(str.lower, avoid), *(sheet.name.lower() for sheet in self.workbook.worksheets())}
        endings = chain([""], (f" {number}" for number in count(2)))
        names = (stem[: _LONGEST_NAME - len(ending)].strip("' ") + ending for ending in endings)
        sheet = self.workbook.add_worksheet(next(name for name in names if name.lower() not in taken))
        sheet.set_landscape()
        sheet.set_paper(1 if self.units.system == "US" else 9)  # Letter or A4
        sheet.set_margins(printing.SIDE, printing.SIDE, printing.TOP, printing.TOP)
        # The space keeps a leading digit out of the font's size.
        sheet.set_footer(f"&L&8 {self._foot or '&F'}&C&8&A&R&8Page &P of &N", {"scale_with_doc": False})
        sheet.fit_to_pages(1, 0)
        sheet.hide_gridlines(2)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        return sheet

    def head_pages(self, sheet: Worksheet, title: str) -> None:
        sheet.set_header(f"&L&12&B{printing.margin_text(title)}&R&8 {self._head}", {"scale_with_doc": False})

    def kind(self, measure: str | None = None, **look: Any) -> CellKind:
        return CellKind(self.style, self.units, measure, look)

    def writer(self, sheet: Worksheet, measure: str | None = None, **look: Any) -> CellWriter:
        """Writes any value as what it is, a cell at a time. For many rows, use `write_rows`."""
        kind = self.kind(measure, **look)

        def write(row: int, column: int, value: object) -> None:
            content, style = kind.of(value)
            if content is None:
                sheet.write_blank(row, column, None, style)
            elif isinstance(content, str):
                sheet.write_string(row, column, content, style)
            else:
                sheet.write_number(row, column, content, style)

        return write

    def write_rows(
        self,
        sheet: Worksheet,
        first: int,
        rows: Iterable[Sequence[object]],
        kinds: Sequence[CellKind],
        wrapped: Mapping[int, float],
    ) -> tuple[int, float]:
        """The sheet's one table, from row `first`. Gives its last row and its height in points.

        `wrapped` has the widths of the columns whose text wraps.
        """
        xml = self._files.enter_context(tempfile.SpooledTemporaryFile(_HELD))  # noqa: SIM115
        rows, last, height = iter(rows), first - 1, 0.0
        while chunk := list(islice(rows, _CHUNK)):
            heights = _heights(chunk, wrapped)
            given = heights if wrapped else [0] * len(chunk)
            xml.write(bulk.rows_xml(last + 1, chunk, kinds, given).encode())
            last, height = last + len(chunk), height + sum(heights)
        if last >= first:
            sheet.write_blank(last, len(kinds) - 1, None, kinds[-1].plain)
            self.bodies[sheet.index] = bulk.Body(xml, last)
        return last, height

    def add_table(
        self,
        table: Table,
        *,
        frozen: int = 1,
        opens_at: int = 0,
        avoid: Sequence[str] = (),
        colours: Sequence[str] = (),
        looks: Mapping[int, Look] | None = None,
        printed: tuple[str, int, range] | None = None,
    ) -> None:
        """The sheet opens at the column `opens_at`. It takes none of the names to `avoid`.

        `colours` are the headings' own, and `looks` holds the extra style of some columns. Of a table that is
        too wide for paper, `printed` has the pages' title, the column that names a row, and the others to print.
        """
        rows = iter(table.rows())
        sample = list(islice(rows, _SAMPLE))
        headers = [heading_text(heading, self.units) for heading in table.headings]
        widths = self._widths(table, headers, sample)
        kinds = self._kinds(table, widths, looks or {})
        wrapped = {column: width for column, width in enumerate(widths) if table.one_page or width >= _WIDEST}
        room = MOST_ROWS - 1 - (len(table.notes) + 1 if table.notes else 0)
        rows = chain(sample, rows)
        while True:
            sheet = self.sheet(table.title, avoid)
            sheet.freeze_panes(1, frozen, 1, max(opens_at, frozen))
            height = self.write_headers(sheet, headers, widths, colours)
            last, body = self.write_rows(sheet, 1, islice(rows, room), kinds, wrapped)
            for row, note in enumerate(table.notes, last + 2):
                height += self.paragraph(sheet, row, note, widths, font_color=GREY, font_size=10)
            self.head_pages(sheet, printed[0] if printed else table.title)
            if table.working:
                sheet.hide()
            if table.one_page:
                sheet.fit_to_pages(1, 1)
            else:
                sheet.autofilter(0, 0, last, len(widths) - 1)
                _set_pages(sheet, widths, height + body + LINE_HEIGHT, last, frozen, printed)
            if (following := next(rows, None)) is None:
                return
            rows = chain([following], rows)

    def write_headers(
        self,
        sheet: Worksheet,
        headers: Sequence[str],
        widths: Sequence[float],
        colours: Sequence[str] = (),
        row: int = 0,
    ) -> float:
        """Gives the row's height."""
        depth = max((wrapped_lines(text, width - 3) for text, width in zip(headers, widths, strict=True)), default=1)
        sheet.set_row(row, height := LINE_HEIGHT * min(depth, 5) + 6)
        for column, (text, width) in enumerate(zip(headers, widths, strict=True)):
            sheet.set_column(column, column, width)
            style = self.header_style(colours[column] if colours else BLUE)
            sheet.write_string(row, column, cell_text(text), style)
        return height

    def paragraph(self, sheet: Worksheet, row: int, text: str, widths: Sequence[float], **look: Any) -> float:
        """Text across the columns, and its height: Excel does not fit a merged row's by itself."""
        style = self.style(text_wrap=True, **look)
        size: float = look.get("font_size", 11)
        sheet.set_row(
            row, height := min(409, wrapped_lines(text, sum(widths) * 11 / size) * (size + 4) + 2 * (size > 10))
        )
        if len(widths) > 1:
            sheet.merge_range(row, 0, row, len(widths) - 1, "", style)
        sheet.write_string(row, 0, cell_text(text), style)
        return height

    def _kinds(self, table: Table, widths: Sequence[float], looks: Mapping[int, Look]) -> list[CellKind]:
        kinds = []
        for column, (heading, width) in enumerate(zip(table.headings, widths, strict=True)):
            look = {"text_wrap": width >= _WIDEST, "align": "right" if heading.measure else "left", "indent": 1}
            kinds.append(self.kind(heading.measure, **(_GRID if table.one_page else {**look, **looks.get(column, {})})))
        return kinds

    def _widths(self, table: Table, headers: Sequence[str], sample: Sequence[Sequence[object]]) -> list[float]:
        widths: list[float] = []
        for column, (heading, header) in enumerate(zip(table.headings, headers, strict=True)):
            cells = (row[column] for row in sample if column < len(row) and row[column] is not None)
            longest = max((self._length(cell, heading.measure) for cell in cells), default=0)
            word = max(map(len, header.split()), default=0)
            # A header leaves room for its filter button, and a number for a larger one further down.
            width = max(longest + 4, word + 4, len(header) / 3 + 4, 12 if heading.measure else 7)
            widths.append(min(width, 24 if table.one_page else _WIDEST))
        # A grid's columns are alike.
        return [widths[0], *[max(widths[1:], default=0)] * (len(widths) - 1)] if table.one_page else widths

    def _length(self, cell: object, measure: str | None) -> int:
        if isinstance(cell, float | int) and measure:
            unit = self.units.unit(measure)
            return len(f"{unit.from_si(cell):,.{unit.digits}f}")
        return max(map(len, shown_text(cell).split("\n")))


def _heights(rows: Sequence[Sequence[object]], wrapped: Mapping[int, float]) -> list[int]:
    if not wrapped:
        return [LINE_HEIGHT] * len(rows)
    depths = ([wrapped_lines(shown_text(row[i]), width - 2) for row in rows] for i, width in wrapped.items())
    return [LINE_HEIGHT * min(max(cells), _DEEPEST) + 2 for cells in zip(*depths, strict=True)]


def _set_pages(
    sheet: Worksheet,
    widths: Sequence[float],
    height: float,
    last: int,
    frozen: int,
    printed: tuple[str, int, range] | None,
) -> None:
    sheet.repeat_rows(0)
    if printed:
        _, name, columns = printed
        sheet.repeat_columns(name)
        sheet.print_area(0, columns[0], last, columns[-1])
        widths = [widths[column] for column in (name, *columns)]
    elif frozen:
        sheet.repeat_columns(0, frozen - 1)
    printing.fit_to_paper(sheet, widths, height)
