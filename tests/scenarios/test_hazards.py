"""Advice on hazards in service."""

import openpyxl
import pytest

import lagwise

PIPE = {"size": "DN100", "insulation": "stone wool", "thickness": 50}
TANK = {"shape": "tank", "outer diameter": 4000, "height": 6, "insulation": "stone wool", "thickness": 50}
FURNACE = {"shape": "wall", "temperature": 900, "insulation": "ceramic fibre"}
STAINLESS = {"wall material": "316L"}


@pytest.mark.parametrize(
    ("word", "cells", "near_miss"),
    [
        ("chlorides", PIPE | STAINLESS | {"temperature": 60}, {"temperature": 59}),
        ("chlorides", TANK | STAINLESS | {"temperature": 175}, {"temperature": 176}),
        ("corrode", TANK | {"temperature": 85}, STAINLESS),
        ("corrode", PIPE | {"temperature": 85}, {"insulation": None, "thickness": None}),
        ("smokes", PIPE | {"temperature": 180, "insulation": "glass wool"}, {"temperature": 175}),
        ("smokes", PIPE | {"temperature": 180, "insulation": "glass wool"}, {"retrofit": "yes"}),
        ("0.02 perm", PIPE | {"temperature": 5}, {"temperature": 50}),
        ("casing", FURNACE | {"thickness": 100}, {"thickness": 400}),
    ],
)
def test_advice_is_given_where_it_applies_and_not_beside(word, cells, near_miss):
    lines = lagwise.check({"Lines": [cells, cells | near_miss]}).to_dict()["lines"]
    assert all(line["heat_loss_W"] for line in lines)
    assert [sum(word in text for text in line["advice"]) for line in lines] == [1, 0]


def test_the_report_has_each_piece_once_with_its_lines(tmp_path):
    rows = [PIPE | {"tag": tag, "temperature": t} for tag, t in (("A", 80), ("B", 300), ("C", 120))]
    sheet = openpyxl.load_workbook(lagwise.check({"Lines": rows}).to_excel(tmp_path / "result.xlsx"))["Advice"]
    assert [row[1:] for row in sheet.values if "corrode" in str(row[0])] == [(2, "A, C")]
