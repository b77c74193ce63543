from itertools import pairwise

import pytest
from pytest import approx

import lagwise
from tests.scenarios.sweep.cases import (
    BOARD,
    MATERIALS,
    PLANT,
    WALL,
    WALL_LINE,
    WATT,
    assert_as_designed,
    build_up,
    messages,
    swept,
    wall_cost,
    wall_loss,
)

MIXED = {
    "Lines": [
        {"tag": "hot", "size": "DN80", "temperature": 240, "length": 30, "max surface temperature": 50},
        {"tag": "cold", "size": "DN50", "temperature": 24, "length": 10, "ambient": 30},
        {
            "tag": "old",
            "size": "DN100",
            "temperature": 150,
            "insulation": "perlite",
            "thickness": 25,
            "retrofit": "yes",
        },
        {"tag": "lined", "shape": "wall", "temperature": 900},
        {"tag": "unread", "size": "DN50", "temperature": "hot"},
    ],
    "Layers": [{"tag": "lined", "material": "firebrick", "thickness": 115}, {"tag": "lined", "material": "any"}],
    "Settings": {"max layers": 2},
}


def test_totals_are_those_found_by_enumeration():
    result = swept({**PLANT, "Sweeps": [{"name": "energy price", "values": "0.005; 0.03; 0.2"}]})
    assert [point["values"] for point in result["sweep"]] == [{"energy price": p} for p in (0.005, 0.03, 0.2)]
    costs = [point["totals"]["lifecycle_cost"] for point in result["sweep"]]
    assert costs == approx([30599.1, 66539.7, 244376], rel=5e-4)


@pytest.mark.parametrize(
    ("name", "given", "each"),
    [
        ("energy price", "0.02 to 0.1 step 0.04", ["0.02", "0.06", "0.1"]),
        ("ambient", "-10; 24; 45", ["-10", "24", "45"]),  # moves the touch and condensation weathers too
        ("temperature", "40; 700 F", ["40 F", "700 F"]),
        ("wind", "0 to 10 mph step 10", ["0", "10 mph"]),
        ("discount rate", "0 to 1.5 step 0.75", ["0%", "0.75%", "1.5%"]),
        ("life", "5; 30", ["5", "30"]),
        ("jacket", "aluminium; painted metal", ["aluminium", "painted metal"]),
        ("size", '2"; DN200', ['2"', "DN200"]),
        ("materials", "stone wool; perlite + glass wool", ["stone wool", "perlite; glass wool"]),
        ("max heat loss", "20%; 50%", ["20%", "50%"]),
        ("thickness", "40; 25+25", ["40", "25; 25"]),
        ("purpose", "P; N", ["P", "N"]),
        ("retrofit", "yes; no", ["yes", "no"]),
    ],
)
def test_a_point_is_design_with_the_same_setting(name, given, each):
    for point, value in zip(swept(MIXED, f"{name}={given}")["sweep"], each, strict=True):
        assert_as_designed(point, lagwise.design(MIXED, settings={name: value}).to_dict())


@pytest.mark.parametrize(
    ("vary", "figure", "value"),
    [
        ("price=+100%", "price", 1000),
        ("price=2500", "price", 2500),
        ("k=0.09", "k", 0.09),
        ("temperature limit=150", "max temperature", 150),
    ],
)
def test_a_material_changes_as_on_the_materials_sheet(vary, figure, value):
    sheets = {**PLANT, "Layers": [{"tag": "P-1", "material": "yellow wool"}]}
    materials = [{**m, figure: value} if m["name"] == "yellow wool" else m for m in MATERIALS]
    (point,) = swept(sheets, f"Yellow Wool: {vary}")["sweep"]
    assert_as_designed(point, lagwise.design({**sheets, "Materials": materials}).to_dict())


def test_rows_make_a_full_grid_and_tags_narrow_them():
    rows = [{"name": "hours", "values": "-50%; 0%", "tags": "p-1; P-3"}, {"name": "wind", "values": "0; 3; 6"}]
    points = swept({**PLANT, "Sweeps": rows})["sweep"]
    assert [tuple(p["values"].values()) for p in points] == [(h, w) for h in ("-50%", "+0%") for w in (0, 3, 6)]
    lines = [line if line["tag"] == "P-2" else {**line, "hours": 4380} for line in PLANT["Lines"]]
    assert_as_designed(points[1], lagwise.design({**PLANT, "Lines": lines}, settings={"wind": 3}).to_dict())


def test_the_present_design_is_rated_at_each_point():
    result = swept(WALL, "energy price=0.025; 0.15")
    assert build_up(result["lines"][0]) == [("board", 100)]
    same, dear = (point["lines"][0] for point in result["sweep"])
    assert same["present"]["still_best"] and same["present"]["cost_of_keeping"] == 0
    assert build_up(dear) == [("board", 200)]
    assert dear["present"]["lifecycle_cost"] == approx(wall_cost(0.1, 0.15))
    assert dear["present"]["cost_of_keeping"] == approx(wall_cost(0.1, 0.15) - wall_cost(0.2, 0.15))
    assert "limit" not in dear["explanation"]


def test_an_infeasible_point_is_a_result():
    result = lagwise.sweep(WALL, vary=["max heat loss=10; 70; 200"])
    lines = [point["lines"][0] for point in result.to_dict()["sweep"]]
    assert [line["status"] for line in lines] == ["infeasible", "optimal", "optimal"]
    assert [line["present"]["broken_limits"] for line in lines] == [["max heat loss"], ["max heat loss"], []]
    assert lines[1]["present"]["cost_of_keeping"] is None
    assert result.ok


