"""What a line may have: rules that decide, rules that give way, and lines that nothing can lag."""

from dataclasses import replace

import pytest

import lagwise
from lagwise.materials.material import Material
from lagwise.materials.rules import Rule
from lagwise.optimizer.design import check_line, design_line
from lagwise.optimizer.limits import LIMITS, limit_names
from lagwise.optimizer.line import HeatLossCap, LayerSpec
from lagwise.optimizer.rules import broken_by, objections
from lagwise.scenarios.wording.explain import explain
from lagwise.scenarios.wording.rules import objection_warnings
from lagwise.study.measures import Units
from lagwise.thermal.conductivity import Conductivity
from tests.optimizer.random_lines import line_with


def _material(name, k, price, **more):
    return Material(
        name, Conductivity.constant(k), **{"thicknesses": (0.03, 0.06), "price": price, "labour": 20, **more}
    )


WOOL = _material("wool", 0.04, 500, max_temperature=400.0, closed_cell=False)
GLASS = _material("glass", 0.05, 1500, max_temperature=400.0, closed_cell=True)
GEL = _material("gel", 0.02, 600, max_temperature=600.0)
FREE = _material("free", 0.04, 500, thicknesses=())
NO_WOOL = Rule(("porous",), allowed="no", reason="A leak soaks in", source="model judgement", builtin=True)
LAYERED = Rule(layered_above=0.0, reason="Joints open", builtin=True)
GEL_IF_NEEDED = Rule(("gel",), allowed="if needed", builtin=True)


def line(*rules, materials=(WOOL, GLASS), **changes):
    return line_with(**{"materials": materials, "rules": rules, "max_layers": 2, **changes})


def names(outcome):
    return [layer.material.name for layer in outcome.rating.layers]


def warned(outcome):
    return " ".join(message for message, _ in objection_warnings(outcome.rating, Units()))


def test_the_explanation_names_the_rule_that_decided_and_what_it_costs():
    own = line(NO_WOOL)
    outcome, unruled = design_line(own), design_line(line())
    cost = Units().text("money", outcome.rating.lifecycle_cost - unruled.rating.lifecycle_cost)
    text = explain(own, outcome, Units())
    assert set(names(outcome)) == {"glass"}
    assert 'the rule "no porous material"' in text and "Why the rule: A leak soaks in (model judgement)." in text
    assert f"at {cost} (" in text and "less lifecycle cost" in text


@pytest.mark.parametrize(
    ("rule", "typed"),
    [
        (NO_WOOL, {"materials": (WOOL,), "materials_named": True}),
        (NO_WOOL, {"first_layer": (WOOL,)}),
        (NO_WOOL, {"layers": (LayerSpec(WOOL, None),)}),
        (NO_WOOL, {"layers": (LayerSpec(WOOL, 0.03), LayerSpec(None, None))}),
        (LAYERED, {"max_layers": 1}),
    ],
)
def test_what_was_typed_wins_over_a_built_in_rule_and_never_over_the_users_own(rule, typed):
    outcome = design_line(line(rule, **typed))
    assert outcome.status == "optimal" and names(outcome)[0] == "wool"
    assert rule.reason in warned(outcome)
    own = design_line(line(replace(rule, builtin=False), **typed))
    assert (own.status, own.conflict, [c.rule.reason for c in own.conflict_clauses]) == (
        "infeasible",
        ("rules",),
        [rule.reason],
    )


def test_only_the_rule_that_cannot_be_squared_gives_way():
    outcome = design_line(line(NO_WOOL, LAYERED, materials=(WOOL,), materials_named=True, energy_price=0.002))
    assert names(outcome) == ["wool", "wool"]
    assert [clause.rule for clause in outcome.lifted] == [NO_WOOL]


def test_a_rule_that_can_be_squared_with_the_named_materials_holds():
    outcome = design_line(line(NO_WOOL, materials_named=True))
    assert set(names(outcome)) == {"glass"} and not warned(outcome)


def test_a_rule_and_a_limit_conflict():
    own = line(Rule(max_total=0.06, builtin=True), max_heat_loss=HeatLossCap(45.0, "W/m"))
    outcome = design_line(own)
    assert outcome.conflict == ("max heat loss", "rules")
    assert 'the heat-loss cap and the rule "at most 60 mm of insulation" together' in explain(own, outcome, Units())
    assert design_line(replace(own, rules=())).status == "optimal"


