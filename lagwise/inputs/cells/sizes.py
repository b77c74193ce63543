"""Nominal pipe sizes and schedules."""

from __future__ import annotations

import datetime
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any, Literal

from lagwise.inputs.cells.cells import FRACTION, CellError, Reading, fraction, quoted, tidy
from lagwise.inputs.cells.quantities import list_items
from lagwise.inputs.cells.translation import english_unit
from lagwise.materials.pipes import NOMINAL_SIZES, NPS_BY_DN, SCHEDULES

Series = Literal["NPS", "DN", ""]

_ONE = re.compile(
    rf"(nps|dn|nb|nd|[øφф⌀]|)(?:(?<=[\w⌀])[ :-]|(?<=dn|nb|nd)\.)?({FRACTION}|\d*\.?\d+)"
    r' ?-?(?:("|in\.?|inch|inches|b)|(mm|a))? ?(nps|dn|nb|)'
)
_SEVERAL = re.compile(r" ?(?:[,;x×*х&+]|\band\b|\bto\b) ?")
PRODUCT = re.compile(r'(\d+(?:[.,]\d+)?) ?(?:"|in|mm)? ?[x×*х] ?(\d+(?:[.,]\d+)?) ?(?:"|in|mm)?')
# Where the outer diameter of a DN differs: that of ASME B36.10M, which is used, and that of EN 10220.
_OTHER_IN_EN = {65: (73.0, 76.1), 125: (141.3, 139.7)}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_FROM_DATES = {(1, 2): 0.5, (3, 4): 0.75, (1, 4): 0.25, (3, 8): 0.375, (1, 8): 0.125}
_SPACERS = r"[ _-]|\.0?$|(?<!\d)[./]"  # the point of 4.0 stays, or it would pass for 40
_SCHEDULE_WORDS = {"STANDARD": "STD", "XH": "XS", "EXTRASTRONG": "XS", "XXH": "XXS", "STDWT": "STD"}


def series_named(unit: str) -> Series:
    """The series that a header's unit names."""
    if unit in ("A", "B"):  # as JIS has them
        return "DN" if unit == "A" else "NPS"
    words = set(re.findall(r'[a-z]+|"', english_unit(unit).lower()))
    inches = words & {"nps", "in", "inch", "inches", '"'}
    millimetres = words & {"dn", "mm", "millimeter", "millimeters", "millimetre", "millimetres"}
    return "NPS" if inches and not millimetres else "DN" if millimetres and not inches else ""


def series_used(cells: Iterable[Any]) -> Series:
    """The series that a column is in, judged by its bare numbers, or else by its marked ones."""
    bare: set[Series] = set()
    marked: set[Series] = set()
    for cell in cells:
        if match := _ONE.fullmatch(tidy(cell).lower()):
            if series := _marked_series(match):
                marked.add(series)
            elif "/" in match[2] or float(match[2]) not in (6, 8, 10):
                with suppress(CellError):
                    bare.add("NPS" if "/" in match[2] else _series_by_itself(float(match[2])))
    found = bare - {""} or marked
    if not found and any(tidy(cell) in ("6", "8", "10") for cell in cells):
        return "NPS"
    return found.pop() if len(found) == 1 else ""


def size(cell: Any, reading: Reading, warnings: list[str]) -> float:
    """The NPS."""
    text = re.sub(r"^(?:ду|dу|dy|nw)(?=[ -]?\d)", "dn", english_unit(tidy(cell)).lower().replace("_", " "))
    text = re.sub(r'(?<=[\dm"]) ?[ø⌀]$', "", text)  # as Revit writes sizes
    text = re.sub(r'(?<=\d)(") ?(dn ?\d+)$', r"\1 (\2)", text)
    if re.fullmatch(r"\d(?:\.\d+)?e[-+]?\d\d?", text):
        text = f"{float(text):g}"
    if date := cell if isinstance(cell, datetime.date) else _date_in(text) or serial_date(text):
        return _from_date(date, warnings)
    if restated := re.fullmatch(r"([^()\[\]]+?) ?[(\[]([^()\[\]]+)[)\]]", text):
        return _restated(restated[1], restated[2], text, reading)
    if re.fullmatch(r"[^,]*\d,\d+[^,]*", text):
        with_point = text.replace(",", ".")
        if _is_size(with_point, reading):
            if reading.decimal == "," or not all(_is_size(part, reading) for part in text.split(",")):
                return _one(with_point, reading, warnings)
            if not reading.decimal:
                raise CellError(
                    f"{quoted(text)} may be the one size {with_point}, or two sizes. Type {with_point} or the larger."
                )
    _judge_product(text, reading, warnings)
    parts = [piece for part in _SEVERAL.split(text) for piece in _split_at_slash(part, reading)]
    if len(parts) == 1:
        return _one(text, reading, warnings)
    found = set(_each(parts, reading, warnings))
    if len(found) > 1:
        warnings.append("Where a cell gives several sizes, the line is designed for the largest.")
    return max(found)


