"""Oversize insulation is insulation on the next pipe size, whose inner face is at the process temperature."""

import math

import pytest

import lagwise
from lagwise.inputs.read import read_study
from lagwise.reports.bill import bill_of
from lagwise.scenarios.run import run_study

TRACED = {"size": "NPS 2", "temperature": 150, "length": 10, "tracing": "steam", "inside h": 20}
NEXT = {"size": "NPS 2.5", "temperature": 150, "length": 10, "wall thickness": 0}
LAGGED = {"insulation": "stone wool", "thickness": 50}


def lines(command, *rows, **sheets):
    return getattr(lagwise, command)({"Lines": list(rows), **sheets}).to_dict()["lines"]


def histories(sheets):
    return [line.history for line in run_study(read_study(sheets, "transient")).extra.lines.values()]


def same(one, other, *keys):
    return all(one[key] == pytest.approx(other[key], rel=1e-9) for key in keys)


def test_the_loss_is_the_closed_form_from_the_next_size():
    layers = [{"tag": "A", "material": "lagging", "k": 0.05, "thickness": 50}]
    (line,) = lines("check", TRACED | {"tag": "A", "outside h": 10}, Layers=layers)
    resistance = math.log(86.5 / 36.5) / (2 * math.pi * 0.05) + 1 / (10 * 2 * math.pi * 0.0865)
    assert line["heat_loss_W_m"] == pytest.approx(130 / resistance)
    assert (line["outer_diameter_mm"], line["insulated_diameter_mm"]) == (60.3, 173)
    assert line["layers"][0]["inner_temperature_C"] == 150


@pytest.mark.parametrize(
    "more", [{}, {"stock": "ASTM C585"}, {"insulation": "calcium silicate", "thickness": 25, "retrofit": "yes"}]
)
def test_a_design_is_that_of_the_next_size(more):
    traced, larger = lines("design", *(row | more | {"materials": "stone wool"} for row in (TRACED, NEXT)))
    assert traced["layers"] == larger["layers"] and traced["retrofit"] == larger["retrofit"]
    assert same(traced, larger, "heat_loss_W", "installed_cost", "insulated_diameter_mm", "mass_kg_m")


def test_what_is_bare_has_no_gap():
    bare, plain = lines("check", TRACED, TRACED | {"oversize": "no"})
    assert bare == plain | {"tag": bare["tag"], "row": bare["row"]}
    valves = TRACED | LAGGED | {"valves": 2, "fittings insulated": "no"}
    traced, plain = lines("check", valves, valves | {"oversize": "no"})
    assert traced["fittings"][0]["heat_loss_W"] == pytest.approx(plain["fittings"][0]["heat_loss_W"])
    assert traced["heat_loss_W"] == pytest.approx(10 * traced["heat_loss_W_m"] + traced["fittings"][0]["heat_loss_W"])
    (designed,) = lines("design", TRACED)
    assert designed["baseline_heat_loss_W"] == pytest.approx(bare["heat_loss_W"])


@pytest.mark.parametrize(
    ("cells", "diameter"),
    [
        ({}, 173),
        ({"tracing": "glycol"}, 173),
        ({"tracing": "electric"}, 160.3),
        ({"practice": "none"}, 160.3),
        ({"tracing": "none", "oversize": "yes"}, 173),
    ],
)
def test_the_default_follows_the_tracing_and_the_practice(cells, diameter):
    assert lines("check", TRACED | LAGGED | cells)[0]["insulated_diameter_mm"] == diameter


def test_only_a_pipe_can_be_oversize():
    tank = {"shape": "tank", "outer diameter": 2000, "height": 3, "temperature": 60, "tracing": "steam"} | LAGGED
    assert [line["status"] for line in lines("check", tank, tank | {"oversize": "yes"})] == ["ok", "invalid"]


def test_quotes_and_the_bill_are_those_of_the_size_that_is_bought():
    def quoted(size):
        prices = [{"material": "stone wool", "size": size, "thickness": 50, "price": 77}]
        return run_study(read_study({"Lines": [TRACED | LAGGED], "Prices": prices}, "check"))

    bought, own = quoted("NPS 2.5"), quoted("NPS 2")
    assert bought.totals.installed_cost == pytest.approx(770) != own.totals.installed_cost
    assert any("next pipe size, which has no quotes" in problem.message for problem in own.problems)
    assert next(iter(bill_of(bought))).bore == 0.073


def test_a_heat_up_is_that_of_the_next_size_and_the_wall_stores_its_heat():
    times = {"times": "0.1; 1"}
    sheets = {"Lines": [TRACED | LAGGED | times, NEXT | LAGGED | times]}
    traced, larger = histories(sheets)
    assert traced.reported.surface == pytest.approx(larger.reported.surface, rel=1e-6)
    wall = 7800 * 450 * math.pi * (0.03015**2 - (0.03015 - 0.00391) ** 2) * 10
    assert traced.stored_heat - larger.stored_heat == pytest.approx(wall * 130, rel=1e-4)


@pytest.mark.parametrize("more", [{}, {"valves": 1, "fittings insulated": "no"}])
def test_a_cool_down_keeps_the_contents_and_the_wall(more):
    light = [{"name": "foam", "k": 0.04, "density": 0.01, "specific heat": 1000}]
    cells = TRACED | more | {"temperature": 80, "insulation": "foam", "thickness": 30, "inside h": None}
    (standing,) = lines("check", cells | {"hold temperature": 40}, Materials=light)
    cooling = cells | {"event": "cool-down", "times": standing["cooldown_time_h"]}
    (history,) = histories({"Lines": [cooling], "Materials": light})
    assert history.reported.process[0] == pytest.approx(40, abs=0.05)
