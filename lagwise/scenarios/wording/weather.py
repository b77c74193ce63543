"""Where the weather of a check decides a line, and its user may not know that it can be changed."""

from __future__ import annotations

from collections.abc import Iterator

from lagwise.optimizer.design import BRIGHT_JACKET
from lagwise.optimizer.limits import DEW, LIMITS, TOUCH, wets_below
from lagwise.optimizer.line import Line
from lagwise.optimizer.outcome import Outcome

_DEW, _TOUCH = LIMITS[DEW].name, LIMITS[TOUCH].name
# In K. Where nothing says what decided a design, a limit that it meets by less than this may have.
_CLOSE = 1.0


def weather_warnings(line: Line, outcome: Outcome) -> Iterator[tuple[str, str]]:
    """Each with the field that it concerns."""
    # Outdoor tables for cold lines count the wind, and come out much thinner than still air does.
    if line.wind and line.no_condensation and not line.condensation_wind_given and _dew_decides(outcome):
        yield (
            "Condensation decides or fails this line, and is checked in still air, whatever 'wind' says. Outdoors, "
            "give the least wind of a humid day as 'condensation wind', and check the 'condensation margin'.",
            "wind",
        )
    if outcome.rating is None:
        yield from _why_infeasible(line, outcome.conflict)


def _why_infeasible(line: Line, conflict: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    if _DEW in conflict and (wets_below(line) or 0.0) + line.condensation_margin >= line.condensation_ambient:
        yield (
            "In air this humid even a surface at the air's own temperature does not count as dry, so no thickness "
            "will do. Check 'humidity' and 'condensation margin'.",
            "humidity",
        )
    elif _TOUCH in conflict and line.in_air and (line.max_surface_temperature or 0.0) <= line.touch_ambient:
        yield (
            "'max surface temperature' is no higher than the air in which it is checked, so no thickness will do. "
            "Check it, and 'touch ambient'.",
            "max surface temperature",
        )
    elif {_DEW, _TOUCH} & {*conflict} and line.in_air and line.outside_h is None and line.emissivity < BRIGHT_JACKET:
        yield (
            "A bright metal jacket stays far from the air's temperature. A painted or plastic one comes nearer, "
            "and may meet the limit: try it under 'jacket'.",
            "jacket",
        )


def _dew_decides(outcome: Outcome) -> bool:
    if outcome.rating is None:
        return _DEW in outcome.conflict
    check = next(check for check in outcome.rating.limits if check.name == _DEW)
    if not check.met or _DEW in outcome.conflict or (outcome.ruled_out and _DEW in outcome.ruled_out.broken):
        return True
    unexplained = not outcome.detailed and any(layer.chosen for layer in outcome.rating.layers)
    return unexplained and check.value < check.limit + _CLOSE
