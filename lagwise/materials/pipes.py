"""Nominal pipe sizes, their schedules (ASME B36.10M and B36.19M, from `fluids`), and wall materials."""

from __future__ import annotations

import math
from functools import cache, lru_cache

from lagwise.materials.insulation import data_rows
from lagwise.thermal.conductivity import Conductivity

INCH = 0.0254
SCHEDULES = (
    *("STD", "XS", "XXS", "5", "10", "20", "30", "40", "60", "80", "100", "120", "140", "160"),
    *("5S", "10S", "40S", "80S"),
)
_SMALL = {
    6: 1 / 8,
    8: 1 / 4,
    10: 3 / 8,
    15: 0.5,
    20: 0.75,
    25: 1,
    32: 1.25,
    40: 1.5,
    50: 2,
    65: 2.5,
    80: 3,
    90: 3.5,
}
_LARGE = (4, 5, *range(6, 62, 2), *range(64, 84, 4), 66, 78, 84, 88, 96)
NPS_BY_DN = {dn: float(nps) for dn, nps in (_SMALL | {25 * nps: nps for nps in sorted(_LARGE)}).items()}
NOMINAL_SIZES = tuple(NPS_BY_DN.values())
_LARGE_STANDARD_WALL = 0.00953  # STD is 3/8 in at every size from NPS 12

# In inches, by nominal size: ASTM B88 type L, from the tables in github.com/ellcrev/pipe_calculator.
COPPER_TUBE_WALLS = {
    **{0.25: 0.03, 0.375: 0.035, 0.5: 0.04, 0.75: 0.045, 1: 0.05, 1.25: 0.055, 1.5: 0.06, 2: 0.07, 2.5: 0.08},
    **{3: 0.09, 3.5: 0.1, 4: 0.11, 5: 0.125, 6: 0.14, 8: 0.2, 10: 0.25, 12: 0.28},
}

# The name in `wall_rows`, then density in kg/m³ and specific heat in J/(kg·K) from EN 12524.
WALL_MATERIALS = {
    "carbon steel": ("carbon steel", 7800.0, 450.0),
    "stainless steel": ("stainless steel", 7900.0, 460.0),
    "copper": ("copper", 8900.0, 380.0),
    "aluminium": ("aluminium alloy", 2800.0, 880.0),
    "PVC": ("pvc", 1390.0, 900.0),
    "PE": ("PE", 980.0, 1800.0),  # of high density
    "PP": ("PP", 910.0, 1800.0),
}


@cache
def _schedule(name: str) -> dict[float, tuple[float, float]]:
    """Outer diameter and wall thickness in m, by NPS."""
    from fluids.piping import schedule_lookup

    sizes, _, outer, wall = schedule_lookup[name]
    return {float(n): (d / 1000, t / 1000) for n, d, t in zip(sizes, outer, wall, strict=True)}


def outer_diameter(size: float) -> float:
    """In m. From NPS 14 the nominal size is the outer diameter in inches."""
    listed = _schedule("STD").get(size)
    return listed[0] if listed else size * INCH


def copper_tube_diameter(size: float) -> float:
    """In m. Tube to ASTM B88 is 1/8 in larger than its nominal size, and so much smaller than steel pipe."""
    return (size + 1 / 8) * INCH


def wall_thickness(size: float, schedule: str) -> float | None:
    """In m; None where this size is not made in this schedule."""
    if listed := _schedule(schedule).get(size):
        return listed[1]
    return _LARGE_STANDARD_WALL if schedule == "STD" else None


def is_listed_wall(thickness: float) -> bool:
    """Whether some pipe has this wall, allowing for rounding."""
    return any(abs(wall - thickness) < 2e-5 for name in SCHEDULES for _, wall in _schedule(name).values())


@lru_cache(maxsize=4096)
def size_with_diameter(diameter: float) -> float | None:
    """The NPS whose outer diameter this is, allowing for rounding; None if there is none."""
    size = min(NOMINAL_SIZES, key=lambda size: abs(outer_diameter(size) - diameter))
    return size if abs(outer_diameter(size) - diameter) <= max(0.00035, 0.001 * diameter) else None


@lru_cache(maxsize=4096)
def next_size(diameter: float) -> float:
    """The NPS after the smallest one that takes this outer diameter.

    >>> next_size(0.0603), next_size(0.108)
    (2.5, 5.0)
    """
    own = size_with_diameter(diameter)
    larger = [size for size in sorted(NOMINAL_SIZES) if size == own or outer_diameter(size) >= diameter]
    return larger[1] if len(larger) > 1 else math.ceil(round(diameter / INCH, 1)) + 2.0


def wall_rows() -> list[dict[str, str]]:
    return [*data_rows("pipe_walls"), *data_rows("plastic_walls")]


@cache
def wall_conductivity(material: str) -> Conductivity:
    rows = [row for row in wall_rows() if row["material"] == WALL_MATERIALS[material][0]]
    if len(rows) == 1:
        return Conductivity.constant(float(rows[0]["k_W_mK"]))
    return Conductivity(points=tuple((float(row["temperature_C"]), float(row["k_W_mK"])) for row in rows))
