"""The sheet Problems."""

from __future__ import annotations

from lagwise.reports.blocks import Marked
from lagwise.reports.excel.book import Book
from lagwise.reports.excel.briefly import Briefly
from lagwise.reports.excel.cells import GREY
from lagwise.reports.excel.pages import Page
from lagwise.reports.problems import OPTIONS_TITLE, RUNS, remedy_effect
from lagwise.study.workbook_format import KEY

_WIDTHS = {"level": 11, "sheet": 15, "cell": 9, "message": 80, "rows": 60, "count": 9}


def write_problems(book: Book, brief: Briefly) -> None:
    page, groups = Page(book, "Problems", list(_WIDTHS.values())), brief.problems
    book.head_pages(page.sheet, "Problems")
    if brief.has_problems:
        page.sheet.hide()
    page.headers(_WIDTHS)
    for group in groups:
        first, rows = group.first, group.places(RUNS) or "".join(map(str, group.first.rows))
        cells = [Marked(group.level, group.level), first.sheet, first.cell, group.message, rows, group.count or None]
        page.cells(cells, "count")
    page.sheet.autofilter(0, 0, len(groups), len(_WIDTHS) - 1)
    page.sheet.freeze_panes(1, 0)
    page.sheet.repeat_rows(0)
    page.blank()
    note = f"Cells and rows are those of the input, as in the column “{KEY}”." if groups else "None were found."
    page.paragraph(note, font_color=GREY, font_size=10)
    if brief.remedies:
        page.heading(OPTIONS_TITLE)
    for remedy in brief.remedies:
        page.cells([remedy.option, remedy_effect(remedy)], spans=(4, 2))
    page.fit(upright=False)
