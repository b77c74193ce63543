"""Energy balances at each interface, worked out here with no compiled code."""

import math
import random
from itertools import pairwise

import ht
import numpy as np
import pytest

from lagwise.materials.material import Material, Wall
from lagwise.optimizer.line import LayerSpec, LineError
from lagwise.optimizer.rating.rate import rate
from lagwise.thermal.conductivity import Conductivity
from lagwise.thermal.convection import air
from tests.optimizer.random_lines import line_with, random_line


def _shape_factor(shape, inner, outer):
    if shape == "wall":
        return outer - inner
    return (1 / inner - 1 / outer) / (4 * math.pi) if shape == "sphere" else math.log(outer / inner) / (2 * math.pi)


def _integral(k, low, high):
    grid = np.linspace(low, high, 4001)
    values = np.interp(grid, *k.knots)
    return float(np.sum((values[1:] + values[:-1]) / 2 * np.diff(grid)))


def _h_by_ht(line, rating):
    """Convection at the rated surface temperature, from `ht` and the formulas in docs/method.md."""
    excess, diameter = rating.surface_temperature - line.ambient, 2 * rating.layers[-1].outer_radius
    film = line.ambient + excess / 2 + 273.15
    k, viscosity, density, specific_heat, prandtl = air(film)

    def grashof(length):
        return 9.80665 * abs(excess) / film * length**3 * density**2 * specific_heat / (viscosity * k) / prandtl

    def reynolds(length):
        return density * line.wind * length / viscosity

    def along_plate(length):
        if reynolds(length) >= 5e5:
            return (0.037 * reynolds(length) ** 0.8 - 871) * prandtl ** (1 / 3) / length
        return ht.Nu_horizontal_plate_laminar_Churchill_Ozoe(reynolds(length), prandtl) / length

    def mixed(still, windy, power, floor=0.0):
        return k * (floor + ((still - floor) ** power + (windy - floor) ** power) ** (1 / power))

    across = ht.Nu_cylinder_Churchill_Bernstein(reynolds(diameter), prandtl) / diameter
    upright = ht.Nu_vertical_plate_Churchill(prandtl, grashof(line.height)) / line.height
    if line.shape == "sphere":
        windy = 2 + (0.4 * reynolds(diameter) ** 0.5 + 0.06 * reynolds(diameter) ** (2 / 3)) * prandtl**0.4
        return mixed(ht.Nu_sphere_Churchill(prandtl, grashof(diameter)), windy, 4, 2) / diameter
    if line.shape == "pipe" and line.orientation == "horizontal":
        still = ht.Nu_horizontal_cylinder_Churchill_Chu(prandtl, grashof(diameter)) / diameter
        return mixed(still, across, 4, 0.3 / diameter)
    if line.shape != "wall" or line.orientation == "vertical":
        return mixed(upright, along_plate(line.height) if line.shape == "wall" else across, 3)
    length = line.height / 4
    rayleigh, rises = grashof(length) * prandtl, (line.orientation == "up") == (excess > 0)
    still = max(0.54 * rayleigh**0.25, 0.15 * rayleigh ** (1 / 3)) if rises else 0.27 * rayleigh**0.25
    return mixed(still / length, along_plate(length), 3.5)