@pytest.mark.parametrize(
    ("changes", "used"),
    [
        ({}, False),
        ({"materials_named": True}, True),
        ({"objective": "thickness", "max_surface_temperature": 50.0}, True),
        ({"temperature": 500.0}, True),
        ({"max_heat_loss": HeatLossCap(30.0, "W/m")}, True),
    ],
)
def test_a_material_that_is_allowed_if_needed(changes, used):
    outcome = design_line(line(GEL_IF_NEEDED, materials=(WOOL, GEL), **changes))
    assert outcome.status == "optimal" and ("gel" in names(outcome)) == used
    assert not warned(outcome)


def test_the_need_for_one_such_material_lets_no_other_in():
    blanket = _material("blanket", 0.06, 300, max_temperature=900.0)
    rules = GEL_IF_NEEDED, Rule(("blanket",), allowed="if needed", builtin=True)
    hot = line(*rules, materials=(WOOL, GEL, blanket), temperature=650.0, max_layers=3)
    assert "gel" in names(design_line(replace(hot, rules=())))
    assert "gel" not in names(design_line(hot))
    assert {"gel", "blanket"} <= set(names(design_line(replace(hot, max_heat_loss=HeatLossCap(115.0, "W/m")))))


def test_a_line_too_hot_for_all_blames_the_heat_and_not_the_bare_surface():
    outcome = design_line(line(temperature=800.0, max_surface_temperature=25.0))
    assert (outcome.conflict, outcome.nearest) == (("max temperature",), ())


def test_check_fails_on_the_users_rule_and_warns_of_a_built_in_one():
    listed = {"insulation": (LayerSpec(WOOL, 0.05),)}
    builtin, own = (check_line(line(replace(NO_WOOL, builtin=b), **listed)) for b in (True, False))
    assert (builtin.status, own.status) == ("ok", "fails")
    assert "A leak soaks in" in warned(builtin)
    assert check_line(line(replace(NO_WOOL, builtin=False), retrofit=True, **listed)).status == "ok"
    assert check_line(line(Rule(min_thickness=0.055), retrofit=True, **listed)).status == "fails"


@pytest.mark.parametrize(("rule", "size"), [(Rule(max_layer=0.0254), 0.0254), (Rule(min_thickness=0.333), 0.333)])
def test_a_free_thickness_stops_at_a_rule(rule, size):
    outcome = design_line(line(rule, materials=(FREE,), max_layers=1))
    assert outcome.status == "optimal"
    assert outcome.rating.layers[0].thickness == pytest.approx(size, abs=1e-9)


def test_the_next_best_is_not_the_best_cut_in_two_where_another_material_has_no_stock_sizes():
    stocked = _material("A", 0.03, 300, thicknesses=(0.05, 0.1), labour=0)
    own = line(materials=(stocked, replace(FREE, price=9000)), max_thickness=0.1, fixing_price=0.1)
    outcome = design_line(own)
    assert [(spec.material, spec.thickness) for spec in outcome.rating.specs] == [(stocked, 0.1)]
    assert [spec.thickness for spec in outcome.runner_up.layers] != [0.05, 0.05]


@pytest.mark.parametrize("command", [lagwise.design, lagwise.plan])
@pytest.mark.parametrize(
    ("cells", "limit"),
    [
        ({"temperature": 180, "materials": "PIR"}, "upper"),
        ({"temperature": -160, "materials": "elastomeric foam"}, "lower"),
        ({"temperature": 1700}, "upper"),
    ],
)
def test_a_line_that_no_allowed_material_stands_is_infeasible(command, cells, limit):
    answer = command({"Lines": [{"size": "DN100", "no condensation": "no", **cells}]}).to_dict()["lines"][0]
    assert answer["status"] == "infeasible"
    assert f"{limit} temperature limit" in answer["explanation"]


def test_a_line_that_is_not_worth_lagging_stays_bare():
    outcome = design_line(line(temperature=450.0, hours=1.0))
    assert (outcome.status, outcome.rating.layers) == ("optimal", ())


def test_a_given_outer_layer_that_nothing_can_protect_is_proved_so():
    lines = [{"tag": "a", "size": "DN200", "temperature": 550, "max layers": 4, "max thickness": 150}]
    layers = [{"tag": "a", "material": "any"}, {"tag": "a", "material": "PIR", "thickness": 100}]
    answer = lagwise.design({"Lines": lines, "Layers": layers}).to_dict()["lines"][0]
    assert answer["status"] == "infeasible" and answer["explanation"].startswith("No build-up meets")


