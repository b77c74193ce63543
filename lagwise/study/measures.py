"""Each kind of quantity, with its unit in the metric and US systems and the digits worth showing."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

System = Literal["metric", "US"]

_FOOT = 0.3048
_POUND = 0.45359237
_BTU = 1055.05585262  # International Table
_BTU_H = _BTU / 3600
_RANKINE = 5 / 9


@dataclass(frozen=True)
class Unit:
    """SI value = (shown value − offset) × factor. "¤" in a label stands for the study's currency."""

    label: str
    factor: float = 1.0
    digits: int = 1
    offset: float = 0.0

    def to_si(self, shown: float) -> float:
        return (shown - self.offset) * self.factor

    def from_si(self, value: float) -> float:
        return value / self.factor + self.offset


def _both(label: str, factor: float = 1.0, digits: int = 1) -> tuple[Unit, Unit]:
    return Unit(label, factor, digits), Unit(label, factor, digits)


MEASURES: dict[str, tuple[Unit, Unit]] = {
    "number": _both("", digits=2),
    "count": _both("", digits=0),
    "year": _both("", digits=0),  # of the calendar, so with no mark between its thousands
    "percent": _both("%", 0.01),
    "temperature": (Unit("°C"), Unit("°F", _RANKINE, offset=32)),
    "temperature difference": (Unit("K"), Unit("°F", _RANKINE)),
    "thickness": (Unit("mm", 0.001), Unit("in", 0.0254, 2)),
    "length": (Unit("m"), Unit("ft", _FOOT)),
    "area": (Unit("m²"), Unit("ft²", _FOOT**2)),
    "volume": (Unit("m³", digits=3), Unit("ft³", _FOOT**3, 2)),
    "speed": (Unit("m/s"), Unit("mph", 0.44704)),
    "pressure": (Unit("bar gauge", 1e5), Unit("psig", 6894.757293168)),
    "mass flow": (Unit("kg/h", 1 / 3600), Unit("lb/h", _POUND / 3600)),
    "mass per length": (Unit("kg/m", digits=2), Unit("lb/ft", _POUND / _FOOT, 2)),
    "density": (Unit("kg/m³", digits=0), Unit("lb/ft³", _POUND / _FOOT**3)),
    "specific heat": (Unit("J/(kg·K)", digits=0), Unit("Btu/(lb·°F)", 4186.8, 3)),
    "specific enthalpy": (Unit("kJ/kg", 1000), Unit("Btu/lb", 2326)),
    "conductivity": (Unit("W/(m·K)", digits=4), Unit("Btu·in/(h·ft²·°F)", _BTU_H / 12 / _FOOT / _RANKINE, 3)),
    "linear transmittance": (Unit("W/(m·K)", digits=3), Unit("Btu/(h·ft·°F)", _BTU_H / _FOOT / _RANKINE, 3)),
    "film coefficient": (Unit("W/(m²·K)", digits=2), Unit("Btu/(h·ft²·°F)", _BTU_H / _FOOT**2 / _RANKINE, 3)),
    "area resistance": (Unit("m²·K/W", digits=4), Unit("h·ft²·°F/Btu", _FOOT**2 * _RANKINE / _BTU_H, 4)),
    "length resistance": (Unit("m·K/W", digits=4), Unit("h·ft·°F/Btu", _FOOT * _RANKINE / _BTU_H, 4)),
    "resistance": (Unit("K/W", digits=5), Unit("h·°F/Btu", _RANKINE / _BTU_H, 5)),
    "power": (Unit("W", digits=0), Unit("Btu/h", _BTU_H, 0)),
    "power per length": (Unit("W/m"), Unit("Btu/(h·ft)", _BTU_H / _FOOT)),
    "heat flux": (Unit("W/m²"), Unit("Btu/(h·ft²)", _BTU_H / _FOOT**2)),
    "heat": (Unit("MJ", 1e6), Unit("Btu", _BTU, 0)),
    "time": _both("h", 3600, 2),
    "years": _both("years"),
    "hours a year": _both("h/year", digits=0),
    "per year": _both("per year", digits=0),
    "energy a year": _both("kWh/year", digits=0),
    "co2": _both("t/year", digits=2),
    "co2 factor": _both("kg/kWh", digits=3),
    "money": _both("¤", digits=0),
    "money a year": _both("¤/year", digits=0),
    "energy price": _both("¤/kWh", digits=3),
    "steam price": (Unit("¤/t", 0.001, 2), Unit("¤/klb", 0.001 / _POUND, 2)),
    "price per tonne": _both("¤/t", digits=0),
    "price per length": (Unit("¤/m", digits=2), Unit("¤/ft", 1 / _FOOT, 2)),
    "price per area": (Unit("¤/m²", digits=2), Unit("¤/ft²", 1 / _FOOT**2, 2)),
    "price per volume": (Unit("¤/m³", digits=0), Unit("¤/ft³", 1 / _FOOT**3, 2)),
}


@dataclass(frozen=True)
class Units:
    """How one study shows its figures."""

    system: System = "metric"
    currency: str = "USD"

    def unit(self, measure: str) -> Unit:
        return MEASURES[measure][self.system == "US"]

    def label(self, measure: str) -> str:
        return self.unit(measure).label.replace("¤", self.currency)

    def value(self, measure: str, si: float) -> float:
        return self.unit(measure).from_si(si)

    def number(self, measure: str, si: float) -> str:
        """For running text: the unit's usual digits, and more where they would show under two figures."""
        shown = self.value(measure, si)
        if math.isinf(shown):
            return "∞"
        text = f"{shown:z{'' if measure == 'year' else ','}.{self._digits(measure, shown)}f}"
        return text.rstrip("0").rstrip(".") if "." in text else text

    def _digits(self, measure: str, shown: float) -> int:
        digits = self.unit(measure).digits
        if 1e-6 < abs(shown) < 10 ** (1 - digits) and measure != "temperature":
            return 1 - math.floor(math.log10(abs(shown)))
        return digits

    def safe_text(self, measure: str, si: float, upward: bool) -> str:
        """Rounded one way only, for a value that the reader will type in as a limit."""
        shown = self.value(measure, si)
        if math.isfinite(shown):
            scale = 10 ** self._digits(measure, shown)
            shown = (math.ceil if upward else math.floor)(round(shown * scale, 6)) / scale
        return self.text(measure, self.unit(measure).to_si(shown))

    def text(self, measure: str, si: float) -> str:
        """
        >>> Units("US").text("thickness", 0.0508)
        '2 in'
        """
        return f"{self.number(measure, si)} {self.label(measure)}".strip()