def test_the_present_design_takes_the_changed_material():
    (point,) = swept(WALL, "board: k=+50%")["sweep"]
    assert point["lines"][0]["present"]["heat_loss_W"] == approx(wall_loss(0.1, k=0.075))


@pytest.mark.parametrize("name", ["layer 1: thickness", "board: thickness"])
@pytest.mark.parametrize("layers", [[], [{"tag": "W", "material": "board", "k": 0.05, "thickness": 100}]])
def test_a_layers_thickness(name, layers):
    points = swept({**WALL, "Layers": layers}, f"{name}=-30%; +25%")["sweep"]
    assert [point["lines"][0]["heat_loss_W"] for point in points] == approx([wall_loss(0.07), wall_loss(0.125)])
    assert points[0]["lines"][0]["present"]["heat_loss_W"] == approx(wall_loss(0.1))


def test_a_layer_with_its_own_k():
    sheets = {"Lines": [WALL_LINE], "Layers": [{"tag": "W", "material": "felt", "k": 0.05, "thickness": 80}]}
    (line,) = swept(sheets, "felt: k=0.1")["sweep"][0]["lines"]
    assert line["heat_loss_W"] == line["present"]["heat_loss_W"] == approx(wall_loss(0.08, k=0.1))


def test_a_change_that_leaves_the_range_is_reported_and_not_clipped():
    result = swept(WALL, "hours=-20%; +20%")
    assert [point["lines"][0]["status"] for point in result["sweep"]] == ["optimal", "invalid"]
    assert "1 of 2 points are left out" in messages(result) and "8,784" in messages(result)


def test_an_input_that_does_not_apply_is_reported():
    assert "'wind' does not apply" in messages(swept(WALL, "wind=0; 5"))


def test_a_limit_typed_on_a_layer_stands_and_is_reported():
    layers = [{"tag": "W", "material": "board", "thickness": 50, "max temperature": 400}]
    result = swept({**WALL, "Layers": layers}, "board: max temperature=100")
    assert result["sweep"][0]["lines"][0]["status"] == "ok"
    assert "typed on the Layers sheet" in messages(result)


def test_a_part_of_a_side_by_side_layer():
    parts = [{"material": "board", "share": 75}, {"material": "stud", "k": 0.25, "share": 25}]
    sheets = {**WALL, "Layers": [{"tag": "W", "thickness": 80, **part} for part in parts]}
    (line,) = swept(sheets, "board: k=0.03", "stud: k=+100%")["sweep"][0]["lines"]
    assert line["heat_loss_W"] == line["present"]["heat_loss_W"] == approx(wall_loss(0.08, k=0.1475))


def test_switching_points_match_the_closed_form():
    spans = swept(WALL, "energy price=0.01; 0.2")["lines"][0]["switching"]
    assert [build_up(span) for span in spans] == [[("board", size)] for size in (50, 100, 150, 200)]
    exact = [1000 / WATT / (wall_loss(size) - wall_loss(size + 0.05)) for size in (0.05, 0.1, 0.15)]
    assert [span["from"] for span in spans] == approx([0.01, *exact], rel=1e-4)


@pytest.mark.parametrize(
    ("name", "values"),
    [("energy price", "0.005; 0.03; 0.2"), ("temperature", "100; 600"), ("max heat loss", "15; 200")],
)
def test_designs_just_either_side_of_a_switch_differ(name, values):
    one = {**PLANT, "Lines": PLANT["Lines"][1:2]}
    spans = swept(one, f"{name}={values}")["lines"][0]["switching"]
    assert len(spans) >= 3
    for before, after in pairwise(spans):
        below, above = (
            build_up(lagwise.design(one, settings={name: after["from"] * side}).to_dict()["lines"][0])
            for side in (0.9999, 1.0001)
        )
        assert below == build_up(before) != above == build_up(after)


def test_whole_numbers_switch_between_neighbours():
    spans = swept(WALL, "life=1; 40")["lines"][0]["switching"]
    assert len(spans) > 1 and [span["to"] + 1 for span in spans[:-1]] == [span["from"] for span in spans[1:]]


def test_a_free_thickness_that_creeps_is_no_switch():
    result = swept({**WALL, "Materials": [{**BOARD, "thicknesses": None}]}, "energy price=0.02; 0.08")
    assert len({point["lines"][0]["layers"][0]["thickness_mm"] for point in result["sweep"]}) == 2
    assert len(result["lines"][0]["switching"]) == 1


def test_with_no_sweep_there_is_a_tornado():
    result = swept(WALL)
    bars = {bar["name"]: bar for bar in result["tornado"]}
    assert bars.keys() >= {"energy price", "hours", "discount rate", "all materials: price", "k factor", "wind"}
    assert result["tornado"][0]["name"] == "energy price"
    assert bars["energy price"]["lifecycle_cost"] == approx([wall_cost(0.1, 0.0125), wall_cost(0.1, 0.0375)])
    assert bars["all materials: price"]["lifecycle_cost"] == approx([wall_cost(0.1) - 500, wall_cost(0.1) + 500])
    assert "not over 8,760" in bars["hours"]["range"]
    assert bars["hours"]["lifecycle_cost"][1] == approx(wall_cost(0.1))
