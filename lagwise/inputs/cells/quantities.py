"""Numbers with units: plain quantities, lists, percentages, temperatures, thicknesses and heat-loss caps."""

from __future__ import annotations

import math
import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

from lagwise.inputs.cells.cells import EITHER, FRACTION, UNSIGNED, CellError, Reading, fraction, number, quoted
from lagwise.inputs.cells.translation import english_cell
from lagwise.inputs.cells.units import find_unit, known_unit
from lagwise.materials.fuels import SteamPrice
from lagwise.materials.pipes import INCH
from lagwise.optimizer.line import CAP_MEASURES, HeatLossCap
from lagwise.study.field import Field
from lagwise.study.measures import Unit

AMBIENT = "ambient"  # the temperature of a line that the list gives as AMB
MAX_LIST = 1000
INCHES_UP_TO, MILLIMETRES_FROM = 6, 13

_QUANTITY = re.compile(rf"((?:US)?[$€£¥₹₩]|[A-Z]{{3}} )? ?([-+]? ?{UNSIGNED}) ?(.*)")
_INCHES = re.compile(rf"({FRACTION}) ?(.*)")
_RESTATED = re.compile(r"([^()\[\]]+?) ?[(\[](-?\d[^()\[\]]*)[)\]]")
_SIDE_BY_SIDE = re.compile(r'(.+(?:"|in|mm)) ?/ ?(.+(?:"|in|mm))')
_FEET_AND_INCHES = re.compile(rf"""(\d+) ?(?:'|ft\.?)[ -]*({FRACTION}|\d+(?:\.\d+)?) ?(?:"|in\.?)""")
_WHERE = r"(?:in|out)(?:door|side)s?"
_AT_AMBIENT = re.compile(
    rf"(?:{_WHERE} )?(?:amb|ambient|atm|room)\.?(?: temp\w*\.?)?(?: \(?{_WHERE}\)?)?", re.IGNORECASE
)
_QUALIFIER = re.compile(r"\(?\b(?:max|min|approx|ca|typ|norm|normal)\b\.?\)?|^~", re.IGNORECASE)
_END = rf"[-+]? ?{UNSIGNED} ?(?:°|deg\.?)? ?[CFKR]?|amb\w*\.?"
_PLAIN_NUMBER = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")
_TWO_ENDS = re.compile(rf"({_END}) ?(?:[/~;…&-]|\.\.\.?|to|and|, ) ?({_END})", re.IGNORECASE)
# A bare number up to this is a fraction: nobody means an efficiency of 0.8 % or a discount rate of 0.08 %.
_FRACTION_UP_TO = {"efficiency": 1, "humidity": 1, "discount rate": 0.3, "escalation": 0.2, "allowance": 0.99}


def split_quantity(text: str, reading: Reading, warnings: list[str]) -> tuple[float, str]:
    """The number, and the text of its unit."""
    if ledger := re.fullmatch(rf"\(({UNSIGNED})\)|({UNSIGNED})-", text):
        digits = ledger[1] or ledger[2]
        raise CellError(f"{quoted(text)} may mean {digits} or -{digits}. Type the one that you mean.")
    if not (match := _QUANTITY.fullmatch(text)):
        raise CellError(f"{quoted(text)} is not a number. Type a number, with its unit if you like.")
    unit = f"{match[1] or ''}{match[3]}".strip()
    if re.match(r"[-~/,.+] ?\d|\d(?!/)|to \d", match[3]):
        raise CellError(f"{quoted(text)} is more than one number. Type the one that applies.")
    if unit[:1] in ("(", "[") and unit[-1] in ")]":
        unit = unit[1:-1]
    return number(match[2], reading.decimal, warnings), unit


def checked(value: float, field: Field, reading: Reading, cell: Any) -> float:
    # Converting a unit can land a hair outside a range's closed end.
    for end in (field.range.low, field.range.high):
        value = end if math.isclose(value, end, rel_tol=1e-12) else value
    if not math.isfinite(value) or value not in field.range:
        allowed = field.range.text(field.measure or "number", reading.units)
        if field.range.high >= 1e9 and value < field.range.high:
            allowed = allowed.partition(" and ")[0]
        raise CellError(f"{quoted(cell)} is not possible: it must be {allowed}. Check the number and its unit.")
    return value


