"""The form for one line, made from the field table. Its entries travel in the page's address."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, get_args

from lagwise.materials.insulation import builtin_materials
from lagwise.materials.markets import latest_year
from lagwise.study.fields import FIELDS, LINE_FIELDS, Field
from lagwise.study.measures import MEASURES, System, Units
from lagwise.study.problems import InputError
from lagwise.study.study import Command

Query = Iterable[tuple[str, str]]

_FORM_FIELDS = {
    name: field
    for name, field in FIELDS.items()
    if field.group not in ("Transient", "Plan", "Table", "Sweep") and name != "fit prices"
}
_COMMANDS: tuple[Command, ...] = ("design", "check")
# Dimensions are asked for first, and only for the shapes that have them.
_SHAPES = {
    "size": "pipe",
    "outer diameter": "pipe sphere tank",
    "length": "pipe",
    "area": "wall",
    "height": "wall tank",
}
_CHECKED = ("insulation", "thickness")
_FIRST = ("shape", "size", "outer diameter", "temperature", "length", "area", "height", *_CHECKED)
_GROUP_TITLES = {"Line": "More about the line", "Limits": "More limits", "Study": "Region, currency and project"}
_EXAMPLE = {"size": "DN100", "temperature": "250", "max surface temperature": "60", "price year": str(latest_year())}
_PLAIN_NUMBER = re.compile(r"-?\d{1,15}(\.\d{1,15})?", re.ASCII)


@dataclass(frozen=True)
class Entries:
    command: Command
    values: dict[str, str]  # by field name, as typed

    @classmethod
    def of(cls, query: Query) -> Entries:
        values, faults = _sorted_out(query)
        if faults:
            raise InputError(" ".join(faults))
        return cls("check" if values.pop("command", "") == "check" else "design", values)

    @property
    def tag(self) -> str:
        return self.values.get("tag", "One line")

    def sheets(self) -> dict[str, Any]:
        cells = {name: _cell(FIELDS[name], text) for name, text in {"tag": self.tag, **self.values}.items()}
        line = {name: cell for name, cell in cells.items() if name in LINE_FIELDS}
        return {
            # With a column of its own, a value that is missing is blamed on its field.
            "Lines": [{**dict.fromkeys(("tag", "size", "outer diameter", "temperature")), **line}],
            "Settings": {name: cell for name, cell in cells.items() if name not in LINE_FIELDS},
        }


def layout(query: Query) -> dict[str, Any]:
    """What the page's template needs."""
    values, faults = _sorted_out(query)
    if not values and not faults:
        values = _EXAMPLE
    groups: dict[str, list[dict[str, Any]]] = {"": []}
    for name in dict.fromkeys((*_FIRST, *_FORM_FIELDS)):
        field = _FORM_FIELDS[name]
        title = "" if field.usual or name in _FIRST else _GROUP_TITLES.get(field.group, field.group)
        if name != "units":
            groups.setdefault(title, []).append(_control(field, values.get(name, "")))
    return {
        "groups": groups,
        "faults": faults,
        "command": values.get("command", "design"),
        "system": values.get("units", "metric"),
        "materials": [material.name for material in builtin_materials()],
        "measures": {name: {"metric": vars(metric), "US": vars(us)} for name, (metric, us) in MEASURES.items()},
    }


def label_of(field: Field) -> str:
    return field.name.capitalize().replace("Co2", "CO₂").replace("co2", "CO₂").replace("Cop", "COP")


def _sorted_out(query: Query) -> tuple[dict[str, str], list[str]]:
    """The entries that the form has a place for, and a sentence for each that it has not."""
    values: dict[str, str] = {}
    faults = []
    switches = {"command": _COMMANDS, "units": get_args(System)}
    for key, typed in query:
        name, text = key.replace("_", " "), typed.strip()
        if not text or name == "token":
            continue
        if name not in _FORM_FIELDS and name not in switches:
            faults.append(f'The address has "{key}", which is not a field of this form.')
        elif name in switches and text not in switches[name]:
            faults.append(f'The address has {name} "{text}", which is not {" or ".join(switches[name])}.')
        elif values.setdefault(name, text) != text:
            faults.append(f'The address has {name} a second time, as "{text}".')
    return values, faults


def _control(field: Field, value: str) -> dict[str, Any]:
    # A shared address may spell a choice in another way, which the reader then judges.
    choices = tuple(dict.fromkeys((*field.choices, value))) if field.choices and value else field.choices
    return {
        "field": field,
        "label": label_of(field),
        "key": field.name.replace(" ", "_"),
        "value": value,
        "choices": choices,
        "shapes": _SHAPES.get(field.name),
        "only_check": field.name in _CHECKED,
        "defaults": {system: _default(field, Units(system)) for system in get_args(System)},
    }


def _default(field: Field, units: Units) -> str:
    return "One line" if field.name == "tag" else field.default_text(units)


def _cell(field: Field, text: str) -> str | float:
    """Excel would mark a number that is stored as text."""
    numeric = field.measure or field.kind == "cap"
    return float(text) if numeric and _PLAIN_NUMBER.fullmatch(text) else text
