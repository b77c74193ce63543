"""Superheated steam along a pipe, against IAPWS-IF97 and a general integrator."""

import math

import pytest
from chemicals import iapws
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import lagwise


def run(diameter, thickness, command=lagwise.check, settings=None, **line):
    line = {name.replace("_", " "): value for name, value in line.items()}
    sheets = {
        "Lines": [{"tag": "S", "outer diameter": diameter, "outside h": 10, **line}],
        "Layers": [{"tag": "S", "material": "lagging", "k": 0.055, "thickness": thickness}],
        "Settings": settings or {},
    }
    return command(sheets).to_dict()


def enthalpy(celsius, pascals):
    """Of IF97's region 2, which shares no formula with the IAPWS-95 that the program uses."""
    tau, pi = 540 / (celsius + 273.15), pascals / 1e6
    return 540 * iapws.iapws97_R * (iapws.iapws97_dG0_dtau_region2(tau, pi) + iapws.iapws97_dGr_dtau_region2(tau, pi))


def outlet(diameter, thickness, bar, inlet, length, kg_h):
    """The temperature, the heat given up in W, and the condensate in kg/h."""
    outer, pascals = diameter + 2 * thickness, bar * 1e5 + 101_325
    resistance = math.log(outer / diameter) / (2 * math.pi * 0.055) + 1000 / (10 * math.pi * outer)
    kelvin = iapws.Tsat_IAPWS(pascals)
    saturation, tau, pi = kelvin - 273.15, 1386 / kelvin, pascals / 16.53e6
    start, dry = enthalpy(inlet, pascals), enthalpy(saturation, pascals)
    wet = 1386 * iapws.iapws97_R * iapws.iapws97_dG_dtau_region1(tau, pi)

    def temperature(h):
        if h <= dry:
            return saturation + min(h - wet, 0) / 4186.8
        return brentq(lambda t: enthalpy(t, pascals) - h, saturation, inlet + 1)

    def slope(_, h):
        return (20 - temperature(h[0])) / resistance / (kg_h / 3600)

    end = solve_ivp(slope, (0, length), [start], rtol=1e-8, max_step=length / 40).y[0, -1]
    return temperature(end), (start - end) * kg_h / 3600, kg_h * min(max((dry - end) / (dry - wet), 0), 1)


@pytest.mark.parametrize(
    "case",
    [
        (273, 80, 20, 350, 1500, 20_000),  # stays superheated
        (168.3, 25, 10, 230, 2500, 3000),  # begins to condense
        (60.3, 25, 3, 400, 3000, 200),  # condenses wholly, and the water cools
        (219.1, 50, 120, 540, 4000, 15_000),
        (114.3, 25, -0.995, 150, 900, 30),  # saturation lies under ambient
    ],
)
def test_the_enthalpy_is_followed(case):
    diameter, thickness, bar, inlet, length, flow = case
    line = run(diameter, thickness, steam_pressure=bar, temperature=inlet, length=length, flow=flow)["lines"][0]
    temperature, watts, condensate = outlet(*case)
    assert line["outlet_temperature_C"] == pytest.approx(temperature, abs=0.15)
    assert line["heat_loss_W"] == pytest.approx(watts, rel=1e-3)
    assert line["condensate_kg_h"] == pytest.approx(condensate, rel=2e-3)


def test_a_drop_that_water_would_pass_fails_as_steam():
    main = {"temperature": 350, "length": 1000, "flow": 20_000, "max_temperature_change": 15}
    assert run(273, 80, **main)["lines"][0]["status"] == "ok"
    assert run(273, 80, steam_pressure=20, **main)["lines"][0]["status"] == "fails"
    designed = run(273, None, lagwise.design, steam_pressure=20, objective="thickness", **main)["lines"][0]
    thickness = designed["layers"][0]["thickness_mm"]
    assert outlet(273, thickness, 20, 350, 1000, 20_000)[0] == pytest.approx(335, abs=0.05)


@pytest.mark.parametrize(
    ("more", "is_steam"),
    [({}, True), ({"fluid": "HP steam"}, True), ({"fluid": "hot oil"}, False), ({"fluid_specific_heat": 2500}, False)],
)
def test_the_studys_steam_pressure_passes_other_fluids_by(more, is_steam):
    result = run(273, 80, settings={"steam pressure": 20}, temperature=350, length=100, flow=9000, **more)
    assert (result["lines"][0]["condensate_kg_h"] is not None) == is_steam


def test_a_tonne_of_superheated_steam_gives_its_superheat_too():
    line = run(273, 80, steam_pressure=9, temperature=300, energy_price="30/t")["lines"][0]
    assert line["condensate_kg_h"] is None
    tonnes = line["heat_loss_W"] * 8760 * 3600 / (3051.6e3 - 762.8e3) / 1000  # steam tables, at 1 MPa
    assert line["annual_energy_cost"] == pytest.approx(30 * tonnes, rel=5e-4)


@pytest.mark.parametrize(
    ("fluid", "said"), [("LP steam", "steam pressure"), ("crude", "whatever"), ("steam condensate", ""), ("BFW", "")]
)
def test_another_fluid_is_not_cooled_as_water_in_silence(fluid, said):
    problems = run(273, 80, fluid=fluid, temperature=150, length=100, flow=9000)["problems"]
    found = [problem["message"] for problem in problems if "liquid water" in problem["message"]]
    assert [said in message for message in found] == [True] * bool(said)
