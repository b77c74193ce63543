"""Convection from a surface to air. Each correlation gives a Nusselt number, or h in W/(m²·K).

The papers are cited as the standard texts give them; docs/validation.md has the results that were checked. A
correlation is used beyond its stated range as it stands, as ASTM C680 programs do.

The search's bounds depend on these formulas. They assume that a surface gives off more heat as it grows and as it
gets farther from the air's temperature, and no faster than the square of that difference. Where a formula steps
down, `optimizer/search/bound_inputs.py` allows for the size of the step. After any change here, check those
allowances and run benchmarks/exactness.py.
"""

from __future__ import annotations

import math

from lagwise.thermal.jit import compiled, inlined

HORIZONTAL_PIPE, VERTICAL_WALL, FACING_UP, FACING_DOWN, VERTICAL_PIPE, BALL = range(6)
KELVIN = 273.15
GRAVITY = 9.80665
# Wind × diameter, in m²/s, at which ISO 12241 changes its formula for a pipe. h steps down there.
ISO_PIPE_STEP = 8.55e-3
# The fits for cp and Pr turn over above this film temperature in °F, where radiation does nearly all.
_HOTTEST_FIT = 2000.0


@inlined
def air(film: float) -> tuple[float, float, float, float, float]:
    """k, μ, ρ, cp and Pr of dry air at 1 atm, in SI units, at a temperature in K.

    k and μ (Sutherland's law) are those of the U.S. Standard Atmosphere, 1976, and ρ is an ideal gas's. cp and Pr
    are the cubic fits in °F of ASTM C680 programs, held above 1,366 K.
    """
    root, f = math.sqrt(film), min(1.8 * film - 459.67, _HOTTEST_FIT)
    k = 2.6466e-3 * root / (1 + 245.4 * math.exp(-12 * math.log(10) / film) / film)
    viscosity = 1.458e-6 * film * root / (film + 110.4)
    specific_heat = 4186.8 * (0.24008 - f * (1.2477e-6 - f * (4.0489e-8 - 1.6088e-11 * f)))
    prandtl = 0.7189 - f * (1.6349e-4 - f * (1.8106e-7 - 5.6617e-11 * f))
    return k, viscosity, 353.2 / film, specific_heat, prandtl


@inlined
def churchill_chu(rayleigh: float, prandtl: float, base: float, scale: float) -> float:
    """Still air: Nu = (base + 0.387·Ra^(1/6) / [1 + (scale/Pr)^(9/16)]^(8/27))².

    (base, scale) is (0.6, 0.559) for a level cylinder, valid for 1e-5 < Ra < 1e12, and (0.825, 0.492) for an
    upright plate, valid for 0.1 < Ra < 1e12. Churchill and Chu, Int. J. Heat Mass Transfer 18 (1975), 1049 and 1323.
    """
    return float((base + 0.387 * rayleigh ** (1 / 6) / (1 + (scale / prandtl) ** (9 / 16)) ** (8 / 27)) ** 2)


@compiled
def churchill_bernstein(reynolds: float, prandtl: float) -> float:
    """A cylinder in cross flow: Nu = 0.3 + 0.62·Re^½·Pr^⅓ / [1 + (0.4/Pr)^⅔]^¼ · [1 + (Re/282,000)^⅝]^⅘.

    Valid for Re·Pr > 0.2. Churchill and Bernstein, J. Heat Transfer 99 (1977), 300.
    """
    if reynolds == 0:
        return 0.3
    laminar = 0.62 * math.sqrt(reynolds) * prandtl ** (1 / 3) / (1 + (0.4 / prandtl) ** (2 / 3)) ** 0.25
    return float(0.3 + laminar * (1 + (reynolds / 282000) ** (5 / 8)) ** 0.8)


@compiled
def flat_plate(reynolds: float, prandtl: float) -> float:
    """Wind along a plate, as a mean over its length.

    Laminar, for Re < 5e5 and Re·Pr > 100: Nu = 0.6774·Re^½·Pr^⅓ / [1 + (0.0468/Pr)^⅔]^¼. Churchill and Ozoe,
    J. Heat Transfer 95 (1973), 416. Mixed, for Re up to 1e8 and 0.6 < Pr < 60: Nu = (0.037·Re^0.8 − 871)·Pr^⅓.
    Incropera and DeWitt, Fundamentals of Heat and Mass Transfer, chapter 7.
    """
    if reynolds < 5e5:
        return float(0.6774 * math.sqrt(reynolds) * prandtl ** (1 / 3) / (1 + (0.0468 / prandtl) ** (2 / 3)) ** 0.25)
    return float((0.037 * reynolds**0.8 - 871) * prandtl ** (1 / 3))