def test_the_same_heat_passes_every_layer_and_the_surface():
    checked = 0
    for seed in range(400):
        line, draw = random_line(seed), random.Random(seed)
        layers = [LayerSpec(draw.choice(line.materials), draw.uniform(0.002, 0.12)) for _ in range(3)]
        if line.layers or line.temperature == line.ambient:  # no heat flows
            continue
        try:
            rating = rate(line, layers)
        except LineError:  # buried too shallow
            continue
        flow = rating.section_flow
        for layer in rating.layers:
            carried = line.k_factor * _integral(layer.material.k, layer.outer_temperature, layer.inner_temperature)
            factor = _shape_factor(line.shape, layer.inner_radius, layer.outer_radius)
            assert carried / factor == pytest.approx(flow, rel=1e-6), f"seed {seed}"
        for step, following in pairwise(rating.resistances):
            assert step.outer_temperature == pytest.approx(following.inner_temperature, abs=1e-8)
        for step in rating.resistances:
            assert step.inner_temperature - step.outer_temperature == pytest.approx(flow * step.value, abs=1e-6)
        assert rating.resistances[0].inner_temperature == pytest.approx(line.temperature)
        if rating.h_convection is not None and line.method == "ASTM C680":
            radius = rating.layers[-1].outer_radius
            area = {"wall": 1, "sphere": 4 * math.pi * radius**2}.get(line.shape, 2 * math.pi * radius)
            radiated = ht.q_rad(line.emissivity, rating.surface_temperature + 273.15, line.ambient + 273.15)
            given = _h_by_ht(line, rating) * (rating.surface_temperature - line.ambient) + radiated
            assert given * area == pytest.approx(flow, rel=1e-5), f"seed {seed}"
        checked += 1
    assert checked > 250


@pytest.mark.parametrize("seed", range(10))
def test_fixed_k_agrees_with_ht(seed):
    draw = random.Random(seed)
    ks = [45.0, *(draw.uniform(0.02, 1) for _ in range(3))]
    sizes = [0.004, *(draw.uniform(0.01, 0.1) for _ in range(3))]
    temperature, inside, outside = draw.uniform(-100, 600), draw.uniform(10, 900), draw.uniform(3, 40)
    wall = Wall("steel", sizes[0], Conductivity.constant(ks[0]), 7800, 450, False)
    line = line_with(temperature=temperature, inside_h=inside, outside_h=outside, wall=wall)
    layers = [LayerSpec(Material("m", Conductivity.constant(k)), t) for k, t in zip(ks[1:], sizes[1:], strict=True)]
    theirs = ht.cylindrical_heat_transfer(temperature, 20, inside, outside, 0.1143 - 0.008, sizes, ks)
    rating = rate(line, layers)
    assert rating.heat_loss_per_metre == pytest.approx(theirs["Q"], rel=1e-9)
    assert rating.overall_u == pytest.approx(theirs["U_outer"], rel=1e-9)


@pytest.mark.parametrize("shape", ["pipe", "sphere"])
def test_the_loss_peaks_at_the_critical_radius_with_computed_h(shape):
    plastic = Material("plastic", Conductivity.constant(0.3))
    line = line_with(shape=shape, outer_diameter=0.004, temperature=90.0, emissivity=0.8)
    sizes = np.linspace(0.002, 0.2, 1000)
    ratings = [rate(line, [LayerSpec(plastic, size)]) for size in sizes.tolist()]
    peak = max(ratings, key=lambda rating: rating.heat_loss)
    assert peak is not ratings[-1]
    assert peak.critical_radius == pytest.approx(peak.layers[0].outer_radius, rel=0.01)


def test_the_break_even_radius_gives_back_the_bare_loss():
    line = line_with(outer_diameter=0.05, outside_h=3.0)
    rating = rate(line, [LayerSpec(Material("asphalt", Conductivity.constant(0.17)), 0.01)])
    radius = rating.break_even_radius
    assert radius > rating.critical_radius
    assert math.log(radius / 0.025) / 0.17 + 1 / (3 * radius) == pytest.approx(1 / (3 * 0.025))


def test_the_dew_check_is_in_its_own_weather_whatever_the_wind():
    def surface_in_the_check(wind):
        line = line_with(temperature=-20.0, no_condensation=True, wind=wind)
        rating = rate(line, [LayerSpec(Material("foam", Conductivity.constant(0.03)), 0.03)])
        return next(limit.value for limit in rating.limits if limit.name == "no condensation")

    assert surface_in_the_check(8.0) == pytest.approx(surface_in_the_check(0.0), abs=1e-9)
