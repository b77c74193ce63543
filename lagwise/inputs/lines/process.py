"""What is in the line: its temperature, steam, tracing, flow and standing still."""

from __future__ import annotations

import re
from typing import Any

from lagwise.inputs.cells.quantities import AMBIENT
from lagwise.inputs.lines.draft import Draft
from lagwise.materials.steam import Superheat, saturated_steam, superheat

_SATURATED_WITHIN = 2.0  # K
_FLUID = ("fluid specific heat", "fluid density")
_STEAM = re.compile("steam|dampf|vapeur|vapor(?:e|\\b)|stoom|пар\\b|蒸汽|蒸気|증기", re.IGNORECASE)
_WATER = re.compile("water|condensat|wasser|eau\\b|[aá]gua|acqua|вода|水|\\b[a-z]{0,3}w[rs]?\\b", re.IGNORECASE)


def is_traced(draft: Draft) -> bool:
    return bool(draft.values["tracing"] != "none")


def process(draft: Draft) -> dict[str, Any]:
    """The fields of Line that describe the contents."""
    values, given = draft.values, draft.given
    if values["shape"] == "wall":
        draft.reject_inapplicable(("hold temperature", "hold time"), "on a wall, which holds no contents")
    listed, other_end = _listed_temperatures(draft)
    temperature, latent_heat, superheated = _with_steam(draft, listed)
    if is_traced(draft):
        temperature, latent_heat = _with_tracing(draft, temperature, latent_heat)
        if other_end is not None and values["hold temperature"] is not None:
            other_end = max(other_end, values["hold temperature"])
        if temperature is not None and temperature == values["hold temperature"]:
            draft.note_unused(("flow", "max temperature change"), "where tracing holds the line at its temperature")
    if temperature is None:
        _without_temperature(draft)
    _flow(draft)
    _hold(draft, temperature)
    is_water = all(name not in given or _like_water(name, given[name]) for name in _FLUID)
    _fluid(draft, temperature, latent_heat)
    return {
        "temperature": temperature,
        "design_temperatures": values["design temperature"] or (() if temperature is None else (temperature,)),
        "other_end": None if other_end == temperature else other_end,
        "traced": is_traced(draft),
        "latent_heat": latent_heat,
        "superheat": superheated if latent_heat else None,
        "flow": values["flow"],
        "max_temperature_change": values["max temperature change"],
        "fluid_specific_heat": values["fluid specific heat"],
        "fluid_density": values["fluid density"],
        "fluid_is_water": is_water,
        "hold_temperature": values["hold temperature"],
        "hold_time": values["hold time"],
    }


def _like_water(name: str, value: float) -> bool:
    return 4150 <= value <= 4230 if name == "fluid specific heat" else 985 <= value <= 1005


def _listed_temperatures(draft: Draft) -> tuple[float | None, float | None]:
    """The one for heat loss; and the other end of a range, unless that is just ambient."""
    listed, ambient = draft.values["temperature"], draft.values["ambient"]
    if not isinstance(listed, tuple):
        return None if listed is None else float(ambient if listed == AMBIENT else listed), None
    draft.warn(
        "temperature",
        "Where the temperature is a range, heat flow and cost are for the end farther from ambient. "
        "The limits on the materials and the surface hold at both ends.",
    )
    ends = sorted((float(end) for end in listed if end != AMBIENT), key=lambda end: (abs(end - ambient), end))
    return ends[-1] if ends else float(ambient), ends[0] if len(ends) > 1 else None


def _with_steam(draft: Draft, temperature: float | None) -> tuple[float | None, float | None, Superheat | None]:
    """The temperature, the latent heat where the line holds steam, and any superheat."""
    if "steam pressure" not in draft.given:
        return temperature, None, None
    pressure = draft.values["steam pressure"]
    saturation, latent_heat = saturated_steam(pressure)
    if temperature is None or (draft.origin("temperature") == "Settings" != draft.origin("steam pressure")):
        if draft.values["tracing"] == "steam":
            message = "With no temperature, this traced line was taken to hold the steam itself. Give its own."
            draft.warn("temperature", message)
        return saturation, latent_heat, None
    if abs(temperature - saturation) <= _SATURATED_WITHIN:
        return temperature, latent_heat, None
    if draft.values["tracing"] == "steam" and not _STEAM.search(draft.values["fluid"] or ""):
        draft.say("note", "steam pressure", "On a steam-traced line, 'steam pressure' was taken as the tracer's.")
        return temperature, None, None
    own = "steam pressure" in draft.row.values or "steam pressure" in (draft.code or ())
    if temperature > saturation and (own or _may_be_the_studys_steam(draft)):
        _say_superheated(draft, own)
        return temperature, latent_heat, superheat(pressure, temperature)
    if draft.origin("steam pressure") == "cell":
        draft.warn(
            "steam pressure",
            "The temperature is under that of saturated steam at this pressure, so the line holds no steam. "
            "The temperature stands, and no condensate is worked out. Check whether the pressure is absolute.",
        )
    else:
        draft.note_unused(("steam pressure",), "to a line with another temperature")
    return temperature, None, None


def _may_be_the_studys_steam(draft: Draft) -> bool:
    """It matters only to a flow, which would otherwise be taken as water that is too hot to be liquid."""
    fluid = draft.values["fluid"]
    return bool(draft.values["flow"] and (_STEAM.search(fluid) if fluid else _FLUID[0] not in draft.given))