def is_diameter_by_wall(diameter: float, wall: float, reading: Reading, is_tube: bool = False) -> bool:
    """Whether a product such as 28x1.5 is a tube in mm, and not the two ends of a reducer."""
    if not 0 < wall <= diameter / 4 or (diameter in NPS_BY_DN and wall in NPS_BY_DN and wall >= 15) or wall > 60:
        return False
    if is_tube or series_named(reading.unit) == "DN" or diameter not in NOMINAL_SIZES or wall not in NOMINAL_SIZES:
        return wall <= diameter / 5 or is_tube
    return diameter > 12 and wall < 4 and series_named(reading.unit) != "NPS" and reading.size_hint != "inches"


def _judge_product(text: str, reading: Reading, warnings: list[str]) -> None:
    """The larger end of a reducer is a pipe size. The side of a duct is not, and nor is a tube's diameter."""
    if not (product := PRODUCT.fullmatch(text)):
        return
    first, second = (float(side.replace(",", ".")) for side in product.groups())
    if '"' not in text and "in" not in text and is_diameter_by_wall(first, second, reading):
        raise CellError(f"{quoted(text)} is an outer diameter and a wall. Give them under those names.")
    small, large = sorted((first, second))
    in_millimetres = large > max(NOMINAL_SIZES) or (large in NPS_BY_DN and small in NPS_BY_DN and small >= 15)
    is_large = (small >= 100 and large >= 200) if in_millimetres else (small >= 6 and large >= 12)
    remedy = "For a duct, clear the size, set shape to wall and give its area."
    # A reducer is named by its larger end first.
    if is_large and reading.product == "reducer" and first >= second:
        warnings.append(f"A size such as 12x8 was read as the ends of a reducer. {remedy}")
    elif is_large or (reading.product == "duct" and small >= 4):
        raise CellError(
            f"{quoted(text)} may be a rectangular duct, or two pipe sizes. For pipes type them with / between. {remedy}"
        )
    elif not re.search('"|in', text) and series_named(reading.unit) != "NPS" and first > 12 and second < 2:
        raise CellError(
            f"{quoted(text)} may be a tube in mm with its wall, or two pipe sizes. "
            "Type mm after it, or the pipe sizes with / between."
        )


def sizes(text: str, reading: Reading, warnings: list[str]) -> tuple[float, ...]:
    return tuple(_each(list_items(text.lower(), ";|, "), reading, warnings))


def _each(parts: list[str], reading: Reading, warnings: list[str]) -> list[float]:
    reading = replace(reading, sizes=series_used(parts) or reading.sizes)
    return [_one(part.replace(",", "."), reading, warnings) for part in parts]


def _split_at_slash(text: str, reading: Reading) -> list[str]:
    """6/8 and 2-3 are two sizes each, but 3/4 and 1-1/2 are one."""
    match = _ONE.fullmatch(text)
    if match and "/" in match[2]:
        with suppress(CellError):
            fraction(match[2], [])
            return [text]
    elif match:
        return [text]
    for cut in re.finditer("[/~-]", text[:40]):
        halves = [text[: cut.start()].strip(), text[cut.end() :].strip()]
        if all(_is_size(half, replace(reading, sizes=series_used(halves) or reading.sizes)) for half in halves):
            return halves
    return text.split("/") if text.count("/") > 1 else [text]


def _restated(first: str, second: str, text: str, reading: Reading) -> float:
    """One size in both series, as in 6" (DN 150)."""
    possible = [
        {_one(part, free, []) for unit in ("NPS", "DN") if _is_size(part, free := Reading(reading.units, unit))}
        for part in (first, second)
    ]
    if len(common := possible[0] & possible[1]) == 1:
        return common.pop()
    raise CellError(f"{quoted(text)} does not name one pipe size. Type the size alone.")


def _is_size(text: str, reading: Reading) -> bool:
    try:
        _one(text.strip(), reading, [])
    except CellError:
        return False
    return True


def _marked_series(match: re.Match[str]) -> Series:
    if match[3] or "nps" in (match[1], match[5]):
        return "NPS"
    return "DN" if match[4] or "dn" in (match[1], match[5]) else ""


def _series_by_itself(value: float) -> Series:
    """Pipes under DN 15 or over NPS 48 are rare enough that a bare 8 is inches and a bare 80 is not."""
    if value in (20, 25, 32, 40):
        return ""
    if value in NPS_BY_DN and value > 10:
        return "DN"
    if value in NOMINAL_SIZES:
        return "NPS"
    raise CellError(f"{value:g} is not a nominal pipe size. Correct it, or give the outer diameter instead.")


