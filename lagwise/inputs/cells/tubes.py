"""Sizes that are outer diameters: copper and plastic tube, Ø88,9, and 28x1.5 with its wall."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

from lagwise.inputs.cells.cells import FRACTION, CellError, Reading, SizeHint, fraction, quoted, tidy
from lagwise.inputs.cells.quantities import quantity
from lagwise.inputs.cells.sizes import is_diameter_by_wall, series_named
from lagwise.materials.pipes import (
    COPPER_TUBE_WALLS,
    INCH,
    NOMINAL_SIZES,
    NPS_BY_DN,
    copper_tube_diameter,
    size_with_diameter,
)
from lagwise.study.fields import LINE_FIELDS

Family = Literal["copper", "plastic", "steel", ""]

# Outer diameters in mm: EN 1057, ISO 161-1, and the steel pipes of EN 10220, GOST and GB that ASME does not have.
_COPPER = {6, 8, 10, 12, 14, 15, 16, 18, 22, 28, 35, 42, 54, 64, 66.7, 67, 76, 76.1, 88.9, 108, 133, 159, 219, 267}
_PLASTIC = {16, 20, 25, 32, 40, 50, 63, 75, 90, 110, 125, 140, 160, 180, 200, 225, 250, 280, 315, 355, 400, 450, 500}
_STEEL = {17.2, 26.9, 33.7, 38, 42.4, 44.5, 45, 57, 76.1, 89, 114, 139.7, 168, 193.7, 244.5, 325, 377, 426, 530, 630}
_LARGEST_COPPER = 12  # inches
_TUBE_OR_LARGE_PIPE = (22, 28, 42, 54)  # common in mm, and rare in inches

_NUMBER = rf"{FRACTION}|\d+(?:[.,]\d+)?"
_SIGN = r"[øφϕф⌀∅]"
_FORM = re.compile(
    rf"(?:(?:cu|copper) ?)?(?:(?P<sign>{_SIGN}) ?|(?P<word>o[./]?d\.?|d[ae]?)[ =:]?)?"
    rf'(?P<size>{_NUMBER}) ?(?P<unit>mm|"|in\.?)?'
    rf'(?: ?[x×*х] ?(?P<wall>\d*[.,]?\d+) ?(?P<wall_unit>mm|"|in\.?)?)? ?(?P<after>o[./]?d\.?)?'
    r" ?(?:cu|copper)?"
)
_OTHER_PLASTICS = re.compile(r"\b(?:plastic|pvdf|abs|pb|mlcp|multi-?layer|kunststoff)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Tube:
    outer_diameter: float  # m
    wall: float | None = None
    material: str | None = None  # where the cell names it, as in 22 Cu


def family_of(wall_material: str | None, as_typed: str) -> Family:
    if wall_material is None:
        return "plastic" if _OTHER_PLASTICS.search(as_typed) else ""
    return "copper" if wall_material == "copper" else "plastic" if wall_material in ("PVC", "PE", "PP") else "steel"


def size_hint(cells: Iterable[Any], may_be_copper: bool) -> SizeHint:
    """What a column's cells together say of its bare numbers."""
    forms = list(filter(None, (_FORM.fullmatch(tidy(cell).lower()) for cell in cells)))
    plain = [form for form in forms if "/" not in form["size"] and form["unit"] in (None, "mm") and not form["word"]]
    if not any(_plain(form["size"]) >= (min(_COPPER) if may_be_copper else _LARGEST_COPPER) for form in plain):
        return ""
    bare = {_plain(form["size"]) for form in plain if not form["wall"]}
    # A number that is no size of any kind is a slip, and says nothing of the others.
    metric = {value for value in bare - set(NOMINAL_SIZES) if value in NPS_BY_DN or _is_made_in_mm(value)}
    runs_as_copper = 35 in bare or (15 in bare and bare & set(_TUBE_OR_LARGE_PIPE))
    only_inches = (bare - _COPPER - _PLASTIC - NPS_BY_DN.keys()).intersection(NOMINAL_SIZES)
    if only_inches or any("/" in form["size"] or form["unit"] not in (None, "mm") for form in forms):
        return "millimetres" if runs_as_copper else "mostly inches" if metric else "inches"
    if bare <= _PLASTIC and bare - NPS_BY_DN.keys() - set(NOMINAL_SIZES):
        return "plastic"
    if bare <= _COPPER and (runs_as_copper or (15 in bare and bare & {12, 18})):
        return "copper"
    return "millimetres" if metric else "unclear"


def _is_made_in_mm(diameter: float) -> bool:
    return diameter in _COPPER | _PLASTIC | _STEEL or bool(diameter % 1 and size_with_diameter(diameter / 1000))


