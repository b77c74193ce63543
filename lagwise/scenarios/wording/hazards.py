"""Advice on what can go wrong in service. It holds no figure of a line's own, so a report says each piece once."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from lagwise.optimizer.line import Line
from lagwise.optimizer.outcome import Rating
from lagwise.optimizer.rules import is_cold_service, is_furnace
from lagwise.study.measures import Units

# In °C. docs/practice.md says how far these are sourced.
CORROSION_RANGE = (-12.0, 175.0)
CRACKING_RANGE = (60.0, 175.0)
BINDER_SMOKES = 177.0
HOTTEST_CASING = 82.0


class _Texts(NamedTuple):
    corrosion: str
    cracking: str
    smoke: str
    vapour: str
    casing: str


def hazards(line: Line, rating: Rating, units: Units) -> Iterator[str]:
    if not rating.layers:
        return
    texts, metal = _texts(units), _metal(line)
    if is_cold_service(line):
        yield texts.vapour
    if metal == "carbon steel" and _runs_within(line, *CORROSION_RANGE):
        yield texts.corrosion
    if metal == "stainless steel" and _runs_within(line, *CRACKING_RANGE):
        yield texts.cracking
    if any(
        "glass wool" in layer.material.name.lower() and layer.inner_temperature > BINDER_SMOKES + 1e-6
        for layer in rating.layers
        if not layer.spec.existing
    ):
        yield texts.smoke
    if is_furnace(line) and line.in_air and rating.surface_temperature > HOTTEST_CASING:
        yield texts.casing


def _metal(line: Line) -> str | None:
    """A vessel is seldom given a wall thickness, but it has a wall all the same."""
    if line.wall:
        return line.wall.material
    return line.named_wall_material or ("carbon steel" if line.shape in ("tank", "sphere") else None)


def _runs_within(line: Line, low: float, high: float) -> bool:
    ends = line.operating_temperatures
    return bool(ends) and low <= max(ends) and min(ends) <= high


@cache
def _texts(units: Units) -> _Texts:
    def degrees(celsius: float) -> str:
        return f"{units.value('temperature', celsius):.0f} {units.label('temperature')}"

    return _Texts(
        corrosion=f"Carbon steel from {degrees(CORROSION_RANGE[0])} to {degrees(CORROSION_RANGE[1])} can corrode under "
        "insulation: coat it, and keep water out.",
        cracking=f"Stainless steel from {degrees(CRACKING_RANGE[0])} to {degrees(CRACKING_RANGE[1])} can crack from "
        "chlorides under wet insulation: coat it or wrap it in aluminium foil, and specify low-chloride insulation.",
        smoke=f"The binder of new glass wool smokes and smells when it first passes {degrees(BINDER_SMOKES)}: "
        "ventilate at start-up.",
        vapour="A cold line needs an unbroken vapour retarder of 0.02 perm or less on the warm side. "
        "Its cost is not counted apart.",
        casing=f"The furnace casing is above {degrees(HOTTEST_CASING)}, the usual most. To hold it there, set "
        "'max surface temperature'.",
    )