def _say_superheated(draft: Draft, own: bool) -> None:
    said = "Steam that is hotter than saturation at its pressure was taken as superheated."
    if not own:
        draft.warn("temperature", f"{said} If the line holds another fluid, give its 'fluid specific heat'.")
    elif draft.values["fluid"] and draft.values["flow"] and not _STEAM.search(draft.values["fluid"]):
        draft.warn("fluid", f"{said} If the 'fluid' is not steam, clear 'steam pressure'.")
    elif not draft.values["flow"]:
        draft.warn("steam pressure", f"{said} Its condensate depends on the 'flow': give that to have it worked out.")
    elif _FLUID[0] in draft.given:
        draft.warn(_FLUID[0], f"{said} It follows the steam tables, and 'fluid specific heat' is its condensate's.")
    else:
        draft.say("note", "steam pressure", said)


def _with_tracing(
    draft: Draft, temperature: float | None, latent_heat: float | None
) -> tuple[float | None, float | None]:
    hold = draft.values["hold temperature"]
    if hold is None:
        if temperature == draft.values["ambient"] and "hold temperature" not in draft.row.faults:
            draft.refuse("hold temperature", "A traced line at ambient needs a hold temperature. Give it one.")
    elif temperature is not None and hold > temperature:
        draft.say(
            "note",
            "hold temperature",
            "A traced line is designed at its hold temperature where that is hotter.",
        )
        _check_winter(draft, hold)
        return hold, None
    elif temperature == draft.values["ambient"]:
        _check_winter(draft, hold)
    return temperature, latent_heat


def _check_winter(draft: Draft, hold: float) -> None:
    if hold <= draft.values["ambient"]:
        draft.warn(
            "hold temperature",
            "The hold temperature is not above ambient, so the tracing has nothing to do. "
            "For frost protection, set ambient to the winter's lowest.",
        )


def _without_temperature(draft: Draft) -> None:
    if any(layer.heat_input for layer in draft.row.layers):
        names = ("flow", "max temperature change", "hold temperature", "hold time", "inside h")
        draft.reject_inapplicable(names, "on a line with no temperature")
        if draft.values["allowance"]:
            draft.reject_inapplicable(("allowance",), "where the heat input fixes the heat flow")
    elif not draft.row.faults.keys() & {"temperature", "steam pressure", "layers"}:
        design = " The design temperature does not stand in for it." if "design temperature" in draft.given else ""
        draft.refuse("temperature", f"There is no temperature yet. Give the operating temperature.{design}")


def _flow(draft: Draft) -> None:
    values = draft.values
    if values["flow"] == 0:
        draft.drop("flow")
    if values["shape"] != "pipe":
        draft.reject_inapplicable(("flow", "max temperature change"), f"on a {values['shape']}")
    elif values["flow"] is None:
        if "flow" not in draft.row.faults:
            draft.reject_inapplicable(
                ("max temperature change",), "without a flow", "Give the flow, or clear the cell."
            )
    elif "length" not in draft.given and "length" not in draft.row.faults:
        draft.reject_inapplicable(
            ("max temperature change",), "without a length", "Give the length, or clear the cell."
        )
        draft.warn("flow", "This line has a flow but no length, so its outlet figures are those after 1 m.")


def _hold(draft: Draft, temperature: float | None) -> None:
    hold, ambient = draft.values["hold temperature"], draft.values["ambient"]
    if hold is None:
        if "hold temperature" not in draft.row.faults:
            draft.reject_inapplicable(("hold time",), "without a hold temperature", "Give one, or clear the cell.")
    elif temperature is not None and temperature != ambient and (hold - temperature) * (temperature - ambient) >= 0:
        where = "where the line starts at or beyond its hold temperature"
        draft.reject_inapplicable(("hold time",), where, "Check both temperatures and ambient, or clear the cell.")
        if hold != temperature:
            draft.warn(
                "hold temperature",
                "A standing line moves away from this hold temperature, so it has no time to reach it. "
                "If the line is traced, say so under tracing.",
            )


def _fluid(draft: Draft, temperature: float | None, latent_heat: float | None) -> None:
    values = draft.values
    cooling = draft.study.command == "transient" and values["event"] == "cool-down" and values["shape"] != "wall"
    standing = cooling or values["hold temperature"] is not None
    if not standing and values["flow"] is None:
        draft.note_unused(_FLUID, "without a flow, a hold temperature or a cool-down")
    elif temperature is not None and latent_heat is None:
        missing = [name for name in (_FLUID if standing else _FLUID[:1]) if name not in draft.given]
        fluid, remedy = values["fluid"] or "water", f"Give the {' and '.join(missing)}."
        if missing and _STEAM.search(fluid) and not _WATER.search(fluid) and not standing:
            draft.warn("fluid", "This steam was taken as liquid water. Give its 'steam pressure'.")
        elif missing and not 0 <= temperature <= 200:
            draft.warn(
                missing[0], f"The contents were taken as liquid water, which is unlikely at this temperature. {remedy}"
            )
        elif missing and not _WATER.search(fluid):
            draft.warn(missing[0], f"The contents were taken as liquid water, whatever the 'fluid' says. {remedy}")
