"""The saved results of formulas, which openpyxl drops. Without them only Excel could read the copy's figures."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import openpyxl
from openpyxl.workbook import Workbook

# As openpyxl writes a formula's cell.
_FORMULA = re.compile(rb'<c r="([A-Z]+\d+)"((?: s="\d+")?)[^>]*>(<f(?: [^>]*)?(?:/>|>[^<]*</f>))<v ?(?:/>|></v>)')
_TYPES = {"s": "str", "b": "b", "e": "e"}


def write_with_results(copy: Workbook, saved: bytes, original: bytes, target: Path) -> None:
    """`saved` is `copy` as openpyxl wrote it."""
    names = {sheet.path.lstrip("/"): sheet.title for sheet in copy.worksheets}
    values = openpyxl.load_workbook(io.BytesIO(original), read_only=True, data_only=True)
    values._date_formats = set()  # type: ignore[attr-defined,unused-ignore]  # a date stays the number that it is
    with zipfile.ZipFile(io.BytesIO(saved)) as source, zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        for part in source.namelist():
            content = source.read(part)
            if part in names and (wanted := {found[1].decode() for found in _FORMULA.finditer(content)}):
                sheet: Any = values[names[part]]
                sheet.reset_dimensions()
                cells = (cell for row in sheet.rows for cell in row if cell.data_type != "n" or cell.value is not None)
                results = {cell.coordinate: cell for cell in cells if cell.coordinate in wanted}
                content = _FORMULA.sub(partial(_with_result, results), content)
            archive.writestr(part, content)


def _with_result(results: Mapping[str, Any], found: re.Match[bytes]) -> bytes:
    if (cell := results.get(found[1].decode())) is None:
        return found[0]
    kind = _TYPES.get(cell.data_type, "n" if cell.value is not None else "str")
    text = "" if cell.value is None else str(int(cell.value) if kind == "b" else cell.value)
    return b'<c r="%s"%s t="%s">%s<v>%s</v>' % (found[1], found[2], kind.encode(), found[3], escape(text).encode())
