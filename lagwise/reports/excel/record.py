"""What makes a result workbook valid input: copies of the input's other sheets, and a hidden record."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

from lagwise.inputs.lines.resolve import setting
from lagwise.inputs.sheets.records import kind_of
from lagwise.optimizer.line import LayerSpec
from lagwise.reports.excel.book import Book
from lagwise.reports.excel.cells import GREY, MOST_CHARACTERS, cell_text, heading_text
from lagwise.reports.excel.details import rated
from lagwise.reports.excel.lines import LinesSheet, as_typed
from lagwise.study import workbook_format as names
from lagwise.study.book import Sheet
from lagwise.study.results import Results
from lagwise.study.study import RATING_COMMANDS, Study, rates_the_list
from lagwise.version import WORKBOOK_FORMAT

_PIECE = 8000  # characters of the record in one cell


def write_record(book: Book, results: Results, lines: LinesSheet) -> None:
    study = results.study
    reports = [sheet.name for sheet in book.workbook.worksheets()]
    inputs = {_copy(book, sheet): kind_of(sheet) for sheet in study.typed.sheets if _is_needed(sheet)}
    ours = [heading_text(heading, study.units) for heading in lines.ours]
    readings = [{"field": "tag"}] * lines.adds_tag + [column.reading for column in lines.theirs]
    record = {
        "command": study.command,
        "chosen_by": study.typed.chosen_by if study.command in RATING_COMMANDS else study.command,
        "units": study.units.system,
        "set": dict(study.typed.forced),
        "made_with": {name: setting(study, name) for name in names.MADE_WITH},
        "reports": reports,
        "inputs": inputs,
        "columns": list(zip(lines.headers, readings, strict=True)),
        "ours": {"all": ours, "key": ours[0], "insulation": ours[2], "thickness": ours[3]},
        "origins": {row.key: origin for row in study.rows if (origin := study.origin_of(row))},
        "struck": [row.key for row in study.rows if row.struck],
        "spelt": dict(_spelt(results)),
        "as_listed": [
            row.key
            for row, line, rating in rated(results)
            if rates_the_list(study) and _sizes(rating.specs) == _sizes(row.layers or line.insulation)
        ],
        "layers": {
            row.key: [
                {name: value for name, value in vars(layer).items() if value or (name, value) == ("given", 0)}
                for layer in names.stored_layers(rating.specs, row.layers)
            ]
            for row, _, rating in rated(results)
        },
    }
    text = json.dumps(record, separators=(",", ":"), default=str)
    sheet = book.sheet(names.RECORD)
    sheet.hide()
    sheet.write_string(0, 0, "format")
    sheet.write_number(0, 1, WORKBOOK_FORMAT)
    sheet.write_string(1, 0, "Lagwise needs this sheet to read the workbook back. Leave it as it is.")
    for row, start in enumerate(range(0, len(text), _PIECE), 2):
        sheet.write_string(row, 0, names.FENCE + text[start : start + _PIECE] + names.FENCE)


def _sizes(layers: Iterable[LayerSpec]) -> list[tuple[Any, ...]]:
    return [(layer.material and layer.material.name, layer.thickness) for layer in layers]


def _is_needed(sheet: Sheet) -> bool:
    """Not a bare header, and not Columns, since the record holds how each column was read."""
    filled = sum(any(cell not in (None, "") for cell in row) for row in sheet.rows)
    return kind_of(sheet) != "Columns" and filled > (kind_of(sheet) != "Settings")


def _copy(book: Book, original: Sheet) -> str:
    """Each cell keeps its address, so that a problem names the same cell in both files."""
    kind = kind_of(original)
    sheet = book.sheet(names.GIVEN_LAYERS if kind == "Layers" else kind)
    sheet.set_tab_color(GREY)
    sheet.hide()
    sheet.hide_gridlines(1)
    rows = _unmerged(original)
    for column in range(max(map(len, rows))):
        longest = max(len(str(row[column] or "")) for row in rows if column < len(row))
        sheet.set_column(column, column, min(max(longest + 3, 10), 50))
    top = book.writer(sheet, bold=True, align="left", font_color="#FFFFFF", bg_color=GREY)
    body = book.writer(sheet, align="left")
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            if cell not in (None, ""):
                (body if number else top)(number, column, as_typed(cell))
    return str(sheet.name)


def _unmerged(sheet: Sheet) -> list[list[Any]]:
    rows = [list(row) for row in sheet.rows]
    for top, left, bottom, right in sheet.merged:
        if left == right and top < len(rows) and left < len(rows[top]):
            for row in rows[top + 1 : bottom + 1]:
                row += [None] * (left + 1 - len(row))
                row[left] = rows[top][left]
    return rows


def _spelt(results: Results) -> Iterator[tuple[str, str]]:
    """Each text whose control characters are spelt out in the workbook, with what it really is."""
    for cell in _typed_cells(results.study):
        odd = isinstance(cell, str) and not cell.isprintable() and len(cell) <= MOST_CHARACTERS
        if odd and (shown := cell_text(cell)) != cell:
            yield shown, cell


def _typed_cells(study: Study) -> Iterator[Any]:
    side = (row for sheet in study.typed.sheets for row in sheet.rows)
    return chain.from_iterable(chain([[c.header for c in study.columns]], (r.cells for r in study.rows), side))
