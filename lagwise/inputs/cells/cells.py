"""What all the parsers share: tidy text, numbers as people type them, and how a column is to be read."""

from __future__ import annotations

import math
import re
import unicodedata
from dataclasses import dataclass
from typing import Any, Literal

from lagwise.study.measures import Units

MAX_TEXT = 4000  # characters in a cell that is parsed
EITHER = " or "  # between the two units of a header such as Temp °F (°C)
SizeHint = Literal["nominal", "inches", "mostly inches", "millimetres", "copper", "plastic", "unclear", ""]
Product = Literal["reducer", "duct", ""]


class CellError(ValueError):
    """A cell that has no meaning, or two. The message gives the cause, then the remedy."""


@dataclass(frozen=True)
class Reading:
    """What is known around a cell that helps to read it."""

    units: Units
    unit: str = ""  # from the header, or the unit column of Settings
    decimal: Literal[".", ",", ""] = ""  # the file's decimal mark; "" where nothing shows it
    sizes: Literal["NPS", "DN", ""] = ""  # what the rest of the column is in
    # Whether the size of a bare thickness tells its unit, as it does where the header has none.
    unit_by_size: bool = False
    # What the header or the column says of bare sizes that may be a tube's diameter; "" where it has none.
    size_hint: SizeHint = ""
    density: float = 0.0  # kg/m³ of the row's fluid, by which a volume flow converts; 0 where there is no row
    product: Product = ""  # what the row and the column show a size such as 12x8 to be


_SIGNS = str.maketrans(
    {
        **dict.fromkeys("−–—‐‑‒", "-"),
        **dict.fromkeys("”“″„", '"'),
        **dict.fromkeys("’‘′´`", "'"),
        **dict.fromkeys("º˚", "°"),
        **dict.fromkeys("⋅∙•", "·"),
        **dict.fromkeys("\u200b\u200e\u200f\ufeff\u00ad"),
        **{"⁄": "/", "〜": "~", "、": ";", "⁻": "-"},
        **{sign: " " + unicodedata.normalize("NFKC", sign).replace("⁄", "/") for sign in "¼½¾⅛⅜⅝⅞"},
    }
)
_ERROR = re.compile(r"#(?:[A-Z][A-Z0-9/_]*[!?]|N/A|NV|GETTING_DATA|#+)|Err:\d+")
_EMPTY = re.compile(r"-*|[/\\]|n\.? ?/? ?a\.?|n/r|not (?:applicable|req(?:uired|'?d)?\.?)|nil", re.IGNORECASE)
_UNDECIDED = re.compile(r"\(?(?:(?:on )?hold ?\d*|tb[acd]|t\.b\.[acd]\.?|later|unknown|\?+|\*+)\)?", re.IGNORECASE)
_UNSET = re.compile(r"unset|undefined|null|nulref|not set|=0/0", re.IGNORECASE)

# Digits in groups of three, or any digits with one decimal mark; then perhaps an exponent.
_IN_GROUPS = r"[1-9]\d{0,2}(?:[,.' ]\d{3}(?![\d/]))+(?:[.,]\d+)?"
UNSIGNED = rf"(?:{_IN_GROUPS}|\d+(?:[.,]\d+|\.(?!\.))?|[.,]\d+)(?:[eE][-+]?\d{{1,3}})?"
FRACTION = r"(?:\d{1,3}(?: ?- ?|[ .]))?\d{1,2}/\d{1,2}(?!\d)"
_GROUPED = re.compile(r"[1-9]\d{0,2}([,.' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")


def tidy(cell: Any) -> str:
    """A cell as plain text: one kind of dash, quote and space, and ½ as 1/2."""
    if cell is None:
        return ""
    text = as_text(cell)
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_SIGNS))
    return " ".join(text.replace("''", '"').split())


def as_text(cell: Any) -> str:
    """A cell as its user sees it: the number 12.0 is 12."""
    if cell is None:
        return ""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return str(cell).strip()


def quoted(cell: Any) -> str:
    text = " ".join(as_text(cell).split())
    return f"'{text[:57]}…'" if len(text) > 60 else f"'{text}'"


