"""Cold purposes, operating ranges, and the weather of the condensation check."""

import pytest
from chemicals.iapws import iapws95_Psat

import lagwise
from lagwise.thermal.humidity import over_supercooled_water


def run(command=lagwise.design, sheets=None, **line):
    line = {"size": "DN100", **{name.replace("_", " "): value for name, value in line.items()}}
    result = command({"Lines": [line], **(sheets or {})}).to_dict()
    said = " ".join(problem["message"] for problem in result["problems"] if problem["level"] == "warning")
    return result["lines"][0], said


def limit(line, name="no condensation"):
    return next((check for check in line["limits"] if check["name"] == name), None)


def build_up(line):
    return [(layer["material"], layer["thickness_mm"]) for layer in line["layers"]]


def test_wind_and_margin_thin_an_outdoor_line():
    site = {"tag": "A", "size": None, "outer_diameter": 114.3, "temperature": -29, "ambient": 37.8, "wind": 3.35}
    site |= {"emissivity": 0.1, "humidity": 94, "objective": "thickness"}
    sheets = {"Layers": [{"tag": "A", "material": "foam", "k": 0.027}]}
    line, said = run(sheets=sheets, condensation_wind=3.35, condensation_margin=0, **site)
    assert line["layers"][0]["thickness_mm"] == pytest.approx(69.54, rel=0.015)  # from a separate solver
    assert line["surface_temperature_C"] == pytest.approx(line["dew_point_C"], abs=1e-3)
    assert "condensation wind" not in said


@pytest.mark.parametrize(
    ("line", "status", "pointed"),
    [
        ({"humidity": 90}, "optimal", True),
        ({"humidity": 98}, "infeasible", True),
        ({"command": lagwise.check, "insulation": "PIR", "thickness": 25}, "fails", True),
        ({"command": lagwise.plan, "humidity": 90, "sheets": {"Settings": {"budget": 1e6}}}, "optimal", True),
        ({"humidity": 30}, "optimal", False),
        ({"humidity": 90, "wind": 0}, "optimal", False),
        ({"humidity": 90, "condensation_wind": 0}, "optimal", False),
    ],
)
def test_a_windy_line_that_condensation_decides_is_pointed_to_the_wind(line, status, pointed):
    result, said = run(**{"temperature": -29, "wind": 3, **line})
    assert (result["status"], "'condensation wind'" in said) == (status, pointed)


def test_humidity_below_freezing_is_over_water():
    for kelvin in (236, 253.15, 273.15):
        assert over_supercooled_water(kelvin - 273.15) == pytest.approx(iapws95_Psat(kelvin), rel=2e-3)
    line, _ = run(temperature=-40, ambient=-10, condensation_ambient=-10, humidity=50)
    # Half of the 286.5 Pa over water at −10 °C is the pressure over ice at −16.5 °C.
    assert line["frost_point_C"] == pytest.approx(-16.5, abs=0.06)
    assert limit(line)["limit"] == pytest.approx(line["frost_point_C"] + 0.4)


@pytest.mark.parametrize("ambient", [-20, 5, 6, 7])
@pytest.mark.parametrize("purpose", ["C", "CC/PP", "K"])
def test_a_cold_purpose_is_cold_service_in_any_ambient(ambient, purpose):
    codes = {"Codes": [{"code": "K", "purpose": "C"}]}
    line, said = run(temperature=6, ambient=ambient, purpose=purpose, sheets=codes, hours=1)
    in_summer, _ = run(temperature=6, ambient=27, hours=1)
    assert limit(line)["met"]
    assert (line["status"], build_up(line)) == ("optimal", build_up(in_summer))
    assert ("no colder than 'ambient'" in said) == (ambient <= 6)


def test_a_cold_purpose_keeps_its_materials_without_the_check():
    line, said = run(temperature=10, ambient=-40, purpose="C", no_condensation="no", energy_price=0.3)
    assert line["layers"] and not any("wool" in name for name, _ in build_up(line))
    assert limit(line) is None and "dew" not in said


def test_a_cold_code_on_a_hot_line_is_doubted():
    line, said = run(temperature=250, purpose="C")
    assert build_up(line) == build_up(run(temperature=250)[0])
    assert "stands for cold service" in said


@pytest.mark.parametrize(
    ("line", "warned"),
    [
        ({"temperature": 6, "ambient": 5}, True),
        ({"temperature": 6, "ambient": 6}, True),
        ({"temperature": 22}, True),
        ({"temperature": 82, "design_temperature": "6; 82"}, True),
        ({"temperature": 25}, False),
        ({"temperature": 20}, False),
        ({"temperature": 6, "ambient": 5, "no_condensation": "no"}, False),
        ({"temperature": 6, "ambient": 5, "depth": 1}, False),
        ({"temperature": "AMB", "ambient": -20, "tracing": "electric", "hold_temperature": 5}, False),
    ],
)
def test_any_other_line_that_may_sweat_gets_a_warning(line, warned):
    assert ("condensation" in run(**line)[1]) == warned


def test_a_line_may_ask_for_the_check():
    assert limit(run(temperature=6, ambient=5, no_condensation="yes")[0])["met"]


@pytest.mark.parametrize(("low", "high"), [(-160, 190), (-100, 190), (6, 82), (-60, 60)])
def test_a_range_is_safe_at_both_ends(low, high):
    line, _ = run(temperature=f"{low} to {high}", max_surface_temperature=45)
    names = "; ".join(layer["material"] for layer in line["layers"])
    sizes = "; ".join(str(layer["thickness_mm"]) for layer in line["layers"])
    assert "wool" not in names
    cold, hot = (
        run(lagwise.check, temperature=end, insulation=names, thickness=sizes, max_surface_temperature=45)[0]
        for end in (low, high)
    )
    assert (cold["status"], hot["status"]) == ("ok", "ok")
    assert limit(line)["value"] == pytest.approx(limit(cold)["value"])
    assert line["touch_temperature_C"] == pytest.approx(hot["touch_temperature_C"])


def test_a_range_too_hot_for_cold_materials_takes_hot_ones_and_says_so():
    line, said = run(temperature="5 to 550")
    assert line["status"] == "optimal" and limit(line)["met"]
    assert "material for hot lines" in said
    assert build_up(run(temperature="AMB to 180")[0]) == build_up(run(temperature=180)[0])


def test_a_table_puts_a_cold_purpose_in_a_cold_band_in_any_ambient():
    sheets = {"Lines": [{"size": "DN100", "temperature": 6, "purpose": "C"}], "Settings": {"ambient": 5}}
    result = lagwise.table(sheets).to_dict()
    assert all(cell["temperature_C"] < 20 and limit(cell)["met"] for cell in result["lines"])
    assert not any("breaks" in problem["message"] for problem in result["problems"])
