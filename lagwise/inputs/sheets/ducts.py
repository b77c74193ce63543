"""Whether a size such as 12x8 is the two ends of a reducer or the sides of a duct."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

from lagwise.inputs.cells.cells import Product, tidy
from lagwise.inputs.cells.sizes import PRODUCT
from lagwise.inputs.sheets.entries import Entry

# In words, or as the tags of supply, return, exhaust and outside air. SA-106 is a steel.
_DUCT = re.compile(
    r"\b(?:duct(?:s|ing|work)?|plenum|flue|(?:supply|return|exhaust|extract|outside|outdoor|fresh) air|zuluft|abluft"
    r"|\w*kanal|gaine|conducto)\b|воздуховод|风管|ダクト|^[sreo]a(?:[-_ ]?\d\d?)?$",
    re.IGNORECASE,
)
_REDUCER = re.compile(r"\b(?:reducer|reducing|swage|tee)\b", re.IGNORECASE)


def products(entries: Sequence[Entry], index: int) -> dict[int, Product]:
    """By row number, where the row's words say which, or else most of the column is plain pipe sizes."""
    counts = Counter(entry.cells[index] for entry in entries)
    sizes = {cell: text for cell in counts if re.search(r"\d", text := tidy(cell).lower())}
    found = {cell for cell, text in sizes.items() if PRODUCT.fullmatch(text)}
    if not found:
        return {}
    is_of_pipes = 2 * sum(counts[cell] for cell in found) < sum(counts[cell] for cell in sizes)
    return {entry.number: _product(entry.cells, is_of_pipes) for entry in entries if entry.cells[index] in found}


def _product(row: Sequence[Any], among_pipes: bool) -> Product:
    texts = [cell.strip() for cell in row if isinstance(cell, str)]
    if any(map(_REDUCER.search, texts)):
        return "reducer"
    return "duct" if any(map(_DUCT.search, texts)) else "reducer" if among_pipes else ""