@compiled
def churchill_sphere(rayleigh: float, prandtl: float) -> float:
    """A sphere in still air: Nu = 2 + 0.589·R^¼·(1 + 7.44e-8·R)^(1/12), with R = Ra / [1 + (0.469/Pr)^(9/16)]^(16/9).

    The last factor extends it to turbulent flow: valid for Ra < 1e13. Churchill, in the Heat Exchanger Design
    Handbook (1983), section 2.5.7.
    """
    reduced = rayleigh / (1 + (0.469 / prandtl) ** (9 / 16)) ** (16 / 9)
    return float(2 + 0.589 * reduced**0.25 * (1 + 7.44e-8 * reduced) ** (1 / 12))


@compiled
def whitaker(reynolds: float, prandtl: float) -> float:
    """A sphere in wind: Nu = 2 + (0.4·Re^½ + 0.06·Re^⅔)·Pr^0.4. Properties are the film's, so the viscosity ratio is 1.

    Valid for 3.5 < Re < 7.6e4, which a large vessel in wind exceeds. Whitaker, AIChE Journal 18 (1972), 361.
    """
    return float(2 + (0.4 * math.sqrt(reynolds) + 0.06 * reynolds ** (2 / 3)) * prandtl**0.4)


@inlined
def _level_face(rayleigh: float, unstable: bool) -> float:
    """Still air on a level face, with its area over its perimeter as the length.

    `unstable`, a hot face up or a cold one down: the larger of Nu = 0.54·Ra^¼ (1e4 < Ra < 1e7) and 0.15·Ra^⅓ (up to
    1e11). Lloyd and Moran, J. Heat Transfer 96 (1974), 443. Otherwise Nu = 0.27·Ra^¼ (1e5 < Ra < 1e10). McAdams,
    Heat Transmission (1954).
    """
    return float(max(0.54 * rayleigh**0.25, 0.15 * rayleigh ** (1 / 3)) if unstable else 0.27 * rayleigh**0.25)


@inlined
def _mixed(natural: float, forced: float, power: float, floor: float) -> float:
    """Still air and wind together: (Nu − floor)^power is the sum of the same for each. Churchill, AIChE Journal 23
    (1977), 10, with the powers and floors of ASTM C680."""
    if forced == floor:
        return natural
    return float(floor + ((natural - floor) ** power + (forced - floor) ** power) ** (1 / power))


@compiled
def c680(face: int, diameter: float, height: float, surface: float, ambient: float, wind: float) -> float:
    """h by the ASTM C680 method, with lengths in m, temperatures in °C and wind in m/s.

    On a level face, `height` is the side of the square.
    """
    film = (surface + ambient) / 2 + KELVIN
    k, viscosity, density, specific_heat, prandtl = air(film)
    buoyancy = GRAVITY * abs(surface - ambient) * density**2 * specific_heat / (film * viscosity * k)  # Ra / length³
    inertia = density * wind / viscosity  # Re / length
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
    natural = _level_face(buoyancy * length**3, (face == FACING_UP) == (surface > ambient))
    return _mixed(natural, flat_plate(inertia * length, prandtl), 3.5, 0.0) * k / length


@compiled
def iso12241(face: int, diameter: float, height: float, difference: float, wind: float) -> float:
    """h by ISO 12241:2008 as public programs implement it, for pipes and upright walls.

    `difference` is the size of Ts − Ta; the still-air formulas are meant for up to 100 K. Each formula below stands
    with the range in which it holds. In wind, the larger of the two values counts.
    """
    if face == HORIZONTAL_PIPE:
        laminar = diameter**3 * difference <= 10
        still = 1.25 * (difference / diameter) ** 0.25 if laminar else 1.21 * difference ** (1 / 3)
    else:
        laminar = height**3 * difference <= 10
        still = 1.32 * (difference / height) ** 0.25 if laminar else 1.74 * difference ** (1 / 3)
    if wind == 0:
        return float(still)
    if face == VERTICAL_WALL:
        windy = 3.96 * math.sqrt(wind / height) if wind * height <= 8 else 5.76 * (wind**4 / height) ** 0.2
    elif wind * diameter <= ISO_PIPE_STEP:
        windy = 8.1e-3 / diameter + 3.14 * math.sqrt(wind / diameter)
    else:
        windy = 8.9 * wind**0.9 / diameter**0.1
    return float(max(still, windy))
