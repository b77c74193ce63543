"""Every setting and default that a study used, and where each came from."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from lagwise.inputs.lines.resolve import setting
from lagwise.reports.text import counted
from lagwise.study.fields import FIELDS, Field
from lagwise.study.results import Results
from lagwise.study.study import Study

_COMMAND_GROUPS = ("Plan", "Table", "Sweep", "Transient")
# A default that matters only beside one of these other fields.
_NEEDS = {
    "soil k": ("depth",),
    "fluid specific heat": ("flow", "hold temperature"),
    "fluid density": ("hold temperature",),
    "fittings insulated": ("valves", "flanges", "elbows", "tees"),
    "survey ambient": ("measured surface temperature",),
    "survey wind": ("measured surface temperature",),
}


def settings_used(results: Results) -> Iterator[tuple[str, str, str]]:
    """A name, a value in words and its origin. A field that has several origins has a row for each."""
    study = results.study
    rows = [row for row in study.rows if row.line]
    own = Counter(name for row in rows for name in row.values)
    given = {*own, *study.settings, *study.overrides, *(name for code in study.codes.values() for name in code)}
    for name, field in FIELDS.items():
        if name in study.overrides:
            yield (
                name,
                field.text(study.overrides[name], study.units),
                "set for the run" + ", on every line" * (field.scope == "line"),
            )
            continue
        if own[name] and name != "tag":
            yield (
                name,
                f"its own, on {counted(own[name], 'line')}",
                "the list" if study.list_sheets else f"sheet {study.sheet}",
            )
        for code, values in study.codes.items():
            if name in values:
                yield name, field.text(values[name], study.units), f"Codes, for purpose {code}"
        if name == "tag" or 0 < len(rows) == own[name]:
            continue
        others = ", on the other lines" if own[name] else ""
        if name in study.settings:
            origin = "as the result workbook was made" if name in study.typed.recorded else "Settings"
            yield name, field.text(study.settings[name], study.units), f"{origin}{others}"
        elif (name not in _NEEDS or given.intersection(_NEEDS[name])) and (text := _default(field, study)):
            yield name, text, study.pricing.origin(name) + others


def _default(field: Field, study: Study) -> str:
    if field.group in _COMMAND_GROUPS and field.group.lower() != study.command:
        return ""
    if field.name == "co2 factor" and (fuel := setting(study, "fuel")):
        return f"that of {fuel}"
    if field.name in ("currency", "exchange rate", "price year"):
        return field.text(setting(study, field.name), study.units)
    if field.name == "fitted k factor" and any(row.line and row.line.survey for row in study.rows):
        return "from the survey; 1 where nothing was measured"
    if field.name == "catalog":
        return str(study.edition)
    if field.derived or field.default is None:
        return field.derived
    value = setting(study, field.name)
    # A price that an index has moved is good to no more figures than this.
    return study.units.text(field.measure, value) if field.is_price else field.text(value, study.units)
