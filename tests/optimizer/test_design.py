"""What `design` chooses, refuses and says."""

import re

import pytest

import lagwise

STEAM = {"tag": "a", "size": "DN100", "temperature": 250}
HELD = {"tag": "a", "shape": "wall", "temperature": 1000, "outside temperature": 50}


def design(line, command=lagwise.design, **sheets):
    document = command({"Lines": [line], **sheets}).to_dict()
    return document["lines"][0] | {"problems": " ".join(problem["message"] for problem in document["problems"])}


def rows(*layers):
    return [{"tag": "a", **layer} for layer in layers]


def materials(answer):
    return [layer["material"] for layer in answer["layers"]]


def test_the_reason_names_the_deciding_limit_and_the_next_best():
    answer = design(STEAM | {"objective": "installed cost", "max surface temperature": 50})
    assert "touch limit" in answer["explanation"]
    assert re.search(r"Next best: .* more installed cost", answer["explanation"])
    assert "no limit decides it" in design(STEAM)["explanation"]


@pytest.mark.parametrize(
    ("limit", "asked", "pattern", "step"),
    [
        ("max heat loss", 15, r"lowest loss within 400 mm and 3 layers is ([\d.]+) W/m", 0.1),
        ("max surface temperature", 33, r"coolest surface within 400 mm and 3 layers is ([\d.]+) °C", 0.1),
    ],
)
def test_an_infeasible_line_gives_the_nearest_value_that_works(limit, asked, pattern, step):
    answer = design(STEAM | {limit: asked})
    assert answer["status"] == "infeasible"
    nearest = float(re.search(pattern, answer["explanation"])[1])
    assert design(STEAM | {limit: nearest})["status"] == "optimal"
    assert design(STEAM | {limit: nearest - 2 * step})["status"] == "infeasible"


def test_a_conflict_with_the_thickness_limit_says_how_much_room_is_needed():
    line = STEAM | {"max heat loss": 50, "max thickness": 30}
    needed = float(re.search(r"need ([\d.]+) mm", design(line)["explanation"])[1])
    assert design(line | {"max thickness": needed})["status"] == "optimal"
    assert design(line | {"max thickness": needed - 1})["status"] == "infeasible"


def test_only_materials_that_suit_are_offered():
    anything = {"objective": "heat loss"}
    assert not {"PIR", "elastomeric foam"} & set(materials(design(STEAM | anything | {"temperature": 160})))
    assert not any("firebrick" in name for name in materials(design(STEAM | {"temperature": 1000})))
    assert set(materials(design(STEAM | anything | {"temperature": -60}))) <= {"PIR", "cryogenic aerogel"}
    assert re.search("firebrick|castable", materials(design(HELD | {"temperature": 1350}))[0])


def test_a_built_in_limit_keeps_five_percent_in_hand_unless_a_margin_is_set():
    line = STEAM | {"temperature": 440}
    assert materials(design(line))[0] != "glass wool"
    assert materials(design(line | {"temperature margin": 0, "materials": "glass wool"}))[0] == "glass wool"


def test_first_layer_and_an_any_section():
    assert materials(design(STEAM | {"first layer": "calcium silicate"}))[0] == "calcium silicate"
    layers = rows({"material": "perlite", "thickness": 25, "existing": "yes"}, {"material": "any"})
    answer = design(STEAM, Layers=layers)
    assert materials(answer)[:2] == ["perlite", "glass wool"]
    assert answer["baseline_heat_loss_W"] == design(STEAM, Layers=layers[:1])["heat_loss_W"]


def test_a_material_with_no_price_is_never_free():
    new = [{"name": "mystery", "k": 0.01, "thicknesses": "20; 40"}]
    assert design(STEAM, Materials=new)["status"] == "invalid"
    answer = design(STEAM | {"objective": "heat loss"}, Materials=new)
    assert "mystery" in materials(answer)
    assert (answer["installed_cost"], answer["lifecycle_cost"]) == (None, None)


