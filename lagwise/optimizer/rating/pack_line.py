"""A line as the compiled code sees it: its shapes, weathers, limits and prices."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from lagwise.optimizer.economics import surroundings
from lagwise.optimizer.line import Line, LineError
from lagwise.optimizer.rating import records
from lagwise.optimizer.rating.c585 import listed_radii
from lagwise.thermal import convection, geometry, surface
from lagwise.thermal.humidity import dew_point

DEW_MARGIN = 0.4
_CRITICAL_POINT = 373.9
_DRIEST = 1e-12

_SHAPES = {
    "wall": geometry.FLAT,
    "pipe": geometry.CYLINDER,
    "tank": geometry.CYLINDER,
    "sphere": geometry.SPHERE,
}
_CAPS = {"W": records.WHOLE, "W/m": records.PER_METRE, "W/m2": records.PER_AREA, "%": records.SHARE}


def bare_radius(line: Line) -> float:
    return (line.outer_diameter or 0.0) / 2 if line.shape != "wall" else 0.0


def inner_radius(line: Line) -> float:
    return bare_radius(line) - (line.wall.thickness if line.wall else 0.0)


def fittings_length(line: Line) -> float:
    return sum(fitting.count * fitting.length_each for fitting in line.fittings)


def extent(line: Line) -> float:
    """The metres or m² that the layers cover; for a tank, of its shell."""
    if line.shape == "pipe":
        return line.length + (fittings_length(line) if line.fittings_insulated else 0.0)
    return {"wall": line.area, "tank": line.height, "sphere": 1.0}[line.shape]


def roof_area(line: Line) -> float:
    return math.pi * bare_radius(line) ** 2 if line.shape == "tank" else 0.0


def contents_volume(line: Line) -> float:
    """Of the pipe's own length, the sphere or the tank."""
    return _volume(line, inner_radius(line))


def heat_capacity(line: Line) -> float:
    """J/K of the contents and the wall."""
    contents = contents_volume(line)
    capacity = contents * line.fluid_density * line.fluid_specific_heat
    if line.wall:
        metal = _volume(line, bare_radius(line)) - contents + roof_area(line) * line.wall.thickness
        capacity += metal * line.wall.density * line.wall.specific_heat
    return capacity


def _volume(line: Line, radius: float) -> float:
    if line.shape == "sphere":
        return 4 / 3 * math.pi * radius**3
    return math.pi * radius**2 * {"pipe": line.length, "tank": line.height, "wall": 0.0}[line.shape]


def can_freeze(line: Line) -> bool:
    """Whether the line holds liquid water in weather that would freeze it.

    A vessel counts only where a hold temperature says that it stands.
    """
    liquid = line.fluid_is_water and line.latent_heat is None and 0 <= (line.temperature or 0) <= 200
    unheated = not any(spec.heat_input for spec in line.layers)
    stands = line.shape == "pipe" or line.hold_temperature is not None
    return stands and liquid and unheated and surroundings(line) < 0


def line_dew_point(line: Line) -> float | None:
    if not line.no_condensation:
        return None
    # Water has no vapour pressure above its critical point, and the formulas end near -220 °C.
    if line.condensation_ambient > _CRITICAL_POINT or line.humidity < _DRIEST:
        message = "Air this hot or this dry has no dew point. Correct it, or set no condensation to no."
        raise LineError(message, "humidity" if line.humidity < _DRIEST else "ambient")
    return dew_point(line.condensation_ambient, line.humidity)


