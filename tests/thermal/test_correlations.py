"""Each correlation against `ht`, PsychroLib or its own definition."""

import math
import subprocess
import sys

import ht
import numpy as np
import pytest
from scipy.integrate import quad

from lagwise.thermal import convection
from lagwise.thermal.conduction import potential, temperature_at
from lagwise.thermal.conductivity import Conductivity
from lagwise.thermal.humidity import dew_point

PRANDTL = 0.71
WOOL = Conductivity(points=((50, 0.04), (200, 0.06), (400, 0.11)))


@pytest.mark.parametrize("rayleigh", [1e2, 1e6, 1e11])
def test_still_air_agrees_with_ht(rayleigh):
    grashof = rayleigh / PRANDTL
    cylinder = ht.Nu_horizontal_cylinder_Churchill_Chu(PRANDTL, grashof)
    assert convection.churchill_chu(rayleigh, PRANDTL, 0.6, 0.559) == pytest.approx(cylinder)
    plate = ht.Nu_vertical_plate_Churchill(PRANDTL, grashof)
    assert convection.churchill_chu(rayleigh, PRANDTL, 0.825, 0.492) == pytest.approx(plate)
    assert convection.churchill_sphere(rayleigh, PRANDTL) == pytest.approx(ht.Nu_sphere_Churchill(PRANDTL, grashof))


@pytest.mark.parametrize("reynolds", [10, 1e4, 4e5])
def test_wind_agrees_with_ht(reynolds):
    expected = ht.Nu_cylinder_Churchill_Bernstein(reynolds, PRANDTL)
    assert convection.churchill_bernstein(reynolds, PRANDTL) == pytest.approx(expected)
    plate = ht.Nu_horizontal_plate_laminar_Churchill_Ozoe(reynolds, PRANDTL)
    assert convection.flat_plate(reynolds, PRANDTL) == pytest.approx(plate)


@pytest.mark.parametrize(
    ("face", "diameter", "height", "wind", "expected"),
    [
        (convection.HORIZONTAL_PIPE, 0.2, 3, 0, 1.25 * (30 / 0.2) ** 0.25),
        (convection.HORIZONTAL_PIPE, 1.0, 3, 0, 1.21 * 30 ** (1 / 3)),
        (convection.VERTICAL_WALL, 0, 0.5, 0, 1.32 * (30 / 0.5) ** 0.25),
        (convection.VERTICAL_PIPE, 0.2, 3, 0, 1.74 * 30 ** (1 / 3)),
        (convection.HORIZONTAL_PIPE, 0.2, 3, 4, 8.9 * 4**0.9 / 0.2**0.1),
        (convection.HORIZONTAL_PIPE, 0.01, 3, 0.8, 0.81 + 3.14 * 80**0.5),
        (convection.HORIZONTAL_PIPE, 0.2, 3, 0.1, 1.25 * (30 / 0.2) ** 0.25),  # still air gives more
        (convection.VERTICAL_WALL, 0, 1, 6, 3.96 * 6**0.5),
        (convection.VERTICAL_WALL, 0, 3, 6, 5.76 * (6**4 / 3) ** 0.2),
    ],
)
def test_iso_12241_picks_the_right_formula(face, diameter, height, wind, expected):
    assert convection.iso12241(face, float(diameter), float(height), 30.0, float(wind)) == pytest.approx(expected)


def test_a_cold_face_down_sheds_air_as_a_hot_face_up_does():
    hot_up = convection.c680(convection.FACING_UP, 0.0, 2.0, 40.0, 10.0, 0.0)
    assert convection.c680(convection.FACING_DOWN, 0.0, 2.0, 10.0, 40.0, 0.0) == pytest.approx(hot_up)
    assert convection.c680(convection.FACING_UP, 0.0, 2.0, 10.0, 40.0, 0.0) < hot_up / 2


def test_k_is_held_below_its_data_and_follows_a_rising_slope_above():
    assert WOOL.at(-100) == 0.04
    assert WOOL.at(600) == pytest.approx(0.16)
    assert Conductivity(points=((0, 1.2), (100, 1.1))).at(900) == pytest.approx(1.1)


@pytest.mark.parametrize("k", [WOOL, Conductivity(polynomial=(0.03, 1e-4, 5e-7))])
def test_theta_is_the_integral_of_k_and_inverts(k):
    last = len(k.table) - 1
    exact = (lambda t: np.polyval(k.polynomial[::-1], t)) if k.polynomial else k.at
    start = potential(k.table, 0, last, 20.0)[0]
    for temperature in (-50.0, 75.0, 333.0, 900.0):
        theta = potential(k.table, 0, last, temperature)[0]
        assert theta - start == pytest.approx(quad(exact, 20, temperature, points=[50, 200, 400])[0], rel=2e-5)
        assert temperature_at(k.table, 0, last, theta)[0] == pytest.approx(temperature)


def test_dew_point_agrees_with_psychrolib():
    states = [(27, 0.8), (45, 0.3), (5, 0.5), (-10, 0.9)]
    # Apart, and without Numba, which PsychroLib would spend seconds compiling with.
    script = (
        "import sys; sys.modules['numba'] = None; import psychrolib as p; p.SetUnitSystem(p.SI);"
        f"print(*(p.GetTDewPointFromRelHum(*state) for state in {states}))"
    )
    theirs = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    for state, expected in zip(states, theirs.split(), strict=True):
        assert math.isclose(dew_point(*state), float(expected), abs_tol=0.01)
