"""Transients against exact solutions of the heat equation, as in Carslaw and Jaeger."""

import numpy as np
import pytest
from pytest import approx
from scipy import special
from scipy.optimize import brentq

from tests.scenarios.transient.following import BRICK, face, follow, hours, series

HELD = {"shape": "wall", "temperature": 500, "outside temperature": 20}


def test_slab_between_held_faces():
    result = follow(HELD | {"times": "1; 6"}, ("brick", 100), ("brick", 100))
    assert face(result, 0) == approx([65.8785, 238.728], abs=0.1)
    assert result["transient"]["stored_heat_J"] == approx(2e6 * 0.2 * 240, rel=1e-6)
    # The slowest term is 2/π·ΔT·sin(πx/L)·exp(−π²αt/L²); beside the cold face it starts at twice the change.
    assert result["transient"]["settling_time_h"] == approx(np.log(200) * 0.04 / np.pi**2 / BRICK / 3600, rel=0.01)


@pytest.mark.parametrize("seconds", [0.01, 1, 100])
def test_first_moments_in_a_thick_wall(seconds):
    depth = np.sqrt(BRICK * seconds)
    result = follow(HELD | {"times": hours([seconds])}, ("brick", 1000 * depth), ("brick", 1000))
    assert face(result, 0) == approx(20 + 480 * special.erfc(0.5), abs=0.1)
    assert series(result, "heat_supplied_W") == approx(480 / np.sqrt(np.pi) / depth, rel=1e-3)


def test_first_moments_behind_a_film():
    times = np.array([0.5, 20, 900])
    result = follow(HELD | {"inside h": 300, "times": hours(times)}, ("brick", 600))
    assert face(result, 0, "inner") == approx(500 - 480 * special.erfcx(300 * np.sqrt(BRICK * times)), abs=0.1)


def test_first_moments_of_a_held_outer_face():
    line = {"shape": "wall", "temperature": 20, "outside temperature": 120, "times": f"0; {hours([5])}"}
    loss = series(follow(line, ("brick", 500)), "heat_loss_W")
    assert loss[0] is None
    assert loss[1] == approx(-100 / np.sqrt(np.pi * BRICK * 5), rel=1e-3)


def test_first_moments_round_a_sphere():
    line = HELD | {"shape": "sphere", "outer diameter": 10, "times": hours([200])}
    result = follow(line, ("brick", 10), ("brick", 300))
    assert face(result, 0) == approx(20 + 480 * 5 / 15 * special.erfc(0.5), abs=0.1)


def test_hollow_cylinder():
    inner, middle, outer, time = 0.02, 0.06, 0.12, 2500

    def mode(root, radius):
        return special.j0(root * radius) * special.y0(root * outer) - special.j0(root * outer) * special.y0(
            root * radius
        )

    exact = 20 + 480 * np.log(outer / middle) / np.log(outer / inner)
    for count in range(1, 12):
        root = brentq(mode, *(np.pi * (count + side) / 0.1 for side in (-0.5, 0.5)), args=(inner,))
        at_inner, at_outer = special.j0(root * inner), special.j0(root * outer)
        weight = np.pi * at_inner * at_outer / (at_inner**2 - at_outer**2)
        exact += 480 * weight * mode(root, middle) * np.exp(-BRICK * root**2 * time)
    line = HELD | {"shape": "pipe", "outer diameter": 40, "times": hours([time])}
    assert face(follow(line, ("brick", 40), ("brick", 60)), 0) == approx(exact, abs=0.1)


def test_cooling_wall_with_a_closed_inner_face():
    line = {"shape": "wall", "temperature": 220, "outside h": 10, "event": "cool-down", "times": "0; 1; 10"}
    result = follow(line, ("brick", 100))
    roots = np.array([brentq(lambda z: z * np.tan(z) - 1, n * np.pi, (n + 0.4999) * np.pi) for n in range(30)])
    weights = 100 * (np.sin(roots) / roots + (1 - np.cos(roots)) / roots**2) / (0.5 + np.sin(2 * roots) / 4 / roots)
    exact = [20 + weights @ np.exp(-(roots**2) * BRICK * 3600 * time / 0.01) for time in (1, 10)]
    assert series(result, "process_temperature_C") == approx([220, *exact], abs=0.03)
    assert result["transient"]["biot_number"] == approx(1)


def test_thin_plate_is_a_lumped_body():
    line = {"shape": "wall", "temperature": 200, "inside h": 50, "outside h": 10, "times": "0.05; 0.2"}
    result = follow(line, ("metal", 5))
    assert series(result, "surface_temperature_C") == approx([90.8013, 158.343], abs=0.03)
    assert result["transient"]["biot_number"] == approx(10 * 0.005 / 400)
    assert result["transient"]["inside_biot_number"] == approx(50 * 0.005 / 400)


def test_standing_water():
    line = {"outer diameter": 114.3, "temperature": 80, "ambient": 10, "outside h": 10, "event": "cool-down"}
    result = follow(line | {"fluid specific heat": 4190, "times": "10; 40"}, ("foam", 50))
    assert series(result, "process_temperature_C") == approx([61.0319, 29.7729], abs=0.002)


def test_bare_sphere_with_no_wall():
    line = {"shape": "sphere", "outer diameter": 600, "temperature": 80, "outside h": 10, "insulation": "none"}
    result = follow(line | {"event": "cool-down", "times": "12"})
    assert series(result, "process_temperature_C") == approx(20 + 60 * np.exp(-43200 * 10 / 4186.8e3 / 0.1), abs=1e-3)


def test_bare_pipe_that_cools_very_slowly():
    line = {"outer diameter": 60, "temperature": 90, "outside h": 0.1, "insulation": "none", "event": "cool-down"}
    result = follow(line)
    exact = 20 + 70 * np.exp(-3600 * series(result, "time_h") * 0.1 / 4186.8e3 / 0.015)
    assert series(result, "process_temperature_C") == approx(exact, abs=1e-3)


def test_heater_under_a_plate():
    line = {"shape": "wall", "area": 2, "outside h": 20, "times": "0.1"}
    result = follow(line, ("metal", 5, {"heat input": 4000}))
    assert series(result, "surface_temperature_C") == approx(120 - 100 * np.exp(-360 * 20 / 16910), abs=0.02)


def test_daily_swing():
    line = {"shape": "wall", "temperature": 25, "outside temperature": 30, "event": "cycle", "swing": 15}
    result = follow(line | {"times": "6; 12; 246"}, ("brick", 100), ("brick", 100))
    assert face(result, 0) == approx([32.5502, 31.5035, 32.5502], abs=0.005)


@pytest.mark.parametrize("period", [60, 86400])
def test_a_wall_that_takes_countless_periods_to_settle(period):
    wave = np.sqrt(2j * np.pi / period / BRICK)
    depth, times = 1 / wave.real, np.linspace(0, period, 25)
    line = {"shape": "wall", "temperature": 20, "event": "cycle", "swing": 10, "period": hours([period])}
    layers = ("brick", 1500), ("brick", 1000 * depth)
    turning = 10 * np.exp(2j * np.pi * times / period)
    held = follow(line | {"outside temperature": 20}, *layers)
    assert face(held, 0) == approx(20 + (turning * np.exp(-wave * depth)).imag, abs=0.005)
    assert series(held, "heat_loss_W") == approx(-(turning * wave).imag, abs=0.01 * abs(wave))
    in_air = follow(line | {"outside h": 25}, *layers)
    assert series(in_air, "surface_temperature_C") == approx(20 + (turning * 25 / (25 + wave)).imag, abs=0.005)
