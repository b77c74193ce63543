import math

import pytest

import lagwise
from tests.reports.workbooks import pipe, records

WOOL = {"name": "house wool", "k": 0.04, "thicknesses": 50, "price": 500, "labour": 0}


def ordered(tmp_path, **line):
    result = lagwise.design({"Lines": [pipe("a", materials="house wool", max_layers=1, **line)], "Materials": [WOOL]})
    wool = records(result.to_excel(tmp_path / "bill.xlsx"), "Bill of materials")[0]
    return wool["length [m]"], wool["volume [m³]"], result.to_dict()["lines"][0]


def test_insulated_fittings_are_ordered_as_lengths_of_pipe_and_bare_ones_are_not(tmp_path):
    section = math.pi * (0.10715**2 - 0.05715**2)
    length, volume, line = ordered(tmp_path, valves=4)
    # A valve's length is the pipe that loses as much.
    extra = line["fittings"][0]["heat_loss_W"] / line["heat_loss_W_m"]
    assert extra > 1
    assert (length, volume) == pytest.approx((10 + extra, (10 + extra) * section))
    assert ordered(tmp_path, valves=4, fittings_insulated="no")[:2] == pytest.approx((10, 10 * section))


def test_insulation_that_is_there_already_is_not_ordered(tmp_path):
    fitted = pipe("a", 250, insulation="stone wool", thickness=25, retrofit="yes", materials="house wool", max_layers=1)
    result = lagwise.design({"Lines": [fitted], "Materials": [WOOL]})
    assert result.to_dict()["lines"][0]["retrofit"] == "add"
    bill = records(result.to_excel(tmp_path / "bill.xlsx"), "Bill of materials")
    assert [row["item"] for row in bill[:2]] == ["house wool", "jacket"]
    assert "stone wool" not in [row["item"] for row in bill]


def test_a_nesting_section_is_ordered_by_its_nominal_thickness(tmp_path):
    result = lagwise.check({"Lines": [pipe("a", insulation="stone wool", thickness="2 in", stock="ASTM C585")]})
    assert abs(result.to_dict()["lines"][0]["layers"][0]["thickness_mm"] - 50.8) > 0.5
    section = records(result.to_excel(tmp_path / "bill.xlsx"), "Bill of materials")[0]
    assert section["thickness [mm]"] == pytest.approx(50.8)
