"""What the copy lacks of the original. Both files are looked through, so nothing is taken on trust."""

from __future__ import annotations

import io
import math
import re
import zipfile
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from itertools import zip_longest
from typing import Any

from lagwise.reports.text import counted
from lagwise.study.book import Book, column_letter
from lagwise.study.problems import Problem

# Each thing, the parts of the file that may hold it, and the element that it is; "" where it is the part itself.
_THINGS = (
    ("picture", r"drawings/[^/]*\.xml", r"(?:\w+:)?pic"),
    ("picture in a cell", r"richdata/rdrichvalue\.xml", "rv"),
    ("picture in a header or footer", r"worksheets/[^/]*\.xml", "legacyDrawingHF"),
    ("shape or text box", r"drawings/[^/]*\.xml", r"(?:\w+:)?(?:sp|cxnSp)"),
    ("chart", r"charts/chart[^/]*\.xml", ""),
    ("sparkline", r"worksheets/[^/]*\.xml", "x14:sparkline"),
    ("drop-down list or other validation", r"worksheets/[^/]*\.xml", r"(?:\w+:)?dataValidation"),
    ("conditional format", r"worksheets/[^/]*\.xml", r"(?:\w+:)?cfRule"),
    ("button or other control", r"worksheets/[^/]*\.xml", "control"),
    ("embedded object", r"embeddings/[^/]*", ""),
    ("threaded comment", r"threadedcomments/[^/]*\.xml", "threadedComment"),
    ("slicer or timeline", r"(?:slicers|timelines)/[^/]*\.xml", ""),
    ("pivot table", r"pivottables/[^/]*\.xml", ""),
    ("data connection", r"connections\.xml", "connection"),
    ("formula that spills", r"worksheets/[^/]*\.xml", r'c [^>]*\bcm="\d+"'),
    ("macro project", r"vbaproject\.bin", ""),
    ("digital signature", r"_xmlsignatures/sig[^/]*\.xml", ""),
)
_MOST_CELLS = 8


def lost_things(original: bytes, copy: bytes) -> Iterator[Problem]:
    before, after = _inventory(original), _inventory(copy)
    if lost := before - after:
        things = ", ".join(f"{name} ({count:,})" for name, count in lost.items())
        yield Problem("warning", f"Not carried over into the filled copy: {things}. Your own file still has them.")
    if after["chart"]:
        message = f"The filled copy has {counted(after['chart'], 'chart')} drawn again, perhaps with another look."
        yield Problem("warning", message)


def _inventory(data: bytes) -> Counter[str]:
    found: Counter[str] = Counter()
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for part in archive.namelist():
            path = part.replace("\\", "/").lower()
            things = [(name, tag) for name, parts, tag in _THINGS if re.search(f"(?:^|/){parts}$", path)]
            content = archive.read(part) if things else b""
            for name, tag in things:
                found[name] += len(re.findall(f"<{tag}[ />]".encode(), content)) if tag else 1
    return found


def changed_cells(original: Book, copy: Book, ours: Mapping[str, Collection[int]]) -> Iterator[Problem]:
    """`ours` are the columns that we wrote in, from 1, by sheet."""
    copies = {sheet.name: sheet.rows for sheet in copy.sheets}
    for sheet in original.sheets:
        pairs: Iterator[tuple[list[Any], list[Any]]] = zip_longest(sheet.rows, copies.get(sheet.name, []), fillvalue=[])
        cells = [
            f"{column_letter(column)}{number}"
            for number, rows in enumerate(pairs, 1)
            for column, (one, other) in enumerate(zip_longest(*rows))
            if one != other and not _same(one, other) and column + 1 not in ours.get(sheet.name, ())
        ]
        if cells:
            listed = ", ".join(cells[:_MOST_CELLS]) + ", …" * (len(cells) > _MOST_CELLS)
            message = f"In the filled copy, {counted(len(cells), 'cell')} did not come out as in your file: {listed}."
            yield Problem("warning", f"{message} Check each.", sheet.name, cells[0])


def _same(one: Any, other: Any) -> bool:
    if isinstance(one, int | float) and isinstance(other, int | float):
        return math.isclose(one, other, rel_tol=1e-14)  # openpyxl writes 16 figures
    return one in (None, "") and other in (None, "")
