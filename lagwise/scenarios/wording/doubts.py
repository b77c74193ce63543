"""Inputs that are possible but unlikely. They need no rating, so a line without a design has them too."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from lagwise.materials import pipes
from lagwise.optimizer.design import is_idle
from lagwise.optimizer.economics import surroundings
from lagwise.optimizer.limits import wets_below
from lagwise.optimizer.line import CHILLED, Line, is_insulating, material_of
from lagwise.scenarios.wording.caveats import Caveat
from lagwise.study.measures import Units

# In m: what lies beyond these is more likely a slip of the unit.
_SMALLEST = {"pipe": 0.006, "tank": 0.2, "sphere": 0.1}
_SMALLEST_STEAM_PIPE = 0.01
_LARGEST_PIPE = 4.0
_LAGGING = (0.005, 0.9)
_SLENDER_TANK = (0.6, 8)  # under this diameter, and this many times as high
_SAME_TEMPERATURE = 0.6  # K, for figures that were rounded in another unit
# In °C.
_FROST, _AIR_LIQUEFIES, _HOTTEST_PVC = -5.0, -200.0, 100.0
_WHOLE_YEAR = 8760.0  # h


def doubts(line: Line, units: Units) -> Iterator[Caveat]:
    yield from _sweating(line)
    if is_idle(line):
        return
    yield from _design_temperatures(line)
    if _has_odd_diameter(line):
        yield Caveat(
            f"The outer diameter is unlikely for a {line.shape}. A bare number is in {units.label('thickness')}: "
            "if it is in another unit, add that.",
            "outer diameter",
            "the diameter",
        )
    lagging = [spec.thickness or 0.0 for spec in line.insulation if is_insulating(material_of(spec))]
    if lagging and not _LAGGING[0] <= sum(lagging) <= _LAGGING[1]:
        yield Caveat(
            f"The thickness of the listed insulation is unlikely. A bare number is in {units.label('thickness')}: "
            "if it is in another unit, add that.",
            "thickness",
            "the thickness",
        )
    yield from _odd_service(line)


def _sweating(line: Line) -> Iterator[Caveat]:
    """Where a line has no check for condensation, and its user did not turn that off."""
    temperature, idle = line.temperature, is_idle(line)
    if (line.no_condensation and not idle) or line.may_sweat or not line.in_air or temperature is None:
        return
    # Tracing holds a line at its temperature only in the cold, and a line at room temperature follows the weather.
    follows_the_weather = line.hold_temperature == temperature or (idle and temperature >= CHILLED)
    if not follows_the_weather and _is_under_the_dew_point(line, temperature):
        yield Caveat(
            "The line is colder than the dew point of a humid summer day, but not than 'ambient', so condensation "
            "was not checked. If it is chilled, give it the purpose C. If not, set 'no condensation' to no.",
            "temperature",
            "condensation",
        )
    elif not idle and min(line.design_temperatures, default=CHILLED) < min(CHILLED, temperature):
        yield Caveat(
            "This hot line has a cold design temperature, at which condensation is not checked. If it also runs "
            "cold, give its temperature as a range. If it never does, set 'no condensation' to no.",
            "design temperature",
            "condensation",
        )


def _is_under_the_dew_point(line: Line, temperature: float) -> bool:
    return temperature < line.condensation_ambient and (wet := wets_below(line)) is not None and temperature < wet


def _odd_service(line: Line) -> Iterator[Caveat]:
    if line.temperature is None:
        return
    if line.cold_purpose and line.temperature >= surroundings(line):
        yield Caveat(
            "This cold line is no colder than 'ambient', so its energy cost is not that of cooling it. "
            "To count that, give the mean air temperature while it runs.",
            "ambient",
            "the ambient",
        )
    elif line.ambient < _FROST and line.ambient < line.temperature < CHILLED and line.hours >= _WHOLE_YEAR:
        yield Caveat(
            "The energy cost counts this frost for the whole year. If 'ambient' is the winter's lowest, that cost "
            "is far too high: give the 'hours' of frost, or make the objective 'installed cost' with a limit.",
            "ambient",
            "the ambient",
        )
    if min(line.operating_temperatures) < _AIR_LIQUEFIES:
        yield Caveat(
            "At this temperature air itself condenses in the insulation, which the rating leaves out. "
            "Such lines usually have a vacuum jacket.",
            "temperature",
            "liquid air",
        )
    if line.named_wall_material == "PVC" and max(line.operating_temperatures) > _HOTTEST_PVC:
        yield Caveat("No PVC pipe stands this temperature. Check both.", "wall material", "the wall")


def _design_temperatures(line: Line) -> Iterator[Caveat]:
    """A single design temperature on the far side of ambient is the other extreme, and bounds nothing on this one.

    On a cold line a single one may also be the upper limit, a margin above the operating temperature.
    """
    design, ends = line.design_temperatures, line.operating_temperatures
    if not design or not ends or design == (line.temperature,):
        return
    above = max(ends) > max(design) + _SAME_TEMPERATURE and max(design) > max(surroundings(line), CHILLED)
    below = min(ends) < min(design) - _SAME_TEMPERATURE and min(design) < min(surroundings(line), 0.0, max(design))
    if above or below:
        yield Caveat(
            f"The operating temperature is {'above the' if above else 'below the coldest'} design temperature, so one "
            "of them is probably wrong. The materials were held to both.",
            "design temperature",
            "the design temperature",
        )


def _has_odd_diameter(line: Line) -> bool:
    diameter = line.outer_diameter
    if diameter is None or line.temperature is None:  # a heated wire or bead may be any size
        return False
    if line.shape == "tank" and diameter < _SLENDER_TANK[0] and line.height > _SLENDER_TANK[1] * diameter:
        return True
    if line.shape != "pipe":
        return diameter < _SMALLEST[line.shape]
    smallest = _SMALLEST_STEAM_PIPE if line.latent_heat else _SMALLEST["pipe"]
    return not smallest <= diameter <= _LARGEST_PIPE or round(diameter, 6) in _in_the_wrong_unit()


@cache
def _in_the_wrong_unit() -> frozenset[float]:
    """In m: a pipe's diameter in inches read as mm, such as 8.625, or in mm read as inches, such as 60.3."""
    diameters = [pipes.outer_diameter(size) for size in pipes.NOMINAL_SIZES]
    inches = [round(diameter / pipes.INCH * 8) / 8 for diameter in diameters]
    millimetres = [round(diameter * 1000, 1) for diameter in diameters]
    return frozenset(
        [round(figure / 1000, 6) for figure in inches if figure % 0.5]
        + [round(figure * pipes.INCH, 6) for figure in millimetres if figure % 1]
    )
