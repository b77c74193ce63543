"""A measured surface temperature gives back the state of the insulation that made it."""

import math

import openpyxl
import pytest

import lagwise

MEASURED = "measured surface temperature"
SHAPES = {
    "pipe": {"size": 4, "length": 30},
    "riser": {"size": 4, "length": 30, "orientation": "vertical"},
    "wall": {"shape": "wall", "area": 12},
    "roof": {"shape": "wall", "area": 12, "orientation": "up"},
    "sphere": {"shape": "sphere", "outer diameter": 2500},
    "tank": {"shape": "tank", "outer diameter": 3000, "height": 5},
}
HOT = {"temperature": 220, "insulation": "stone wool", "thickness": 50, "emissivity": 0.9}
COLD = HOT | {"temperature": -40, "insulation": "PIR"}
USUAL = {"ambient": 10, "wind": 3}
SURVEYED = SHAPES["pipe"] | HOT | USUAL | {MEASURED: 55, "survey ambient": 24, "survey wind": 0}


def run(*rows, command=lagwise.check, **sheets):
    return command({"Lines": list(rows), **sheets}).to_dict()


def one(row, command=lagwise.check):
    return run(row, command=command)["lines"][0]


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("service", [HOT, COLD], ids=["hot", "cold"])
def test_it_gives_back_the_factor_that_made_the_surface(shape, service):
    line, aged = SHAPES[shape] | service, {"fitted k factor": 2.3}
    day, usual, new = run(line | aged | {"ambient": 24, "wind": 0.5}, line | aged | USUAL, line | USUAL)["lines"]
    found = one(line | USUAL | {MEASURED: day["surface_temperature_C"], "survey ambient": 24, "survey wind": 0.5})
    survey = found["survey"]
    assert survey["k_factor_low"] < survey["k_factor"] == pytest.approx(2.3, rel=1e-5)
    assert survey["k_factor_high"] > 2.3
    assert found["heat_loss_W"] == pytest.approx(usual["heat_loss_W"], rel=1e-5)
    assert survey["excess_loss_W"] == pytest.approx(abs(usual["heat_loss_W"] - new["heat_loss_W"]), rel=1e-5)


def test_a_wall_with_a_fixed_h_agrees_with_the_working_by_hand():
    # 10 W/(m²·K) over 20 K is 200 W/m², which 0.1 m passes under 160 K if k is 0.125. New, it is 0.05.
    wall = {"shape": "wall", "temperature": 200, "outside h": 10, "insulation": "slab", "thickness": 100, MEASURED: 40}
    survey = run(wall, Materials=[{"name": "slab", "k": 0.05}])["lines"][0]["survey"]
    assert (survey["k_factor"], survey["excess_loss_W"]) == pytest.approx((2.5, 200 - 180 / 2.1))
    assert (survey["loss_low_W"], survey["loss_high_W"]) == pytest.approx((180, 220))
    assert (survey["k_factor_low"], survey["k_factor_high"]) == pytest.approx((180 * 2 / 162, 220 * 2 / 158))


@pytest.mark.parametrize(("service", "surface", "away"), [(HOT, 55, 2), (COLD, 15, -2)])
def test_the_range_is_that_of_the_worst_reading_and_emissivity(service, surface, away):
    line = SURVEYED | service | {MEASURED: surface}
    corners = [line | {MEASURED: surface + a * away, "emissivity": 0.9 + e} for a in (-1, 1) for e in (-0.05, 0.05)]
    own, *others = (found["survey"] for found in run(line, *corners)["lines"])
    for low, high, key in (("k_factor_low", "k_factor_high", "k_factor"), ("loss_low_W", "loss_high_W", "loss_W")):
        values = [other[key] for other in others]
        assert (own[low], own[high]) == pytest.approx((min(values), max(values)))


def test_bright_metal_and_wind_are_warned_of():
    assert [problem for problem in run(SURVEYED)["problems"] if "survey" in problem["message"]] == []
    [problem] = run(SURVEYED | {"emissivity": 0.1, "survey wind": 4, MEASURED: 30})["problems"]
    assert "since the jacket is bright and there was wind" in problem["message"]


@pytest.mark.parametrize("material", [None, "unknown"])
def test_the_thickness_is_enough_for_the_loss(material):
    known, unknown = run(SURVEYED | {"insulation": "cellular glass"}, SURVEYED | {"insulation": material})["lines"]
    assert unknown["heat_loss_W"] == pytest.approx(known["heat_loss_W"], rel=0.01)
    assert unknown["layers"][0]["material"] == "unknown insulation"


