"""What a line's energy code asks of it: the table's row, with its footnotes applied. See docs/rules.md."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

from lagwise.materials import pipes
from lagwise.materials.energy_codes import CodeRow, EnergyCode, Reference, energy_codes
from lagwise.materials.material import Material
from lagwise.optimizer.economics import is_cold
from lagwise.optimizer.line import Line

_ALL_YEAR = 8760.0  # hours
# Inch copper tube is this much larger than its nominal size, in m.
_TUBE_OVER_NOMINAL = pipes.INCH / 8

Footnote = Literal["buried", "outdoor", "all year"]
# Why a code asks nothing of a line.
Gap = Literal["shape", "size", "temperature", "buried cooling"]


@dataclass(frozen=True)
class Requirement:
    code: EnergyCode
    row: CodeRow
    size: float  # as the table has it: an NPS, or a diameter in mm
    radius: float  # of the bare pipe
    thickness: float | None = None  # at the row's reference k
    footnotes: tuple[Footnote, ...] = ()  # those that changed it
    transmittance: float | None = None  # in place of a thickness: the most W for each metre and kelvin

    def thickness_of(self, material: Material, bore_radius: float) -> float:
        """Of one layer of a material that is as good as the table's thickness."""
        assert self.row.reference and self.thickness
        power = rated_k(self.row.reference, material) / self.row.reference.k
        return bore_radius * math.expm1(min(power * math.log1p(self.thickness / self.radius), 100))


class _Pipe(NamedTuple):
    """All that a code reads of a line, as a key for the cache."""

    size: float | None
    outer_diameter: float
    wall_thickness: float
    copper: bool
    temperature: float
    cold: bool
    location: str
    buried: bool
    all_year: bool


def rated_k(reference: Reference, material: Material) -> float:
    """At the code's temperature and with no k factor, whatever the line runs at."""
    k = material.k.at(reference.temperature)
    return reference.counted(k) if k > 0 else math.inf  # a k formula may not reach that far


def requirement(line: Line) -> Requirement | None:
    """None where the line has no code, or its code asks nothing of it."""
    found = look_up(line)
    return found if isinstance(found, Requirement) else None


def code_reference(line: Line) -> Reference | None:
    return asked.row.reference if (asked := requirement(line)) else None


def look_up(line: Line) -> Requirement | Gap | None:
    if line.energy_code is None:
        return None
    if line.shape != "pipe" or line.outer_diameter is None:
        return "shape"
    if line.temperature is None:
        return "temperature"
    pipe = _Pipe(
        line.size,
        line.outer_diameter,
        line.wall.thickness if line.wall else 0.0,
        (line.wall.material if line.wall else line.named_wall_material) == "copper",
        line.temperature,
        is_cold(line) or line.cold_purpose,
        line.location,
        line.depth is not None,
        line.hours >= _ALL_YEAR,
    )
    return _look_up(line.energy_code, pipe)


@lru_cache(maxsize=4096)
def _look_up(name: str, pipe: _Pipe) -> Requirement | Gap:
    code = energy_codes()[name]
    rows = [row for row in code.rows if row.location in ("", pipe.location) and _is_in_band(code, row, pipe)]
    size, radius = _size(code, pipe), pipe.outer_diameter / 2
    row = next((row for row in rows if size in row.size), None)
    if row is None:
        return "size" if rows else "temperature"
    if row.reference is None:
        return Requirement(code, row, size, radius, transmittance=row.slope * pipe.outer_diameter + row.intercept)
    thickness = size / 1000 if row.thickness is None else row.thickness
    footnotes: list[Footnote] = []
    if pipe.buried and code.buried_less:
        if row.service == "cooling":
            return "buried cooling"
        # The footnote is a relief, so it never asks for more than the table does.
        if (relieved := max(thickness - code.buried_less, code.buried_least)) < thickness:
            thickness, footnotes = relieved, ["buried"]
    if pipe.location == "outdoor" and row.service == "heating" and code.outdoor_factor != 1:
        thickness, footnotes = thickness * code.outdoor_factor, [*footnotes, "outdoor"]
    if pipe.all_year and code.continuous_more:
        thickness, footnotes = thickness + code.continuous_more, [*footnotes, "all year"]
    return Requirement(code, row, size, radius, thickness, tuple(footnotes))


def _is_in_band(code: EnergyCode, row: CodeRow, pipe: _Pipe) -> bool:
    """A band with no edge towards ambient ends at ambient."""
    if row.service == "heating" and row.temperature.low == -math.inf and pipe.cold:
        return False
    if row.service == "cooling" and row.temperature.high == math.inf and not pipe.cold:
        return False
    return code.to_own_unit(pipe.temperature) in row.temperature


def _size(code: EnergyCode, pipe: _Pipe) -> float:
    if code.size_is == "NPS":
        return _nominal_size(pipe)
    return 1000 * (pipe.outer_diameter - 2 * pipe.wall_thickness * (code.size_is == "inner diameter"))


def _nominal_size(pipe: _Pipe) -> float:
    """The tables are by nominal pipe or tube size. Any other diameter takes the next pipe size up."""
    diameter = pipe.outer_diameter
    tube = min(pipes.NOMINAL_SIZES, key=lambda size: abs(size * pipes.INCH + _TUBE_OVER_NOMINAL - diameter))
    if pipe.copper or abs(tube * pipes.INCH + _TUBE_OVER_NOMINAL - diameter) < 1e-4:
        return max(tube, pipe.size or 0.0)
    larger = (size for size in pipes.NOMINAL_SIZES if pipes.outer_diameter(size) >= diameter)
    return pipe.size or next(larger, diameter / pipes.INCH)
