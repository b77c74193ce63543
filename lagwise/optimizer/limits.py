"""The one table of limits. From a row come its bit in a mask, its name, unit, direction, short mark and wording.

A new limit is a row at the end of the table, its field, and its check in `rating/assess.py`: see docs/developers.md.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache

from lagwise.optimizer.energy_codes import requirement
from lagwise.optimizer.line import CAP_MEASURES, Line, LineError
from lagwise.thermal.humidity import dew_point, frost_point

_CRITICAL_POINT = 373.9  # °C, of water
_DRIEST = 1e-12


@dataclass(frozen=True)
class Limit:
    name: str  # in the JSON and the reports
    words: str  # in a sentence
    mark: str  # in a cell of a thickness table
    # For a limit that bounds one figure of a build-up. The others have their own checks and wording.
    bound: Callable[[Line], float | None] | None = None  # its value on a line; None where the line has no such limit
    measure: str | Callable[[Line], str] = ""  # a key of `study.measures.MEASURES`
    upper: bool = True  # the figure must stay at or under the bound; else at or over it
    breach: str = ""  # a clause on {value} and {limit}
    # A sentence on the best {value} that can be had, against the {limit}. {within} is as in "within 400 mm".
    nearest: str = ""
    of_chosen: bool = False  # it is on the chosen layers, so a build-up with none has no such figure

    def measure_on(self, line: Line) -> str:
        return self.measure if isinstance(self.measure, str) else self.measure(line)


LIMITS: dict[int, Limit] = {}  # by bit


def _bit_for(limit: Limit) -> int:
    bit = 1 << len(LIMITS)
    LIMITS[bit] = limit
    return bit


def wets_below(line: Line) -> float | None:
    """The temperature under which the air of the condensation check leaves dew or frost; None if it never does."""
    # Water has no vapour pressure above its critical point, and the formulas end near -220 °C.
    if line.condensation_ambient > _CRITICAL_POINT or line.humidity < _DRIEST:
        return None
    return (frost_point if line.condensation_ambient < 0 else dew_point)(line.condensation_ambient, line.humidity)


def _dry_surface(line: Line) -> float | None:
    if not line.no_condensation:
        return None
    if (wet := wets_below(line)) is None:
        message = "Air this hot or this dry has no dew point. Correct it, or set no condensation to no."
        raise LineError(message, "humidity" if line.humidity < _DRIEST else "ambient")
    return wet + line.condensation_margin


# fmt: off
HEAT_LOSS = _bit_for(Limit(
    "max heat loss", "the heat-loss cap", "cap",
    bound=lambda line: line.max_heat_loss.value if line.max_heat_loss else None,
    measure=lambda line: CAP_MEASURES[line.max_heat_loss.unit if line.max_heat_loss else "W"],
    breach="the heat flow is {value}, over the cap of {limit}",
    nearest="The lowest loss {within} is {value}, against a limit of {limit}.",
))
TOUCH = _bit_for(Limit(
    "max surface temperature", "the touch limit", "touch",
    bound=lambda line: line.max_surface_temperature, measure="temperature",
    breach="the surface reaches {value}, over the touch limit of {limit}",
    nearest="The coolest surface {within} is {value}, against a limit of {limit}.",
))
DEW = _bit_for(Limit(
    "no condensation", "the condensation limit", "dew",
    bound=_dry_surface, measure="temperature", upper=False,
    breach="the surface falls to {value}, and needs {limit} to stay dry",
    nearest="The warmest surface {within} is {value}, against a limit of {limit}.",
))
TOO_HOT = _bit_for(Limit("max temperature", "a material's upper temperature limit", "too hot"))
TOO_COLD = _bit_for(Limit("min temperature", "a material's lower temperature limit", "too cold"))
CRITICAL = _bit_for(Limit(
    "avoid critical radius", "the critical-radius rule", "radius",
    breach="the outer radius of {value} is under the critical radius of {limit}",
))
CHANGE = _bit_for(Limit(
    "max temperature change", "the limit on temperature change", "change",
    bound=lambda line: None if line.flow is None else line.max_temperature_change, measure="temperature difference",
    breach="the fluid changes by {value}, over the limit of {limit}",
    nearest="The least change {within} is {value}, against a limit of {limit}.",
))
HOLD = _bit_for(Limit(
    "hold time", "the hold time", "hold",
    bound=lambda line: None if line.hold_temperature is None else line.hold_time, measure="time", upper=False,
    breach="the line reaches its hold temperature in {value}, short of {limit}",
    nearest="The longest hold time {within} is {value}, against a limit of {limit}.",
))
THICKNESS = _bit_for(Limit(
    "max thickness", "the thickness limit", "space",
    bound=lambda line: line.max_thickness, measure="thickness", of_chosen=True,
    breach="the new layers take {value}, over the limit of {limit}",
    nearest="The other limits need {value} of insulation, against {limit} allowed.",
))
# `optimizer/rules.py` decides these five. They need no rating, so the search never offers what breaks them.
LAYER_COUNT = _bit_for(Limit("max layers", "the limit on layers", "layers"))
MATERIALS = _bit_for(Limit("materials", "the choice of materials", "materials"))
FIRST_LAYER = _bit_for(Limit("first layer", "the choice of the first layer", "first layer"))
STOCK = _bit_for(Limit("stock", "the stock thicknesses", "stock"))
RULES = _bit_for(Limit("rules", "the rules", "rule"))
MATERIAL_COUNT = _bit_for(Limit(
    "max materials", "the limit on different materials", "mix",
    bound=lambda line: line.max_materials, measure="count", of_chosen=True,
    breach="it has {value} different materials, over the limit of {limit}",
    nearest="The other limits need {value} different materials, against {limit} allowed.",
))
CODE_THICKNESS = _bit_for(Limit(
    "energy code", "the energy code", "code",
    bound=lambda line: asked.thickness if (asked := requirement(line)) else None, measure="thickness", upper=False,
    breach="the insulation is as good as {value} at the energy code's k, short of {limit}",
    nearest="The best insulation {within} is as good as {value} at the code's k, against {limit}.",
))
CODE_LOSS = _bit_for(Limit(
    "energy code class", "the energy code's class", "class",
    bound=lambda line: asked.transmittance if (asked := requirement(line)) else None, measure="linear transmittance",
    breach="the pipe passes {value}, over the {limit} of the energy code's class",
    nearest="The least that the pipe passes {within} is {value}, against a limit of {limit}.",
))
# fmt: on

# Not a limit, and far above their bits: the layers reach the ground surface, or nothing at all resists the flow.
IMPOSSIBLE = 1 << 40
MATERIAL_TEMPERATURES = TOO_HOT | TOO_COLD
ALL_LIMITS = sum(LIMITS)
UPPER_LIMITS = sum(bit for bit, limit in LIMITS.items() if limit.upper)
BY_NAME = {limit.name: limit for limit in LIMITS.values()}


@cache
def bits_in(mask: int) -> tuple[int, ...]:
    return tuple(bit for bit in LIMITS if mask & bit)


@cache
def limit_names(mask: int) -> tuple[str, ...]:
    return tuple(LIMITS[bit].name for bit in bits_in(mask))


def mask_of(names: Iterable[str]) -> int:
    """
    >>> limit_names(mask_of(["hold time", "max heat loss"]))
    ('max heat loss', 'hold time')
    """
    wanted = set(names)
    return sum(bit for bit, limit in LIMITS.items() if limit.name in wanted)
