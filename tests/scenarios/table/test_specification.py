"""Specification tables against a plain enumeration, which rates each build-up as given and tries every table."""

import math
import random
from itertools import groupby, product

import openpyxl
import pytest

import lagwise
from lagwise.optimizer.specification import solve

SPECIFICATION = {"table style": "specification"}


def random_case(seed):
    draw = random.Random(seed)
    materials = [
        {
            "name": name,
            "k": round(draw.uniform(0.02, 0.07), 4),
            "price": draw.randrange(300, 4000),
            "thicknesses": "; ".join(map(str, sorted(draw.sample([15, 20, 30, 40, 50, 70, 90], 2)))),
            "max temperature": draw.choice([150, 260, 600, 600]) if name != "a" else 600,
        }
        for name in "abc"
    ]
    sizes = sorted(draw.sample([0.5, 1, 2, 4, 8, 16], 3))
    temperatures = sorted(draw.sample([-60, -10, 35, 90, 200, 330], draw.choice([2, 3])))
    common = {"max layers": 2, "materials": "a; b; c", "fixing price": draw.choice([0, 5, 33])}
    common |= {"objective": draw.choice(["lifecycle cost"] * 3 + ["installed cost", "heat loss", "thickness"])}
    common |= draw.choice([{}, {"max surface temperature": 55}, {"max heat loss": 180}, {"max thickness": 90}])
    common |= draw.choice([{}, {"energy code": "RITE"}, {"energy code": "EN 12828 class 3"}, {"oversize": "yes"}])
    rules = [
        {"material": "a", "layered above": 35, "from diameter": 70},
        {"material": "b", "not backed by": "c"},
        {"material": "c", "first layer": "no", "from diameter": 40},
        {"min thickness": 40, "to diameter": 70},
    ]
    sheets = {"Materials": materials} | ({"Rules": draw.sample(rules, 2)} if seed % 3 else {})
    lines = [
        {"size": draw.choice(sizes), "temperature": draw.choice(temperatures), "length": draw.randrange(1, 200)}
        for _ in range(draw.randrange(4))
    ]
    return sheets, sizes, temperatures, common, lines, draw.choice([None, 1, 2, 2, 3])


def rated_build_ups(sheets, sizes, temperatures, common):
    """For each cell, every build-up that meets its limits: its materials in order, thickness and objective."""
    layers = [(m["name"], int(size)) for m in sheets["Materials"] for size in m["thicknesses"].split(";")]
    build_ups = [stack for count in range(3) for stack in product(layers, repeat=count)]
    build_ups = [stack for stack in build_ups if sum(size for _, size in stack) <= common.get("max thickness", 400)]
    trials = list(product(sizes, temperatures, build_ups))
    rows = [{"size": size, "temperature": temperature} for size, temperature, _ in trials]
    for row, (_, _, stack) in zip(rows, trials, strict=True):
        if stack:
            row["insulation"], row["thickness"] = ("; ".join(map(str, part)) for part in zip(*stack, strict=True))
    rated = lagwise.check(sheets | {"Lines": rows, "Settings": common}).to_dict()["lines"]
    cells = {cell: [] for cell in product(sizes, temperatures)}
    for (size, temperature, stack), line in zip(trials, rated, strict=True):
        assert line["status"] in ("ok", "fails")
        total = sum(size for _, size in stack)
        figures = {"lifecycle cost": line["lifecycle_cost"], "installed cost": line["installed_cost"]}
        figures |= {"heat loss": abs(line["heat_loss_W"]), "thickness": total}
        if line["status"] == "ok":
            system = tuple(name for name, _ in groupby(name for name, _ in stack))
            cells[size, temperature].append((system, total, figures[common["objective"]]))
    return {cell: options for cell, options in cells.items() if options}


def comes_before(one, other):
    return one[0] <= other[0] and (20 < one[1] <= other[1] or other[1] <= one[1] < 20)