def as_tube(cell: Any, reading: Reading, family: Family, strict: bool, warnings: list[str]) -> Tube | None:
    """A cell under a size's header, if it is an outer diameter; None if it is to be read as a nominal size.

    `strict` refuses a number that may be either. Otherwise it is nominal, with a warning.
    """
    if not (form := _FORM.fullmatch(tidy(cell).lower())):
        return None
    family = "copper" if _names_copper(form) else family
    value = fraction(form["size"], []) if _is_fraction(form["size"]) else _plain(form["size"])
    if not value:
        return None
    says_outer = bool(form["word"] or form["after"])
    header = series_named(reading.unit)
    if form["unit"] not in (None, "mm") or "/" in form["size"] or (says_outer and header == "NPS" and not form["unit"]):
        # Refrigeration tube goes by its real diameter, such as 7/8, where plumbing tube has a nominal one.
        is_refrigeration = family == "copper" and value not in NOMINAL_SIZES and value % 0.25 == 0.125
        if _names_copper(form) and value in COPPER_TUBE_WALLS and not says_outer:
            return Tube(copper_tube_diameter(value), COPPER_TUBE_WALLS[value] * INCH, "copper")
        if says_outer or is_refrigeration or (form["wall"] and _plain(form["wall"]) < 0.125):
            return _tube(form, value, INCH)
        return None
    in_mm = bool(form["unit"] or form["sign"] or form["wall_unit"] == "mm")
    if form["wall"]:
        is_tube = says_outer or in_mm or family in ("copper", "plastic")
        fits = form["wall_unit"] in (None, "mm") and is_diameter_by_wall(value, _plain(form["wall"]), reading, is_tube)
        return _tube(form, value, 0.001) if fits else None
    if says_outer or _is_outer_diameter(value, form, reading, family, warnings):
        return _tube(form, value, 0.001)
    if not (in_mm or header):
        _doubt_inches(value, reading, family, strict, warnings)
    return None


def _is_fraction(text: str) -> bool:
    with suppress(CellError):
        return "/" in text and bool(fraction(text, []))
    return False


def _plain(text: str) -> float:
    return 0.0 if "/" in text else float(text.replace(",", "."))


def _tube(form: re.Match[str], diameter: float, unit: float) -> Tube:
    wall = _plain(form["wall"]) * (0.001 if form["wall_unit"] == "mm" else unit) if form["wall"] else None
    if diameter * unit not in LINE_FIELDS["outer diameter"].range or diameter * unit < 0.003:
        raise CellError(f"{quoted(form[0])} is not a possible outer diameter. Check the number, and add its unit.")
    return Tube(diameter * unit, wall, "copper" if _names_copper(form) else None)


def _names_copper(form: re.Match[str]) -> bool:
    return "cu" in form[0] or "copper" in form[0]


def _is_outer_diameter(
    value: float, form: re.Match[str], reading: Reading, family: Family, warnings: list[str]
) -> bool:
    """For one number that is bare, or in mm."""
    header, hint = series_named(reading.unit), reading.size_hint
    in_mm = bool(form["unit"]) or header == "DN" or (bool(form["sign"]) and value > _LARGEST_COPPER)
    in_inches = not in_mm and (header == "NPS" or hint == "inches" or reading.units.system == "US")
    if value in NPS_BY_DN and hint == "nominal":
        return False
    tube = hint if not family or (family == "steel" and hint == "copper") else family  # press-fit steel has its sizes
    if tube == "copper" and value in _COPPER:
        is_tube = value > _LARGEST_COPPER or in_mm or hint == "copper"
    elif tube == "plastic" and value in _PLASTIC:
        is_tube = not (in_inches and value in NOMINAL_SIZES and value < 40)
        if not is_tube and header != "NPS" and reading.units.system != "US":
            warnings.append(f"A bare {value:g} was read as inches, like the rest. Type {value:g} mm if it is that.")
    elif value in NPS_BY_DN:
        if form["sign"] and value > 10:
            warnings.append("Ø before a nominal size was read as DN. If it is the outer diameter, type OD before it.")
        return False
    elif form["sign"] and in_mm:
        return True
    else:
        is_tube = _is_made_in_mm(value) and (in_mm or (value not in NOMINAL_SIZES and header != "NPS"))
    # Of copper that is plain. Plastic of 50 mm might still be DN50, and the rest is known only by its cells.
    if is_tube and family != "copper" and (family != "plastic" or value in NPS_BY_DN or value in NOMINAL_SIZES):
        warnings.append(
            "A number that is a tube's outer diameter in mm was read as that. If it is a nominal size, "
            'type DN before it or " after it.'
        )
    return is_tube


def _doubt_inches(value: float, reading: Reading, family: Family, strict: bool, warnings: list[str]) -> None:
    if reading.size_hint in ("inches", "nominal") or reading.units.system == "US" or value not in NOMINAL_SIZES:
        return
    among_millimetres = reading.size_hint == "millimetres" and value > 10
    is_open = value in _TUBE_OR_LARGE_PIPE or (value in _COPPER and (family == "copper" or among_millimetres))
    if is_open or (reading.size_hint == "mostly inches" and value in _COPPER and value > 10 and family != "steel"):
        remedy = f'Type {value:g}" or {value:g} mm, or put the unit in the header.'
        if strict and is_open:
            raise CellError(f"{value:g} may mean a pipe of {value:g} inches or a tube of {value:g} mm. {remedy}")
        warnings.append(f"A bare {value:g} was read as inches, but tube is made in {value:g} mm. {remedy}")


def with_wall(cell: Any, reading: Reading, warnings: list[str]) -> Tube | None:
    """A cell under an outer diameter's header that has a sign or a wall too: Ø88,9 or 57x3.5."""
    form = _FORM.fullmatch(tidy(cell).lower())
    if not form or not (form["wall"] or form["sign"] or form["word"] or form["after"]):
        return None
    field, unit = LINE_FIELDS["outer diameter"], form["unit"] or form["wall_unit"] or ""
    diameter = quantity(f"{form['size']} {unit}".strip(), field, reading, warnings)
    wall = form["wall"] and quantity(f"{form['wall']} {form['wall_unit'] or unit}".strip(), field, reading, warnings)
    if wall and wall > diameter / 4:
        raise CellError(
            f"{quoted(cell)} is not a diameter and a wall. For a duct, set shape to wall and give its area."
        )
    return Tube(diameter, wall or None)
