"""Excel workbooks. Calamine reads the values quickly, and a scan of the XML supplies what it loses:
error cells, formulas with no saved result, number formats, strike-through and hidden rows. It also takes out
any far-away cell first, for which calamine would allocate the whole range."""

from __future__ import annotations

import html
import io
import posixpath
import re
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any
from xml.etree.ElementTree import Element, fromstring

from lagwise.inputs.files.formats import NumberFormat, number_format
from lagwise.study.book import (
    MAX_SHEET_ROWS,
    Sheet,
    column_index,
    column_letter,
    require_size,
    stray_cells,
    too_many_rows,
)
from lagwise.study.problems import Problem
from lagwise.study.workbook_format import RECORD, is_read_back

_BUILT_IN_PERCENT = ("9", "10")
_EXCEL_ROWS = 1_048_576
_STRIKE = re.compile(rb'<(?:\w+:)?strike(?: val="(?:1|true)")? ?/>')
_REFERENCE = re.compile(rb'\br="([A-Z]{1,3})(\d+)"')
_VALUE = rb"(?:<f[ >/]|<v>[^<]|<is>)"
_FILLED = re.compile(rb'<c [^>]*?r="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>\s*' + _VALUE)
_UNSAVED = re.compile(rb"<f(?: [^>]*?)?(?:/>|>([^<]*)</f>)\s*(<v ?/>|<v></v>)?\s*</c>")
_MERGED = re.compile(rb'<mergeCell ref="([A-Z]+)(\d+):([A-Z]+)(\d+)"')
# A few cells this far beyond all the others are no part of the table.
_ROW_GAP, _COLUMN_GAP, _MOST_STRAYS = 5000, 100, 50


def load_xlsx(archive: zipfile.ZipFile) -> tuple[list[Sheet], list[Problem]]:
    styles = fromstring(archive.read("xl/styles.xml")) if "xl/styles.xml" in archive.namelist() else Element("none")
    formats = _number_formats(styles)
    parts = dict(_sheet_parts(archive))
    shared = {
        name: archive.read(name)
        for name in archive.namelist()
        if re.fullmatch(r"(?:xl/(?:_rels/)?|_rels/)[^/]*\.(?:xml|rels)|\[Content_Types].xml", name)
        and name not in parts.values()
    }
    sheets, problems = [], []
    for name, part in parts.items():
        if RECORD in parts and not is_read_back(name):
            continue
        # A result has several layers for each of its lines.
        most = _EXCEL_ROWS if RECORD in parts else MAX_SHEET_ROWS
        xml, strays = _without_strays(name, _plain(_read_within_limit(archive, part, name, most)), most)
        problems += [stray_cells(name, strays)] if strays else []
        rows = _values(shared | {part: xml}, name)
        _restore(rows, xml, formats)
        merged = tuple(
            (int(top) - 1, column_index(left.decode()), int(bottom) - 1, column_index(right.decode()))
            for left, top, right, bottom in _MERGED.findall(xml, max(xml.rfind(b"</sheetData>"), 0))
        )
        struck = frozenset(_struck_cells(xml, styles, shared.get("xl/sharedStrings.xml", b"")))
        sheets.append(Sheet(name, rows, merged, frozenset(_hidden_rows(xml)), struck=struck))
    return sheets, problems


def _sheet_parts(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    """Each worksheet's name, and its file in the archive."""
    links = {link.get("Id"): link for link in fromstring(archive.read("xl/_rels/workbook.xml.rels"))}
    for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet"):
        link = links.get(next((value for key, value in sheet.attrib.items() if key.endswith("}id")), None))
        if link is not None and link.get("Type", "").endswith("/worksheet"):
            yield sheet.get("name", ""), posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:]