def quantity(text: str, field: Field, reading: Reading, warnings: list[str], shared_unit: str = "") -> float:
    """One number in SI units. `shared_unit` is the one that closes a list, as in 1; 2 in."""
    if restated := _RESTATED.fullmatch(text) or (field.measure == "thickness" and _in_both_systems(text)):
        return _restated(restated, field, reading, warnings)
    if field.measure == "length" and (both := _FEET_AND_INCHES.fullmatch(text)):
        part = fraction(both[2], warnings) if "/" in both[2] else float(both[2])
        return checked((12 * int(both[1]) + part) * INCH, field, reading, text)
    if field.measure in ("money", "hours a year") and not reading.decimal:
        reading = replace(reading, decimal=".")  # neither is ever given to three decimals
    if field.measure == "thickness" and (inches := _INCHES.fullmatch(text)):
        if find_unit(inches[2] or "in", "thickness", reading.units).factor != INCH:
            raise CellError(f"{quoted(text)} is not one value. Type one number, or put ; between layers.")
        if not inches[2] and reading.unit and find_unit(reading.unit, "thickness", reading.units).factor != INCH:
            warnings.append("A fraction was read as inches, although the header gives another unit.")
        return checked(fraction(inches[1], warnings) * INCH, field, reading, text)
    shown, unit = split_quantity(text, reading, warnings)
    unit = unit or shared_unit
    if field.measure == "percent" and not unit:
        shown = _percentage(shown, field, reading, warnings)
    if field.measure == "thickness" and reading.unit_by_size and not unit:
        unit = _unit_by_size(shown, reading, warnings)
    if field.is_price and reading.unit and unit and not re.search("/|per", unit):
        find_unit(unit, "money", reading.units)  # a currency sign alone leaves the header's unit standing
        unit = ""
    if field.measure == "mass flow" and (volume := known_unit(unit or reading.unit, "volume flow", reading.units)):
        if not reading.density:
            raise CellError(f"{quoted(text)} is a volume flow. Give it in a line's own cell, or as a mass flow.")
        return checked(volume.to_si(shown) * reading.density, field, reading, text)
    found = find_unit(unit or reading.unit, field.measure, reading.units)
    if field.measure == "pressure" and " " not in found.label and found.label != "psig":
        warnings.append(f"A pressure in {found.label} was read as gauge. Write {found.label}a if it is absolute.")
    value = checked(found.to_si(shown), field, reading, text)
    if not (unit or reading.unit) and _is_unlikely(value, field.measure, reading):
        label = reading.units.label(field.measure)
        warnings.append(f"{shown:g} was read in {label}, which is unlikely. If it is in another unit, add that.")
    return value


def is_volume_flow(text: str, reading: Reading) -> bool:
    with suppress(CellError):
        return bool(known_unit(split_quantity(text, reading, [])[1] or reading.unit, "volume flow", reading.units))
    return False


def under_two_units(text: str, reading: Reading) -> str:
    """Under a header such as Temp °F (°C), a cell with its units put in: 356 (180) becomes 356 °F (180 °C)."""
    first, second = reading.unit.split(EITHER)
    if pair := re.fullmatch(rf"(-?{UNSIGNED}) ?(?:[/;] ?|[(\[]| )(-?{UNSIGNED})[)\]]?", text):
        return f"{pair[1]} {first} ({pair[2]} {second})"
    if re.fullmatch(r"[-\d.,/~; ()]*\d\)?", text):
        raise CellError(
            f"{quoted(text)} may be in {first} or in {second}, since the header gives both. "
            "Add the unit to the cell, or leave one in the header."
        )
    return text


def _is_unlikely(value: float, measure: str, reading: Reading) -> bool:
    """Bare numbers that were probably meant in kJ/(kg·K), per MMBtu or MWh, or in Btu/(h·ft·°F)."""
    if measure == "energy price":
        return value > 1.5 and reading.units.currency in ("USD", "EUR", "GBP")
    if measure == "conductivity":
        return value < 0.01 and reading.units.system == "US"
    return measure == "specific heat" and value < 20


def _in_both_systems(text: str) -> re.Match[str] | None:
    """As in 2"/50 mm."""
    return _SIDE_BY_SIDE.fullmatch(text) if text.count("mm") == 1 else None


def _restated(match: re.Match[str], field: Field, reading: Reading, warnings: list[str]) -> float:
    """A value that is given twice, as in 1 in (25 mm)."""
    first, second = (quantity(text.strip(), field, reading, warnings) for text in match.groups())
    slack = 1.5 if field.measure == "temperature" else 0.06 * abs(first)
    if abs(first - second) > slack:
        raise CellError(f"{quoted(match[0])} gives two different values. Type the one that applies.")
    return first


def _percentage(shown: float, field: Field, reading: Reading, warnings: list[str]) -> float:
    if 0 < abs(shown) <= _FRACTION_UP_TO.get(field.name, 0):
        warnings.append(f"A plain {shown:g} was read as {100 * shown:g} %. Type {shown:g}% if you mean that.")
        return 100 * shown
    if field.name == "discount rate" and 0 < shown < 1 and not reading.unit:
        raise CellError(f"{shown:g} may mean {shown:g} % or {100 * shown:g} %. Type it with its % sign.")
    return shown


def _unit_by_size(shown: float, reading: Reading, warnings: list[str]) -> str:
    if shown <= 0:
        return ""
    if not INCHES_UP_TO < shown < MILLIMETRES_FROM:
        warnings.append(
            f"The header gives no single unit, so up to {INCHES_UP_TO} was read as inches and from "
            f"{MILLIMETRES_FROM} as mm. Add [mm] or [in] to the header to say otherwise."
        )
        return "in" if shown <= INCHES_UP_TO else "mm"
    raise CellError(f"{shown:g} may mean {shown:g} in or {shown:g} mm. Add the unit to the cell or the header.")


