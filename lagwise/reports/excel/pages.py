"""The two sheets that are read as pages: Summary and Basis."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from lagwise.reports import basis, overview
from lagwise.reports.blocks import Marked
from lagwise.reports.excel.book import BLUE, GREY, Book, wrapped_lines
from lagwise.reports.text import counted
from lagwise.scenarios.wording.explain import build_up, listed
from lagwise.study.results import GOOD, Results
from lagwise.version import __version__

_LISTED = 10


class Page:
    """Paragraphs and small tables, one under another. A row's last cell takes the columns left over."""

    def __init__(self, book: Book, title: str, widths: Sequence[float]) -> None:
        self.book, self.widths, self.row = book, widths, 0
        self.sheet = book.sheet(title)
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)

    def paragraph(self, text: str, **look: Any) -> None:
        self.book.paragraph(self.sheet, self.row, text, self.widths, **look)
        self.row += 1

    def title(self, text: str) -> None:
        self.paragraph(text, bold=True, font_size=16, font_color=BLUE)

    def heading(self, text: str) -> None:
        self.row += 1
        self.paragraph(text, bold=True, font_size=12, font_color=BLUE)

    def headers(self, titles: Iterable[str]) -> None:
        self.cells(list(titles), bold=True, font_color="#FFFFFF", bg_color=BLUE)

    def cells(self, values: Sequence[Any], measure: str | None = None, **look: Any) -> None:
        last = len(values) - 1
        widths = [*self.widths[:last], sum(self.widths[last:])]
        texts = ((value, width) for value, width in zip(values, widths, strict=True) if isinstance(value, str))
        depth = max((wrapped_lines(text, width - 1) for text, width in texts), default=1)
        self.sheet.set_row(self.row, min(409, 15 * depth + 2))
        for column, value in enumerate(values):
            place = {"align": "left", "text_wrap": True} if isinstance(value, str) else {}
            if column == last and last < len(self.widths) - 1:
                ruled = self.book.style(bottom=1, bottom_color="#D9DEE3", **look)
                self.sheet.merge_range(self.row, last, self.row, len(self.widths) - 1, "", ruled)
            write = self.book.writer(self.sheet, measure, indent=1, **place or _ALIGNED[type(value) is Marked], **look)
            write(self.row, column, value)
        self.row += 1


_ALIGNED = {True: {"align": "left"}, False: {"align": "right"}}


def write_summary(book: Book, results: Results, headline: Sequence[str]) -> None:
    page = Page(book, "Summary", (34, 18, 72))
    page.sheet.set_portrait()
    page.title(basis.title(results))
    page.paragraph(f"Lagwise {__version__}, {date.today().isoformat()}", font_color=GREY)
    for sentence in headline:
        page.paragraph(sentence, bold=True)
    for notice in basis.notices(results):
        page.paragraph(notice, bg_color="#FFF8E1")
    page.heading(overview.status_line(results).partition(" (")[0])
    for status, count in overview.status_counts(results).items():
        page.cells([Marked(status, status), count, overview.STATUS_MEANINGS[status]], "count")
    if results.study.command != "table":
        _totals(page, results)
        _largest_losses(page, results)
    _attention(page, results)
    if results.study.command != "table":
        page.heading("To try another build-up")
        page.paragraph(
            "Change a material or a thickness under the gold headers of Lines or Layers, save, and run "
            "“lagwise check” on this file. The figures are not formulas, so they do not change by themselves."
        )


def write_basis(book: Book, results: Results) -> None:
    page = Page(book, "Basis", (28, 62, 44, 44))
    page.title("Basis")
    for table in basis.filled(basis.stated(results)):
        page.heading(table.title)
        page.headers(heading.title for heading in table.headings)
        for row in table.rows():
            page.cells(row)


def _totals(page: Page, results: Results) -> None:
    if figures := overview.total_figures(results.totals):
        page.heading("Totals")
    for title, measure, value in figures:
        page.cells([title, value, results.study.units.label(measure)], measure)
    if overview.differs_from_baseline(results.totals):
        page.paragraph(overview.BASELINE, font_color=GREY)


def _largest_losses(page: Page, results: Results) -> None:
    units = results.study.units
    rated = [(line.row.tag, line.rating) for line in results.lines if line.rating]
    if len(rated) < 2:
        return
    page.heading("Where most heat goes")
    page.headers(["Tag", f"Heat loss [{units.label('power')}]", "Insulation"])
    for tag, rating in sorted(rated, key=lambda pair: -abs(pair[1].heat_loss))[:_LISTED]:
        page.cells([tag, rating.heat_loss, build_up(rating.specs, units)], "power")


def _attention(page: Page, results: Results) -> None:
    lines = [line for line in results.lines if line.status not in GOOD]
    if lines or results.problems:
        page.heading("To look at")
    for line in lines[:_LISTED]:
        page.cells([line.row.tag, Marked(line.status, line.status), line.explanation])
    if len(lines) > _LISTED:
        page.paragraph(f"And {len(lines) - _LISTED:,} more: filter the sheet Lines by status.")
    levels = [problem.level for problem in results.problems]
    if counts := [counted(levels.count(level), level) for level in dict.fromkeys(levels)]:
        page.paragraph(f"The sheet Problems has {listed(counts)}.")
