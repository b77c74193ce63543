"""The Excel report."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from lagwise.reports import basis
from lagwise.reports.alternatives import alternatives_tables
from lagwise.reports.bill import bill_table
from lagwise.reports.blocks import Table, additions
from lagwise.reports.excel import details
from lagwise.reports.excel.book import open_book
from lagwise.reports.excel.briefly import Briefly
from lagwise.reports.excel.lines import LinesSheet, write_layers
from lagwise.reports.excel.pages import write_basis
from lagwise.reports.excel.problems import write_problems
from lagwise.reports.excel.record import write_record
from lagwise.reports.excel.schedule import write_schedule
from lagwise.reports.excel.summary import finish_summary, write_summary
from lagwise.reports.prices.request import request_table
from lagwise.reports.text import one_line
from lagwise.reports.title_block import TitleBlock
from lagwise.study.results import Results
from lagwise.study.workbook_format import LAYERS, LINES, RECORD
from lagwise.version import __version__

# A steel wall's resistance would otherwise show as 0.
_ANY_SIZE = {"num_format": "[<0.001]0.00E+00;#,##0.0000"}


def write_excel(results: Results, path: Path | str) -> None:
    """Whole or not at all."""
    added = additions(results)
    properties = {"title": one_line(basis.title(results))[:255], "comments": f"Made by Lagwise {__version__}"}
    lines = LinesSheet(results, dict(added.line_notes))
    margins = basis.title(results), TitleBlock.of(results.study).reference
    with open_book(Path(path), results.study.units, properties, margins) as book:
        brief = Briefly.of(results)
        summary = write_summary(book, results, added.headline, brief)
        if results.study.command != "table":
            write_schedule(book, results)
        for block in added.blocks:
            if isinstance(block, Table):
                book.add_table(block, avoid=(LINES, LAYERS))
        lines.write(book)
        write_layers(book, results)
        if results.study.command != "table":
            book.add_table(bill_table(results))
        if request := request_table(results):
            book.add_table(request)
        for table in (
            replace(brief.codes, working=brief.has_codes),
            replace(brief.advice, working=True),
            details.fittings_table(results),
            details.roofs_table(results),
        ):
            if table.rows():
                book.add_table(table)
        for table in alternatives_tables(results):
            book.add_table(table)
        book.add_table(details.limits_table(results))
        book.add_table(details.resistances_table(results), looks={3: _ANY_SIZE})
        write_problems(book, brief)
        write_basis(book, results)
        write_record(book, results, lines)
        hidden = [sheet.name for sheet in book.workbook.worksheets() if sheet.hidden and sheet.name != RECORD]
        finish_summary(summary, results, hidden)
