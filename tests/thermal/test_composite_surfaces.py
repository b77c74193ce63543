"""The surfaces that no published result covers, against the textbook formulas written out afresh."""

import math

import pytest

import lagwise

AMBIENT = 15.0


def air(surface):
    """k, Pr, Ra over L³, and Re over v·L, at the film temperature."""
    t = (surface + AMBIENT) / 2 + 273.15
    f = 1.8 * t - 459.67
    k = 2.6466e-3 * math.sqrt(t) / (1 + 245.4 * 10 ** (-12 / t) / t)
    mu, rho = 1.458e-6 * t**1.5 / (t + 110.4), 353.2 / t
    cp = 4186.8 * (0.24008 - 1.2477e-6 * f + 4.0489e-8 * f**2 - 1.6088e-11 * f**3)
    prandtl = 0.7189 - 1.6349e-4 * f + 1.8106e-7 * f**2 - 5.6617e-11 * f**3
    return k, prandtl, 9.80665 * abs(surface - AMBIENT) * rho**2 * cp / (t * mu * k), rho / mu


def rated(line):
    given = {"Lines": [{"ambient": AMBIENT, "bare emissivity": 0.5, **line}]}
    return lagwise.check(given).to_dict()["lines"][0]


def flux(h, surface):
    return h * (surface - AMBIENT) + 0.5 * 5.670374e-8 * ((surface + 273.15) ** 4 - (AMBIENT + 273.15) ** 4)


@pytest.mark.parametrize("wind", [0, 0.4, 8])
@pytest.mark.parametrize(("diameter", "height", "surface"), [(0.06, 1, 150), (0.5, 12, 40), (0.2, 4, -30)])
def test_an_upright_pipe_joins_a_wall_in_still_air_to_a_cylinder_in_wind(diameter, height, surface, wind):
    k, pr, buoyancy, inertia = air(surface)
    ra, re = buoyancy * height**3, inertia * wind * diameter
    still = k / height * (0.825 + 0.387 * ra ** (1 / 6) / (1 + (0.492 / pr) ** (9 / 16)) ** (8 / 27)) ** 2
    laminar = 0.62 * re**0.5 * pr ** (1 / 3) / (1 + (0.4 / pr) ** (2 / 3)) ** 0.25
    windy = k / diameter * (0.3 + laminar * (1 + (re / 282000) ** 0.625) ** 0.8)
    h = (still**3 + windy**3) ** (1 / 3)
    pipe = {"outer diameter": 1000 * diameter, "orientation": "vertical", "height": height}
    answer = rated(pipe | {"temperature": surface, "wind": wind})
    assert answer["h_convection_W_m2K"] == pytest.approx(h)
    assert answer["heat_loss_W_m"] == pytest.approx(flux(h, surface) * math.pi * diameter)


@pytest.mark.parametrize("wind", [0, 0.4, 8])
@pytest.mark.parametrize(("diameter", "surface"), [(0.03, 150), (1.5, 40), (12, -30)])
def test_a_sphere_joins_churchill_to_whitaker(diameter, surface, wind):
    k, pr, buoyancy, inertia = air(surface)
    ra, re, damping = buoyancy * diameter**3, inertia * wind * diameter, 1 + (0.469 / pr) ** (9 / 16)
    still = 0.589 * ra**0.25 / damping ** (4 / 9) * (1 + 7.44e-8 * ra / damping ** (16 / 9)) ** (1 / 12)
    windy = (0.4 * re**0.5 + 0.06 * re ** (2 / 3)) * pr**0.4
    h = k / diameter * (2 + (still**4 + windy**4) ** 0.25)
    answer = rated({"shape": "sphere", "outer diameter": 1000 * diameter, "temperature": surface, "wind": wind})
    assert answer["h_convection_W_m2K"] == pytest.approx(h)
    assert answer["heat_loss_W"] == pytest.approx(flux(h, surface) * math.pi * diameter**2)


def test_on_the_step_between_two_iso_formulas_h_balances_the_flow():
    wall = {"shape": "wall", "height": 1, "temperature": 95, "method": "ISO 12241"}
    answer = rated(wall | {"insulation": "stone wool", "thickness": 80})
    assert answer["surface_temperature_C"] == pytest.approx(AMBIENT + 10)  # H³·ΔT = 10
    h = answer["h_convection_W_m2K"]
    assert 1.32 * 10**0.25 < h < 1.74 * 10 ** (1 / 3)
    assert (h + answer["h_radiation_W_m2K"]) * 10 == pytest.approx(answer["heat_flux_W_m2"])
