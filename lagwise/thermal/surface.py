"""The outer surface: what it gives off to the air or the soil, and its critical radius."""

from __future__ import annotations

import math
from dataclasses import dataclass

from lagwise.thermal.convection import HORIZONTAL_PIPE, KELVIN, VERTICAL_PIPE, VERTICAL_WALL, c680, iso12241
from lagwise.thermal.geometry import area
from lagwise.thermal.jit import compiled

STEFAN_BOLTZMANN = 5.670374419e-8
# In air by one of two methods, with a given h, in soil, or held at a temperature.
C680, ISO_12241, FIXED_H, BURIED, HELD = range(5)


@dataclass(slots=True)
class Case:
    """One shape between one process and one weather."""

    shape: int = 0  # FLAT, CYLINDER or SPHERE: see `geometry`
    face: int = 0  # which way the surface faces: see `convection`
    mode: int = 0  # what takes the heat from the surface: one of the five above
    temperature: float = 0.0  # °C of the process; NaN: the inner face passes no heat
    film: float = 0.0  # m²·K/W: 1/h inside
    inner_radius: float = 0.0  # m, where the film is
    ambient: float = 0.0  # °C; of the face itself, if that is HELD
    wind: float = 0.0  # m/s
    h: float = 0.0  # W/(m²·K), if it is FIXED_H
    height: float = 0.0  # m
    depth: float = 0.0  # m to a BURIED pipe's axis
    soil_k: float = 0.0  # W/(m·K)
    source_share: float = 0.0  # the share of a heat input that falls on one metre or m²


@compiled
def coefficients(case: Case, radius: float, surface: float, emissivity: float) -> tuple[float, float]:
    """h by convection and by radiation. A fixed h, or the soil's equivalent, counts as the first.

    Radiation is a grey body's to large surroundings at the air's temperature: ε·σ·(Ts⁴ − Ta⁴). The soil resists by
    arcosh(depth/r) / (2π·k), for a long cylinder under an isothermal surface, valid for depth > r: Incropera and
    DeWitt, Fundamentals of Heat and Mass Transfer, table 4.1. The search's bounds depend on these: see `convection`.
    """
    if case.mode == FIXED_H:
        return case.h, 0.0
    if case.mode == BURIED:
        return case.soil_k / (radius * math.acosh(case.depth / radius)), 0.0
    hot, cold = surface + KELVIN, case.ambient + KELVIN
    radiation = emissivity * STEFAN_BOLTZMANN * (hot * hot + cold * cold) * (hot + cold)
    if case.mode == ISO_12241 and case.face in (HORIZONTAL_PIPE, VERTICAL_PIPE, VERTICAL_WALL):
        return iso12241(case.face, 2 * radius, case.height, abs(hot - cold), case.wind), radiation
    return c680(case.face, 2 * radius, case.height, surface, case.ambient, case.wind), radiation


@compiled
def surface_flow(case: Case, radius: float, surface: float, emissivity: float) -> float:
    """W that leave a metre of cylinder, a m² of wall or a sphere."""
    convection, radiation = coefficients(case, radius, surface, emissivity)
    return (convection + radiation) * (surface - case.ambient) * area(case.shape, radius)


@compiled
def critical_radius(case: Case, radius: float, surface: float, emissivity: float, k: float) -> float:
    """r_c = k·(n + ∂ln h/∂ln r)/(∂flux/∂Ts), which is n·k/h for a fixed h; n is 1 or 2.

    It follows from d(flow)/dr = 0 for the outermost layer: n is 1 on a cylinder and 2 on a sphere.
    """
    step, nudge = 1e-6, math.copysign(1e-4, surface - case.ambient)
    surface += nudge  # so that a surface at ambient still has a flow to compare
    flow = surface_flow(case, radius, surface, emissivity)
    growth = math.log(surface_flow(case, radius * (1 + step), surface, emissivity) / flow) / math.log1p(step)
    slope = (surface_flow(case, radius, surface + nudge, emissivity) - flow) / nudge
    return k * growth * area(case.shape, radius) / slope
