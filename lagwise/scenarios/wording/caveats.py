"""What is wrong with a rated line although it meets its limits. Each is a warning, and its explanation names it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from lagwise.optimizer.economics import surroundings
from lagwise.optimizer.limits import BY_NAME, DEW, LIMITS
from lagwise.optimizer.line import CHILLED, SAME_SIZE, Line, is_insulating
from lagwise.optimizer.outcome import LayerResult, Rating
from lagwise.optimizer.rules import is_cold_service
from lagwise.study.measures import Units

# In °C. Within these, any insulation will stand the process.
HARMLESS = (-20.0, 60.0)
# In °C: 150 °F, the usual limit for both.
HOTTEST_PLASTIC_JACKET = 66.0
_PLASTIC_JACKETS = ("pvc", "asj")
# A flow that keeps less than this share of its excess over ambient is no longer what its user needs.
_SPENT = 0.5
# A fitted k factor of this or more is seldom age alone.
_WET = 2.0


class Caveat(NamedTuple):
    message: str  # it holds no figure of the line's own, so that like ones merge
    field: str
    subject: str  # a few words, for the explanation


def caveats(line: Line, rating: Rating, units: Units) -> Iterator[Caveat]:
    yield from _bare_fittings(rating)
    for layer in rating.layers:
        yield from _unproved_material(line, layer)
    if _arrives_spent(line, rating):
        yield Caveat(
            "The fluid is over halfway to ambient when it arrives, so the heat flow and its cost are low, and "
            "insulation looks hardly worth having. Set 'max temperature change' to what the process can stand.",
            "flow",
            "the outlet temperature",
        )
    yield from _tracing(line, rating)
    covered = any(layer.spec.existing for layer in rating.layers) and any(layer.chosen for layer in rating.layers)
    if covered and line.fitted_k_factor >= _WET:
        yield Caveat(
            "New layers go over insulation that conducts far more than it should. If it is wet, they shut the water "
            "in, and the pipe may corrode. Open it and look, and if it is wet, strip it.",
            "fitted k factor",
            "the old insulation",
        )
    lagging = [layer for layer in rating.layers if is_insulating(layer.material)]
    if sum(layer.thickness for layer in lagging) > line.max_thickness + SAME_SIZE and not all(
        layer.chosen for layer in lagging
    ):
        yield Caveat(
            "The insulation is thicker than 'max thickness', which limits only the layers that are chosen, and "
            "not those that are given or fitted. Check that there is room for it.",
            "max thickness",
            "the thickness",
        )
    hottest = max(rating.surface_temperature, rating.touch_temperature or rating.surface_temperature)
    if rating.layers and line.named_jacket in _PLASTIC_JACKETS and hottest > HOTTEST_PLASTIC_JACKET:
        limit = f"{units.value('temperature', HOTTEST_PLASTIC_JACKET):.0f} {units.label('temperature')}"
        yield Caveat(
            f"The {str(line.named_jacket).upper()} jacket gets hotter than {limit}, the usual most for it. "
            "Set 'max surface temperature', or take a metal jacket.",
            "jacket",
            "the jacket",
        )


def _tracing(line: Line, rating: Rating) -> Iterator[Caveat]:
    if not line.traced:
        return
    if not rating.layers:
        yield Caveat(
            "This traced line is bare, and a tracer on a bare pipe heats mostly the air. "
            "Give 'max heat loss' as what the tracer can deliver.",
            "tracing",
            "the tracing",
        )
    outlet, hold = rating.outlet_temperature, line.hold_temperature
    if outlet is not None and hold is not None and outlet < hold:
        yield Caveat(
            "The flow cools below the hold temperature. The tracing's heat is not counted there, so the real loss "
            "is higher. Set 'max temperature change', or clear 'flow'.",
            "flow",
            "the tracing",
        )


def _bare_fittings(rating: Rating) -> Iterator[Caveat]:
    for name in rating.fittings_break if rating.layers else ():
        harm = "will sweat" if name == LIMITS[DEW].name else "can burn"
        yield Caveat(
            f"The bare valves and other fittings break {BY_NAME[name].words}, and {harm}: the limit is held only on "
            "the insulated pipe. Insulate them too, and set 'fittings insulated' to yes.",
            "fittings insulated",
            "the bare fittings",
        )


def _unproved_material(line: Line, layer: LayerResult) -> Iterator[Caveat]:
    """A label with its own k on the Layers sheet is no product, unless a design buys a thickness of it."""
    material = layer.material
    if not is_insulating(material) or not (layer.chosen or material in line.materials):
        return
    reached = (layer.inner_temperature, layer.outer_temperature, *line.process_temperatures)
    below_ambient = line.cold_purpose or min(line.operating_temperatures, default=CHILLED) < CHILLED
    if material.service == "hot" and below_ambient and is_cold_service(line):
        yield Caveat(
            f"'{material.name}' is a material for hot lines, and this one runs cold. It may take up water, and was "
            "rated as dry. Take a closed-cell material, or make sure of the vapour retarder.",
            "temperature",
            "the material",
        )
        return
    unknown_ends = (
        ("max", "heat", material.max_temperature is None and max(reached) > HARMLESS[1]),
        ("min", "cold", material.min_temperature is None and min(reached[:2]) < HARMLESS[0] and is_cold_service(line)),
    )
    for end, what, unknown in unknown_ends:
        if unknown:
            yield Caveat(
                f"'{material.name}' has no '{end} temperature', so nothing says that it stands the {what}. "
                "Give one where you give its k.",
                "temperature",
                "the material",
            )


def _arrives_spent(line: Line, rating: Rating) -> bool:
    if rating.outlet_temperature is None or line.temperature is None or line.max_temperature_change is not None:
        return False
    ambient = surroundings(line)
    return abs(rating.outlet_temperature - ambient) < _SPENT * abs(line.temperature - ambient)