def is_empty(text: str) -> bool:
    """Blank, or a mark such as - or N/A that says there is nothing to give."""
    return _EMPTY.fullmatch(text) is not None


def is_undecided(text: str) -> bool:
    return _UNDECIDED.fullmatch(text) is not None


def is_unset(text: str) -> bool:
    """What a database or a plant-design program writes for a blank."""
    return _UNSET.fullmatch(text) is not None


def is_broken(text: str) -> bool:
    """An error cell, or a formula with no saved result."""
    return _ERROR.fullmatch(text) is not None or (text.startswith("=") and len(text) > 1)


def refuse_broken(text: str) -> None:
    """An error cell or a formula that was never calculated must not pass for a blank."""
    if _ERROR.fullmatch(text):
        raise CellError(f"The cell holds the error {text}. Mend its formula, or type the value.")
    if is_broken(text):
        raise CellError(
            f"The formula {quoted(text)} has no saved result. Open the file in Excel and save it, or type the value."
        )
    if len(text) > MAX_TEXT:
        raise CellError(f"The cell has {len(text):,} characters, and the limit is {MAX_TEXT:,}. Shorten it.")


def number(text: str, decimal: str, warnings: list[str]) -> float:
    """The value of text that matches UNSIGNED, perhaps with a sign before it."""
    digits, _, exponent = text.lower().lstrip("+- ").partition("e")
    grouped = _GROUPED.fullmatch(digits)
    if grouped and _is_grouping(digits, grouped[1], decimal, warnings):
        digits = digits.replace(grouped[1], "")
    try:
        value = float(f"{digits.replace(',', '.')}e{exponent or 0}")
    except ValueError:
        raise CellError(f"{quoted(text)} is not a number. Type it with one decimal mark.") from None
    if not math.isfinite(value):
        raise CellError(f"{quoted(text)} is too large a number. Correct it.")
    return -value if text.startswith("-") else value


def _is_grouping(digits: str, mark: str, decimal: str, warnings: list[str]) -> bool:
    """In 1,200 or 1.200 only the file's other numbers can tell thousands from decimals."""
    if mark not in ".," or sum(sign in ".," for sign in digits) > 1:
        return True
    if mark == "." and decimal != ",":
        if not decimal:
            warnings.append(
                "A point before three digits was read as a decimal point. If it marks thousands, remove it."
            )
        return False
    if not decimal:
        whole, part = digits.replace(",", ""), digits.replace(",", ".").rstrip("0").rstrip(".")
        raise CellError(f"{quoted(digits)} may mean {whole} or {part}. Type the one that you mean.")
    if mark == ".":
        warnings.append("This file has decimal commas, so a point before three digits was read as thousands.")
    return mark != decimal


def fraction(text: str, warnings: list[str]) -> float:
    """The value of text that matches FRACTION: 1 1/2, 1-1/2, 1.1/2, or 11/2 that has lost its space."""
    *wholes, top, bottom = map(int, re.findall(r"\d+", text))
    if not wholes and top > max(10, bottom) and top % 2 and top % 10 < bottom:
        wholes, top = [top // 10], top % 10
        warnings.append(f"{quoted(text)} was read as {wholes[0]} {top}/{bottom}.")
    if bottom not in (2, 4, 8, 16) or not 0 < top < bottom or top % 2 == 0:
        raise CellError(f"{quoted(text)} is not a fraction of an inch. Type one value, such as 1 1/2 or 1.5.")
    return sum(wholes) + top / bottom


def decimal_mark(texts: set[str]) -> Literal[".", ",", ""]:
    """The mark that these cells use, judged by the numbers in which it cannot separate thousands."""
    pattern = re.compile(r"[-−+]?(?:0([.,])\d+|\d+([.,])(?:\d{1,2}|\d{4,})|\d{4,}([.,])\d+)(?: ?[^\d.,;/ ][^,.;]*)?")
    marks = {match[match.lastindex or 0] for text in texts if (match := pattern.fullmatch(text.strip()))}
    return "," if marks == {","} else "." if marks == {"."} else ""
