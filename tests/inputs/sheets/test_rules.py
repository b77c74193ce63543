"""The Rules sheet: how its cells are read, and which lines a row reaches."""

import pytest

import lagwise
from lagwise.inputs.read import read_study
from lagwise.materials.insulation import builtin_materials
from lagwise.materials.practice import builtin_rules
from lagwise.materials.rules import CLASSES, Rule, band_tops
from lagwise.reports.template import write_sheets

BAN = {"material": "glass wool", "allowed": "no"}
PIPE = {"size": "DN50", "temperature": 180}


def study_of(rules, *lines, **sheets):
    return read_study({"Lines": [PIPE | line for line in lines or [{}]], "Rules": rules, **sheets}, "design")


def reached(rule, *lines, **sheets):
    study = study_of([BAN | rule], *lines, **sheets)
    return [study.rules[0] in row.line.rules for row in study.rows]


def places(study, level):
    return [f"{problem.sheet}!{problem.cell}" for problem in study.problems if problem.level == level]


def test_the_built_in_rules_name_what_the_catalog_has_and_say_why():
    names = {material.name for material in builtin_materials()} | set(CLASSES)
    for rule in builtin_rules():
        assert {*rule.materials, *rule.not_backed_by} <= names
        assert rule.demands and rule.reason and rule.source


def test_units_aliases_and_classes():
    row = {"material": "rockwool; Porous", "from temperature": "392 F", "max layer [in]": 2, "not backed by": "cal sil"}
    (rule,) = study_of([row]).rules
    assert (rule.materials, rule.not_backed_by) == (("stone wool", "porous"), ("calcium silicate",))
    assert (rule.from_temperature, rule.max_layer) == pytest.approx((200, 0.0508))


def test_a_range_is_above_its_first_end_and_up_to_its_second():
    lines = [{"temperature": t} for t in (100, 101, 200, 201, "150 to 300")]
    assert reached({"from temperature": 100, "to temperature": 200}, *lines) == [False, True, True, False, True]


@pytest.mark.parametrize(
    "end", [{"to diameter": text} for text in ("DN150", "NPS 6", '6"', "6.625 in", 168.3)] + [{"to diameter [DN]": 150}]
)
def test_a_nominal_size_is_its_outer_diameter(end):
    assert reached(end, {"size": "DN150"}, {"size": "DN200"}) == [True, False]


def test_a_nominal_size_covers_the_pipe_of_either_standard():
    assert reached({"to diameter": "DN25"}, {"size": "DN25", "outer diameter": 33.7}) == [True]


def test_inches_that_look_like_a_nominal_size_are_questioned():
    assert places(study_of([BAN | {"to diameter": "2 in"}]), "warning") == ["Rules!C2"]


def test_words_of_the_line():
    fluids = [{"fluid": text} for text in ("Hot Oil return", "hot water", "shot oil", None)]
    assert reached({"fluid": "oxygen; hot oil"}, *fluids) == [True, False, False, False]
    assert reached({"tracing": "yes"}, {"tracing": "steam"}, {}) == [True, False]
    assert reached({"shape": "tank; pipe", "orientation": "vert"}, {"orientation": "vertical"}, {}) == [True, False]
    assert reached({"buried": "yes"}, {"depth": 1}, {}) == [True, False]
    assert reached({"buried": "no"}, {"depth": 1}, {}) == [False, True]
    purposes = [{"purpose": code} for code in ("PP", "H/P", "X", "H", None)]
    assert reached({"purpose": "P"}, *purposes, Codes=[{"code": "X", "purpose": "P"}]) == [True] * 3 + [False] * 2


def test_a_lists_own_service_column_is_its_fluid():
    assert reached({"fluid": "oxygen"}, {"Service": "Gaseous oxygen"}) == [True]


def test_practice_none_leaves_only_the_users_rules():
    study = study_of([BAN], {"practice": "none"}, {})
    assert [any(rule.builtin for rule in row.line.rules) for row in study.rows] == [False, True]
    assert study.rows[0].line.rules == study.rules


@pytest.mark.parametrize(
    ("fault", "cell"),
    [
        ({"material": "glas wol"}, "B2"),
        ({"allowed": "rarely"}, "C2"),
        ({"max layer": "thin"}, "D2"),
        ({"max totl": 80}, "D2"),
        ({"fluid": "#REF!"}, "D2"),
        ({"shape": "duct"}, "D2"),
        ({"not backed by": "TBD"}, "D2"),
    ],
)
def test_a_rule_that_cannot_be_read_stops_the_lines_that_it_may_mean(fault, cell):
    study = study_of([{"from temperature": 100} | BAN | fault], {}, {"temperature": 60})
    assert [row.status for row in study.rows] == ["invalid", None]
    assert f"Rules!{cell}" in places(study, "error") and f"Rules!{cell}" in study.rows[0].reason


def test_ends_in_the_wrong_order_stop_the_lines_between_them():
    study = study_of([BAN | {"from temperature": 0, "to temperature": -50}], {"temperature": -20}, {})
    assert [row.status for row in study.rows] == ["invalid", None]
    assert "Rules!C2" in places(study, "error")


@pytest.mark.parametrize(
    ("row", "cell"),
    [
        (BAN | {"shape": "wall", "to diameter": 100}, "D2"),
        (BAN | {"shape": "pipe", "orientation": "up"}, "D2"),
        ({"material": "aerogel", "allowed": "yes"}, "B2"),
    ],
)
def test_a_rule_that_can_do_nothing_is_reported(row, cell):
    assert places(study_of([row]), "warning") == [f"Rules!{cell}"]


def test_remarks_and_a_sheet_of_prose_stop_nothing():
    assert study_of([BAN | {"No.": 1, "remarks": "see 4.2"}]).rows[0].line
    prose = study_of([{"Site rules": "Hard hats are worn at all times"}])
    assert prose.rows[0].line and places(prose, "warning") == ["Rules!A1"]


def test_a_rule_may_name_a_label_of_the_layers_sheet():
    layers = [{"tag": "A", "material": "door fibre", "k": 0.05}]
    study = study_of([{"material": "Door Fibre", "max layer": 40}], {"tag": "A"}, Layers=layers)
    assert study.rules[0].materials == ("door fibre",)


def test_a_result_workbook_carries_its_rules_and_its_practice(tmp_path):
    write_sheets(tmp_path / "plant.xlsx", {"Lines": [PIPE], "Rules": [BAN | {"to diameter": "DN80"}]})
    first = lagwise.design(tmp_path / "plant.xlsx", settings={"practice": "none"})
    again = lagwise.design(first.to_excel()).to_dict()
    assert (again["practice"], again["lines"]) == ("none", first.to_dict()["lines"])
    assert "glass wool" not in {layer["material"] for layer in again["lines"][0]["layers"]}


def test_a_temperature_has_the_rules_of_the_top_of_its_band():
    rules = (Rule(to_temperature=60), Rule(from_temperature=60, to_temperature=200), Rule(from_temperature=-10))
    line = ("pipe", "horizontal", "", "", "none", False)
    for temperature in (-50, -10, -9.99, 60, 60 + 1e-12, 60.001, 200, 900):
        for rule in rules:
            assert rule.applies(*line, band_tops(rules, [temperature]), 0.1) == rule.applies(*line, [temperature], 0.1)