def job_of(line: Line) -> Any:
    """The line's JOB record, in an array of one."""
    cap, dew = line.max_heat_loss, line_dew_point(line)
    limits = {
        records.HEAT_LOSS: cap is not None,
        records.TOUCH: line.max_surface_temperature is not None,
        records.DEW: dew is not None,
        records.CRITICAL: line.avoid_critical_radius,
        records.CHANGE: line.max_temperature_change is not None and line.flow is not None,
        records.HOLD: line.hold_time is not None and line.hold_temperature is not None,
    }
    stands = line.hold_temperature is not None or can_freeze(line)
    job = records.new(
        records.JOB,
        shape=_SHAPES[line.shape],
        base=line.wall is not None,
        parts=2 if line.shape == "tank" else 1,
        active=records.TOO_HOT | records.TOO_COLD | records.THICKNESS | sum(b for b in limits if limits[b]),
        radius=bare_radius(line),
        largest_radius=math.inf if line.depth is None else line.depth,
        contact=line.contact_resistance,
        emissivity=line.emissivity,
        bare_emissivity=line.bare_emissivity,
        extent=extent(line),
        roof_area=roof_area(line),
        bare_length=0.0 if line.fittings_insulated else fittings_length(line),
        allowance=1 + line.allowance,
        fixing=line.fixing_price * extent(line) if line.shape == "pipe" else 0.0,
        jacket=line.jacket_price,
        cap=cap.value if cap else math.inf,
        cap_kind=_CAPS[cap.unit] if cap else records.WHOLE,
        max_surface=math.inf if line.max_surface_temperature is None else line.max_surface_temperature,
        min_surface=-math.inf if dew is None else dew + DEW_MARGIN,
        max_change=math.inf if line.max_temperature_change is None else line.max_temperature_change,
        hold_temperature=math.nan if line.hold_temperature is None else line.hold_temperature,
        hold_time=line.hold_time or 0.0,
        max_thickness=line.max_thickness,
        heat_rate=(line.flow or 0.0) * line.fluid_specific_heat,
        latent=(line.flow or 0.0) * (line.latent_heat or 0.0),
        heat_capacity=heat_capacity(line) if stands else 0.0,
        stores=line.starts > 0,
        nested=listed_radii(line.size, bare_radius(line)) if line.stock == "ASTM C585" else 0.0,
    )
    return np.array([job], records.JOB)


def conditions_of(line: Line) -> Any:
    """Each part of the line in each weather, at its temperature and then at each design temperature."""
    weathers = [(0, surroundings(line), line.wind, True)]
    limited = line.max_surface_temperature is not None
    if line.in_air:
        weathers.append((records.TOUCH, line.touch_ambient, line.touch_wind, limited))
    elif limited:
        weathers.append((records.TOUCH, surroundings(line), 0.0, True))
    if line.no_condensation:
        weathers.append((records.DEW, line.condensation_ambient, 0.0, True))
    operating = math.nan if line.temperature is None else line.temperature
    parts = _parts(line)
    rows = [
        records.new(
            records.CONDITION,
            **part,
            temperature=temperature,
            ambient=ambient,
            wind=wind,
            role=0 if number else role,
            watched=watched,
            extreme=number > 0 and role == 0,
        )
        for number, temperature in enumerate([operating, *(t for t in line.design_temperatures if t != operating)])
        for role, ambient, wind, watched in weathers
        if watched or not number
        for part in parts
    ]
    return np.array(rows, records.CONDITION)


def _parts(line: Line) -> list[dict[str, Any]]:
    main = {
        "shape": _SHAPES[line.shape],
        "face": _face(line),
        "mode": _mode(line),
        "film": 1 / line.inside_h if line.inside_h else 0.0,
        "inner_radius": inner_radius(line),
        "h": line.outside_h or 0.0,
        "height": line.height,
        "depth": line.depth or 0.0,
        "soil_k": line.soil_k,
        "extent": extent(line),
        "spread": 1 / extent(line),
    }
    if line.shape != "tank":
        return [main]
    girth = 2 * math.pi * bare_radius(line)
    whole = girth * line.height + roof_area(line)
    # A disc has the area over perimeter of a square whose side is its diameter.
    roof = {"shape": geometry.FLAT, "face": convection.FACING_UP, "height": line.outer_diameter}
    return [main | {"spread": girth / whole}, main | roof | {"extent": roof_area(line), "spread": 1 / whole}]


def _face(line: Line) -> int:
    if line.shape == "sphere":
        return convection.BALL
    if line.shape == "wall":
        level = {"up": convection.FACING_UP, "down": convection.FACING_DOWN}
        return level.get(line.orientation, convection.VERTICAL_WALL)
    upright = line.shape == "tank" or line.orientation == "vertical"
    return convection.VERTICAL_PIPE if upright else convection.HORIZONTAL_PIPE


def _mode(line: Line) -> int:
    if line.outside_temperature is not None:
        return surface.HELD
    if line.depth is not None:
        return surface.BURIED
    if line.outside_h is not None:
        return surface.FIXED_H
    return surface.ISO_12241 if line.method == "ISO 12241" else surface.C680
