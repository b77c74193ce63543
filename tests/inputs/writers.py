"""Writes sheets of rows as the kinds of file that no library here writes."""

import csv
import html
import io
import zipfile
from dataclasses import dataclass
from struct import pack


@dataclass(frozen=True)
class Styled:
    """A number with a format, or struck-through text."""

    value: object
    format: str = ""
    struck: bool = False


def _spans(merged):
    """The size of each merged range by its first cell, and the cells that the ranges cover."""
    first = {(top, left): (bottom - top + 1, right - left + 1) for top, left, bottom, right in merged}
    covered = {(r, c) for t, le, b, ri in merged for r in range(t, b + 1) for c in range(le, ri + 1)}
    return first, covered - first.keys()


def as_csv(rows, separator=","):
    text = io.StringIO()
    mark = "," if separator == ";" else "."
    csv.writer(text, delimiter=separator).writerows(
        [str(cell).replace(".", mark) if isinstance(cell, float) else cell for cell in row] for row in rows
    )
    return text.getvalue()


def as_html(rows, merged=()):
    first, covered = _spans(merged)
    lines = []
    for r, row in enumerate(rows):
        lines.append("<tr>")
        for c, cell in enumerate(row):
            if (r, c) not in covered:
                down, across = first.get((r, c), (1, 1))
                text = html.escape("" if cell is None else str(cell)).replace("\n", "<br>")
                lines.append(f"<td rowspan={down} colspan={across}>{text}</td>")
    return f"<html><body><table>{''.join(lines)}</table></body></html>"


def as_xml_spreadsheet(sheets, merged=()):
    first, covered = _spans(merged)
    styles, parts = [], []
    for name, rows in sheets.items():
        parts.append(f'<Worksheet ss:Name="{name}"><Table>')
        for r, row in enumerate(rows):
            parts.append("<Row>")
            for c, cell in enumerate(row):
                if cell is None or (r, c) in covered:
                    continue
                down, across = first.get((r, c), (1, 1))
                given = f'ss:Index="{c + 1}" ss:MergeDown="{down - 1}" ss:MergeAcross="{across - 1}"'
                if isinstance(cell, Styled):
                    given += f' ss:StyleID="s{len(styles)}"'
                    styles.append(
                        f'<Style ss:ID="s{len(styles)}"><NumberFormat ss:Format="{html.escape(cell.format)}"/>'
                        f'<Font ss:StrikeThrough="{cell.struck:d}"/></Style>'
                    )
                    cell = cell.value
                kind = "Number" if not isinstance(cell, str) else "Error" if cell.startswith("#") else "String"
                parts.append(f'<Cell {given}><Data ss:Type="{kind}">{html.escape(str(cell))}</Data></Cell>')
            parts.append("</Row>")
        parts.append("</Table></Worksheet>")
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    book = f'<Workbook xmlns="{space}" xmlns:ss="{space}"><Styles>{"".join(styles)}</Styles>{"".join(parts)}</Workbook>'
    return f'<?xml version="1.0"?>\n<?mso-application progid="Excel.Sheet"?>\n{book}'


def record(kind, body=b""):
    def seven_bits(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + seven_bits(number >> 7)

    return seven_bits(kind) + seven_bits(len(body)) + body


def _wide(text):
    data = text.encode("utf-16-le")
    return pack("<I", len(data) // 2) + data


def _binary_sheet(rows, merged, hidden, styles, short):
    """`rows` is a list, or a mapping from each row's index."""
    records = [record(129), record(148, bytes(16)), record(145)]
    for r, row in rows.items() if isinstance(rows, dict) else enumerate(rows):
        records.append(record(0, pack("<IIHBBBI", r, 0, 300, 0, 16 * (r + 1 in hidden), 0, 0)))
        for c, cell in enumerate(row):
            style = 0
            if isinstance(cell, Styled):
                styles.append(cell)
                style, cell = len(styles), cell.value
            if cell is None:
                kind, body = 1, b""
            elif cell == "#REF!":
                kind, body = 3, b"\x17"
            elif cell == "=0":
                kind, body = 9, pack("<dHIBHI", 0, 0, 3, 0x1E, 0, 0)
            else:
                kind, body = (6, _wide(cell)) if isinstance(cell, str) else (5, pack("<d", cell))
            omits_column = short and c and kind < 8
            records.append(record(kind + 11 * omits_column, pack("<II", c, style)[4 * omits_column :] + body))
    records += [record(146), record(177, pack("<I", len(merged)))]
    records += [record(176, pack("<4I", top, bottom, left, right)) for top, left, bottom, right in merged]
    return b"".join([*records, record(178), record(130)])


def _binary_styles(styles):
    def font(struck):
        return record(43, pack("<HHHHBBBB8sB", 220, 8 * struck, 400, 0, 0, 2, 0, 0, bytes(8), 0) + _wide("Arial"))

    def style(parent, form, struck):
        return record(47, pack("<HHH10x", parent, form, struck))

    formats = [record(44, pack("<H", 164 + n) + _wide(cell.format or "General")) for n, cell in enumerate(styles)]
    own = [style(0, 164 + n, cell.struck) for n, cell in enumerate(styles)]
    return b"".join(
        [
            *(record(278), record(615, pack("<I", len(formats))), *formats, record(616)),
            *(record(611, pack("<I", 2)), font(False), font(True), record(612)),
            *(record(626, pack("<I", 1)), style(0xFFFF, 0, 0), record(627)),
            *(record(617, pack("<I", len(own) + 1)), style(0, 0, 0), *own, record(618), record(279)),
        ]
    )


def _relationships(*links):
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    items = "".join(f'<Relationship Id="r{n}" Type="{kinds}/{k}" Target="{to}"/>' for n, (k, to) in enumerate(links))
    return (
        f'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{items}</Relationships>'
    )


def as_xlsb(sheets, merged=(), hidden=(), short=False, uncalculated=False):
    """By [MS-XLSB]. `short` leaves out the cells' columns, as some programs do."""
    styles = []
    parts = {
        f"xl/worksheets/sheet{n}.bin": _binary_sheet(rows, merged, hidden, styles, short)
        for n, rows in enumerate(sheets.values())
    }
    links = [("worksheet", name.removeprefix("xl/")) for name in parts]
    listed = (record(156, pack("<II", 0, n + 1) + _wide(f"r{n}") + _wide(name)) for n, name in enumerate(sheets))
    calculation = record(157, pack("<IIIdIH", 0, 1, 100, 0.001, 1, uncalculated))
    parts |= {
        "xl/workbook.bin": b"".join([record(131), record(143), *listed, record(144), calculation, record(132)]),
        "xl/styles.bin": _binary_styles(styles),
        "xl/_rels/workbook.bin.rels": _relationships(*links, ("styles", "styles.bin")),
        "_rels/.rels": _relationships(("officeDocument", "xl/workbook.bin")),
        "[Content_Types].xml": '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
        '<Default Extension="bin" ContentType="application/vnd.ms-excel.sheet.binary.macroEnabled.main"/></Types>',
    }
    return zipped(parts)


def zipped(parts):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return packed.getvalue()
