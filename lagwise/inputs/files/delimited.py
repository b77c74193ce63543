"""CSV and its relatives, with the separators that spreadsheets write."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from itertools import islice

from lagwise.study.book import MAX_COLUMNS, MAX_SHEET_ROWS, Sheet, require_size
from lagwise.study.problems import InputError, Problem

_SEPARATORS = "\t,;|"
_SAMPLE = 200_000  # characters


def load_delimited(text: str) -> Sheet:
    rows: list[list[str]] = []
    if declared := re.match(r'"?sep=(.)"?[,;\t]*\r?\n', text):
        separator, text = declared[1], text[declared.end() :]  # Excel does not show this line as a row
    else:
        separator = _separator(text[:_SAMPLE])
    if max(text.count("\n"), text.count("\r")) > MAX_SHEET_ROWS:
        text = text.rstrip(f"\r\n {separator}")
        # Count before any row is kept, so that the refusal is quick. Cells may hold line breaks.
        unquoted = "".join(text.split('"')[::2])
        require_size("Lines", max(unquoted.count("\n"), unquoted.count("\r")))
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    try:
        for row in reader:
            while len(row) > MAX_COLUMNS and not row[-1]:
                row.pop()
            rows.append(row)
            if len(rows) > MAX_SHEET_ROWS:
                break
    except csv.Error:
        raise _open_quote(len(rows) + 1) from None
    require_size("Lines", len(rows), max(map(len, rows), default=0))
    if reader.line_num > len(rows):
        _refuse_swallowed_rows(rows, separator)
    return Sheet("Lines", rows, separator=separator)


def _separator(sample: str) -> str:
    """The one that gives the most rows of one width. Lists and decimal commas make the others uneven."""

    def evenness(separator: str) -> tuple[bool, int, int]:
        try:
            rows = list(islice(csv.reader(io.StringIO(sample, newline=""), delimiter=separator), 300))
        except csv.Error:
            return False, 0, 0
        widths = Counter(len(row) for row in rows if len(row) > 1)
        width, count = max(widths.items(), key=lambda item: (item[1], item[0]), default=(0, 0))
        # A header is a row of words, and only the true separator splits it as widely as the rest.
        headed = any(len(row) >= width > 1 and not any(re.match(r"\s*-?\d", cell) for cell in row) for row in rows)
        return headed, count, width

    best = max(_SEPARATORS, key=evenness)
    return best if evenness(best)[1] else ","


def _refuse_swallowed_rows(rows: list[list[str]], separator: str) -> None:
    """A quote that is never closed would hide every row after it inside one cell."""
    width = Counter(map(len, rows)).most_common(1)[0][0]
    for number, row in enumerate(rows, 1):
        for cell in row:
            if "\n" in cell or "\r" in cell:
                later = cell.splitlines()[1:]
                if any(line.count(separator) >= max(width - 1, 2) for line in later):
                    raise _open_quote(number)


def _open_quote(row: int) -> InputError:
    message = f'A quotation mark (") in row {row} opens a cell and is not closed. Remove it, or close it.'
    return InputError([Problem("error", message, "Lines", f"A{row}")])
