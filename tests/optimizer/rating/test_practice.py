"""Plant practice and money, each against a closed form or a calculation of its own."""

import math

import pytest
from scipy.integrate import quad, solve_ivp

import lagwise
from lagwise.inputs.read import read_study
from lagwise.scenarios.run import run_study

PIPE = {"tag": "a", "outer diameter": 100, "temperature": 120, "outside h": 10}
WOOL = {"tag": "a", "material": "wool", "thickness": 50}
MATERIALS = [{"name": "wool", "k": 0.04, "price": 1000, "labour": 20, "density": 100, "specific heat": 800}]
R = math.log(2) / (2 * math.pi * 0.04) + 1 / (10 * math.pi * 0.2)  # m·K/W
STONE = {"size": "DN100", "insulation": "stone wool", "thickness": 60}


def result(command="check", layers=(WOOL,), sheets=None, **line):
    given = {
        "Lines": [{k.replace("_", " "): v for k, v in line.items()}],
        "Materials": MATERIALS,
        **(sheets or {}),
    }
    if layers:
        given["Layers"] = list(layers)
    return run_study(read_study(given, command)).lines[0]


def pipe(**line):
    return result(**(PIPE | {name.replace("_", " "): value for name, value in line.items()})).rating


def test_money_follows_its_formulas():
    rating = pipe(length=10, escalation=3, co2_price=50)
    installed = 10 * (33 + (43 + 20) * math.pi * 0.2 + 1000 * math.pi * (0.1**2 - 0.05**2))
    bought, bare = (watts * 8.76 / 0.8 for watts in (1000 / R, 1000 * math.pi))
    price, worth = 0.036 + 0.181 * 0.05, sum(1.03 ** (y - 1) / 1.08**y for y in range(1, 16))
    assert rating.installed_cost == pytest.approx(installed)
    assert rating.annual_energy_cost == pytest.approx(bought * 0.036)
    assert rating.co2 == pytest.approx(bought * 0.181 / 1000)
    assert rating.lifecycle_cost == pytest.approx(installed + bought * price * worth)
    assert rating.payback == pytest.approx(installed / ((bare - bought) * price))


def test_a_cold_line_buys_electricity_at_a_share_of_carnot():
    rating = pipe(temperature=-100)
    assert rating.heat_loss == pytest.approx(-120 / R)
    assert rating.annual_energy_cost == pytest.approx(120 / R * 8.76 / (0.45 * 173.15 / 120) * 0.1)


def test_stored_heat_is_the_integral_of_the_profile_and_is_paid_for():
    rating, flow = pipe(starts=200), 100 / R
    stored = quad(lambda r: 8e4 * 2 * math.pi * r * (100 - flow * math.log(r / 0.05) / (0.08 * math.pi)), 0.05, 0.1)
    assert rating.stored_heat == pytest.approx(stored[0], rel=1e-5)
    assert rating.annual_energy == pytest.approx((flow * 8.76 + 200 * stored[0] / 3.6e6) / 0.8, rel=1e-6)


def test_a_kiln_fired_daily_gets_a_lighter_lining():
    kiln = {"shape": "wall", "temperature": 1250, "hours": 2000, "max_surface_temperature": 140}
    kiln |= {"materials": "insulating firebrick 26; insulating firebrick 23; firebrick; calcium silicate board"}
    steady, daily = (result("design", (), **kiln, starts=starts).rating for starts in (0, 300))
    mass = [sum(layer.volume * layer.material.density for layer in r.layers) for r in (steady, daily)]
    assert mass[1] < mass[0]


def test_outlet_temperature_with_k_of_t_matches_an_integration_of_ratings():
    def slope(_, temperature):
        return -result(layers=(), **STONE, temperature=temperature[0]).rating.heat_loss / (300 / 3600 * 2000)

    expected = solve_ivp(slope, (0, 400), [400.0], rtol=1e-8).y[0, -1]
    rating = result(layers=(), **STONE, temperature=400, length=400, flow=300, fluid_specific_heat=2000).rating
    assert rating.outlet_temperature == pytest.approx(expected, abs=0.005)
    assert rating.heat_loss == pytest.approx(300 / 3600 * 2000 * (400 - rating.outlet_temperature))


@pytest.mark.parametrize("temperature", [120, -40])
def test_a_long_line_never_passes_ambient(temperature):
    rating = pipe(temperature=temperature, length=90_000, flow=1, fluid_specific_heat=2000)
    assert 0 <= (rating.outlet_temperature - 20) / (temperature - 20) < 1e-6


def test_steam_condenses_by_its_loss_and_never_more_than_its_flow():
    short = pipe(temperature=None, steam_pressure=9, length=100, flow=1000)
    assert short.outlet_temperature == pytest.approx(180.0, abs=0.1)  # steam tables: 10.01 bar, 2014.4 kJ/kg
    assert short.condensate == pytest.approx(short.heat_loss / 2014.4e3, rel=1e-3)
    long = pipe(temperature=None, steam_pressure=9, length=1000, flow=50, fluid_specific_heat=4200)
    dry = 50 / 3600 * 2014.4e3 / (160 / R)
    assert long.condensate == pytest.approx(50 / 3600)
    assert long.outlet_temperature == pytest.approx(
        20 + 160 * math.exp(-(1000 - dry) / (R * 50 / 3600 * 4200)), abs=0.1
    )


