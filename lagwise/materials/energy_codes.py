"""The energy codes' tables, in SI units.

A name stands for one edition for ever, since signed results rest on it. A later edition is a new table in
`data/codes/`, and a row of `editions.csv` under a name of its own, such as "ASHRAE 90.1-2025".
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Literal, cast

from lagwise.materials.insulation import data_rows

BTU_INCH = 1055.05585262 / 3600 / 12 / 0.3048 * 1.8  # W/(m·K) in one Btu·in/(h·ft²·°F)
SizeKind = Literal["NPS", "inner diameter", "outer diameter"]
# So that 60 °C is 140 °F, and not a hair over. In °F, °C, mm or NPS.
_ROUNDING = 1e-4


@dataclass(frozen=True)
class Span:
    """A band of a code's table, in the table's own unit, with each edge in or out as it is printed."""

    low: float = -math.inf
    high: float = math.inf
    with_low: bool = False
    with_high: bool = False

    @classmethod
    def read(cls, text: str) -> Span:
        """
        >>> 140 in Span.read(">140 <=200"), 200 in Span.read(">140 <=200")
        (False, True)
        """
        edges = {sign: float(value) for sign, value in re.findall(r"([<>]=?)(\S+)", text)}
        low, high = edges.get(">", edges.get(">=", -math.inf)), edges.get("<", edges.get("<=", math.inf))
        return cls(low, high, ">=" in edges, "<=" in edges)

    def __contains__(self, value: float) -> bool:
        above = value >= self.low - _ROUNDING if self.with_low else value > self.low + _ROUNDING
        return above and (value <= self.high + _ROUNDING if self.with_high else value < self.high - _ROUNDING)

    def __str__(self) -> str:
        """
        >>> str(Span.read(">=4 <8")), str(Span.read(">350")), str(Span.read("<=35"))
        ('4 to under 8', 'over 350', 'up to 35')
        """
        low, high = "over " * (not self.with_low) + f"{self.low:g}", "under " * (not self.with_high) + f"{self.high:g}"
        if self.high == math.inf:
            return "" if self.low == -math.inf else "from " * self.with_low + low
        return "up to " * self.with_high + high if self.low == -math.inf else f"{low} to {high}"


@dataclass(frozen=True)
class Reference:
    """The conductivity for which a table gives its thicknesses, in W/(m·K)."""

    k: float
    temperature: float  # at which a material's k is set against it
    lowest: float | None = None  # where the table gives a range, from this up to `k`

    def counted(self, k: float) -> float:
        """What a material's k at `temperature` counts as. A range is printed to two decimals in Btu·in."""
        half_digit = 0.005 * BTU_INCH
        in_range = self.lowest is not None and self.lowest - half_digit <= k * (1 + 1e-9) < self.k + half_digit
        return self.k if in_range else k


@dataclass(frozen=True)
class CodeRow:
    size: Span
    published_in: str
    read_from: str
    # Of a table of thicknesses:
    service: str = ""  # "heating" or "cooling"
    location: str = ""  # blank: either
    temperature: Span = Span()
    thickness: float | None = None  # None: as thick as the size
    reference: Reference | None = None
    # Of a class that caps the loss at slope × outer diameter + intercept, in W/(m·K):
    slope: float = 0.0
    intercept: float = 0.0


@dataclass(frozen=True, eq=False)
class EnergyCode:
    name: str
    aliases: tuple[str, ...]
    edition: str
    in_us_units: bool  # its bands are in °F; else in °C
    size_is: SizeKind  # diameters are in mm
    rows: tuple[CodeRow, ...]
    # The footnotes. Lengths are in m.
    buried_less: float  # off the thickness of a buried heating pipe; where there is this, buried cooling needs none
    buried_least: float
    outdoor_factor: float  # on the thickness of a heating pipe
    continuous_more: float  # on a pipe that is in service all the year

    @property
    def reads_location(self) -> bool:
        return self.outdoor_factor != 1 or any(row.location for row in self.rows)

    def to_own_unit(self, celsius: float) -> float:
        return celsius * 1.8 + 32 if self.in_us_units else celsius


@cache
def energy_codes() -> Mapping[str, EnergyCode]:
    return {code.name: code for edition in data_rows("codes/editions") for code in _codes_of(edition)}


def _codes_of(edition: Mapping[str, str]) -> Iterator[EnergyCode]:
    """One code; or, from a table of classes, one for each class."""
    us = edition["units"] == "US"
    length = 0.0254 if us else 0.001

    def code(name: str, aliases: tuple[str, ...], *rows: CodeRow) -> EnergyCode:
        return EnergyCode(
            name,
            aliases,
            edition["edition"],
            us,
            cast("SizeKind", edition["size_is"]),
            rows,
            buried_less=float(edition["buried_less"] or 0) * length,
            buried_least=float(edition["buried_least"] or 0) * length,
            outdoor_factor=float(edition["outdoor_factor"] or 1),
            continuous_more=float(edition["continuous_more"] or 0) * length,
        )

    name, table = edition["name"], data_rows(f"codes/{edition['table']}")
    if "class" not in table[0]:
        yield code(name, tuple(edition["also"].split("; ")), *(_thickness_row(row, us, length) for row in table))
        return
    for row in table:
        slope, intercept, number = float(row["slope_W_m2K"]), float(row["intercept_W_mK"]), row["class"]
        own = CodeRow(Span.read(row["size"]), row["published_in"], row["read_from"], slope=slope, intercept=intercept)
        yield code(f"{name} class {number}", (f"{name} classe {number}", f"{name} Klasse {number}"), own)


def _thickness_row(row: Mapping[str, str], us: bool, length: float) -> CodeRow:
    k_unit, rated_at = BTU_INCH if us else 1.0, float(row["k_at"])
    return CodeRow(
        Span.read(row["size"]),
        row["published_in"],
        row["read_from"],
        row["service"],
        row["location"],
        Span.read(row["temperature"]),
        None if row["thickness"] == "size" else float(row["thickness"]) * length,
        Reference(
            float(row["k"]) * k_unit,
            (rated_at - 32) / 1.8 if us else rated_at,
            float(row["k_low"]) * k_unit if row["k_low"] else None,
        ),
    )
