"""A DataFrame, or a mapping of sheet names to rows, as sheets of cells."""

from __future__ import annotations

import datetime
import numbers
from collections.abc import Mapping
from typing import Any

from lagwise.study.book import Book, Sheet, require_size
from lagwise.study.problems import InputError

_PAIRS = {"settings": ["name", "value"], "columns": ["header", "name"]}


def load_memory(source: Any) -> Book:
    if _is_frame(source) or isinstance(source, list | tuple):
        source = {"Lines": source}
    if not isinstance(source, Mapping):
        raise InputError(
            f"A {type(source).__name__} cannot be read. Give a path, a DataFrame, or a mapping such as "
            '{"Lines": [{"size": "DN100", "temperature": 180}]}.'
        )
    sheets = (Sheet(str(name), _rows(str(name), table)) for name, table in source.items() if table is not None)
    return Book("study", None, tuple(sheets))


def as_cell(value: Any) -> Any:
    """Any Python value as a workbook would hold it. A list becomes text with ; between its items."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, str):
        return value.encode("utf-8", "replace").decode()  # half of a surrogate pair could not be written
    if value is None or isinstance(value, bool | float | datetime.date):
        return value
    if isinstance(value, numbers.Integral):
        return int(value) if -(10**18) < int(value) < 10**18 else "#NUM!"
    if isinstance(value, Mapping):
        return "; ".join(f"{as_cell(key)}: {as_cell(item)}" for key, item in value.items())
    if isinstance(value, list | tuple):
        return "; ".join(str(as_cell(item)) for item in value)
    return str(value)


def _is_frame(table: Any) -> bool:
    return hasattr(table, "columns") and hasattr(table, "itertuples")


def _rows(name: str, table: Any) -> list[list[Any]]:
    if _is_frame(table):
        require_size(name, *table.shape)
        frame = table.reset_index() if any(table.index.names) else table
        headers = [" ".join(map(str, key)) if isinstance(key, tuple) else str(key) for key in frame.columns]
        cells = frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None)
        return [headers, *([as_cell(cell) for cell in row] for row in cells)]
    if isinstance(table, Mapping) and name.lower() in _PAIRS:
        return [_PAIRS[name.lower()], *([as_cell(key), as_cell(value)] for key, value in table.items())]
    if not isinstance(table, list | tuple) or not all(isinstance(row, Mapping) for row in table):
        raise InputError(f"{as_cell(name)} must be a list of rows, each a mapping of column names to values.")
    keys = list(dict.fromkeys(key for row in table for key in row))
    require_size(name, len(table), len(keys))
    return [[as_cell(str(key)) for key in keys], *([as_cell(row.get(key)) for key in keys] for row in table)]
