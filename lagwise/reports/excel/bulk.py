"""The rows of long tables, written a column at a time and put into the sheets that XlsxWriter has laid out.

XlsxWriter spends some 8 µs on a cell, and a line has over a hundred. It still makes all but these rows.
"""

from __future__ import annotations

import re
import shutil
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape
from itertools import zip_longest
from math import isfinite
from pathlib import Path
from typing import IO

from xlsxwriter.format import Format

from lagwise.reports.blocks import Marked
from lagwise.reports.excel.cells import CellKind
from lagwise.study.book import column_letter

# Excel would read text such as _x0041_ as the code of a character.
_LIKE_A_CODE = re.compile("_(?=x[0-9a-fA-F]{4}_)")
_TEXTS = (str, Marked)
_PIECE = 1 << 22  # bytes compressed at once, during which other threads run


@dataclass(frozen=True)
class Body:
    """Rows as XML. They take the place of the sheet's row `last`, from 0, which is all that XlsxWriter was given."""

    xml: IO[bytes]
    last: int


def rows_xml(first: int, rows: Sequence[Sequence[object]], kinds: Sequence[CellKind], heights: Sequence[int]) -> str:
    """`first` is from 0. A height is in points; 0 is the usual one."""
    columns = [_column_xml(kind, values) for kind, values in zip(kinds, zip_longest(*rows), strict=False)]
    cells = "".join(f'<c r="{column_letter(index)}{{0}}" {{{index + 2}}}' for index in range(len(columns)))
    numbers = map(str, range(first + 1, first + 1 + len(rows)))
    sizes = (f' ht="{height}" customHeight="1"' if height else "" for height in heights)
    return "".join(map(f'<row r="{{0}}"{{1}}>{cells}</row>'.format, numbers, sizes, *columns))


def _column_xml(kind: CellKind, values: Sequence[object]) -> list[str]:
    """Each cell, from after its address. A measured figure has twelve digits, as in the JSON result."""
    known: dict[object, str] = {}
    usual, fine = (f's="{_index(style)}"><v>' for style in (kind.usual, kind.fine))
    text = f's="{_index(kind.plain)}"'

    def other(value: object) -> str:
        if type(value) is int and not kind.unit:
            return f"{usual}{value}</v></c>"
        repeats = value is None or type(value) in _TEXTS
        if repeats and (found := known.get(value)):
            return found
        content, style = kind.of(value)
        found = _cell_xml(content, text if style is kind.plain else f's="{_index(style)}"')
        if repeats:
            known[value] = found
        return found

    if kind.unit is None:
        return [f"{usual}{v!r}</v></c>" if type(v) is float and isfinite(v) else other(v) for v in values]
    factor, offset, small = kind.unit.factor, kind.unit.offset, kind.small
    return [
        f"{fine if 0 < abs(shown) < small else usual}{shown:.12g}</v></c>"
        if isinstance(v, float) and isfinite(shown := v / factor + offset)
        else other(v)
        for v in values
    ]


def _cell_xml(content: str | float | None, style: str) -> str:
    if content is None:
        return f"{style}/>"
    if not isinstance(content, str):
        return f"{style}><v>{content!r}</v></c>"
    if "_x" in content:
        content = _LIKE_A_CODE.sub("_x005F_", content)
    spaced = "" if content == content.strip() else ' xml:space="preserve"'
    return f'{style} t="inlineStr"><is><t{spaced}>{escape(content, quote=False)}</t></is></c>'


def _index(style: Format) -> int:
    """XlsxWriter numbers a format when it is first asked, and has no public way to ask."""
    return int(style._get_xf_index())


def write_with_bodies(laid_out: IO[bytes], bodies: Mapping[int, Body], path: Path) -> None:
    """`laid_out` is XlsxWriter's file, and `bodies` go by the sheet's index."""
    parts = {f"xl/worksheets/sheet{index + 1}.xml": body for index, body in bodies.items()}
    with (
        zipfile.ZipFile(laid_out) as source,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=2) as target,
    ):
        for name in source.namelist():
            content = source.read(name)
            if (body := parts.get(name)) is None:
                with target.open(name, "w") as part:  # `writestr` would date it, and two like files would differ
                    part.write(content)
                continue
            start = content.index(b'<row r="%d"' % (body.last + 1))
            end = content.index(b"</row>", start) + len(b"</row>")
            huge = body.xml.tell() + len(content) > zipfile.ZIP64_LIMIT / 1.05
            body.xml.seek(0)
            with target.open(name, "w", force_zip64=huge) as part:
                part.write(content[:start])
                shutil.copyfileobj(body.xml, part, _PIECE)
                part.write(content[end:])
