"""What a watt costs over a line's life."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

from lagwise.optimizer.line import Line
from lagwise.thermal.conductivity import ABSOLUTE_ZERO

_JOULES_PER_KWH = 3.6e6


@lru_cache(maxsize=256)
def present_worth(life: int, discount_rate: float, escalation: float) -> float:
    """What a first-year cost of 1 comes to over the life, paid at each year's end."""
    return sum((1 + escalation) ** (year - 1) / (1 + discount_rate) ** year for year in range(1, life + 1))


def surroundings(line: Line) -> float:
    return line.ambient if line.outside_temperature is None else line.outside_temperature


def is_cold(line: Line) -> bool:
    return line.temperature is not None and line.temperature < surroundings(line)


def is_at_ambient(line: Line) -> bool:
    return line.temperature is not None and abs(line.temperature - surroundings(line)) < 1e-6


def carnot_cop(line: Line) -> float:
    if line.temperature is None or not is_cold(line):
        return float("inf")
    return (line.temperature - ABSOLUTE_ZERO) / (surroundings(line) - line.temperature)


@dataclass(frozen=True, slots=True)
class Tariff:
    """The energy that makes good a line's loss, or takes away its gain."""

    conversion: float  # efficiency or cop
    price: float  # per kWh bought
    co2_factor: float  # kg per kWh bought
    line: Line

    @classmethod
    def of(cls, line: Line, cold: bool) -> Tariff:
        if not cold:
            return cls(line.efficiency, line.energy_price, line.co2_factor, line)
        cop = min(3.0, 0.45 * carnot_cop(line)) if line.cop is None else line.cop
        return cls(cop, line.electricity_price, line.electricity_co2_factor, line)

    def energy(self, heat_flow: float, stored: float = 0.0) -> float:
        """kWh bought in a year, for a flow in W and the J that each start puts into the layers."""
        heat = abs(heat_flow) * self.line.hours / 1000 + stored * self.line.starts / _JOULES_PER_KWH
        return heat / self.conversion

    def co2(self, energy: float) -> float:
        """In tonnes."""
        return energy * self.co2_factor / 1000

    def yearly(self, energy: float) -> float:
        """Energy and CO₂ together."""
        return energy * self.price + self.co2(energy) * self.line.co2_price

    def lifetime(self, energy: float) -> float:
        return self.yearly(energy) * present_worth(self.line.life, self.line.discount_rate, self.line.escalation)