@pytest.mark.parametrize("temperature", [None, 300])
def test_four_layers_over_a_heat_input_are_proved(temperature):
    lines = [{"tag": "a", "size": "DN200", "temperature": temperature, "max layers": 4, "max surface temperature": 55}]
    heater = {"tag": "a", "material": "mat", "k": 1, "thickness": 5, "heat input": 200}
    answer = lagwise.design({"Lines": lines, "Layers": [heater, {"tag": "a", "material": "any"}]}).to_dict()
    assert answer["lines"][0]["status"] == "optimal"


def test_a_sweep_shows_a_kept_design_that_the_first_layer_bars():
    own, barred = lagwise.sweep(
        {"Lines": [{"size": 4, "temperature": 150, "first layer": "glass wool"}]},
        vary="first layer=glass wool; calcium silicate",
    ).to_dict()["sweep"]
    assert own["lines"][0]["present"]["broken_limits"] == []
    kept = barred["lines"][0]["present"]
    assert (kept["broken_limits"], kept["cost_of_keeping"]) == (["first layer"], None)


def test_a_quoted_size_that_is_not_in_stock_is_chosen_as_the_message_says():
    quote = {"material": "stone wool", "size": 4, "thickness": 73, "price": 20}
    answer = lagwise.design({"Lines": [{"size": 4, "temperature": 150}], "Prices": [quote]}).to_dict()
    assert [layer["thickness_mm"] for layer in answer["lines"][0]["layers"]] == [73]
    assert any("a design may choose it" in problem["message"] for problem in answer["problems"])


def new(material, thickness=0.03):
    return LayerSpec(material, thickness)


def old(material, thickness=0.03):
    return LayerSpec(material, thickness, existing=True)


@pytest.mark.parametrize(
    ("rule", "layers", "broken"),
    [
        (Rule(("wool",), not_backed_by=("glass",)), [old(WOOL), new(GLASS)], True),
        (Rule(("wool",), not_backed_by=("glass",)), [new(WOOL), old(GLASS)], True),
        (Rule(("wool",), not_backed_by=("glass",)), [old(WOOL), old(GLASS)], False),
        (Rule(("wool",), max_total=0.05), [old(WOOL), new(WOOL)], True),
        (Rule(("wool",), max_total=0.05), [old(WOOL, 0.06), new(GLASS)], False),
        (Rule(layered_above=0.05), [new(WOOL, 0.06), new(_material("steel", 45, 500), 0.001)], True),
        (Rule(layered_above=0.05), [old(WOOL), new(WOOL)], False),
    ],
)
def test_how_a_rule_counts_existing_layers_and_a_metal_casing(rule, layers, broken):
    assert bool(broken_by(objections(line(rule), layers))) == broken


def test_every_limit_has_its_wording_and_a_bit_that_the_page_can_carry():
    assert len(LIMITS) <= 24  # the page packs masks as 32-bit floats
    assert len({limit.mark for limit in LIMITS.values()}) == len(LIMITS)
    assert all(limit.breach and limit.nearest and limit.measure for limit in LIMITS.values() if limit.bound)


@pytest.mark.parametrize(
    ("layers", "changes", "broken"),
    [
        ([(WOOL, 0.03), (GLASS, 0.06)], {}, ()),
        ([(WOOL, 0.03)] * 3, {}, ("max layers",)),
        ([(WOOL, 0.04)], {}, ("stock",)),
        ([(GEL, 0.03)], {}, ("materials",)),
        ([(WOOL, 0.03)], {"first_layer": (GLASS,)}, ("first layer",)),
        ([(WOOL, 0.03)] * 3, {"layers": (LayerSpec(WOOL, None), LayerSpec(None, None))}, ()),
    ],
)
def test_objections_to_chosen_layers_do_not_hold_against_given_ones(layers, changes, broken):
    own, specs = line(**changes), [LayerSpec(*layer) for layer in layers]
    assert limit_names(broken_by(objections(own, specs, [True] * len(specs)))) == broken
    assert not broken_by(objections(own, specs))


def test_a_dark_jacket_is_offered_where_a_bright_one_makes_the_touch_limit_decide():
    bright = line(temperature=300.0, objective="installed cost", max_surface_temperature=55.0, emissivity=0.1)
    dark = design_line(replace(bright, emissivity=0.9))
    assert design_line(bright).with_dark_jacket.layers == dark.rating.specs != design_line(bright).rating.specs
    assert dark.with_dark_jacket is None
