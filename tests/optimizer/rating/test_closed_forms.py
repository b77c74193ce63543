"""Small parts of a rating, each against a formula worked out here. A fixed h keeps the formulas closed."""

import math
from dataclasses import replace

import pytest

from lagwise.materials.material import Material, Wall
from lagwise.optimizer.line import Fitting, HeatLossCap, LayerSpec
from lagwise.optimizer.rating.rate import rate
from lagwise.thermal.conductivity import Conductivity
from tests.optimizer.random_lines import line_with

WOOL = LayerSpec(Material("wool", Conductivity.constant(0.05), price=500.0), 0.1)
TANK = {"shape": "tank", "outer_diameter": 4.0, "height": 5.0, "orientation": "vertical", "outside_h": 10.0}
WALL = {"shape": "wall", "outer_diameter": None, "orientation": "vertical", "outside_h": 10.0}


def test_a_standing_tank_counts_the_metal_of_its_roof():
    steel = Wall("steel", 0.02, Conductivity.constant(50.0), 8000, 500, False)
    rating = rate(line_with(**TANK, wall=steel, fluid_density=1.0, hold_temperature=110.0), [WOOL])
    metal = math.pi * (2**2 - 1.98**2) * 5 + math.pi * 2**2 * 0.02
    capacity = metal * 8000 * 500 + math.pi * 1.98**2 * 5 * 4186.8
    assert rating.cooldown_time == pytest.approx(capacity * 180 / rating.heat_loss * math.log(180 / 90), rel=1e-5)


def test_a_tanks_heat_input_is_spread_evenly_over_shell_and_roof():
    heater = replace(WOOL, heat_input=1000.0)
    rating = rate(line_with(**TANK, temperature=None, design_temperatures=(), layers=(heater,)), [heater])
    assert rating.heat_loss == pytest.approx(1000)
    assert rating.roof.heat_loss == pytest.approx(1000 * 4 / (4 + 20))


def test_the_allowance_raises_a_roofs_loss():
    rating = rate(line_with(**TANK, allowance=0.2), [WOOL])
    assert rating.roof.heat_loss == pytest.approx(1.2 * math.pi * 4 * 180 / (0.1 / 0.05 + 0.1))


def test_a_cap_for_each_square_metre_is_on_the_flow_with_its_allowance():
    rating = rate(line_with(**WALL, allowance=0.2, max_heat_loss=HeatLossCap(90.0, "W/m2")), [WOOL])
    assert rating.limits[0].value == pytest.approx(1.2 * 180 / 2.1)
    assert not rating.met


def test_the_k_factor_passes_a_metal_casing_by():
    casing = LayerSpec(Material("plate", Conductivity.constant(10.0)), 0.5)
    rating = rate(line_with(**WALL, k_factor=2.0), [WOOL, casing])
    assert rating.heat_loss == pytest.approx(180 / (0.1 / 0.1 + 0.05 + 0.1))


def test_tracing_power_spreads_the_fittings_over_the_pipes_own_length():
    pipe = line_with(length=10.0, outside_h=10.0, hold_temperature=110.0)
    rating = rate(replace(pipe, fittings=(Fitting("valves", 5, 1.0),)), [WOOL])
    assert rating.trace_power == pytest.approx(1.5 * rate(pipe, [WOOL]).heat_loss_per_metre / 2)


def test_the_co2_of_a_cold_line_and_of_its_baseline_is_that_of_electricity():
    rating = rate(line_with(**WALL, temperature=-1.0, cop=2.0, electricity_co2_factor=0.5), [WOOL])
    tonnes_a_watt = 8.76 / 2 * 0.5 / 1000
    assert rating.co2 == pytest.approx(10 * tonnes_a_watt)
    assert rating.baseline_co2 == pytest.approx(210 * tonnes_a_watt)
