"""A line as the compiled code sees it: its shapes, weathers, limits and prices."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import Any

from lagwise.materials.pipes import outer_diameter
from lagwise.optimizer.economics import is_at_ambient, surroundings
from lagwise.optimizer.energy_codes import code_reference
from lagwise.optimizer.limits import CRITICAL, DEW, LIMITS, MATERIAL_TEMPERATURES, TOUCH
from lagwise.optimizer.line import Line
from lagwise.optimizer.rating import records
from lagwise.optimizer.rating.c585 import listed_radii
from lagwise.optimizer.rating.records import Condition, PackedLine
from lagwise.thermal import convection, geometry, surface

_SHAPES = {
    "wall": geometry.FLAT,
    "pipe": geometry.CYLINDER,
    "tank": geometry.CYLINDER,
    "sphere": geometry.SPHERE,
}
_CAPS = {"W": records.WHOLE, "W/m": records.PER_METRE, "W/m2": records.PER_AREA, "%": records.SHARE}


def bare_radius(line: Line) -> float:
    return (line.outer_diameter or 0.0) / 2 if line.shape != "wall" else 0.0


def bore_radius(line: Line) -> float:
    """Of the first layer's inner face."""
    return outer_diameter(line.insulation_size or 0.0) / 2 if line.oversize else bare_radius(line)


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


def pack_line(line: Line) -> PackedLine:
    no_flow_to_raise = line.cold_purpose and is_at_ambient(line)
    active, bounds = MATERIAL_TEMPERATURES | CRITICAL * (line.avoid_critical_radius and not no_flow_to_raise), []
    for bit, limit in LIMITS.items():
        bound = limit.bound(line) if limit.bound else None
        active |= bit * (bound is not None)
        bounds.append((math.inf if limit.upper else -math.inf) if bound is None else bound)
    stands = line.hold_temperature is not None or can_freeze(line)
    return PackedLine(
        shape=_SHAPES[line.shape],
        wall_steps=line.wall is not None and not line.oversize,
        parts=2 if line.shape == "tank" else 1,
        active=active,
        limits=bounds,
        radius=bore_radius(line),
        bare_radius=bare_radius(line),
        bare_wall_steps=line.wall is not None and line.oversize,
        bare_film=1 / line.inside_h if line.inside_h else 0.0,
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
        cap_kind=_CAPS[line.max_heat_loss.unit] if line.max_heat_loss else records.WHOLE,
        hold_temperature=math.nan if line.hold_temperature is None else line.hold_temperature,
        heat_rate=(line.flow or 0.0) * line.fluid_specific_heat,
        latent=(line.flow or 0.0) * (line.latent_heat or 0.0),
        heat_capacity=heat_capacity(line) if stands else 0.0,
        code_k=reference.k if (reference := code_reference(line)) else math.nan,
        stores=line.starts > 0,
        nested=list(listed_radii(line.insulation_size if line.stock == "ASTM C585" else None, bore_radius(line))),
        **_superheat(line),
    )


def _superheat(line: Line) -> dict[str, Any]:
    if not (line.superheat and line.flow):
        return {}
    temperatures, heats = line.superheat.temperatures, [line.flow * heat for heat in line.superheat.given_up]
    rates = ((h2 - h1) / (t1 - t2) for (t1, h1), (t2, h2) in pairwise(zip(temperatures, heats, strict=True)))
    return {"steam_temperatures": list(temperatures), "steam_given_up": heats, "least_steam_rate": min(rates)}


def conditions_of(line: Line) -> list[Condition]:
    """Each part of the line in each weather, at each end of its operating range and then at each design temperature."""
    # Each with the limit on the surface, the air's temperature, the wind, and whether materials are checked in it.
    weathers = [(0, surroundings(line), line.wind, True)]
    limited = line.max_surface_temperature is not None
    if line.in_air:
        weathers.append((TOUCH, line.touch_ambient, line.touch_wind, limited))
    elif limited:
        weathers.append((TOUCH, surroundings(line), 0.0, True))
    if line.no_condensation:
        weathers.append((DEW, line.condensation_ambient, line.condensation_wind, True))
    operating = math.nan if line.temperature is None else line.temperature
    ends = [operating] if line.other_end is None else [operating, line.other_end]
    extremes = [temperature for temperature in line.design_temperatures if temperature not in ends]
    parts = _parts(line)
    return [
        Condition(
            **part,
            temperature=temperature,
            ambient=ambient,
            wind=wind,
            surface_limit=surface_limit if place < len(ends) else 0,
            checks_materials=checks_materials,
            at_design_temperature=place > 0 and not surface_limit,
        )
        for place, temperature in enumerate(ends + extremes)
        for surface_limit, ambient, wind, checks_materials in weathers
        if checks_materials or place < len(ends)
        for part in parts
    ]


def _parts(line: Line) -> list[dict[str, Any]]:
    """The fields of a `Condition` for the pipe, wall or sphere; or a tank's shell and then its roof."""
    main = {
        "shape": _SHAPES[line.shape],
        "face": _face(line),
        "mode": _mode(line),
        "film": 1 / line.inside_h if line.inside_h and not line.oversize else 0.0,
        "inner_radius": inner_radius(line),
        "h": line.outside_h or 0.0,
        "height": line.height,
        "depth": line.depth or 0.0,
        "soil_k": line.soil_k,
        "extent": extent(line),
        "source_share": 1 / extent(line),
    }
    if line.shape != "tank":
        return [main]
    girth = 2 * math.pi * bare_radius(line)
    whole = girth * line.height + roof_area(line)
    # A disc has the area over perimeter of a square whose side is its diameter.
    roof = {"shape": geometry.FLAT, "face": convection.FACING_UP, "height": 2 * bare_radius(line)}
    return [
        main | {"source_share": girth / whole},
        main | roof | {"extent": roof_area(line), "source_share": 1 / whole},
    ]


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
