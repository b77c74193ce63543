"""Whether a line is in cold service, and its check for condensation."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from lagwise.inputs.cells.purposes import code_key, is_cold_purpose
from lagwise.inputs.lines.draft import Draft
from lagwise.optimizer.line import CHILLED

# In °C.
_CONDENSATION_AMBIENT = 27.0
_HOTTEST_WEATHER = 40.0


def cold_service(draft: Draft, parts: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of Line for it, from the `parts` that say what the process and the surroundings are."""
    values, given, ambient = draft.values, draft.given, draft.values["ambient"]
    ends = [end for end in (parts["temperature"], parts["other_end"]) if end is not None]
    air = given.get("condensation ambient", max(_CONDENSATION_AMBIENT, ambient))
    cold_purpose = bool(ends) and _has_cold_purpose(draft, min(ends))
    in_air = parts["outside_temperature"] is None and parts["depth"] is None
    checked = False
    if ends and in_air and values["no condensation"]:
        asked = "condensation ambient" in given or draft.origin("no condensation") in ("cell", "Codes")
        chilled_at_times = len(ends) > 1 and min(ends) < CHILLED
        checked = cold_purpose or chilled_at_times or min(ends) < (max(ambient, air) if asked else ambient)
    if checked and air < 0:
        draft.say(
            "note",
            "humidity",
            "Below freezing, the humidity is taken over water, as weather data give it, and the surface is kept "
            "above the frost point of that air. The dew point beside it is the handbooks', with humidity over ice.",
        )
    return {
        "cold_purpose": cold_purpose,
        "no_condensation": checked,
        "may_sweat": not values["no condensation"],
        "condensation_ambient": air,
        "condensation_wind_given": "condensation wind" in given,
    }


def _has_cold_purpose(draft: Draft, coldest: float) -> bool:
    if not draft.purpose or not is_cold_purpose(draft.purpose, draft.study.codes):
        return False
    if coldest <= max(_HOTTEST_WEATHER, draft.values["ambient"]):
        return True
    if code_key(draft.purpose) not in draft.study.codes:
        draft.warn(
            "purpose",
            "The purpose code stands for cold service, but the line is hot, and was taken as that. "
            "Check the temperature and its sign, or say on a Codes sheet what the code stands for.",
        )
    return False