def test_time_to_freeze_counts_the_wall_and_a_quarter_of_the_latent_heat():
    answer = result(**PIPE | {"temperature": 10, "ambient": -20, "wall thickness": 5, "wall k": 1e4})
    line, water = answer.row.line, math.pi * 0.045**2
    capacity = water * line.fluid_density * line.fluid_specific_heat + math.pi * (0.05**2 - 0.045**2) * 7800 * 450
    expected = capacity * R * math.log(30 / 20) + 0.25 * water * line.fluid_density * 334e3 * R / 20
    assert answer.rating.freeze_time == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("limit", "figure"),
    [
        ({"hold temperature": 50, "hold time": 20}, lambda r: r.cooldown_time / 3600 - 20),
        ({"flow": 500, "length": 300, "max temperature change": 9}, lambda r: r.outlet_temperature - 81),
    ],
)
def test_a_hold_time_or_a_temperature_change_sets_the_thickness(limit, figure):
    line = PIPE | {"temperature": 90, "objective": "thickness"} | limit
    answer = result("design", [WOOL | {"thickness": None}], **line)
    assert answer.status == "optimal"
    assert 0 <= figure(answer.rating) < 1e-4


def test_a_tank_is_its_shell_and_its_roof():
    common = {"temperature": 150, "insulation": "stone wool", "thickness": 80, "wind": 3, "layers": ()}
    tank = result(shape="tank", outer_diameter=6000, height=9, **common).rating
    shell = result(outer_diameter=6000, orientation="vertical", height=9, length=9, fixing_price=0, **common).rating
    roof = result(shape="wall", orientation="up", height=6, area=math.pi * 9, **common).rating
    assert tank.heat_loss == pytest.approx(shell.heat_loss + roof.heat_loss)
    assert tank.installed_cost == pytest.approx(shell.installed_cost + roof.installed_cost)
    assert tank.roof.temperatures[-1] == pytest.approx(roof.surface_temperature)
    assert tank.touch_temperature == pytest.approx(max(shell.touch_temperature, roof.touch_temperature))


def test_fittings_count_as_lengths_of_pipe_and_the_allowance_adds_to_all():
    line = {"layers": (), "temperature": 200, "length": 10, **STONE}
    plain, bare = result(**line).rating, result(**line | {"insulation": None, "thickness": None}).rating
    lagged = result(**line, valves=2, flanges=3, allowance=10).rating
    naked = result(**line, valves=2, flanges=3, fittings_insulated="no").rating
    extra = (2 * 1.211 + 3 * 0.373) / 10
    assert lagged.heat_loss == pytest.approx(1.1 * plain.heat_loss * (1 + extra))
    assert lagged.installed_cost == pytest.approx(plain.installed_cost * (1 + extra))
    assert naked.heat_loss == pytest.approx(plain.heat_loss + bare.heat_loss * extra)
    assert naked.installed_cost == pytest.approx(plain.installed_cost)
    assert sum(f.saving for f in naked.fittings) == pytest.approx((bare.heat_loss - plain.heat_loss) * extra)


def test_c585_layers_nest():
    line = {
        "size": "NPS 1.5",
        "temperature": 300,
        "insulation": "stone wool; glass wool",
        "thickness": "2 in; 1.5 in",
    }
    rating = result(layers=(), **line, stock="ASTM C585").rating
    assert [round(2000 * layer.outer_radius, 1) for layer in rating.layers] == [168.3, 244.5]


def test_a_quote_is_the_whole_installed_price_even_where_thicker_is_cheaper():
    prices = [{"material": "stone wool", "size": "DN100", "thickness": t, "price": p} for t, p in ((40, 60), (80, 45))]
    line = {"size": "DN100", "temperature": 200, "length": 10, "materials": "stone wool"}
    line |= {"objective": "installed cost", "max_surface_temperature": 70}
    rating = result("design", (), {"Prices": prices}, **line).rating
    assert [layer.thickness for layer in rating.layers] == [0.08]
    assert (rating.installed_cost, rating.layers[0].cost) == pytest.approx((450, 450))
    assert rating.jacket_cost == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("fitted", "thickness", "action"),
    [("glass wool", 100, "keep"), ("stone wool", 25, "add"), ("PIR", 25, "replace")],
)
def test_retrofit_keeps_adds_or_replaces(fitted, thickness, action):
    line = {
        "size": "DN100",
        "temperature": 250,
        "insulation": fitted,
        "thickness": thickness,
        "retrofit": "yes",
    }
    rating = result("design", (), **line, materials="glass wool").rating
    assert rating.retrofit == action
    stripping = 15 * math.pi * (0.1143 + thickness / 500) * (action == "replace")
    assert rating.stripping_cost == pytest.approx(stripping)
    parts = sum(layer.cost for layer in rating.layers) + rating.jacket_cost + stripping
    assert rating.installed_cost == pytest.approx(parts)


def test_heat_from_a_heater_splits_by_the_resistances_either_side():
    layers = [WOOL, WOOL | {"thickness": 10, "heat input": 600}]
    line = {"tag": "a", "shape": "wall", "area": 2, "temperature": 20, "outside h": 4}
    answer = lagwise.check({"Lines": [line], "Layers": layers, "Materials": MATERIALS}).to_dict()["lines"][0]
    assert answer["heat_loss_W"] == pytest.approx(600 * 1.25 / (1.25 + 0.5))
    assert answer["baseline_heat_loss_W"] is None


def test_a_nesting_size_does_not_depend_on_the_unit_that_it_was_typed_in():
    pipe = {"size": '4"', "temperature": 200, "stock": "ASTM C585", "insulation": "stone wool"}
    lines = lagwise.check({"Lines": [pipe | {"thickness": size} for size in ("7 in", "177.8 mm")]}).to_dict()["lines"]
    assert [line["layers"][0]["thickness_mm"] for line in lines] == [184.15, 184.15]
