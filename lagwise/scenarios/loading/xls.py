"""Excel 97-2003 workbooks, through xlrd, which unlike calamine shows error cells and number formats."""

from __future__ import annotations

import io
from typing import Any

import xlrd

from lagwise.scenarios.loading.book import Sheet, percent_text
from lagwise.scenarios.loading.xlsx import is_percent_format


def load_xls(data: bytes) -> list[Sheet]:
    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    formats = {key: form.format_str or "" for key, form in book.format_map.items()}
    percent = {index for index, xf in enumerate(book.xf_list) if is_percent_format(formats.get(xf.format_key, ""))}

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
        if cell.ctype == xlrd.XL_CELL_DATE and 1 <= cell.value < 2_958_466:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        return (
            percent_text(cell.value) if cell.ctype == xlrd.XL_CELL_NUMBER and cell.xf_index in percent else cell.value
        )

    return [
        Sheet(
            sheet.name,
            [[value(cell) for cell in sheet.row(index)] for index in range(sheet.nrows)],
            tuple((top, left, bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells),
            frozenset(index + 1 for index, info in sheet.rowinfo_map.items() if info.hidden),
        )
        for sheet in book.sheets()
    ]