def least_total(cells, weights, most):
    """Cell by cell, over every table. Only one that is already dearer than the best is given up early."""
    order, best = list(cells), math.inf
    least = [weights[cell] * min(value for _, _, value in cells[cell]) for cell in order]

    def extend(taken, total):
        nonlocal best
        if total + sum(least[len(taken) :]) >= best:
            return
        if len(taken) == len(order):
            best = total
            return
        cell = order[len(taken)]
        for system, thickness, value in sorted(cells[cell], key=lambda option: option[2]):
            if most and len({thickness, *(t for _, _, t in taken)} - {0}) > most:
                continue
            if all(
                (other[1] != cell[1] or not system or its in ((), system))
                and (t <= thickness or not comes_before(other, cell))
                and (t >= thickness or not comes_before(cell, other))
                for other, its, t in taken
            ):
                extend([*taken, (cell, system, thickness)], total + weights[cell] * value)

    extend([], 0.0)
    return best


def assert_can_be_issued(document, most=None):
    designed = [line for line in document["lines"] if line["cell"]["thickness_mm"] is not None]
    cells = {(line["cell"]["size_nps"], line["temperature_C"]): line for line in designed}
    for (one, line), (other, its) in product(cells.items(), repeat=2):
        assert line["cell"]["thickness_mm"] <= its["cell"]["thickness_mm"] or not comes_before(one, other)
        names = [[name for name, _ in groupby(layer["material"] for layer in x["layers"])] for x in (line, its)]
        assert one[1] != other[1] or names[0] == names[1] or not all(names)
        assert all(limit["met"] for limit in line["limits"])
    assert len({line["cell"]["thickness_mm"] for line in cells.values()} - {0}) <= (most or math.inf)


@pytest.mark.parametrize("seed", range(10))
def test_it_equals_brute_force(seed, monkeypatch):
    # With none listed beforehand, every mix of materials has to be found by the bounds.
    monkeypatch.setattr(solve, "FIRST_SYSTEMS", seed % 2)
    sheets, sizes, temperatures, common, lines, most = random_case(seed)
    axes = {"table sizes": "; ".join(map(str, sizes)), "table temperatures": "; ".join(map(str, temperatures))}
    settings = common | axes | SPECIFICATION | ({"max table thicknesses": most} if most else {})
    result = lagwise.table(sheets | {"Settings": settings} | ({"Lines": lines} if lines else {}))
    document = result.to_dict()
    [table] = document["table"]["tables"]

    cells = rated_build_ups(sheets, sizes, temperatures, common)
    weights = {
        cell: 1 + sum(line["length"] for line in lines if (line["size"], line["temperature"]) == cell) for cell in cells
    }
    expected = least_total(cells, weights, most)
    if expected == math.inf or not cells:
        assert (table["specification"], result.ok) == (None, False)
        return
    per = sum(weights.values()) if common["objective"] == "thickness" else 1
    alone = sum(weights[cell] * min(value for _, _, value in options) for cell, options in cells.items())
    found = table["specification"]
    assert (found["total"], found["best_cells_total"]) == pytest.approx((expected / per, alone / per), rel=2e-6)
    assert found["gap"] == 0
    assert_can_be_issued(document, most)


GRID = {"table sizes": "1; 4; 12", "table temperatures": "-30; 120; 330", "max surface temperature": 55}


def test_with_too_little_work_allowed_the_gap_still_covers_the_best(monkeypatch):
    source = {"Settings": GRID | SPECIFICATION | {"max table thicknesses": 3, "max layers": 2, "fixing price": 0}}
    exact = lagwise.table(source).to_dict()["table"]["tables"][0]["specification"]
    monkeypatch.setattr(solve, "FIRST_SYSTEMS", 0)
    monkeypatch.setattr(solve, "MOST_WORK", 0)
    document = lagwise.table(source).to_dict()
    rough = document["table"]["tables"][0]["specification"]
    assert exact["gap"] == 0 < rough["gap"] == document["table"]["gap"]
    assert rough["total"] * (1 - rough["gap"]) <= exact["total"] < rough["total"]
    assert {line["status"] for line in document["lines"]} == {"feasible"}
    assert_can_be_issued(document, 3)


