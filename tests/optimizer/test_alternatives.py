"""Alternatives, held against designing the line again."""

from collections import Counter
from dataclasses import replace

import openpyxl
import pytest

import lagwise
from lagwise.optimizer.alternatives.of_design import alternatives_to
from lagwise.optimizer.design import design_line
from lagwise.optimizer.line import LineError
from lagwise.optimizer.rating.rate import rate
from tests.optimizer.random_lines import random_line, with_code, with_rules
from tests.optimizer.search.by_hand import objective_of

STEAM = {"size": "DN100", "temperature": 250, "length": 10}


def designed(seeds, **changes):
    for seed in seeds:
        line = replace(random_line(seed), **changes)
        line = with_rules(line, seed) if seed % 4 == 0 else with_code(line, seed) if seed % 4 == 1 else line
        try:
            outcome = design_line(line, detail=False)
        except LineError:
            continue
        if found := alternatives_to(line, outcome):
            yield seed, line, outcome, found


def bought(layers):
    return {spec.material.name for spec in layers if not spec.existing}


def at_price(line, material, price):
    dearer = replace(material, price=price)

    def swapped(own):
        return dearer if own is material else own

    line = replace(
        line,
        materials=tuple(map(swapped, line.materials)),
        first_layer=tuple(map(swapped, line.first_layer)),
        layers=tuple(replace(spec, material=swapped(spec.material)) for spec in line.layers),
    )
    return bought(design_line(line, detail=False).rating.specs)


def test_the_materials_hold_just_under_the_price_limit_and_change_just_over():
    seen = Counter()
    for seed, line, outcome, found in designed(range(260), objective="lifecycle cost"):
        own = bought(outcome.rating.specs)
        for limit in found.price_limits:
            for price in (limit.price * (1 - 1e-4), (limit.price + limit.material.price) / 2):
                assert at_price(line, limit.material, max(price, limit.material.price)) == own, f"seed {seed}"
            if limit.then is not None:
                assert at_price(line, limit.material, limit.price * (1 + 1e-4)) != own, f"seed {seed}"
            seen["never" if limit.then is None else (len(own) > 1, len(bought(limit.then)) > 1)] += 1
    assert len(seen) == 5 and min(seen.values()) > 2, seen


def test_each_material_has_the_design_that_naming_it_alone_gives():
    seen = Counter()
    for seed, line, outcome, found in designed(range(150), layers=(), retrofit=False, first_layer=()):
        assert len(found.designs) + len(found.unfit) == len(line.materials)
        assert [one.excess for one in found.designs] == sorted(one.excess for one in found.designs)
        for one in (*found.designs, *found.unfit):
            rating = design_line(replace(line, materials=(one.material,)), detail=False).rating
            if one in found.unfit:
                assert not (rating and rating.layers) and (one.limits or one.clauses), f"seed {seed}"
                seen["unfit"] += 1
            elif rating.layers and line.temperature is not None:
                over = objective_of(line, rating) - objective_of(line, outcome.rating)
                assert one.excess == pytest.approx(over, rel=1e-6, abs=1e-6), f"seed {seed}"
                seen["able"] += 1
    assert min(seen["able"], seen["unfit"]) > 30


def test_each_stock_thickness_is_as_check_rates_it():
    for seed, line, outcome, found in designed(range(60)):
        layers = list(outcome.rating.specs)
        for size in found.thicknesses:
            layers[found.varied] = replace(layers[found.varied], thickness=size.thickness)
            rating = rate(line, layers)
            figures = rating.heat_loss, rating.surface_temperature, rating.installed_cost, rating.lifecycle_cost
            assert size[1:-1] == pytest.approx(figures), f"seed {seed}"
            assert size.broken or rating.met, f"seed {seed}"


def test_a_material_of_any_thickness_has_a_price_limit_too():
    def line(price, **settings):
        rows = [{"name": "A", "k": 0.04, "price": price}, {"name": "B", "k": 0.05, "price": 400}]
        cells = STEAM | {"materials": "A; B", "max layers": 1}
        return lagwise.design({"Lines": [cells], "Materials": rows}, settings=settings).to_dict()["lines"][0]

    (limit,) = line(300, alternatives="yes")["price_limits"]
    sides = [line(limit["holds_to_price_per_m3"] * step)["layers"][0]["material"] for step in (0.999, 1.001)]
    assert sides == ["A", "B"]


def test_on_a_retrofit_each_material_is_really_added():
    cells = STEAM | {"insulation": "stone wool", "thickness": 100, "retrofit": "yes"}
    (line,) = lagwise.design({"Lines": [cells]}, settings={"alternatives": "yes"}).to_dict()["lines"]
    assert line["retrofit"] == "keep" and len(line["alternatives"]) > 3
    assert all(one["layers"][-1]["material"] == one["material"] for one in line["alternatives"])
    assert all(one["lifecycle_cost"] > line["lifecycle_cost"] for one in line["alternatives"])


@pytest.mark.parametrize(
    ("setting", "lines", "in_json", "in_reports"),
    [(None, 2, False, True), (None, 3, False, False), ("yes", 3, True, True), ("no", 1, False, False)],
)
def test_the_setting_and_the_length_of_the_list(setting, lines, in_json, in_reports, tmp_path, monkeypatch):
    monkeypatch.setattr("lagwise.scenarios.alternatives.MOST_LINES_WITH_ALTERNATIVES", 2)
    rows = [STEAM | {"temperature": 250 + number} for number in range(lines)] * 2
    result = lagwise.design({"Lines": rows}, settings={"alternatives": setting} if setting else {})
    book = openpyxl.load_workbook(result.to_excel(tmp_path / "result.xlsx"))
    line = result.to_dict()["lines"][0]
    assert (bool(line["alternatives"]), "Alternatives" in book.sheetnames) == (in_json, in_reports)
    assert any("Left out on over" in str(row) for row in book["Basis"].values) == (not setting and not in_reports)
    if in_json:
        assert line["alternatives"][0]["lifecycle_cost"] >= line["lifecycle_cost"] * (1 - 1e-9)
        assert any("may rise by" in str(row[-1]) for row in book["Alternatives"].values)