def integer(text: str, field: Field, reading: Reading, warnings: list[str]) -> int:
    value = quantity(text, field, reading, warnings)
    if abs(value - round(value)) > 1e-9:
        raise CellError(f"{quoted(text)} is not a whole number. Type one.")
    return round(value)


def list_items(text: str, separators: str = ";") -> list[str]:
    items = [item.strip() for item in re.split(separators, text) if item.strip()]
    if not 0 < len(items) <= MAX_LIST:
        raise CellError(f"A list takes 1 to {MAX_LIST:,} values with ; between them, and this has {len(items):,}.")
    return items


def _closing_unit(text: str) -> str:
    match = re.search(r"\d ?([^\d()\[\]]+)$", text)
    return match[1].strip(" .") if match else ""


def quantities(text: str, field: Field, reading: Reading, warnings: list[str]) -> tuple[float, ...]:
    if field.name == "thickness" and (twice := re.fullmatch(r"([2-4]) ?[xX×] ?(\d.*)", text)):
        warnings.append(f"{quoted(text)} was read as {twice[1]} layers of {twice[2]}.")
        text = "; ".join([twice[2]] * int(twice[1]))
    items = list_items(text, r";|, |(?<![eE])\+" if field.measure == "thickness" else ";|, ")
    shared = _closing_unit(items[-1])
    if reading.unit_by_size and not shared and len(items) > 1:
        # One cell has one unit: 50; 5 is not 50 mm under 5 inches.
        bare = [number(item, reading.decimal, []) for item in items if re.fullmatch(UNSIGNED, item)]
        shared = _unit_by_size(max(bare), reading, warnings) if bare else ""
    return tuple(quantity(item, field, reading, warnings, shared) for item in items)


def temperatures(text: str, field: Field, reading: Reading, warnings: list[str]) -> tuple[float | str, ...]:
    """One temperature, or the two ends of a range or of several. Either may be AMBIENT."""
    if _PLAIN_NUMBER.fullmatch(text):  # as nearly all are
        return (quantity(text, field, reading, warnings, _shared([])),)
    text = re.sub(r"^\(-\) ?(?=\d)", "-", text)
    text = re.sub(r"(^|[/~;] ?)\((-[\d.]+)\)", r"\1\2", text)
    if re.search(r"\d", text) and (plain := _QUALIFIER.sub("", text).strip()) != text:
        warnings.append("A word such as max or approx. beside the number was passed over.")
        text = " ".join(plain.split())
    items: list[str] = []
    for part in list_items(text):
        ends = _TWO_ENDS.fullmatch(part)
        items += [end.strip() for end in ends.groups()] if ends else _three_or_more(part)
    units = [unit for item in items if (unit := _closing_unit(item))]
    values = tuple(
        AMBIENT
        if _AT_AMBIENT.fullmatch(english_cell(item))
        else quantity(re.sub(r" ?(?:°|deg\.?)$", "", item), field, reading, warnings, _shared(units))
        for item in items
    )
    numbers = [value for value in values if not isinstance(value, str)]
    return values if len(values) < 3 else (min(numbers), max(numbers)) if len(numbers) > 1 else (AMBIENT, *numbers)


def _three_or_more(text: str) -> list[str]:
    """Operating cases, as in 40 / 120 / 180. A date has no spaces."""
    parts = re.split(r" / | ?& ?", text)
    return parts if all(re.fullmatch(_END, part, re.IGNORECASE) for part in parts) else [text]


def _shared(units: list[str]) -> str:
    return units[-1] if units and units[-1][-1] in "CFKRcfkr" else ""


def energy_price(text: str, field: Field, reading: Reading, warnings: list[str]) -> float | SteamPrice:
    """For each kWh; or, where the unit is a mass, for steam."""
    text = re.sub(r"(?<=[/ ])1[, ]?000 ?(lb|kg)s?\b", lambda mass: "klb" if mass[1] == "lb" else "t", text)
    unit = next((own[3].strip("()[]") for own in [_QUANTITY.fullmatch(text)] if own), "")
    unit = unit if re.search("/|per", unit) else reading.unit
    if not re.search("/|per", unit) or not known_unit(unit, "steam price", reading.units):
        return quantity(text, field, reading, warnings)
    return SteamPrice(quantity(text, replace(field, measure="steam price"), reading, warnings))


def cap_unit(text: str, reading: Reading) -> tuple[Any, Unit]:
    """Which kind of heat-loss cap a unit makes, and the unit."""
    for kind, measure in CAP_MEASURES.items():
        if unit := known_unit(text, measure, reading.units):
            return kind, unit
    raise CellError(f"{quoted(text)} is not a unit of heat loss. Use W/m, W/m², W or %, or their US equals.")


def heat_loss_cap(text: str, field: Field, reading: Reading, warnings: list[str]) -> HeatLossCap | float:
    shown, unit_text = split_quantity(text, reading, warnings)
    checked(shown, field, reading, text)
    if not (unit_text or reading.unit):
        return shown
    kind, unit = cap_unit(unit_text or reading.unit, reading)
    if kind == "%" and shown > 100:
        raise CellError(f"{quoted(text)} is more than all of the flow without the new layers. Type 100 % or less.")
    return HeatLossCap(unit.to_si(shown), kind)
