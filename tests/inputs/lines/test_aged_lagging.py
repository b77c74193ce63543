"""Fitted insulation that conducts more than it did when new."""

import math

import pytest

import lagwise


def warnings(result):
    return " ".join(problem["message"] for problem in result["problems"] if problem["level"] != "note")


def test_the_fitted_k_factor_spares_new_layers():
    line = {"tag": "A", "outer diameter": 60.3, "temperature": 150, "outside h": 9}
    layers = [
        {"tag": "A", "material": "old", "k": 0.045, "thickness": 50, "existing": "yes"},
        {"tag": "A", "material": "new", "k": 0.04, "thickness": 40},
    ]
    result = lagwise.check({"Lines": [{**line, "fitted k factor": 3, "k factor": 1.1}], "Layers": layers}).to_dict()
    solid = math.log(160.3 / 60.3) / (0.135 * 1.1) + math.log(240.3 / 160.3) / (0.04 * 1.1)
    expected = 130 / (solid / (2 * math.pi) + 1 / (9 * math.pi * 0.2403))
    assert result["lines"][0]["heat_loss_W"] == pytest.approx(expected, rel=1e-5)


def test_wet_lagging_is_stripped_and_k_factor_points_the_way():
    def designed(**more):
        line = {"size": "DN200", "length": 100, "temperature": 150, "insulation": "stone wool", "thickness": 50}
        return lagwise.design({"Lines": [line | {name.replace("_", " "): value for name, value in more.items()}]})

    wet = designed(fitted_k_factor=5).to_dict()["lines"][0]
    spoilt = designed(k_factor=5, retrofit="yes").to_dict()
    assert wet["retrofit"] == "replace"
    assert wet["baseline_heat_loss_W"] == spoilt["lines"][0]["baseline_heat_loss_W"]
    assert "fitted k factor" in warnings(spoilt)
    assert "fitted k factor" not in warnings(designed(k_factor=1.1, retrofit="yes").to_dict())
    assert "was not used" in warnings(designed(fitted_k_factor=5, retrofit="no").to_dict())
