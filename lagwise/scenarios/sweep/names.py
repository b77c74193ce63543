"""Finding the input that a sweep names, and the lines that it applies to."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from lagwise.inputs.cells.cells import CellError, quoted, tidy
from lagwise.inputs.cells.material_names import unknown_material, unknown_names
from lagwise.inputs.prices.market import in_market
from lagwise.inputs.sheets.layers import tag_key
from lagwise.inputs.sheets.settings import field_named, unknown_name
from lagwise.materials.markets import UnknownMarketError
from lagwise.materials.material import Material
from lagwise.materials.names import name_key, nearest_names
from lagwise.scenarios.sweep.axes import ALL_MATERIALS, Axis
from lagwise.study.fields import SHEET_FIELDS
from lagwise.study.pricing import MARKET_SETTINGS
from lagwise.study.study import Study

_THICKNESS = SHEET_FIELDS["Layers"]["thickness"]
_FIGURES = {
    name: SHEET_FIELDS["Materials"][name]
    for name in ("price", "labour", "k", "min temperature", "max temperature", "density", "specific heat")
} | {"thickness": _THICKNESS}
_LAYER = re.compile(r"layer ?(\d{1,3}):? ?thickness", re.IGNORECASE)
_WITH_UNIT = re.compile(r"(.+?) ?\[(.+)\]")


def axis_named(study: Study, text: str) -> tuple[Axis, str]:
    """An axis with no values yet, and the unit that the name carries, as in wind [mph]."""
    name, unit = match.groups() if (match := _WITH_UNIT.fullmatch(tidy(text))) else (tidy(text), "")
    if not name:
        raise CellError("There is no name. Give a column such as energy price, or clear the row.")
    if layer := _LAYER.fullmatch(name):
        if not (number := int(layer[1])):
            raise CellError("Layers are counted from 1, on the process side.")
        return Axis(f"layer {number}: thickness", _THICKNESS, "layer", layer=number - 1), unit
    if ":" in name:
        return _of_material(study, *map(str.strip, name.rsplit(":", 1))), unit
    if name_key(name) in ("materialprice", "materialprices"):
        return _of_material(study, ALL_MATERIALS, "price"), unit
    if (found := field_named(tidy(text))) is None or found.end:
        raise CellError(
            f"{unknown_name(name)} A material's figure is named as in stone wool: price, and a layer's as in "
            "layer 1: thickness."
        )
    field = found.field
    if field.name in MARKET_SETTINGS:
        return Axis(field.name, field, "market"), found.unit
    if field.scope == "study" or field.group == "Transient" or field.name == "tag":
        raise CellError(f"'{field.name}' is not an input of a line's design, so it cannot be swept. Take it out.")
    return Axis(field.name, field), found.unit


def with_tags(study: Study, axis: Axis, text: str) -> Axis:
    known = {tag_key(row.tag) for row in study.rows}
    if not tag_key(text) or tag_key(text) in {"all"} - known:
        return axis
    # A tag may itself hold a separator, so each splits only what is unknown as it stands.
    tags = [text]
    for separator in ";,":
        tags = [part for tag in tags for part in ([tag] if tag_key(tag) in known else tag.split(separator))]
    if unknown := [tag for tag in tags if tag_key(tag) and tag_key(tag) not in known]:
        nearest = ", ".join(nearest_names(unknown[0], tuple(row.tag for row in study.rows[:5000]), 0.0))
        raise CellError(f"No line has the tag {quoted(unknown[0])}. The nearest are {nearest}.")
    wanted = set(map(tag_key, tags))
    return replace(axis, tags=tuple(dict.fromkeys(row.tag for row in study.rows if tag_key(row.tag) in wanted)))


def require_materials(study: Study, axis: Axis) -> None:
    """A misspelt material among the values would otherwise show only as invalid points."""
    for value in axis.values:
        for fault in unknown_names(study, {axis.field.name: value}) if axis.target == "line" else ():
            raise CellError(fault)


def require_markets(study: Study, axis: Axis) -> None:
    if axis.field.name == "price year" and (axis.mode != "set" or axis.distribution):
        raise CellError("List the years, as in 2020; 2026, or give a range with a step.")
    for value in axis.values if axis.field.name in ("price year", "region") else ():
        try:
            in_market(study, {axis.field.name: axis.applied(value, None, study.units)})
        except UnknownMarketError as error:
            raise CellError(str(error)) from None


def layer_materials(study: Study) -> Iterator[Material]:
    for material in (layer.material for row in study.rows for layer in row.layers if layer.material):
        yield from [part for part, _ in material.parts] or [material]


def _of_material(study: Study, name: str, figure: str) -> Axis:
    spellings = {name_key(text): field for field in _FIGURES.values() for text in (field.name, *field.aliases)}
    if (field := spellings.get(name_key(figure))) is None:
        raise CellError(f"{quoted(figure)} is not a figure of a material. Use one of {', '.join(_FIGURES)}.")
    labels = {name_key(material.name): material for material in layer_materials(study)}
    if found := labels.get(name_key(name)) or study.material_index.get(name_key(name)):
        name = found.name
    elif name_key(name) in ("all", "allmaterials"):
        name = ALL_MATERIALS
    else:
        raise CellError(unknown_material(name, (*study.catalog, *labels.values())))
    return Axis(f"{name}: {field.name}", field, "layer" if field is _THICKNESS else "material", name)
