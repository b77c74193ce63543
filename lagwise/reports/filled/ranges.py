"""The user's table, filter and print area, widened over our columns. A sort must take each answer with its row."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.table import TableColumn
from openpyxl.worksheet.worksheet import Worksheet

from lagwise.study.problems import Problem
from lagwise.study.study import Extent


def header_row(sheet: Worksheet, extent: Extent) -> int:
    """The row of the header that has the filter buttons; or else its last."""
    areas = [table.ref for table in sheet.tables.values()] + [sheet.auto_filter.ref]
    tops = (CellRange(area).min_row for area in areas if area and _is_bounded(area))
    return next((top for top in tops if top in extent.header), max(extent.header, default=0))


def widen(sheet: Worksheet, headers: Mapping[int, str], rows: Collection[int]) -> Iterator[Problem]:
    """`headers` are ours by their columns, and `rows` those of the lines."""
    last = max(headers)
    for table in sheet.tables.values():
        area = CellRange(table.ref)
        if any(area.min_row <= row <= area.max_row for row in rows) and not _widen_table(sheet, table, headers):
            message = (
                f"The answers could not be made part of the table {table.displayName}. "
                "Widen the table over them before you sort it, or they will part from their rows."
            )
            yield Problem("warning", message, sheet.title, table.ref.partition(":")[0])
    if sheet.auto_filter.ref and _is_bounded(sheet.auto_filter.ref):
        _widen_filter(sheet.auto_filter, last)
    printed = str(sheet.print_area or "")
    cells = printed.rpartition("!")[2]
    if printed.count("!") == 1 and _is_bounded(cells) and CellRange(cells).max_col + 1 == min(headers):
        sheet.print_area = _widened(cells, last - 1)  # not over the notes, which are long


def _is_bounded(area: str) -> bool:
    """Not whole rows or columns."""
    return all(end.strip("$")[:1].isalpha() and end[-1:].isdigit() for end in area.split(":"))


def _widened(area: str, last: int) -> str:
    cells = CellRange(area)
    cells.expand(right=max(last - cells.max_col, 0))
    return str(cells.coord)


def _widen_filter(filter_: Any, last: int) -> None:
    filter_.ref = _widened(filter_.ref, last)
    filter_.sortState = None  # it holds the old range, which Excel would sort again


def _widen_table(sheet: Worksheet, table: Any, headers: Mapping[int, str]) -> bool:
    area = CellRange(table.ref)
    added = range(area.max_col + 1, max(headers) + 1)
    for column, header in headers.items():
        if area.min_col <= column <= area.max_col:
            table.tableColumns[column - area.min_col].name = header
    # Excel calls a file damaged whose table has other names than its header's cells.
    named = (
        at in headers and (table.headerRowCount == 0 or sheet.cell(area.min_row, at).value == headers[at])
        for at in added
    )
    if not all(named):
        return False
    for number, column in enumerate(added, max(own.id for own in table.tableColumns) + 1):
        table.tableColumns.append(TableColumn(id=number, name=headers[column]))
    table.ref, table.sortState = _widened(table.ref, max(headers)), None
    if table.autoFilter:
        _widen_filter(table.autoFilter, max(headers))
    return True


def cut_queries(sheet: Worksheet) -> None:
    """openpyxl drops a table's query but keeps its mention, which Excel would call damage."""
    for table in sheet.tables.values():
        if table.tableType == "queryTable":
            table.tableType = table.connectionId = None
            for column in table.tableColumns:
                column.queryTableFieldId = column.uniqueName = None