def test_the_economic_thickness_of_a_wall_matches_its_closed_form():
    line = HELD | {"temperature": 250, "materials": "slab", "max layers": 1}
    answer = design(line, Materials=[{"name": "slab", "k": 0.05, "price": 1000}])
    watt = 8.76 / 0.8 * 0.036 * sum(1.08**-year for year in range(1, 16))
    assert answer["status"] == "optimal"
    assert answer["layers"][0]["thickness_mm"] == pytest.approx(1000 * (watt * 0.05 * 200 / 1000) ** 0.5, rel=1e-4)


def test_two_free_thicknesses_reach_the_closed_form_but_are_not_called_proved():
    layers = rows({"material": "brick", "k": 1.0}, {"material": "board", "k": 0.1, "max temperature": 800})
    answer = design(HELD | {"objective": "thickness", "max heat loss": 1000}, Layers=layers)
    assert answer["status"] == "feasible"
    assert [layer["thickness_mm"] for layer in answer["layers"]] == pytest.approx([200, 75], rel=1e-4)


def test_a_narrow_window_between_two_limits_is_found():
    layers = rows(
        {"material": "brick", "k": 1, "thickness": 100},
        {"material": "fibre", "k": 0.05, "max temperature": 800},
    )
    answer = design(HELD | {"objective": "thickness", "max heat loss": 2000.2}, Layers=layers)
    assert answer["layers"][1]["thickness_mm"] == pytest.approx(50 * (950 / 2000.2 - 0.1), rel=1e-6)


@pytest.mark.parametrize(
    ("line", "layers", "words"),
    [
        (HELD, [{"material": "m", "k": "?", "thickness": 50}], "Any k"),
        (HELD, [{"material": "m", "k": "0.1 - 0.001*T", "thickness": 50}], "falls to zero"),
        (HELD | {"max heat loss": "20%"}, [{"material": "m", "k": 1, "thickness": 50}], "A cap in %"),
        (STEAM | {"depth": 0.1}, [{"material": "m", "k": 1, "thickness": 50}], "ground surface"),
        (STEAM | {"starts": 5}, [{"material": "m", "k": 1, "thickness": 50}], "density"),
    ],
)
def test_a_question_with_no_answer_is_invalid_with_the_reason(line, layers, words):
    answer = design(line, Layers=rows(*layers))
    assert answer["status"] == "invalid"
    assert words in answer["explanation"]


def test_check_does_not_choose():
    assert design(STEAM, lagwise.check, Layers=rows({"material": "stone wool"}))["status"] == "invalid"


def test_a_line_at_ambient_is_skipped():
    assert design(STEAM | {"temperature": 20})["status"] == "skipped"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (STEAM | {"objective": "installed cost"}, "above 60 °C"),
        (STEAM | {"temperature": -150, "cop": 3}, "Carnot"),
        (
            STEAM | {"temperature": 40, "insulation": "ceramic fibre", "thickness": 25, "retrofit": "yes"},
            "outside its k data",
        ),
    ],
)
def test_warnings(line, words):
    assert words in design(line)["problems"]
    assert words not in design(STEAM)["problems"]


def test_two_separate_conflicts_are_both_named():
    explanation = design(STEAM | {"max heat loss": 5, "max surface temperature": 32.1})["explanation"]
    assert "lowest loss" in explanation
    assert "coolest surface" in explanation


def test_on_a_retrofit_a_cap_in_percent_is_of_the_fitted_line_whether_it_is_kept_or_not():
    line = STEAM | {"insulation": "stone wool", "thickness": 30, "retrofit": "yes", "objective": "installed cost"}
    for more in ({}, {"temperature": 160, "insulation": "PIR"}):  # the PIR is too hot, and must go
        answer = design(line | more | {"max heat loss": "60%"})
        assert answer["retrofit"] == ("replace" if more else "add")
        assert answer["limits"][0]["value"] == pytest.approx(
            100 * answer["heat_loss_W"] / answer["baseline_heat_loss_W"]
        )
        assert answer["limits"][0]["value"] <= 60


def test_a_choice_of_materials_beside_given_layers_is_not_dropped_in_silence():
    answer = design(STEAM | {"materials": "perlite"}, Layers=rows({"material": "stone wool"}))
    assert "'materials' does not apply" in answer["problems"]
