"""Convection from a surface to air. Each correlation gives a Nusselt number, or h in W/(m²·K)."""

from __future__ import annotations

import math

from lagwise.thermal.jit import compiled, inlined

HORIZONTAL_PIPE, VERTICAL_WALL, FACING_UP, FACING_DOWN, VERTICAL_PIPE, BALL = range(6)
KELVIN = 273.15
GRAVITY = 9.80665
# The fits for cp and Pr turn over above this film temperature in °F, where radiation does nearly all.
_HOTTEST_FIT = 2000.0


@inlined
def air(film: float) -> tuple[float, float, float, float, float]:
    """k, μ, ρ, cp and Pr of air at a temperature in K, as ASTM C680 programs take them."""
    root, f = math.sqrt(film), min(1.8 * film - 459.67, _HOTTEST_FIT)
    k = 2.6466e-3 * root / (1 + 245.4 * math.exp(-12 * math.log(10) / film) / film)
    viscosity = 1.458e-6 * film * root / (film + 110.4)
    specific_heat = 4186.8 * (0.24008 - f * (1.2477e-6 - f * (4.0489e-8 - 1.6088e-11 * f)))
    prandtl = 0.7189 - f * (1.6349e-4 - f * (1.8106e-7 - 5.6617e-11 * f))
    return k, viscosity, 353.2 / film, specific_heat, prandtl


@inlined
def churchill_chu(rayleigh: float, prandtl: float, base: float, scale: float) -> float:
    """Still air. (base, scale) is (0.6, 0.559) for a level cylinder, (0.825, 0.492) for an upright plate."""
    return (base + 0.387 * rayleigh ** (1 / 6) / (1 + (scale / prandtl) ** (9 / 16)) ** (8 / 27)) ** 2


@compiled
def churchill_bernstein(reynolds: float, prandtl: float) -> float:
    """A cylinder in cross flow."""
    if reynolds == 0:
        return 0.3
    laminar = 0.62 * math.sqrt(reynolds) * prandtl ** (1 / 3) / (1 + (0.4 / prandtl) ** (2 / 3)) ** 0.25
    return 0.3 + laminar * (1 + (reynolds / 282000) ** (5 / 8)) ** 0.8


@compiled
def flat_plate(reynolds: float, prandtl: float) -> float:
    """Wind along a plate: Churchill and Ozoe while laminar, then the mixed boundary layer."""
    if reynolds < 5e5:
        return 0.6774 * math.sqrt(reynolds) * prandtl ** (1 / 3) / (1 + (0.0468 / prandtl) ** (2 / 3)) ** 0.25
    return (0.037 * reynolds**0.8 - 871) * prandtl ** (1 / 3)


@compiled
def churchill_sphere(rayleigh: float, prandtl: float) -> float:
    """A sphere in still air, with Churchill's extension to turbulent flow."""
    reduced = rayleigh / (1 + (0.469 / prandtl) ** (9 / 16)) ** (16 / 9)
    return 2 + 0.589 * reduced**0.25 * (1 + 7.44e-8 * reduced) ** (1 / 12)


@compiled
def whitaker(reynolds: float, prandtl: float) -> float:
    """A sphere in wind. Properties are the film's, so the viscosity ratio is 1."""
    return 2 + (0.4 * math.sqrt(reynolds) + 0.06 * reynolds ** (2 / 3)) * prandtl**0.4


@inlined
def _mixed(natural: float, forced: float, power: float, floor: float) -> float:
    if forced == floor:
        return natural
    return floor + ((natural - floor) ** power + (forced - floor) ** power) ** (1 / power)


@compiled
def c680(face: int, diameter: float, height: float, surface: float, ambient: float, wind: float) -> float:
    """h by the ASTM C680 method. On a level face, `height` is the side of the square."""
    film = (surface + ambient) / 2 + KELVIN
    k, viscosity, density, specific_heat, prandtl = air(film)
    buoyancy = GRAVITY * abs(surface - ambient) * density**2 * specific_heat / (film * viscosity * k)
    inertia = density * wind / viscosity
    if face == HORIZONTAL_PIPE:
        natural = churchill_chu(buoyancy * diameter**3, prandtl, 0.6, 0.559)
        return _mixed(natural, churchill_bernstein(inertia * diameter, prandtl), 4.0, 0.3) * k / diameter
    if face == BALL:
        natural = churchill_sphere(buoyancy * diameter**3, prandtl)
        return _mixed(natural, whitaker(inertia * diameter, prandtl), 4.0, 2.0) * k / diameter
    if face in (VERTICAL_WALL, VERTICAL_PIPE):
        natural = churchill_chu(buoyancy * height**3, prandtl, 0.825, 0.492) / height
        if face == VERTICAL_PIPE:
            return k * _mixed(natural, churchill_bernstein(inertia * diameter, prandtl) / diameter, 3.0, 0.0)
        return k * _mixed(natural, flat_plate(inertia * height, prandtl) / height, 3.0, 0.0)
    length = height / 4  # area over perimeter
    rayleigh = buoyancy * length**3
    if (face == FACING_UP) == (surface > ambient):
        natural = max(0.54 * rayleigh**0.25, 0.15 * rayleigh ** (1 / 3))
    else:
        natural = 0.27 * rayleigh**0.25
    return _mixed(natural, flat_plate(inertia * length, prandtl), 3.5, 0.0) * k / length


@compiled
def iso12241(face: int, diameter: float, height: float, difference: float, wind: float) -> float:
    """h by ISO 12241:2008, for pipes and upright walls; `difference` is the size of Ts − Ta."""
    if face == HORIZONTAL_PIPE:
        laminar = diameter**3 * difference <= 10
        still = 1.25 * (difference / diameter) ** 0.25 if laminar else 1.21 * difference ** (1 / 3)
    else:
        laminar = height**3 * difference <= 10
        still = 1.32 * (difference / height) ** 0.25 if laminar else 1.74 * difference ** (1 / 3)
    if wind == 0:
        return still
    if face == VERTICAL_WALL:
        windy = 3.96 * math.sqrt(wind / height) if wind * height <= 8 else 5.76 * (wind**4 / height) ** 0.2
    elif wind * diameter <= 8.55e-3:
        windy = 8.1e-3 / diameter + 3.14 * math.sqrt(wind / diameter)
    else:
        windy = 8.9 * wind**0.9 / diameter**0.1
    return max(still, windy)
