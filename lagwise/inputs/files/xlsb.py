"""Binary Excel workbooks. Calamine reads the values, and a walk over the records ([MS-XLSB]) supplies the rest."""

from __future__ import annotations

from collections.abc import Iterator
from struct import pack, unpack_from

from lagwise.inputs.files.overlay import Looks, Overlay, row_limits, spliced, style_formats
from lagwise.inputs.files.package import Package, sheet_values
from lagwise.study.book import Sheet
from lagwise.study.problems import Problem

# The kinds of record that matter here.
_ROW, _BLANK, _ERROR, _SHARED_STRING, _NUMBER_FORMULA, _ERROR_FORMULA = 0, 1, 3, 7, 9, 11
_STRING_ITEM, _FONT, _FORMAT, _STYLE, _CELL_STYLES = 19, 43, 44, 47, 617
_SHEET, _CALCULATION, _MERGED = 156, 157, 176
_OWN_STRING, _RICH_STRING = 6, 62
_SHORT_CELLS, _SHORT = range(12, 19), 11  # these leave out their column; less 11, each is the usual record
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


def load_xlsb(package: Package, workbook_part: str) -> tuple[list[Sheet], list[Problem]]:
    workbook, links = package.read(workbook_part), package.relationships(workbook_part)
    parts = {
        kind: package.read(part)
        for kind in ("styles", "sharedStrings")
        if (part := package.related(workbook_part, kind, f"xl/{kind}.bin"))
    }
    looks = _looks(workbook, parts.get("styles", b""), parts.get("sharedStrings", b""))
    listed = list(_listed_sheets(workbook))
    limits = row_limits([name for _, name, _ in listed])
    overlays: dict[str, Overlay] = {}
    contents = {}
    for key, name, visible in listed:
        if links[key].kind == "worksheet" and name in limits:
            overlays[key] = Overlay(name, visible, limits[name], looks)
        contents[key] = _scanned(package.read(links[key].part), overlays[key]) if key in overlays else _EMPTY_SHEET
    values = zip(contents, sheet_values(".bin", {"workbook": workbook, **parts}, contents), strict=True)
    sheets = [overlays[key].laid_over(rows) for key, rows in values if key in overlays]
    return sheets, [problem for overlay in overlays.values() for problem in overlay.problems]


def _record(kind: int, body: bytes = b"") -> bytes:
    return _seven_bits(kind) + _seven_bits(len(body)) + body


def _seven_bits(number: int) -> bytes:
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + _seven_bits(number >> 7)


_EMPTY_SHEET = _record(129) + _record(148, bytes(16)) + _record(145) + _record(146) + _record(130)


def _records(data: bytes) -> Iterator[tuple[int, int, int, int]]:
    """Each record's kind, and where it starts, where its body starts, and where it ends."""
    end = 0
    while end < len(data):
        start, kind, body = end, data[end], end + 1
        if kind > 127:
            kind, body = kind & 127 | data[body] << 7, body + 1
        size, shift = data[body] & 127, 7
        while data[body] > 127 and shift < 28:
            body += 1
            size, shift = size | (data[body] & 127) << shift, shift + 7
        end = body + 1 + size
        yield kind, start, body + 1, end
    if end > len(data):
        raise ValueError("The last record is cut short.")


def _text(data: bytes, start: int) -> tuple[str, int]:
    """A string, and where it ends."""
    end = start + 4 + 2 * max(unpack_from("<i", data, start)[0], 0)
    return data[start + 4 : end].decode("utf-16-le", "replace"), end


def _listed_sheets(workbook: bytes) -> Iterator[tuple[str, str, bool]]:
    """Each sheet's relationship id, its name, and whether it is visible."""
    for kind, _, body, _ in _records(workbook):
        if kind == _SHEET:
            key, after = _text(workbook, body + 8)
            if key:
                yield key, _text(workbook, after)[0], workbook[body] == 0


def _looks(workbook: bytes, styles: bytes, strings: bytes) -> Looks:
    codes: dict[int, str] = {}
    struck_fonts: list[bool] = []
    cell_styles: list[tuple[int, ...]] = []  # the format and the font of each
    for kind, _, body, _ in _records(styles):
        if kind == _FORMAT:
            codes[unpack_from("<H", styles, body)[0]] = _text(styles, body + 2)[0]
        elif kind == _FONT:
            struck_fonts.append(bool(styles[body + 2] & 8))
        elif kind == _CELL_STYLES:
            cell_styles.clear()  # those before are named styles
        elif kind == _STYLE:
            cell_styles.append(unpack_from("<HH", styles, body + 2))
    fonts = {number for number, struck in enumerate(struck_fonts) if struck}
    return Looks(
        style_formats(codes, (form for form, _ in cell_styles)),
        {number for number, (_, font) in enumerate(cell_styles) if font in fonts},
        _struck_strings(strings, fonts) if fonts else {},
        any(kind == _CALCULATION and workbook[body + 24] & 1 for kind, _, body, _ in _records(workbook)),
    )


def _struck_strings(strings: bytes, fonts: set[int]) -> dict[int, bool]:
    """A string may have runs of text, each with its first character and its font."""
    found = {}
    for number, body in enumerate(body for kind, _, body, _ in _records(strings) if kind == _STRING_ITEM):
        if strings[body] & 1:
            after = _text(strings, body + 1)[1]
            runs = [unpack_from("<HH", strings, after + 4 + 4 * n) for n in range(*unpack_from("<I", strings, after))]
            if any(struck := [font in fonts for _, font in runs]):
                found[number] = all(struck) and runs[0][0] == 0
    return found


def _scanned(data: bytes, overlay: Overlay) -> bytes:
    """Fills the overlay. Returns the records for calamine, without stray cells and the kinds that it skips."""
    row, column, looks = 0, -1, overlay.looks
    edits = {}
    for kind, start, body, end in _records(data):
        if kind == _ROW:
            row, column = unpack_from("<I", data, body)[0], -1
            if data[body + 11] & 16:
                overlay.hidden.add(row)
            continue
        if kind == _MERGED:
            top, bottom, left, right = unpack_from("<4I", data, body)
            overlay.merged.append((top, left, bottom, right))
        if kind in _SHORT_CELLS:
            kind, column = kind - _SHORT, column + 1
            edits[start] = (start, end, _record(kind, pack("<I", column) + data[body:end]))
        elif kind <= _ERROR_FORMULA or kind == _RICH_STRING:
            column, body = unpack_from("<I", data, body)[0], body + 4
        else:
            continue
        value = body + 4
        if kind in (_ERROR, _ERROR_FORMULA):
            overlay.texts[row, column] = _ERRORS.get(data[value], "#VALUE!")
        elif kind == _NUMBER_FORMULA and looks.uncalculated and not unpack_from("<d", data, value)[0]:
            overlay.texts[row, column] = "=…"
        elif kind == _RICH_STRING:
            text = data[value + 1 : _text(data, value + 1)[1]]
            edits[start] = (start, end, _record(_OWN_STRING, data[body - 4 : value] + text))
        elif kind == _SHARED_STRING and (number := unpack_from("<I", data, value)[0]) in looks.struck_strings:
            overlay.struck[row, column] = looks.struck_strings[number]
        if kind != _BLANK:
            overlay.add_cell(row, column, int.from_bytes(data[body : body + 3], "little"), start, end)
    edits |= {start: (start, end, b"") for _, start, end in overlay.take_strays()}
    return spliced(data, edits.values())
