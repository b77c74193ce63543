import pytest

import lagwise

PIPE = {"size": "DN100", "temperature": 300, "length": 10}


def answer(command, **more):
    return command({"Lines": [PIPE | more]}).to_dict()["lines"][0]


def test_only_the_cost_beyond_the_listed_insulation_pays_back():
    listed = {"insulation": "stone wool", "thickness": 25}
    before, design = answer(lagwise.check, **listed), answer(lagwise.design, **listed)
    extra = design["installed_cost"] - before["installed_cost"]
    assert 0 < extra < 0.9 * design["installed_cost"]
    saving = before["annual_energy_cost"] - design["annual_energy_cost"]
    assert design["payback_years"] == pytest.approx(extra / saving)


def test_against_a_bare_line_the_whole_cost_pays_back():
    bare, design = answer(lagwise.check), answer(lagwise.design)
    saving = bare["annual_energy_cost"] - design["annual_energy_cost"]
    assert design["payback_years"] == pytest.approx(design["installed_cost"] / saving)


def test_the_saving_counts_the_heat_that_the_listed_insulation_stores_at_each_start():
    listed = {"insulation": "calcium silicate", "thickness": 25, "starts": 300}
    before, design = answer(lagwise.check, **listed), answer(lagwise.design, **listed)
    assert before["stored_heat_J"] > 0
    assert design["annual_saving"] == pytest.approx(before["annual_energy_cost"] - design["annual_energy_cost"])
