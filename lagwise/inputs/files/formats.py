"""Number formats that add to what a cell says: a percent sign, a tag's leading zeros or prefix, or a unit."""

from __future__ import annotations

import operator
import re
from dataclasses import dataclass, replace
from functools import lru_cache

from lagwise.inputs.cells.cells import tidy
from lagwise.inputs.cells.units import is_any_unit

# Quoted or escaped text; a colour, condition or locale; a space as wide as a sign; a fill; or one character.
_TOKEN = re.compile(r'"[^"]*"|\\.|\[[^\]]*\]|[_*].|(?i:general)|[eE][-+]|.', re.DOTALL)
_CONDITION = re.compile(r"\[([<>]=?)(-?\d+(?:\.\d+)?)\]")
_DIAMETER_SIGNS = tuple("Øø⌀Φφ")
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_DISPLAYED = re.compile(r"([^\W\d_]\D*|)(-?\d[\d,./ ]*?)(\D[^\d]*\d?|)")


@dataclass(frozen=True)
class NumberFormat:
    prefix: str = ""
    width: int = 0  # leading zeros fill a whole number up to this
    unit: str = ""
    only: tuple[str, float] | None = None  # a comparison that the number must pass, and else `otherwise` applies
    otherwise: NumberFormat | None = None

    def shown(self, value: float) -> str | float:
        """The number as its user sees it, but with all of its digits."""
        if self.only and not _COMPARISONS[self.only[0]](value, self.only[1]):
            return self.otherwise.shown(value) if self.otherwise else value
        if self.unit == "%":
            return _digits(100 * value, 12) + "%"
        if value >= 0 and value % 1 == 0:
            text = f"{self.prefix}{value:0{self.width}.0f}{self.unit}"
            return value if text == f"{value:.0f}" else text
        sign = self.prefix if self.prefix.strip() in _DIAMETER_SIGNS else ""
        return sign + _digits(value, 15) + self.unit if sign or self.unit else value


def _digits(value: float, figures: int) -> str:
    """Never with three decimals, which would pass for thousands in a list with decimal commas."""
    return re.sub(r"(\.\d{3})$", r"\g<1>0", f"{value:.{figures}g}")


PERCENT = NumberFormat(unit="%")


def number_format(code: str) -> NumberFormat | None:
    r"""From a format code of Excel; None where it changes only the look.

    >>> number_format('"L-"000').shown(7), number_format('0.0" °F"').shown(350.25), number_format("#,##0.00")
    ('L-007', '350.25 °F', None)
    """
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return _from_sections(sections[:3])


def _from_sections(sections: list[list[str]]) -> NumberFormat | None:
    """The first section holds for every number, unless it has a condition, as in [<13]0" in";0" mm"."""
    form = _from_section(sections[0])
    condition = next(filter(None, map(_CONDITION.fullmatch, sections[0])), None)
    if not condition or len(sections) == 1 or (otherwise := _from_sections(sections[1:])) == form:
        return form
    return replace(form or NumberFormat(), only=(condition[1], float(condition[2])), otherwise=otherwise)


def _from_section(tokens: list[str]) -> NumberFormat | None:
    # A quoted or escaped % is only a label, and does not scale the number.
    if "%" in tokens:
        return PERCENT
    places = [place for place, token in enumerate(tokens) if token in ("0", "#", "?") or token.lower() == "general"]
    if not places:
        return None
    before, digits, after = tokens[: places[0]], tokens[places[0] : places[-1] + 1], tokens[places[-1] + 1 :]
    is_date = any(token in tuple("ymdhsYMDHS") for token in tokens)
    if is_date or after[:1] == [","] or any(_literal(token).strip(" ,./eE+-") for token in digits if len(token) > 1):
        return None  # also a number in thousands, or with text between its digits
    prefix, suffix = ("".join(map(_literal, part)) for part in (before, after))
    return _meaningful(prefix.lstrip(), len(digits) if set(digits) == {"0"} else 0, suffix.removeprefix("."))


def _literal(token: str) -> str:
    """What a token shows, apart from digits."""
    if token.startswith("[$"):
        return token[2:-1].partition("-")[0]
    if token[0] in "[_*" or token.lower() == "general":
        return ""
    return token[1:-1] if token[0] == '"' else token.removeprefix("\\")


def format_behind(text: str) -> NumberFormat | None:
    """From a number as it is displayed, which is what an OpenDocument cell keeps."""
    if not (match := _DISPLAYED.fullmatch(text)):
        return None
    return _meaningful(match[1], len(match[2]) if re.fullmatch(r"0\d+", match[2]) else 0, match[3])


@lru_cache(maxsize=1024)
def _meaningful(prefix: str, width: int, suffix: str) -> NumberFormat | None:
    # A currency before the number is left to the study's own setting.
    is_label = re.fullmatch(r"[A-Za-z][\w-]*-|DN ?|NPS ?", prefix) or prefix.strip() in _DIAMETER_SIGNS
    prefix = prefix if width > 1 or is_label else ""
    has_letters = re.search(r"[^\W\d]|[\"']", tidy(suffix)) and not re.search("[$€£]|USD", suffix)
    unit = suffix.rstrip() if has_letters and is_any_unit(suffix.strip()) else ""
    return NumberFormat(prefix, width, unit) if prefix or width > 1 or unit else None
