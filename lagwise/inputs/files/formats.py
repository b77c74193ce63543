"""Number formats that add to what a cell says: a percent sign, a tag's leading zeros or prefix, or a unit."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache

from lagwise.inputs.cells.units import is_any_unit

_LITERAL = r'(?:"[^"]*"|\\.|[ °-])*'
_FORMAT = re.compile(rf"({_LITERAL})(General|[0#?][0#?,./ ]*?)({_LITERAL})")
_DISPLAYED = re.compile(r"([^\W\d_]\D*|)(-?\d[\d,./ ]*?)(\D[^\d]*\d?|)")


@dataclass(frozen=True)
class NumberFormat:
    prefix: str = ""
    width: int = 0  # leading zeros fill a whole number up to this
    unit: str = ""

    def shown(self, value: float) -> str | float:
        """The number as its user sees it, but with all of its digits."""
        if self.unit == "%":
            return _digits(100 * value, 12) + "%"
        if value >= 0 and value % 1 == 0:
            text = f"{self.prefix}{value:0{self.width}.0f}{self.unit}"
            return value if text == f"{value:.0f}" else text
        return _digits(value, 15) + self.unit if self.unit else value


def _digits(value: float, figures: int) -> str:
    """Never with three decimals, which would pass for thousands in a list with decimal commas."""
    return re.sub(r"(\.\d{3})$", r"\g<1>0", f"{value:.{figures}g}")


PERCENT = NumberFormat(unit="%")


def number_format(code: str) -> NumberFormat | None:
    r"""From a format code of Excel; None where it changes only the look.

    >>> number_format('"L-"000').shown(7), number_format('0.0" °F"').shown(350.25), number_format("#,##0.00")
    ('L-007', '350.25 °F', None)
    """
    # A quoted or escaped % is only a label, and does not scale the number.
    if "%" in re.sub(r'"[^"]*"|[\\_*].', "", code):
        return PERCENT
    if not (match := _FORMAT.fullmatch(code.partition(";")[0])) or match[2].endswith(","):
        return None
    prefix, suffix = (re.sub(r'"([^"]*)"|\\(.)', r"\1\2", literal) for literal in (match[1], match[3]))
    return _meaningful(prefix, len(match[2]) if set(match[2]) == {"0"} else 0, suffix)


def format_behind(text: str) -> NumberFormat | None:
    """From a number as it is displayed, which is what an OpenDocument cell keeps."""
    if not (match := _DISPLAYED.fullmatch(text)):
        return None
    return _meaningful(match[1], len(match[2]) if re.fullmatch(r"0\d+", match[2]) else 0, match[3])


@lru_cache(maxsize=1024)
def _meaningful(prefix: str, width: int, suffix: str) -> NumberFormat | None:
    # A currency before the number is left to the study's own setting.
    prefix = prefix if width > 1 or re.fullmatch(r"[A-Za-z][\w-]*-|DN ?|NPS ?", prefix) else ""
    has_letters = re.search(r'[A-Za-z"]', suffix) and not re.search("[$€£]|USD", suffix)
    unit = suffix.rstrip() if has_letters and is_any_unit(suffix.strip()) else ""
    return NumberFormat(prefix, width, unit) if prefix or width > 1 or unit else None
