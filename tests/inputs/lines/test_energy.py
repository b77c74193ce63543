"""What heat is bought as."""

import math

import pytest

import lagwise

# 100 m of 60.3 mm pipe under 40 mm at k = 0.04 and h = 9, for each kelvin.
WATTS_PER_KELVIN = 100 / (math.log(140.3 / 60.3) / (2 * math.pi * 0.04) + 1 / (9 * math.pi * 0.1403))
KWH = WATTS_PER_KELVIN * 40 * 8.76
TRACED = {"temperature": "AMB", "tracing": "electric", "hold temperature": 60}


def run(line, settings=None, command=lagwise.check, **options):
    sheets = {
        "Lines": [{"tag": "A", "outer diameter": 60.3, "length": 100, "outside h": 9, **line}],
        "Layers": [{"tag": "A", "material": "lagging", "k": 0.04, "thickness": 40}],
        "Settings": settings or {},
    }
    return command(sheets, **options).to_dict()


def warnings(result):
    return " ".join(problem["message"] for problem in result["problems"] if problem["level"] != "note")


@pytest.mark.parametrize(
    ("line", "settings", "price", "co2"),
    [
        (TRACED, {}, 0.10, 0.401),
        ({**TRACED, "temperature": 60}, {}, 0.10, 0.401),
        ({"temperature": "AMB", "purpose": "ET", "hold temperature": 60}, {}, 0.10, 0.401),
        (TRACED, {"energy price": 0.05, "efficiency": 70, "fuel": "coal", "electricity price": 0.2}, 0.2, 0.401),
        ({"temperature": 60, "fuel": "electricity"}, {"energy price": "20/t", "electricity co2 factor": 0.1}, 0.1, 0.1),
        ({**TRACED, "energy price": 0.3}, {}, 0.3, 0.401),
        ({**TRACED, "efficiency": 50, "co2 factor": 0.05}, {}, 0.2, 0.1),
        ({"temperature": 60}, {"fuel": "electricity"}, 0.10, 0.401),
        ({"temperature": 60}, {"fuel": "electricity", "energy price": 0.12}, 0.12, 0.401),
        ({**TRACED, "temperature": 60, "hold temperature": 30}, {}, 0.036 / 0.8, 0.181 / 0.8),
        ({**TRACED, "tracing": "steam", "oversize": "no"}, {}, 0.036 / 0.8, 0.181 / 0.8),
    ],
)
def test_electric_heat_is_priced_as_electricity_unless_the_line_has_its_own(line, settings, price, co2):
    result = run(line, settings)["lines"][0]
    assert result["annual_energy_cost"] == pytest.approx(KWH * price, rel=1e-5)
    assert result["co2_t_year"] == pytest.approx(KWH * co2 / 1000, rel=1e-5)


@pytest.mark.parametrize(
    "line", [{"temperature": 60, "tracing": "electric"}, {**TRACED, "tracing": "yes"}, {**TRACED, "fuel": "coal"}]
)
def test_tracing_that_may_be_electric_is_not_priced_as_fuel_in_silence(line):
    assert "priced as" in warnings(run(line))


@pytest.mark.parametrize(
    ("line", "settings", "per_kg"),
    [
        ({"energy price": "$25/t"}, {}, 0.025),
        ({"energy price": "$10/klb", "efficiency": 60}, {}, 10 / 453.59237),
        ({"energy price": "10 USD per 1,000 lb"}, {}, 10 / 453.59237),
        ({"energy price [$/1000 lb]": 10}, {}, 10 / 453.59237),
        ({"energy price [USD/tonne]": "$25"}, {}, 0.025),
        ({}, {"energy price": "2.5 cents/kg"}, 0.025),
    ],
)
def test_a_steam_price_is_paid_on_the_condensate(line, settings, per_kg):
    result = run({"steam pressure": "10 bara", **line}, settings)["lines"][0]
    condensate = WATTS_PER_KELVIN * (179.88 - 20) / 2014.6e3 * 3600  # steam tables, at 1 MPa
    assert result["annual_energy_cost"] == pytest.approx(condensate * 8760 * per_kg, rel=2e-4)
    fuel = result["heat_loss_W"] * 8.76 / (line.get("efficiency", 80) / 100)
    assert result["co2_t_year"] == pytest.approx(fuel * 0.181 / 1000, rel=1e-5)


def test_a_steam_price_needs_a_pressure_unless_the_line_is_cold():
    assert "steam pressure" in run({"temperature": 150, "energy price": "25/t"})["lines"][0]["explanation"]
    assert run({"temperature": 5}, {"energy price": "25/t"})["lines"][0]["annual_energy_cost"] > 0


@pytest.mark.parametrize("values", ["20/t to 40/t step 20/t", "-50%; +0%"])
def test_a_sweep_varies_a_steam_price(values):
    line = {"steam pressure": 10, "energy price": "40/t"}
    swept = run(line, command=lagwise.sweep, vary=[f"energy price={values}"], workers=1)["sweep"]
    full = run(line)["lines"][0]["annual_energy_cost"]
    assert [point["lines"][0]["annual_energy_cost"] for point in swept] == pytest.approx([full / 2, full], rel=1e-5)
