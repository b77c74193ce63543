"""One input that a sweep varies, and what each of its values does to a line's own."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, Literal

from lagwise.materials.fuels import SteamPrice
from lagwise.optimizer.line import CAP_MEASURES, HeatLossCap
from lagwise.study.field import Field
from lagwise.study.measures import Units
from lagwise.thermal.conductivity import Conductivity

# A value takes the place of a line's own, changes it by a share, or is added to it.
Mode = Literal["set", "scale", "shift"]
# Each axis that is varied, by its place in `Plan.axes`, with its value.
Point = tuple[tuple[int, Any], ...]

ALL_MATERIALS = "all materials"


class OutOfRange(ValueError):
    """A value that the field cannot take. The message holds no figure of the line's, so like ones merge."""


@dataclass(frozen=True)
class Distribution:
    kind: str  # "uniform", "triangular" or "normal"
    parameters: tuple[float, ...]


@dataclass(frozen=True)
class Axis:
    name: str
    field: Field
    target: Literal["line", "material", "layer", "market"] = "line"
    material: str = ""  # whose figure, or whose layers
    layer: int | None = None  # from 0
    mode: Mode = "set"
    values: tuple[Any, ...] = ()  # where `numeric`, floats in SI or shares; else as the reader gives them
    numeric: bool = True
    distribution: Distribution | None = None  # in place of values
    cap_unit: Any = None  # of a heat-loss cap that was given with one
    of_steam: bool = False  # an energy price that was given for a mass of steam
    tags: tuple[str, ...] = ()  # none: every line
    ends: tuple[float, float] = (-math.inf, math.inf)  # the tornado's stated stops
    cell: str = ""  # on the Sweeps sheet

    @property
    def measure(self) -> str:
        """Of the values, where they are numbers."""
        if self.mode == "scale":
            return "percent"
        if self.mode == "shift" and self.field.measure == "temperature":
            return "temperature difference"
        if self.of_steam:
            return "steam price"
        return CAP_MEASURES[self.cap_unit] if self.cap_unit else self.field.measure or "number"

    @property
    def title(self) -> str:
        return self.name if self.mode == "set" else f"change in {self.name}"

    @property
    def whole(self) -> bool:
        return self.mode == "set" and self.field.kind == "integer"

    def text(self, value: Any, units: Units, digits: int = 7) -> str:
        if not self.numeric or self.measure == "year":
            return self.field.text(value, units)
        shown = float(f"{units.value(self.measure, value):.{digits}g}")
        sign = "" if self.mode == "set" else "+"
        points = self.mode == "shift" and self.measure == "percent"
        return f"{shown:{sign}z,.12g} {'points' if points else units.label(self.measure)}".strip()

    def applied(self, value: Any, own: Any, units: Units) -> Any:
        """The field's value, as the reader would give it. Raises `OutOfRange`."""
        if not self.numeric:
            return value
        if self.mode != "set":
            return self._moved(value, own, units)
        number = self._checked(value, units)
        if self.field.kind in ("numbers", "extremes"):
            return (number,)
        if self.field.kind == "curve":
            return Conductivity.constant(number)
        if self.of_steam:
            return SteamPrice(number)
        return HeatLossCap(number, self.cap_unit) if self.cap_unit else number

    def _moved(self, change: float, own: Any, units: Units) -> Any:
        if isinstance(own, tuple):
            return tuple(self._moved(change, item, units) for item in own)
        if isinstance(own, HeatLossCap):
            return HeatLossCap(self._moved(change, own.value, units), own.unit)
        if isinstance(own, SteamPrice):
            return SteamPrice(self._moved(change, own.per_kg, units))
        if isinstance(own, Conductivity):
            return own.scaled(self._checked(1 + change, units))
        if self.mode == "shift":
            moved = own + change
        elif self.field.measure == "temperature":
            unit = units.unit("temperature")
            moved = unit.to_si(unit.from_si(own) * (1 + change))
        else:
            moved = own * (1 + change)
        return self._checked(min(max(moved, min(self.ends[0], own)), max(self.ends[1], own)), units)

    def _checked(self, number: float, units: Units) -> float:
        allowed = self.field.range
        if self.field.kind == "integer":
            number = math.floor(number + 0.5)
        if math.isclose(number, allowed.high, rel_tol=1e-12):
            return allowed.high
        if number in allowed:
            return number
        words = allowed.text(self.field.measure or "number", units)
        raise OutOfRange(f"'{self.name}' must be {words.partition(' and ')[0] if allowed.high >= 1e6 else words}")