def test_the_issued_table_names_each_band_s_materials_once_and_shows_progress(tmp_path):
    stages = []
    settings = GRID | SPECIFICATION | {"materials": "glass wool; stone wool; PIR", "max table thicknesses": 2}
    result = lagwise.table({"Settings": settings}, progress=lambda stage, *_: stages.append(stage))
    document = result.to_dict()
    assert_can_be_issued(document, 2)
    found = document["table"]["tables"][0]["specification"]
    _, materials, *rows = openpyxl.load_workbook(result.to_excel(tmp_path / "t.xlsx"))["Table"].values
    for text, names in zip(materials[1:], found["materials"], strict=True):
        assert [line.rpartition(": ")[2] for line in text.split("\n")] == names
    shown = [float(text.split("\n")[0]) for row in rows[:3] for text in row[1:]]
    assert shown == [line["cell"]["thickness_mm"] for line in document["lines"]]
    assert "has 2 thicknesses" in result.to_html(tmp_path / "t.html").read_text(encoding="utf-8")
    assert {"Listing build-ups for each band", "Choosing the table"} <= set(stages)
    moved = [line for line in document["lines"] if line["cell"]["decided_by"] == ["specification"]]
    assert moved
    assert all("By itself, this cell would have" in line["explanation"] for line in moved)


def test_where_no_table_can_be_issued_it_says_why_and_fails(tmp_path):
    cold = {"name": "thick", "k": 0.04, "price": 900, "thicknesses": 80, "max temperature": 50}
    hot = {"name": "thin", "k": 0.02, "price": 9000, "thicknesses": 30, "min temperature": 0}
    settings = {"table sizes": 4, "table temperatures": "-30; 300", "materials": "thick; thin", "max layers": 1}
    settings |= SPECIFICATION | {"max heat loss": 190, "humidity": 60}
    assert lagwise.table({"Materials": [cold, hot], "Settings": settings}).ok
    settings["max table thicknesses"] = 1
    result = lagwise.table({"Materials": [cold, hot], "Settings": settings})
    assert not result.ok
    assert "no table meets every cell's limits" in result.to_dict()["problems"][0]["message"]
    assert "Not a specification" in openpyxl.load_workbook(result.to_excel(tmp_path / "t.xlsx")).sheetnames


def test_a_material_with_no_stock_sizes_is_given_round_ones_with_a_warning():
    settings = GRID | SPECIFICATION | {"materials": "mine", "max layers": 1}
    document = lagwise.table({"Materials": [{"name": "mine", "k": 0.04, "price": 900}], "Settings": settings}).to_dict()
    assert {line["cell"]["thickness_mm"] % 5 for line in document["lines"]} == {0}
    assert "were assumed for mine" in document["problems"][0]["message"]


def test_a_limit_on_thicknesses_is_not_passed_over_in_silence():
    problems = lagwise.table({"Settings": GRID | {"max table thicknesses": 2}}).to_dict()["problems"]
    assert (problems[0]["level"], "was not applied" in problems[0]["message"]) == ("warning", True)


def test_a_rule_that_ends_inside_a_band_binds_the_band_s_cells():
    settings = SPECIFICATION | {"table sizes": "2; 6", "table temperatures": "150; 250", "max layers": 1}
    source = {"Settings": settings | {"materials": "glass wool; cellular glass"}}

    def materials(**rule):
        document = lagwise.table(source | {"Rules": [{"material": "porous", "allowed": "no"} | rule]}).to_dict()
        return [name for [name] in document["table"]["tables"][0]["specification"]["materials"]]

    assert materials(**{"to temperature": 150}) == ["cellular glass", "glass wool"]
    assert materials(**{"to temperature": 175}) == ["cellular glass", "cellular glass"]
    assert materials(**{"to temperature": 175, "fluid": "brine"}) == ["glass wool", "glass wool"]


def test_every_cell_holds_the_built_in_rules_and_the_code_when_it_is_rated_by_itself():
    common = {"max surface temperature": 55, "energy code": "ASHRAE 90.1", "tracing": "steam", "max layers": 2}
    axes = {"table sizes": "1; 10", "table temperatures": "150; 380", "max table thicknesses": 2}
    document = lagwise.table({"Settings": common | axes | SPECIFICATION}).to_dict()
    rows = [
        {"size": cell["cell"]["size_nps"], "temperature": cell["temperature_C"]}
        | {"insulation": "; ".join(layer["material"] for layer in cell["layers"])}
        | {"thickness": "; ".join(str(layer["thickness_mm"]) for layer in cell["layers"])}
        for cell in document["lines"]
    ]
    rated = lagwise.check({"Lines": rows, "Settings": common}).to_dict()
    assert [problem for problem in rated["problems"] if problem["level"] != "note"] == []
    assert [line["status"] for line in rated["lines"]] == ["ok"] * 4
    for line, cell in zip(rated["lines"], document["lines"], strict=True):
        assert line["lifecycle_cost"] == pytest.approx(cell["lifecycle_cost"])
