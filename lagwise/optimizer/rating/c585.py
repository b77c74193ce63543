"""ASTM C585: inch sizes whose outer diameter is itself a pipe size, so that layers nest."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from lagwise.materials.insulation import data_rows
from lagwise.optimizer.rating.records import Option, PackedLine
from lagwise.thermal.jit import compiled, inlined

_HALF_INCH = 0.0127
_TABLE = {
    (float(row["nps"]), float(row["nominal_thickness_in"])): float(row["insulation_od_mm"]) / 2000
    for row in data_rows("c585")
}
_SERIES = np.array(sorted(set(_TABLE.values())))
# No real thickness is farther than this from its nominal one. The search's bounds rely on it.
PLAY = 0.0145


def nests(thickness: float) -> bool:
    """Whether a thickness is a C585 size: 1 in and up, by halves. Blankets and thin tubes are not."""
    halves = thickness / _HALF_INCH
    return halves > 1.99 and abs(halves - round(halves)) < 1e-4


@lru_cache(maxsize=256)
def listed_radii(size: float | None, radius: float) -> tuple[float, ...]:
    """For 1 to 5 in. Zero where the size is not listed, or the pipe is not of that size's usual diameter."""
    listed = {halves: _TABLE.get((size or 0.0, halves / 2), 0.0) for halves in range(2, 11)}
    return tuple(outer * (abs(outer - radius - halves * _HALF_INCH) <= PLAY) for halves, outer in listed.items())


@inlined
def outer_radius(line: PackedLine, option: Option, inner: float) -> float:
    return _nested(line, option.thickness, inner) if option.nests else inner + option.thickness


@compiled
def _nested(line: PackedLine, thickness: float, inner: float) -> float:
    index = int(thickness / _HALF_INCH + 0.5) - 2
    if inner == line.radius and index < 9 and line.nested[index] > 0:
        return line.nested[index]
    # Halfway between two diameters the larger counts, and not the one that rounding favours.
    nominal, last = inner + thickness + 1e-9, _SERIES[len(_SERIES) - 1]
    nearest = last + _HALF_INCH * max(int((nominal - last) / _HALF_INCH + 0.5), 0)
    for radius in _SERIES:
        if abs(radius - nominal) < abs(nearest - nominal):
            nearest = radius
    return float(nearest)