def _one(text: str, reading: Reading, warnings: list[str]) -> float:
    if not (match := _ONE.fullmatch(text)):
        raise CellError(f'{quoted(text)} is not a pipe size. Type one such as 2", 1-1/2 or DN50.')
    value = fraction(match[2], warnings) if "/" in match[2] else float(match[2])
    series = _marked_series(match) or series_named("NPS" if "/" in match[2] else reading.unit)
    if "nb" in (match[1], match[5]) and not _marked_series(match) and value > 40:
        series = _series_by_itself(value)  # 50 NB is never 50 inches, whatever the header says
    if not series:
        series = _series_by_itself(value) or ("DN" if "nb" in (match[1], match[5]) else reading.sizes)
        if value in (6, 8, 10) and reading.sizes == "DN":
            warnings.append(f'A bare {value:g} was read as DN {value:g}, like the rest. Type {value:g}" for inches.')
            series = "DN"
    if not series:
        raise CellError(
            f'{value:g} may mean DN {value:g} or {value:g} inches. Type DN{value:g} or {value:g}", '
            "or put DN or NPS in the header."
        )
    if value not in (NPS_BY_DN if series == "DN" else NOMINAL_SIZES):
        raise CellError(
            f"{series} {value:g} is not a nominal pipe size. Correct it, or give the outer diameter instead."
        )
    if series == "NPS" and value > 40 and value in NPS_BY_DN and not _marked_series(match):
        warnings.append(f"A bare {value:g} was read as inches, as the header says. Type DN{value:g} if it is that.")
    if series == "DN" and value in _OTHER_IN_EN:
        asme, en = _OTHER_IN_EN[int(value)]
        warnings.append(
            f"DN{value:g} was taken as {asme:g} mm outside, as in ASME B36.10M. Pipe to EN 10220 is {en:g} mm: "
            "for that, give the outer diameter."
        )
    return NPS_BY_DN[int(value)] if series == "DN" else value


def _date_in(text: str) -> datetime.date | None:
    """A date as a CSV file keeps it: 4-Mar, Mar-04, 2026-03-04 or 1/1/2002."""
    month = "|".join(_MONTHS)
    with suppress(ValueError):
        if match := re.fullmatch(rf"(?=.*?({month}))(?=\D*(\d\d?)\b)(?:\d\d?\W+[a-z]+|[a-z]+\W+\d\d?)(?:\W\d+)?", text):
            return datetime.date(1904, _MONTHS.index(match[1]) + 1, int(match[2]))
        if match := re.fullmatch(r"(\d{4})-(\d\d)-(\d\d)(?:[ t]00:00:00)?", text):
            return datetime.date(*map(int, match.groups()))
        if match := re.fullmatch(r"(\d\d?)[/.-](\d\d?)[/.-](\d{4})", text):
            low, high = sorted((int(match[1]), int(match[2])))
            return datetime.date(int(match[3]), low, high)
    return None


def serial_date(text: str) -> datetime.date | None:
    """A date that has lost its format, and shows as Excel's count of days: 37988 for 2 January 2004."""
    if re.fullmatch(r"[345]\d{4}", text):
        return datetime.date(1899, 12, 30) + datetime.timedelta(int(text))
    return None


def _from_date(date: datetime.date, warnings: list[str]) -> float:
    """Excel makes 4 March or 3 April of 3/4, and 1 January 2002 of 1-1/2."""
    pair = (min(date.month, date.day), max(date.month, date.day))
    three_parts = {(1, 1, 2002): 1.5, (1, 1, 2004): 1.25, (1, 2, 2002): 2.5, (1, 3, 2002): 3.5}
    year_first = {(2001, 1, 2): 1.5, (2001, 1, 4): 1.25, (2002, 1, 2): 2.5, (2003, 1, 2): 3.5}
    found = three_parts.get((*pair, date.year)) or year_first.get(date.timetuple()[:3]) or _FROM_DATES.get(pair)
    if found is None:
        raise CellError(f"This size has become a date ({date:%d %B}). Format the cell as text and type it again.")
    warnings.append(f"Excel had turned a size into a date, which was read as NPS {found:g}.")
    return found


def schedule(text: str, warnings: list[str]) -> str | None:
    if re.fullmatch(r"(?:type )?[klm]", text, re.IGNORECASE):
        return None  # of copper tube, whose wall hardly changes the result
    word = re.sub(r"^(?:SCHEDULE|SCHED|SCH|S(?=\d|XS|XXS|STD))", "", re.sub(_SPACERS, "", text.upper()))
    word = _SCHEDULE_WORDS.get(word, word)
    if word in SCHEDULES:
        return word
    warnings.append(f"{quoted(text)} is not one schedule, so STD was used. The wall hardly changes the result.")
    return "STD"
