"""Tables in HTML, which many programs export under the name .xls. They follow each other on one sheet, as in Excel."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from lagwise.study.book import MAX_SHEET_ROWS, Sheet, require_size

_STRIKING_TAGS = ("s", "strike", "del")
_BREAKING_TAGS = ("br", "p", "div", "li")
_STYLE_RULE = re.compile(r"\.([\w-]{1,60})\s{0,9}\{([^{}]*)\}")
_SUPERSCRIPTS = str.maketrans("23oO0", "²³°°°")


@dataclass
class _Cell:
    column: int
    struck: bool
    pieces: list[tuple[str, bool]] = field(default_factory=list)  # text, and whether it is struck through
    exact: str = ""  # Excel keeps a number's digits beside its rounded text


def load_web_page(text: str) -> Sheet:
    page = _Page()
    page.feed(text)
    page.close()
    page.end_cell()
    return Sheet("Lines", page.rows, tuple(page.merged), frozenset(page.hidden), struck=page.struck)


class _Page(HTMLParser):
    """End tags are optional in a table, so each cell and row is closed by the next."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str | float]] = []
        self.merged: list[tuple[int, int, int, int]] = []
        self.hidden: set[int] = set()
        self.struck: dict[tuple[int, int], bool] = {}
        self.classes: dict[str, str] = {}  # the style of each
        self.covered: dict[int, int] = {}  # by column, the last row that a cell above reaches down to
        self.cell: _Cell | None = None
        self.next_column = self.width = 0
        self.in_row = self.row_is_struck = False
        self.inside = ""  # script, style or sup
        self.striking: list[str] = []  # the open tags that strike their text through

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        style = given.get("style", "") + "".join(self.classes.get(name, "") for name in given.get("class", "").split())
        struck = "line-through" in style
        if tag in ("script", "style", "sup"):
            self.inside = tag
        elif tag == "table":
            self.end_cell()
            self.in_row, self.covered = False, {}
        elif tag == "tr":
            self._start_row(struck, hidden="hidden" in given or "display:none" in style.replace(" ", ""))
        elif tag in ("td", "th"):
            self._start_cell(given, struck)
        elif tag in _STRIKING_TAGS or struck:
            self.striking.append(tag)
        if tag in _BREAKING_TAGS and self.cell:
            self.cell.pieces.append(("\n", False))

    def handle_endtag(self, tag: str) -> None:
        if tag == self.inside:
            self.inside = ""
        elif tag in ("td", "th", "tr", "table"):
            self.end_cell()
            self.in_row = self.in_row and tag in ("td", "th")
        elif self.striking[-1:] == [tag]:
            self.striking.pop()

    def handle_data(self, data: str) -> None:
        if self.inside == "style":
            self.classes |= dict(_STYLE_RULE.findall(data))
        elif self.cell and self.inside != "script":
            text = re.sub(r"\s+", " ", data)
            if self.inside == "sup":
                # After a number it points to a footnote, and must not pass for one more digit.
                after_digit = self.cell.pieces and self.cell.pieces[-1][0][-1:].isdigit()
                text = "*" if after_digit and text not in ("o", "O") else text.translate(_SUPERSCRIPTS)
            self.cell.pieces.append((text, self.cell.struck or bool(self.striking)))

    def _start_row(self, struck: bool = False, hidden: bool = False) -> None:
        self.end_cell()
        self.rows.append([])
        require_size("Lines", len(self.rows), self.width, MAX_SHEET_ROWS)
        self.next_column, self.in_row, self.row_is_struck = 0, True, struck
        if hidden:
            self.hidden.add(len(self.rows))

    def _start_cell(self, given: dict[str, str], struck: bool) -> None:
        self.end_cell()
        if not self.in_row:
            self._start_row()
        row, column = len(self.rows) - 1, self.next_column
        while self.covered.get(column, -1) >= row:
            column += 1
        down, across = (_span(given.get(name, "")) for name in ("rowspan", "colspan"))
        self.next_column = column + across
        if self.next_column > self.width:
            self.width = self.next_column
            require_size("Lines", len(self.rows), self.width)
        if down > 1 or across > 1:
            self.merged.append((row, column, row + down - 1, column + across - 1))
            self.covered |= dict.fromkeys(range(column, column + across), row + down - 1)
        self.cell = _Cell(column, struck or self.row_is_struck, exact=given.get("x:num", ""))

    def end_cell(self) -> None:
        cell, self.cell, self.striking = self.cell, None, []
        if cell is None:
            return
        lines = (" ".join(line.split()) for line in "".join(text for text, _ in cell.pieces).split("\n"))
        if text := "\n".join(filter(None, lines)):
            is_rounded = cell.exact and re.fullmatch(r"-?(?!0\d)[\d.,]+", text)
            self.rows[-1] += [""] * (cell.column - len(self.rows[-1])) + [_number(cell.exact) if is_rounded else text]
            if any(struck := [struck for piece, struck in cell.pieces if piece.strip()]):
                self.struck[len(self.rows) - 1, cell.column] = all(struck)


def _span(text: str) -> int:
    return max(int(text), 1) if re.fullmatch(r"\s*[0-9]{1,6}\s*", text) else 1


def _number(text: str) -> str | float:
    try:
        return float(text)
    except ValueError:
        return text
