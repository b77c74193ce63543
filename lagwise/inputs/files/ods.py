"""OpenDocument spreadsheets, streamed: calamine would show their error cells as blanks."""

from __future__ import annotations

import datetime
from typing import IO, Any
from xml.etree.ElementTree import Element, iterparse

from lagwise.inputs.files.formats import PERCENT, format_behind
from lagwise.study.book import (
    MAX_COLUMNS,
    MAX_SHEET_ROWS,
    Sheet,
    column_letter,
    require_size,
    stray_cells,
)
from lagwise.study.problems import Problem

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_MOST_STRAYS = 50


def load_ods(content: IO[bytes] | IO[str]) -> tuple[list[Sheet], list[Problem]]:
    struck: set[str] = set()  # names of styles
    hiding: set[str] = set()
    sheets, problems, table = [], [], _Table("", struck)
    for event, element in iterparse(content, ("start", "end")):
        if element.tag == f"{_TABLE}table":
            if event == "start":
                table = _Table(element.get(f"{_TABLE}name", ""), struck)
                continue
            sheets.append(table.sheet(visible=element.get(f"{_TABLE}style-name") not in hiding))
            problems += [stray_cells(table.name, table.strays)] if table.strays else []
        elif event == "end" and element.tag == f"{_TABLE}table-row":
            table.add(element)
            element.clear()
        elif event == "end" and element.tag == f"{_STYLE}style":
            if _strikes_through(element):
                struck.add(element.get(f"{_STYLE}name", ""))
            if any(part.get(f"{_TABLE}display") == "false" for part in element):
                hiding.add(element.get(f"{_STYLE}name", ""))
    return sheets, problems


def _strikes_through(style: Element) -> bool:
    return any(part.get(f"{_STYLE}text-line-through-style", "none") != "none" for part in style)


class _Table:
    """Blank rows and cells come as one element with a count, and are spelled out only before a value."""

    def __init__(self, name: str, struck_styles: set[str]) -> None:
        self.name, self.struck_styles = name, struck_styles
        self.struck: dict[tuple[int, int], bool] = {}
        self.rows: list[list[Any]] = []
        self.merged: list[tuple[int, int, int, int]] = []
        self.hidden: list[int] = []
        self.strays: list[str] = []
        self.next_row = 0
        self.width = 0

    def sheet(self, visible: bool) -> Sheet:
        merged, hidden = tuple(self.merged), frozenset(self.hidden)
        return Sheet(self.name, self.rows, merged, hidden, struck=self.struck, visible=visible)

    def add(self, element: Element) -> None:
        repeats = int(element.get(f"{_TABLE}number-rows-repeated", 1))
        if cells := self._cells(element):
            self.width = max(self.width, len(cells))
            require_size(self.name, self.next_row + repeats, self.width)
            self.rows += [[] for _ in range(self.next_row - len(self.rows))]
            self.rows += [list(cells) for _ in range(repeats)]
            if element.get(f"{_TABLE}visibility") in ("collapse", "filter"):
                self.hidden += range(self.next_row + 1, self.next_row + repeats + 1)
        self.next_row += repeats

    def _cells(self, row: Element) -> list[Any]:
        cells: list[Any] = []
        column = 0
        for cell in row:
            repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            down, across = (int(cell.get(f"{_TABLE}number-{way}-spanned", 1)) for way in ("rows", "columns"))
            if down > 1 or across > 1:
                self.merged.append((self.next_row, column, self.next_row + down - 1, column + across - 1))
            if (value := _value(cell)) != "":
                far_down = self.next_row > max(MAX_SHEET_ROWS, len(self.rows) + 1000)
                if (far_down or column >= MAX_COLUMNS) and len(self.strays) < _MOST_STRAYS:
                    self.strays.append(f"{column_letter(column)}{self.next_row + 1}")
                else:
                    require_size(self.name, 1, column + repeats)
                    cells += [""] * (column - len(cells)) + [value] * repeats
                    if cell.get(f"{_TABLE}style-name") in self.struck_styles:
                        self.struck |= {(self.next_row, column + more): True for more in range(repeats)}
            column += repeats
        return cells


def _value(cell: Element) -> Any:
    kind = cell.get(f"{_OFFICE}value-type")
    text = "\n".join(_text(paragraph) for paragraph in cell.findall(f"{_TEXT}p"))
    if kind in ("float", "currency", "percentage") and not text.startswith(("#", "Err:")):
        value = float(cell.get(f"{_OFFICE}value", "nan"))
        form = PERCENT if kind == "percentage" else format_behind(text)
        return form.shown(value) if form else value
    if kind == "date":
        return datetime.datetime.fromisoformat(cell.get(f"{_OFFICE}date-value", ""))
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value") == "true"
    if kind is None and cell.find(f"{_TEXT}p") is None:
        return cell.get(f"{_TABLE}formula", "").removeprefix("of:")
    return text


def _text(element: Element) -> str:
    spacing = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
    inner = (spacing.get(child.tag) or _text(child) for child in element)
    return (element.text or "") + "".join(text + (child.tail or "") for text, child in zip(inner, element, strict=True))