def _number_formats(styles: Element) -> dict[int, NumberFormat]:
    """By the number of the style, for those that add to a number's meaning."""
    codes = dict.fromkeys(_BUILT_IN_PERCENT, "0%")
    codes |= {f.get("numFmtId", ""): f.get("formatCode", "") for f in styles.iterfind("{*}numFmts/{*}numFmt")}
    formats = (codes.get(xf.get("numFmtId", ""), "") for xf in styles.iterfind("{*}cellXfs/{*}xf"))
    return {index: form for index, code in enumerate(formats) if (form := number_format(code))}


def _styled_cells(xml: bytes, styles: Iterable[int]) -> Iterator[tuple[int, int, int]]:
    """The row, column and style of each cell with a value and one of these styles."""
    if wanted := b"|".join(b"%d" % style for style in styles):
        for found in re.finditer(rb' s="(%s)"[^>/]*>' % wanted, xml):
            if (cell := _cell_before(xml, found.start() + 1)) and found[0] in cell[2]:
                yield cell[0], cell[1], int(found[1])


def _struck_cells(xml: bytes, styles: Element, strings: bytes) -> Iterator[tuple[int, int]]:
    """Those whose font is struck through, and those in which only some of the text is."""
    strikes = (font.find("{*}strike") for font in styles.iterfind("{*}fonts/{*}font"))
    fonts = {str(n) for n, line in enumerate(strikes) if line is not None and line.get("val") not in ("0", "false")}
    struck = (n for n, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")) if style.get("fontId") in fonts)
    yield from (cell[:2] for cell in _styled_cells(xml, struck))
    places = (
        [found.start() for found in _STRIKE.finditer(xml, 0, xml.rfind(b"</sheetData>"))] if b"strike" in xml else []
    )
    if _STRIKE.search(strings):
        partly = {n for n, text in enumerate(strings.split(b"</si>")) if _STRIKE.search(text)}
        places += [f.end() for f in re.finditer(rb' t="s"[^>]*><v>(\d+)', xml) if int(f[1]) in partly]
    yield from (cell[:2] for place in places if (cell := _cell_before(xml, place)))


def _read_within_limit(archive: zipfile.ZipFile, part: str, sheet: str, most_rows: int) -> bytes:
    """Stops as soon as the rows with values pass the limit, and leaves out rows that hold only formats."""
    chunks: list[bytes] = []
    filled_rows, rest = 0, b""
    with archive.open(part) as file:
        while data := file.read(1 << 20):
            whole, end, rest = (rest + data).rpartition(b"</row>")
            filled = sum(b"<v" in row or b"<is" in row or b"<f" in row for row in whole.split(b"</row>"))
            if end and (filled or not chunks):
                chunks.append(whole + end)
            filled_rows += filled
            if filled_rows > most_rows:
                raise too_many_rows(sheet)
    return b"".join([*chunks, rest])


def _plain(xml: bytes) -> bytes:
    """Some programs give each tag a prefix, or leave out the cells' addresses."""
    if prefixed := re.search(rb"<(\w+):worksheet", xml[:2000]):
        xml = xml.replace(b"<%s:" % prefixed[1], b"<").replace(b"</%s:" % prefixed[1], b"</")
    first = re.search(rb"<c(?: [^>]*)?>", xml[:100_000])
    if first is None or b' r="' in first[0]:
        return xml
    row, column = 0, -1

    def addressed(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        given = re.search(rb' r="([A-Z]*)(\d+)"', tag[0])
        if tag[1] == b"row":
            row, column = int(given[2]) if given else row + 1, -1
            return tag[0]
        column = column_index(given[1].decode()) if given else column + 1
        return tag[0] if given else b'<c r="%s%d"%s' % (column_letter(column).encode(), row, tag[0][2:])

    return re.sub(rb"<(row|c)(?: [^>]*|/)?>", addressed, xml)


def _without_strays(sheet: str, xml: bytes, most_rows: int) -> tuple[bytes, list[str]]:
    last_value = max(xml.rfind(b"</v>"), xml.rfind(b"</is>"), xml.rfind(b"</f>"))
    last = _cell_before(xml, last_value) if last_value > 0 else None
    rows = last[0] + 1 if last else 0
    compact = rows <= min(xml.count(b"</row>") + _ROW_GAP, most_rows)
    if compact and not re.search(rb' r="(?:[A-Z]{3}|[D-Z][A-Z])\d', xml):
        return xml, []
    in_row: Counter[bytes] = Counter()
    in_column: Counter[bytes] = Counter()
    for cell in _FILLED.finditer(xml):
        in_column[cell[1]] += 1
        in_row[cell[2]] += 1
    last_row = _end_of_table({int(row): count for row, count in in_row.items()}, _ROW_GAP)
    columns = {column_index(letters.decode()) + 1: count for letters, count in in_column.items()}
    last_column = _end_of_table(columns, _COLUMN_GAP)
    require_size(sheet, last_row, last_column, most_rows)
    far_rows = b"|".join(row for row in in_row if int(row) > last_row)
    far_columns = b"|".join(column_letter(column - 1).encode() for column in columns if column > last_column)
    strays, kept, position = [], [], 0
    for far in re.finditer(rb' r="((?:%s)\d+|[A-Z]+(?:%s))"' % (far_columns or b"!", far_rows or b"!"), xml):
        if (start := xml.rfind(b"<", 0, far.start())) >= position and _FILLED.match(xml, start):
            strays.append(far[1].decode())
            kept.append(xml[position:start])
            position = xml.index(b"</c>", start) + len(b"</c>")
    return b"".join([*kept, xml[position:]]), strays


def _end_of_table(counts: dict[int, int], gap: int) -> int:
    """The last row or column before a wide gap that only a few cells lie beyond."""
    beyond, previous = sum(counts.values()), 0
    for place in sorted(counts):
        if place - previous > gap and beyond <= _MOST_STRAYS:
            break
        beyond, previous = beyond - counts[place], place
    return previous


def _values(parts: dict[str, bytes], sheet: str) -> list[list[Any]]:
    from python_calamine import CalamineWorkbook

    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    packed.seek(0)
    return CalamineWorkbook.from_filelike(packed).get_sheet_by_name(sheet).to_python(skip_empty_area=False)


def _cell_before(xml: bytes, position: int) -> tuple[int, int, bytes] | None:
    """The row, column and opening tag of the cell that holds this position."""
    start = xml.rfind(b"<c ", 0, position)
    tag = xml[start : xml.find(b">", start) + 1]
    address = _REFERENCE.search(tag)
    return (int(address[2]) - 1, column_index(address[1].decode()), tag) if address else None


def _restore(rows: list[list[Any]], xml: bytes, formats: Mapping[int, NumberFormat]) -> None:
    def put(row: int, column: int, value: str | float) -> None:
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = value

    for found in re.finditer(rb' t="e"[^>/]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?(?:<v>([^<]+))?', xml):
        if cell := _cell_before(xml, found.start() + 1):
            put(cell[0], cell[1], found[1].decode() if found[1] else "#VALUE!")
    for found in _UNSAVED.finditer(xml):
        # A formula whose result is empty text is saved as a string with an empty value.
        if (cell := _cell_before(xml, found.start())) and not (found[2] and b't="str"' in cell[2]):
            put(cell[0], cell[1], "=" + html.unescape((found[1] or b"").decode() or "…"))
    for row, column, style in _styled_cells(xml, formats):
        if row < len(rows) and column < len(rows[row]) and type(rows[row][column]) in (int, float):
            put(row, column, formats[style].shown(rows[row][column]))


def _hidden_rows(xml: bytes) -> Iterator[int]:
    for found in re.finditer(rb' hidden="(?:1|true)"', xml):
        start = xml.rfind(b"<", 0, found.start())
        if row := re.compile(rb'<row [^>]*?\br="(\d+)"').match(xml, start):
            yield int(row[1])