def test_unknown_insulation_that_was_not_measured_is_no_baseline():
    rows = SURVEYED | {MEASURED: None, "insulation": "unknown"}, SURVEYED
    assert run(*rows)["lines"][0]["status"] == "invalid"
    designed = run(*rows, command=lagwise.design)
    assert designed["lines"][0]["retrofit"] is None
    assert any("compared with a bare one" in problem["message"] for problem in designed["problems"])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({MEASURED: 24}, "must lie between"),
        ({MEASURED: 221}, "must lie between"),
        (COLD | {MEASURED: 25}, "must lie between"),
        ({MEASURED: 219.9, "inside h": 20}, "No insulation gives this surface"),
        ({"fitted k factor": 1}, "Clear one of the two"),
        ({"insulation": None, "thickness": None}, "Give its 'thickness'"),
        ({"depth": 1.5}, "needs a surface in air"),
        ({"materials": "unknown insulation"}, "cannot be unknown"),
    ],
)
def test_what_cannot_be_answered_is_invalid(changes, words):
    bad, good = run(SURVEYED | changes, SURVEYED, command=lagwise.design)["lines"]
    assert (bad["status"], bad["survey"], good["status"]) == ("invalid", None, "optimal")
    assert words in bad["explanation"]


def test_existing_rows_of_layers_are_what_was_measured_and_new_ones_stay_new():
    layers = [
        {"tag": "a", "material": "stone wool", "thickness": 50, "existing": "yes"},
        {"tag": "a", "material": "glass wool", "thickness": 40},
    ]
    row = SURVEYED | {"tag": "a", "insulation": None, "thickness": None}
    covered, listed = run(row, Layers=layers)["lines"][0], one(SURVEYED)
    assert covered["survey"] == pytest.approx(listed["survey"])
    assert covered["baseline_heat_loss_W"] == pytest.approx(listed["heat_loss_W"])
    assert covered["layers"][1]["k_W_mK"] < 0.06


@pytest.mark.parametrize("command", [lagwise.design, lagwise.plan])
def test_it_is_the_baseline_of_a_work_list_that_survives_the_round_trip(command, tmp_path):
    readings = {"sound": 37, "soaked": 90, "damp": 60}
    rows = [SURVEYED | {"tag": tag, MEASURED: surface} for tag, surface in readings.items()]
    rows.append(SURVEYED | {"tag": "<b>nameless", "insulation": None, MEASURED: 33})
    result = command({"Lines": rows})
    lines, path = result.to_dict()["lines"], result.to_excel(tmp_path / "result.xlsx")
    for line, now, again in zip(lines, run(*rows)["lines"], lagwise.check(path).to_dict()["lines"], strict=True):
        assert line["baseline_heat_loss_W"] == pytest.approx(now["heat_loss_W"])
        for key in ("survey", "heat_loss_W", "installed_cost", "baseline_heat_loss_W"):
            assert again[key] == pytest.approx(line[key])
    assert [line["retrofit"] == "keep" for line in lines] == [True, False, False, True]
    _, *listed = openpyxl.load_workbook(path)["Survey"].values
    in_order = sorted(lines, key=lambda line: line["payback_years"] or math.inf)
    assert [row[0] for row in listed[:2]] == [line["tag"] for line in in_order[:2]] == ["soaked", "damp"]
    summary = [row[0] for row in openpyxl.load_workbook(path)["Summary"].values]
    assert summary[summary.index("Survey: loss beyond that of new insulation") + 2] == "soaked"
    page = result.to_html(tmp_path / "result.html").read_text(encoding="utf-8")
    assert "Survey: excess loss" in page
    assert "<b>nameless" not in page


def test_a_sweep_of_the_process_leaves_the_insulation_as_it_was_found():
    factor = one(SURVEYED)["survey"]["k_factor"]
    typed = SURVEYED | {MEASURED: None, "fitted k factor": factor}
    swept, expected = (
        lagwise.sweep({"Lines": [row | {"max layers": 0}]}, vary=["temperature=150; 300"]).to_dict()["sweep"]
        for row in (SURVEYED, typed)
    )
    losses = [[point["lines"][0]["heat_loss_W"] for point in points] for points in (swept, expected)]
    assert losses[0] == pytest.approx(losses[1])
