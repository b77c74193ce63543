"""Cells that cannot be read, on a row whose answer does not need them. They give a warning, and spoil nothing."""

from __future__ import annotations

import re

from lagwise.inputs.cells.cells import is_broken, quoted, tidy
from lagwise.inputs.cells.purposes import usual_code
from lagwise.inputs.cells.quantities import AMBIENT
from lagwise.inputs.sheets.entries import Entry
from lagwise.study.book import column_index
from lagwise.study.study import Study, rates_the_list

_NO_FLOW = re.compile(r"n\.?n\.?f\.?|nf|(?:normally |norm\.? )?no[ -]flow|none|zero|static|stagnant", re.IGNORECASE)
_SEVERAL = re.compile(r'\d["a-z.]* ?(?:[&/,~-]|\band\b|\bor\b|\bto\b| ) ?\d', re.IGNORECASE)


def spare_idle_cells(entry: Entry, study: Study, foreign: bool) -> None:
    """`foreign` says that the list was not drawn up for Lagwise, so that it has columns that were not meant for us."""
    for name, fault in list(entry.faults.items()):
        letter = fault.cell.rstrip("0123456789")
        text = tidy(entry.cells[column_index(letter)])
        if not is_broken(text) and (instead := _instead(name, text, entry, study, foreign)):
            del entry.faults[name]
            if name == "flow":
                entry.values[name] = 0.0  # and not that of Settings
            if name == "thickness":
                entry.values[name] = entry.values["insulation"] = ()
            if not (name == "flow" and _NO_FLOW.fullmatch(text)):
                entry.warnings.append((letter, f"{name}: {quoted(text)} was not read, {instead}."))


def _instead(name: str, text: str, entry: Entry, study: Study, foreign: bool) -> str:
    """What is done without the cell; nothing where the row needs it."""

    def has(other: str) -> bool:
        return entry.given(other, study) not in (None, "none") or other in entry.faults

    if name == "flow" and (foreign or not re.search(r"\d", text)):
        needed = has("max temperature change") and not _NO_FLOW.fullmatch(text)
        return "" if needed else "so the line is taken to be at one temperature along its length"
    if name == "thickness" and _SEVERAL.search(text):
        fitted = entry.given("retrofit", study)
        fitted = "plan" in (study.command, study.typed.chosen_by) if fitted is None else fitted
        return (
            ""
            if fitted or rates_the_list(study)
            else "so the line is compared with a bare one. For two layers, type ; between them"
        )
    if not foreign:
        return ""
    purpose = usual_code(entry.given("purpose", study) or "?")
    traced = has("tracing") or bool(purpose and "tracing" in purpose[1])
    is_idle = {
        "size": "outer diameter" in entry.values,
        "inner diameter": has("size") or has("outer diameter"),
        "tracing": not has("hold temperature") and entry.values.get("temperature") != AMBIENT,
        "hold temperature": not traced and not has("hold time"),
        **dict.fromkeys(
            ("fluid density", "fluid specific heat"),
            not entry.given("flow", study) and not has("hold temperature") and study.command != "transient",
        ),
    }
    if not is_idle.get(name):
        return ""
    return "so the line is taken as not traced" if name == "tracing" else "and this line does not need it"
