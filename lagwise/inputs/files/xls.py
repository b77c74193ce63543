"""Excel 97-2003 workbooks, through xlrd, which unlike calamine shows error cells and number formats."""

from __future__ import annotations

import io
import re
from typing import Any

import xlrd

from lagwise.inputs.files.formats import number_format
from lagwise.study.book import Sheet

# The record FILEPASS follows the workbook's first one, BOF; newer files are an encrypted package in this wrapping.
_FILE_PASSWORD = re.compile(rb"\x09\x08\x10\x00\x00\x06\x05\x00.{12}(?:\x86\x00\x00\x00)?\x2f\x00", re.DOTALL)


def is_encrypted(data: bytes) -> bool:
    return "EncryptedPackage".encode("utf-16-le") in data or _FILE_PASSWORD.search(data) is not None


def load_xls(data: bytes) -> list[Sheet]:
    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    formats = {key: form.format_str or "" for key, form in book.format_map.items()}
    shown = [number_format(formats.get(xf.format_key, "")) for xf in book.xf_list]
    struck = {index for index, xf in enumerate(book.xf_list) if book.font_list[xf.font_index].struck_out}

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
        if cell.ctype == xlrd.XL_CELL_DATE and 1 <= cell.value < 2_958_466:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        if cell.ctype == xlrd.XL_CELL_NUMBER and (form := shown[cell.xf_index]):
            return form.shown(cell.value)
        return cell.value

    def struck_cells(sheet: Any) -> dict[tuple[int, int], bool]:
        cells = ((row, *placed) for row in range(sheet.nrows if struck else 0) for placed in enumerate(sheet.row(row)))
        return {(row, column): True for row, column, cell in cells if cell.xf_index in struck and cell.value != ""}

    return [
        Sheet(
            sheet.name,
            [[value(cell) for cell in sheet.row(index)] for index in range(sheet.nrows)],
            tuple((top, left, bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells),
            frozenset(index + 1 for index, info in sheet.rowinfo_map.items() if info.hidden),
            struck=struck_cells(sheet),
            visible=not sheet.visibility,
        )
        for sheet in book.sheets()
    ]
