"""What lies around the line: the weathers, the jacket, the soil, and a transient's event."""

from __future__ import annotations

from typing import Any

from lagwise.inputs.lines.draft import Draft
from lagwise.materials.jackets import jackets

_TOUCH_AMBIENT = 32.0
_FURNACE_ABOVE = 650.0
_SURFACE = ("wind", "touch wind", "condensation wind", "jacket", "emissivity", "bare emissivity", "method")


def surroundings(
    draft: Draft, shape: str, orientation: str, diameter: float | None, temperature: float | None
) -> dict[str, Any]:
    """The fields of Line that say where the heat goes."""
    values, given = draft.values, draft.given
    jacket = values["jacket"]
    _one_boundary(draft, shape, orientation, diameter)
    if values["method"] == "ISO 12241" and (shape in ("sphere", "tank") or orientation in ("up", "down")):
        draft.say(
            "note",
            "method",
            "ISO 12241 has no formula here for spheres, roofs or faces that look up or down, "
            "so those use the ones of ASTM C680.",
        )
    ambient = values["ambient"]
    return {
        "ambient": ambient,
        "wind": values["wind"],
        "touch_ambient": given.get("touch ambient", max(_TOUCH_AMBIENT, ambient)),
        "touch_wind": values["touch wind"],
        "named_jacket": jacket if isinstance(jacket, str) else None,
        "humidity": values["humidity"],
        "emissivity": _emissivity(draft, shape, temperature),
        "bare_emissivity": values["bare emissivity"],
        "outside_h": values["outside h"],
        "outside_temperature": values["outside temperature"],
        "method": values["method"],
        "depth": values["depth"],
        "soil_k": values["soil k"],
    }


def _one_boundary(draft: Draft, shape: str, orientation: str, diameter: float | None) -> None:
    """Soil, a held face and a fixed coefficient each replace the computed surface, so only one can stand."""
    given = draft.given
    if shape != "pipe" or orientation == "vertical":
        draft.reject_inapplicable(("depth",), "except on a horizontal pipe")
    rivals = sorted((name for name in ("depth", "outside temperature", "outside h") if name in given), key=draft.rank)
    if len(rivals) > 1 and "cell" in map(draft.origin, rivals[1:]) and draft.origin(rivals[0]) == "--set":
        rivals.sort(key=lambda name: draft.origin(name) != "cell")
    if rivals:
        draft.reject_inapplicable(tuple(rivals[1:]), f"together with '{rivals[0]}'", "Keep one of the two.")
        draft.note_unused(_SURFACE, f"where '{rivals[0]}' is given")
    if "depth" not in given:
        if "depth" not in draft.row.faults:
            draft.reject_inapplicable(("soil k",), "without a depth", "Give the depth, or clear the cell.")
    elif diameter is not None and given["depth"] <= diameter / 2:
        draft.refuse("depth", "The pipe is not under the ground. Give the depth of its axis, and check the unit.")


def _emissivity(draft: Draft, shape: str, temperature: float | None) -> float:
    jacket = draft.values["jacket"]
    if draft.prefers("emissivity", "jacket"):
        if draft.rank("jacket") == draft.rank("emissivity"):
            draft.note_unused(("jacket",), "where 'emissivity' is given")
        return float(draft.values["emissivity"])
    if jacket is None:
        furnace = shape == "wall" and temperature is not None and temperature > _FURNACE_ABOVE
        jacket = "painted metal" if furnace else "aluminium"
    return jackets()[jacket] if isinstance(jacket, str) else float(jacket)


def event(draft: Draft) -> dict[str, Any]:
    """The fields of Line that only `transient` uses."""
    values = draft.values
    if draft.study.command == "transient":
        if values["event"] != "cycle":
            draft.reject_inapplicable(
                ("swing", "period"), "unless the event is cycle", "Set the event, or clear the cell."
            )
        elif values["swing"] is None and "swing" not in draft.row.faults:
            draft.refuse("swing", "A cycle needs a swing. Give the amplitude of the outside temperature.")
        if values["event"] != "heat-up":
            draft.reject_inapplicable(("initial temperature",), "unless the event is heat-up")
    return {
        "event": values["event"],
        "initial_temperature": draft.given.get("initial temperature", values["ambient"]),
        "times": values["times"] or (),
        "swing": values["swing"],
        "period": values["period"],
    }
