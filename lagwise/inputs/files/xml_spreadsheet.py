"""Excel's XML Spreadsheet 2003, which many programs export under the name .xls."""

from __future__ import annotations

import datetime
import io
from collections.abc import Mapping
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, iterparse

from lagwise.inputs.files.formats import PERCENT, NumberFormat, number_format
from lagwise.study.book import MAX_COLUMNS, MAX_SHEET_ROWS, Sheet, column_letter, require_size, stray_cells
from lagwise.study.problems import Problem

_MOST_STRAYS = 50
CellValue = str | float | bool | datetime.datetime


@dataclass(frozen=True)
class _Style:
    form: NumberFormat | None = None
    struck: bool = False


def load_xml_spreadsheet(text: str) -> tuple[list[Sheet], list[Problem]]:
    styles: dict[str, _Style] = {}
    sheets: list[Sheet] = []
    problems, table = [], _Table("", styles)
    for event, element in iterparse(io.StringIO(text), ("start", "end")):
        tag = _local(element.tag)
        if event == "start":
            if tag == "Worksheet":
                table = _Table(_attributes(element).get("Name", f"Sheet{len(sheets) + 1}"), styles)
        elif tag == "Style":
            styles[_attributes(element).get("ID", "")] = _style(element, styles)
        elif tag == "Column":
            table.add_column(_attributes(element))
        elif tag == "Row":
            table.add_row(element)
            element.clear()
        elif tag == "Worksheet":
            visible = "Hidden" not in element.findtext("{*}WorksheetOptions/{*}Visible", "")
            merged, hidden = tuple(table.merged), frozenset(table.hidden)
            sheets.append(Sheet(table.name, table.rows, merged, hidden, struck=table.struck, visible=visible))
            problems += [stray_cells(table.name, table.strays)] if table.strays else []
    return sheets, problems


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: Element | None) -> dict[str, str]:
    return {} if element is None else {_local(name): value for name, value in element.items()}


def _style(element: Element, styles: Mapping[str, _Style]) -> _Style:
    parent = styles.get(_attributes(element).get("Parent", ""), _Style())
    code = _attributes(element.find("{*}NumberFormat")).get("Format")
    form = parent.form if code is None else PERCENT if code == "Percent" else number_format(code)
    font = element.find("{*}Font")
    return _Style(form, parent.struck if font is None else _attributes(font).get("StrikeThrough") == "1")


@dataclass
class _Table:
    """A row, column or cell follows the one before it, unless it gives an Index, which counts from 1."""

    name: str
    styles: Mapping[str, _Style]
    rows: list[list[CellValue]] = field(default_factory=list)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    hidden: set[int] = field(default_factory=set)
    struck: dict[tuple[int, int], bool] = field(default_factory=dict)
    strays: list[str] = field(default_factory=list)
    column_styles: dict[int, str] = field(default_factory=dict)
    next_row: int = 0
    next_column: int = 0
    width: int = 0

    def add_column(self, given: Mapping[str, str]) -> None:
        first = int(given.get("Index", self.next_column + 1)) - 1
        self.next_column = first + 1 + int(given.get("Span", 0))
        self.column_styles |= dict.fromkeys(range(first, min(self.next_column, MAX_COLUMNS)), given.get("StyleID", ""))

    def add_row(self, element: Element) -> None:
        of_row = _attributes(element)
        row, column = max(int(of_row.get("Index", 0)) - 1, self.next_row), 0
        self.next_row = row + 1 + int(of_row.get("Span", 0))
        if of_row.get("Hidden") == "1":
            self.hidden.add(row + 1)
        for cell in element:
            given = _attributes(cell)
            column = max(int(given.get("Index", 0)) - 1, column)
            down, across = int(given.get("MergeDown", 0)), max(int(given.get("MergeAcross", 0)), 0)
            if down or across:
                self.merged.append((row, column, row + down, column + across))
            name = given.get("StyleID") or of_row.get("StyleID") or self.column_styles.get(column, "")
            style, data = self.styles.get(name, _Style()), cell.find("{*}Data")
            if (value := given.get("Formula", "") if data is None else _value(data, style.form)) != "":
                self._put(row, column, value)
                if style.struck or (data is not None and len(data) and data.find(".//{*}S") is not None):
                    self.struck[row, column] = style.struck
            column += 1 + across

    def _put(self, row: int, column: int, value: CellValue) -> None:
        is_far = column >= MAX_COLUMNS or row > max(MAX_SHEET_ROWS, len(self.rows) + 1000)
        if is_far and len(self.strays) < _MOST_STRAYS:
            self.strays.append(f"{column_letter(column)}{row + 1}")
            return
        self.width = max(self.width, column + 1)
        require_size(self.name, row + 1, self.width)
        self.rows += [[] for _ in range(row + 1 - len(self.rows))]
        self.rows[row] += [*[""] * (column - len(self.rows[row])), value]


def _value(data: Element, form: NumberFormat | None) -> CellValue:
    kind, text = _attributes(data).get("Type"), "".join(data.itertext())
    try:
        if kind == "Number":
            return form.shown(float(text)) if form else float(text)
        if kind == "DateTime":
            return datetime.datetime.fromisoformat(text).replace(tzinfo=None)
    except ValueError:
        return text  # exporters often give every cell of a column one type
    return text.strip() == "1" if kind == "Boolean" else text
