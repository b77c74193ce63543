"""Columns that are plain on their own, and need care together."""

import math

import pytest

import lagwise

PIPE = {"size": "NPS 4", "temperature": 200, "length": 10}
FITTED = PIPE | {"insulation": "perlite", "thickness": 25, "retrofit": "yes"}
STEAM = {"size": "NPS 2", "steam pressure": 5, "length": 10}
WIRE = {"outer diameter": 3, "length": 5, "avoid critical radius": "no"}
COVER = {"material": "cover", "k": 0.15, "thickness": 2, "heat input": 80}


def design(line, *layers, **sheets):
    """The line's result, with all messages joined under "said"."""
    if layers:
        sheets["Layers"] = [{"tag": "a", **layer} for layer in layers]
    result = lagwise.design({"Lines": [{"tag": "a", **line}], **sheets}).to_dict()
    return result["lines"][0] | {"said": " ".join(problem["message"] for problem in result["problems"])}


def materials(answer):
    return [layer["material"] for layer in answer["layers"]]


def test_an_empty_section_cannot_put_a_barred_layer_on_the_process_side():
    line, rows = PIPE | {"objective": "installed cost"}, ({"material": "any"}, {"material": "stone wool"})
    assert materials(design(line, *rows)) == ["stone wool"]
    assert materials(design(line | {"first layer": "perlite"}, *rows)) == ["perlite", "stone wool"]
    assert materials(design(line | {"first layer": "perlite; stone wool"}, *rows)) == ["stone wool"]


def test_a_given_layer_that_first_layer_does_not_name_gets_a_warning():
    assert "'first layer'" in design(PIPE | {"first layer": "perlite"}, {"material": "stone wool"})["said"]
    assert "'first layer'" not in design(PIPE | {"first layer": "perlite"})["said"]


def test_one_material_of_any_size_is_proved_best_however_many_layers_are_allowed():
    line = {"shape": "wall", "temperature": 250, "outside temperature": 50, "materials": "slab"}
    answer = design(line, Materials=[{"name": "slab", "k": 0.05, "price": 1000}])
    watt = 8.76 / 0.8 * 0.036 * sum(1.08**-year for year in range(1, 16))
    assert answer["status"] == "optimal"
    sizes = [layer["thickness_mm"] for layer in answer["layers"]]
    assert sizes == pytest.approx([1000 * math.sqrt(watt * 0.05 * 200 / 1000)], rel=1e-4)


def test_the_next_thinnest_retrofit_is_compared_by_its_new_layers():
    limits = {"objective": "thickness", "max surface temperature": 70, "max layers": 1, "materials": "aerogel"}
    answer = design(FITTED | limits)
    assert [layer["thickness_mm"] for layer in answer["layers"]] == [25, 10]
    assert "Next best: 20 mm aerogel, with 10 mm more new insulation" in answer["explanation"]


def test_a_wire_never_loses_more_than_its_heat_input():
    assert design(WIRE | {"allowance": 20}, COVER)["status"] == "invalid"
    answer = design(WIRE, COVER, Settings={"allowance": 20})
    assert answer["heat_loss_W"] == pytest.approx(80)
    assert "'allowance' from Settings does not apply" in answer["said"]


@pytest.mark.parametrize("watts", [100, 3000])
def test_only_heat_that_leaves_the_steam_condenses_it(watts):
    answer = design(STEAM, {"material": "stone wool", "thickness": 50, "heat input": watts})
    expected = max(answer["heat_loss_W"] - watts, 0) * 3600 / 2085e3  # latent heat at 6.01 bar
    assert answer["condensate_kg_h"] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        (STEAM | {"flow": 5, "ambient": 180}, "does not condense"),
        (PIPE | {"outside temperature": 20, "valves": 2, "fittings insulated": "no"}, "Bare fittings"),
    ],
)
def test_a_combination_with_no_meaning_is_invalid(line, reason):
    answer = design(line)
    assert answer["status"] == "invalid"
    assert reason in answer["explanation"]


def test_a_standing_steam_line_says_that_it_was_taken_as_full_of_water():
    line = STEAM | {"hold temperature": 100}
    assert "full of liquid water" in design(line)["said"]
    assert "full of liquid water" not in design(line | {"fluid density": 3.2})["said"]


def test_a_standing_vessel_has_a_time_to_freeze():
    ball = {"shape": "sphere", "outer diameter": 1000, "temperature": 10, "ambient": -20, "outside h": 10}
    water = {"hold temperature": 4, "fluid density": 1000, "fluid specific heat": 4190}
    answer = design(ball | water, {"material": "wool", "k": 0.04, "thickness": 100})
    resistance = (1 / 0.5 - 1 / 0.6) / (4 * math.pi * 0.04) + 1 / (10 * 4 * math.pi * 0.6**2)
    seconds = 1000 * math.pi / 6 * resistance * (4190 * math.log(30 / 20) + 0.25 * 334e3 / 20)
    assert answer["freeze_time_h"] == pytest.approx(seconds / 3600)


def test_the_largest_k_is_said_to_be_before_the_k_factor():
    wall = {"shape": "wall", "temperature": 120, "outside temperature": 20, "max heat loss": 100}
    row = {"material": "board", "k": "?", "thickness": 50}
    answer = design(wall | {"k factor": 1.25}, row)
    assert answer["layers"][0]["k_W_mK"] == pytest.approx(0.05)
    assert "before the k factor" in answer["explanation"]
    assert "k factor" not in design(wall, row)["explanation"]
