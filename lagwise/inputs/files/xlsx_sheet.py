"""One worksheet's XML, read with expat for what calamine leaves out."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable, Mapping
from functools import lru_cache
from xml.parsers import expat

from lagwise.inputs.files.overlay import ROW_GAP, Looks, Overlay, spliced
from lagwise.study.book import column_index

TRUE = ("1", "true")
_ADDRESS = re.compile(r"\s*\$?([A-Za-z]{1,3})\$?(\d+)\s*")
# Formatting a whole column can write a million of these. The next row must give its own number.
_EMPTY_ROW = rb'<row r="\d++"[^<>/]*+(?:/>|>(?:<c [^<>/]*+/>)*+</row>)(?=<row r=")'
_EMPTY_ROWS = re.compile(b"%b(?:%b)*+" % (_EMPTY_ROW, _EMPTY_ROW))  # a plain start is far quicker to search for
_MOST_LISTED = 200  # styles or strings that one pattern tells apart


def _plain_run(looks: Looks) -> re.Pattern[bytes] | None:
    """Matches neighbouring cells that are spelt just as Excel spells them and hold nothing that calamine loses.

    A parser that called back for each of a long list's million cells would double the time of reading, so it is
    shown only the first cell of such a run. Whatever the pattern does not know for certain goes to the parser.
    """
    styles = {*looks.formats, *looks.struck_styles}
    if 0 in styles or max(len(styles), len(looks.struck_strings)) > _MOST_LISTED:
        return None

    def none_of(numbers: Iterable[int], then: str) -> str:
        return f"(?!(?:{listed}){then})" if (listed := "|".join(map(str, numbers))) else ""

    style = '(?: s="' + none_of(styles, '"') + r'(?:0|[1-9]\d*+)")?+'
    value = f"<v>{none_of(looks.struck_strings, '<')}[^<]++</v>"
    formula = r"<f(?: [^<>/]*+)?+(?:/>|>[^<>]*+</f>)(?!<v>[-0. ]*+<)"
    content = (
        rf'(?:(?: t="(?:[snb]|str)")?+>(?:{formula})?+{value}'
        r'| t="inlineStr"><is><t(?: xml:space="preserve")?+>[^<>]*+</t></is>)</c>'
    )
    first = rf'<c r="[A-C]?[A-Z](\d++)"{style}{content}'
    # The commonest cells come first, since each choice in a pattern takes time.
    rest = rf'>{value}</c>| t="s">{value}</c>|{style}(?:{content}|/>)'
    others = rf'<c r="(?:[A-C][A-Z]?+|[D-Z])\2"(?:{rest})'
    return re.compile(rf'({first})(?:{others})+(?=<c r="|</row>)'.encode())


@lru_cache(maxsize=4096)
def _column(letters: str) -> int:
    return column_index(letters.upper())


def _place(address: str) -> tuple[int, int]:
    if not (match := _ADDRESS.fullmatch(address)) or not int(match[2]):
        raise ValueError(f"{address!r} is not the address of a cell.")
    return int(match[2]) - 1, _column(match[1])


class SheetScan:
    """Fills an overlay. Addresses are optional: a row or cell without one follows the one before it."""

    def __init__(self, overlay: Overlay) -> None:
        self.overlay = overlay
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self.parser.EntityDeclHandler = self._refuse_entity
        self.in_data = False
        self.row, self.column, self.last_plain_row = -1, -1, 0
        self.bytes_before = 0  # in the chunks that have been read
        self.cuts = [(0, 0)]  # each place where the parser was spared some cells, and all the bytes spared so far
        # Of the cell that is open:
        self.attributes: Mapping[str, str] = {}
        self.first_byte = 0
        self.children: dict[str, list[str]] = {}  # the text of its formula, value or inline string
        self.runs = self.struck_runs = 0

    def read(self, chunks: Iterable[bytes]) -> bytes:
        """Returns the XML for calamine, without empty rows and stray cells."""
        plain, kept = _plain_run(self.overlay.looks), []
        for chunk in chunks:
            kept.append(_EMPTY_ROWS.sub(b"", chunk))
            self.parser.Parse(plain.sub(self._first_cell, kept[-1]) if plain else kept[-1], False)
            self.bytes_before += len(kept[-1])
        self.parser.Parse(b"", True)
        xml = b"".join(kept)
        strays = [(at, self._real(start), self._real(end)) for at, start, end in self.overlay.take_strays()]
        return spliced(xml, ((start, xml.index(b">", end) + 1, f'<c r="{at}"/>'.encode()) for at, start, end in strays))

    def _first_cell(self, run: re.Match[bytes]) -> bytes:
        """A row that may be stray stays whole."""
        if (row := int(run[2])) - self.last_plain_row > ROW_GAP:
            return run[0]
        self.last_plain_row = row
        spared = self.cuts[-1][1]
        self.cuts.append((self.bytes_before + run.end(1) - spared, spared + run.end() - run.end(1)))
        return run[1]

    def _real(self, position: int) -> int:
        """From a position in what the parser saw to that in the whole XML."""
        return position + self.cuts[bisect_right(self.cuts, position, key=lambda cut: cut[0]) - 1][1]

    def _refuse_entity(self, *_: object) -> None:
        raise ValueError("The XML declares entities.")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if not self.in_data:
            self.in_data = tag == "sheetData"
            if tag == "mergeCell" and len(corners := attributes.get("ref", "").split(":")) == 2:
                self.overlay.merged.append((*_place(corners[0]), *_place(corners[1])))
        elif tag == "c":
            self.row, self.column = _place(attributes["r"]) if "r" in attributes else (self.row, self.column + 1)
            self.attributes, self.first_byte = attributes, self.parser.CurrentByteIndex
            self.children, self.runs, self.struck_runs = {}, 0, 0
        elif tag in ("v", "f", "is"):
            self.parser.CharacterDataHandler = self.children.setdefault(tag, []).append
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
            if attributes.get("hidden") in TRUE:
                self.overlay.hidden.add(self.row)
        elif tag == "r":
            self.runs += 1
        elif tag == "strike":
            self.struck_runs += attributes.get("val", "1") in TRUE

    def _end(self, tag: str) -> None:
        self.parser.CharacterDataHandler = None
        tag = tag.rpartition(":")[2]
        if tag == "c" and self.in_data and self.children:
            self._cell("".join(self.children.get("v", ())).strip())
        elif tag == "sheetData":
            self.in_data = False

    def _cell(self, value: str) -> None:
        overlay, kind, place = self.overlay, self.attributes.get("t", "n"), (self.row, self.column)
        if kind == "e":
            overlay.texts[place] = value or "#VALUE!"
        elif "f" in self.children and not self._has_result(kind, value):
            overlay.texts[place] = "=" + ("".join(self.children["f"]) or "…")
        elif not value and "is" not in self.children:
            return
        elif kind == "s" and int(value) in overlay.looks.struck_strings:
            overlay.struck[place] = overlay.looks.struck_strings[int(value)]
        elif self.struck_runs:
            overlay.struck[place] = self.struck_runs == self.runs
        style = int(self.attributes.get("s") or 0)
        overlay.add_cell(self.row, self.column, style, self.first_byte, self.parser.CurrentByteIndex)

    def _has_result(self, kind: str, value: str) -> bool:
        if not value:
            # A result that is empty text is saved as a string with an empty value.
            return "is" in self.children or (kind == "str" and "v" in self.children)
        return not (self.overlay.looks.uncalculated and kind == "n" and not value.strip("-0."))
