"""What is declared of one column or setting. The declarations themselves are in `fields`."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, Literal

from lagwise.materials.fuels import SteamPrice
from lagwise.optimizer.line import CAP_MEASURES
from lagwise.study.measures import Units

Kind = Literal[
    "text",  # str
    "number",  # float
    "integer",  # int
    "numbers",  # tuple of floats, typed with ";" between them
    "yes/no",  # bool
    "choice",  # one of `choices`
    "size",  # NPS as a float
    "sizes",  # tuple of those
    "schedule",  # one of `choices`
    "temperature",  # float; a pair for a range; "ambient" for AMB
    "extremes",  # tuple of one or two temperatures
    "material",  # a name, as typed
    "materials",  # tuple of names, as typed
    "cap",  # HeatLossCap; a float for a bare number, whose unit depends on the line's shape
    "curve",  # Conductivity
]


@dataclass(frozen=True)
class Range:
    """The values that are possible, in SI units."""

    low: float = -math.inf
    high: float = math.inf
    above: bool = False  # `low` itself is not allowed

    def __contains__(self, value: float) -> bool:
        return (value > self.low if self.above else value >= self.low) and value <= self.high

    def text(self, measure: str, units: Units) -> str:
        """
        >>> Range(0, 1, above=True).text("percent", Units())
        'above 0 % and at most 100 %'
        """
        parts = []
        if self.low > -math.inf:
            parts.append(f"{'above' if self.above else 'at least'} {units.text(measure, self.low)}")
        if self.high < math.inf:
            parts.append(f"at most {units.text(measure, self.high)}")
        return " and ".join(parts)


@dataclass(frozen=True)
class Field:
    name: str
    kind: Kind
    help: str
    measure: str = ""  # a key of MEASURES; "" for words, sizes and the heat-loss cap
    default: Any = None  # parsed, in SI; prices in USD. None: there is none, or it is derived
    derived: str = ""  # the default in words, where it depends on other fields
    range: Range = Range()
    choices: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()  # other headers; case, word order and short forms do not matter
    group: str = ""
    scope: Literal["line", "study"] = "line"  # a line's field may also stand in Settings and Codes
    usual: bool = False  # one of the few that a short form shows first

    @property
    def is_price(self) -> bool:
        return "price" in self.measure

    def unit_label(self, units: Units) -> str:
        """The unit of a bare number; "" where there is none, or no single one."""
        return units.label(self.measure) if self.measure else ""

    def header(self, units: Units) -> str:
        """A column heading that the reader takes for this field."""
        label = self.unit_label(units)
        return f"{self.name} [{label}]" if label else self.name

    def default_text(self, units: Units) -> str:
        """The default in words, with built-in prices in USD; "" where there is none."""
        if self.derived or self.default is None:
            return self.derived
        return self.text(self.default, Units(units.system))

    def text(self, value: Any, units: Units) -> str:
        """A parsed value in words, with its unit."""
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, tuple):
            return "; ".join(self.text(item, units) for item in value)
        if isinstance(value, str):
            return value
        if isinstance(value, SteamPrice):
            return f"{units.text('steam price', value.per_kg)} of steam"
        if self.kind in ("size", "sizes"):
            return f"NPS {value:g}"
        if self.kind == "cap" and not isinstance(value, int | float):
            return units.text(CAP_MEASURES[value.unit], value.value)
        if self.kind == "curve":
            if len(value.polynomial) == 1:
                return units.text(self.measure, value.polynomial[0])
            return "a curve against temperature"
        if not self.measure:
            return f"{value:g}"
        # No thousands separator, so that the text can be read again whatever the decimal mark.
        shown = float(f"{units.value(self.measure, value):.7g}")
        return f"{shown:z.15g} {units.label(self.measure)}".strip()
