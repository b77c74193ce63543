"""Sheets that are read as pages, and one of them: Basis."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import Any

from lagwise.reports import basis
from lagwise.reports.blocks import Marked
from lagwise.reports.excel.book import LINE_HEIGHT, Book
from lagwise.reports.excel.cells import BLUE, RULE, wrapped_lines
from lagwise.reports.excel.printing import fit_to_paper
from lagwise.study.results import Results

# The columns of Basis are two like halves, so that a long and narrow table can stand beside its own second half.
_HALF = (14,) * 6
_LONG = 16  # rows


class Page:
    """Paragraphs and small tables, one under another."""

    def __init__(self, book: Book, title: str, widths: Sequence[float]) -> None:
        self.book, self.widths, self.row = book, widths, 0
        self.height = 0.0  # points
        self.sheet = book.sheet(title)
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)

    def blank(self) -> None:
        self.row, self.height = self.row + 1, self.height + LINE_HEIGHT

    def paragraph(self, text: str, **look: Any) -> None:
        self.height += self.book.paragraph(self.sheet, self.row, text, self.widths, **look)
        self.row += 1

    def title(self, text: str) -> None:
        self.paragraph(text, bold=True, font_size=16, font_color=BLUE)

    def heading(self, text: str) -> None:
        self.blank()
        self.paragraph(text, bold=True, font_size=12, font_color=BLUE)

    def headers(self, titles: Iterable[str], spans: Sequence[int] = (), figures_from: int | None = None) -> None:
        self.cells(list(titles), spans=spans, figures_from=figures_from, bold=True, font_color="#FFFFFF", bg_color=BLUE)

    def cells(
        self,
        values: Sequence[object],
        measure: str | Sequence[str | None] = "",
        spans: Sequence[int] = (),
        figures_from: int | None = None,
        **look: Any,
    ) -> None:
        """`measure` is that of all the numbers, or of each cell. `spans` are the columns that each cell takes:
        by default one, and all that are left for the last. From the column `figures_from`, text is set right."""
        spans = spans or [*[1] * (len(values) - 1), len(self.widths) - len(values) + 1]
        measures = [measure] * len(values) if isinstance(measure, str) else measure
        left, depth = 0, 1
        for value, own, span in zip(values, measures, spans, strict=True):
            if span > 1:
                self.sheet.merge_range(self.row, left, self.row, left + span - 1, "", self.book.style(**RULE, **look))
            if isinstance(value, str):
                depth = max(depth, wrapped_lines(value, sum(self.widths[left : left + span]) - 1))
            place = {"align": "left", "text_wrap": True} if isinstance(value, str | Marked) else {"align": "right"}
            if figures_from is not None and left >= figures_from:
                place["align"] = "right"
            self.book.writer(self.sheet, own, indent=1, **place, **look)(self.row, left, value)
            left += span
        self.sheet.set_row(self.row, height := min(409, LINE_HEIGHT * depth + 1))
        self.row, self.height = self.row + 1, self.height + height

    def fit(self, upright: bool) -> None:
        fit_to_paper(self.sheet, self.widths, self.height, upright, wide=1)


def write_basis(book: Book, results: Results) -> None:
    page, stated = Page(book, "Basis", _HALF * 2), basis.stated(results)
    book.head_pages(page.sheet, "")
    page.title("Basis")
    layouts = (
        *((stated.columns, (2, 4, 3, 3)), (stated.prices, (3, 2, 5, 2)), (stated.materials, (1, 6, 2, 3))),
        *((stated.rules, (2, 4, 3, 3)), (stated.other_data, (2, 3, 7)), (stated.settings, (2, 5, 5))),
    )
    for table in basis.filled(stated):
        titles, rows = [heading.title for heading in table.headings], list(table.rows())
        spans: Sequence[int] = next((own for one, own in layouts if one is table), ())
        if table in (stated.settings, stated.columns) and len(rows) > _LONG:
            half = (len(rows) + 1) // 2
            pairs = zip_longest(rows[:half], rows[half:], fillvalue=[None] * len(titles))
            spans = ((2, 2, 2) if table is stated.settings else (1, 2, 2, 1)) * 2
            titles, rows = titles * 2, [(*first, *second) for first, second in pairs]
        page.heading(table.title)
        page.headers(titles, spans)
        for row in rows:
            page.cells(row, spans=spans)
    page.fit(upright=True)
