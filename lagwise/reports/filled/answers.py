"""Our columns on one of the user's sheets."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from copy import copy
from functools import cache
from itertools import count
from typing import Any

from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from lagwise.inputs.result_workbook.filled import Answers
from lagwise.reports.blocks import Heading, Marked
from lagwise.reports.excel.cells import BLUE, MARKS, cell_text, heading_text, number_format
from lagwise.reports.schedule import Schedule
from lagwise.study.measures import Units
from lagwise.study.results import LineResult
from lagwise.study.study import Extent
from lagwise.study.workbook_format import FILLED, FILLED_PREFIX

_MEASURES = {"thickness": "thickness", "heat loss": "power", "surface": "temperature", "installed cost": "money"}
_WIDTHS = {"insulation": 44, "notes": 60}
_RULE = Side("thin", color="D9DEE3")


def places_for(sheet: Worksheet, extent: Extent, earlier: Answers | None) -> dict[str, int]:
    """The column of each answer, from 1: where it stood before, or else the first free ones beyond the list."""
    places = {name: at + 1 for at, name in earlier.columns.items()} if earlier else {}
    merged = [area for area in sheet.merged_cells.ranges if area.max_row >= min(extent.header, default=1)]
    taken = {column for area in merged for column in range(area.min_col, area.max_col + 1)}
    taken |= {column for (_, column), cell in _cells(sheet).items() if cell.value is not None}
    missing = [name for name in FILLED if name not in places]
    beyond = max([extent.width, *places.values()]) + 1
    first = next(at for at in count(beyond) if taken.isdisjoint(range(at, at + len(missing))))
    return places | dict(zip(missing, count(first)))


def clear(sheet: Worksheet, earlier: Answers) -> None:
    for (row, column), cell in list(_cells(sheet).items()):
        if row > earlier.top and column - 1 in earlier.columns and cell.value is not None:
            cell.value, cell.fill = None, PatternFill()


def _cells(sheet: Worksheet) -> dict[tuple[int, int], Any]:
    """Only those that exist. Going through the rows would make every cell up to a stray one."""
    cells: dict[tuple[int, int], Any] = sheet._cells  # type: ignore[attr-defined,unused-ignore]
    return cells


def header_of(name: str, units: Units) -> str:
    return heading_text(Heading(FILLED_PREFIX + name, _MEASURES.get(name)), units)


def write_headers(sheet: Worksheet, places: dict[str, int], rows: Sequence[int], at: int, units: Units) -> None:
    """In the row `at`, and in one colour over all the `rows` of the user's header. No row changes its height."""
    for name, column in places.items():
        header = header_of(name, units)
        _show_column(sheet, column, _WIDTHS.get(name, len(header) + 4))
        for row in rows:
            cell = sheet.cell(row, column)
            cell.fill, cell.font = _fill(BLUE), Font(name="Calibri", size=11, bold=True, color="FFFFFF")
            cell.alignment = Alignment("right" if name in _MEASURES else "left", "center", indent=1)
        if rows:
            _put_text(sheet.cell(at, column), header)


def write_lines(
    sheet: Worksheet, places: dict[str, int], lines: Iterable[LineResult], schedule: Schedule, units: Units
) -> None:
    styles: dict[tuple[str, ...], Any] = {}
    for result in lines:
        entry, rating = schedule.entry(result), result.rating
        notes = " ".join(dict.fromkeys([*schedule.notes_on(result), result.explanation]))
        cost = rating.installed_cost if rating else None
        values = entry.status, entry.insulation, entry.thickness, entry.loss, entry.surface, cost, notes
        for name, value in zip(FILLED, values, strict=True):
            cell, form = sheet.cell(result.row.number, places[name]), "General"
            if isinstance(value, float | int):
                unit = units.unit(_MEASURES[name])
                cell.value = shown = unit.from_si(value)
                is_small = name != "surface" and 0 < abs(shown) < 10.0 ** (1 - unit.digits)
                form = number_format(unit.digits + 2 * is_small)
            elif value:
                _put_text(cell, value.text if isinstance(value, Marked) else value)
            look = (name, form, value.colour if isinstance(value, Marked) else "")
            if look not in styles:
                styles[look] = _styled(cell, *look)
            cell._style = copy(styles[look])  # type: ignore[attr-defined,unused-ignore]


def _styled(cell: Any, name: str, form: str, mark: str) -> Any:
    """openpyxl is slow to look a style up, so each is made once and then copied."""
    fill, ink = MARKS.get(mark, ("", "#000000"))
    cell.font, cell.fill = Font(name="Calibri", size=11, color=ink[1:]), _fill(fill) if fill else PatternFill()
    cell.alignment = Alignment("right" if name in _MEASURES else "left", "center", indent=1)
    cell.border, cell.number_format = Border(bottom=_RULE), form
    return copy(cell._style)


@cache
def _fill(colour: str) -> PatternFill:
    return PatternFill("solid", fgColor=colour[1:])


def _put_text(cell: Any, text: str) -> None:
    cell.value = cell_text(text)
    cell.data_type = "s"  # openpyxl would take =… for a formula, and #N/A for an error


def _show_column(sheet: Worksheet, column: int, width: float) -> None:
    """A file gives one width to a run of columns, or hides them all. The rest of the run stays as it was."""
    widths = sheet.column_dimensions
    for letter, run in list(widths.items()):
        run.reindex()
        if (first := run.min or 0) <= column <= (last := run.max or 0):
            del widths[letter]
            for low, high in ((first, column - 1), (column + 1, last)):
                if low <= high:
                    rest = widths[get_column_letter(low)] = copy(run)
                    rest.index, rest.min, rest.max = get_column_letter(low), low, high
    widths[get_column_letter(column)].width = width
