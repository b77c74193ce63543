"""Energy codes: the tables' rows and footnotes, and what each command makes of them."""

import math
from itertools import product

import openpyxl
import pytest

import lagwise
from lagwise.materials.energy_codes import BTU_INCH
from lagwise.optimizer.energy_codes import requirement
from tests.optimizer.random_lines import line_with
from tests.optimizer.search.codes_by_hand import table_row

PLAIN = {"hours": 4000, "objective": "thickness", "no condensation": "no"}
HEATING = {"size": "DN50", "temperature": 70, "hours": 1000}


def run(command, *lines, layers=None, **options):
    return getattr(lagwise, command)({"Lines": list(lines), "Layers": layers}, **options).to_dict()


def warnings(document):
    return [problem["message"] for problem in document["problems"] if problem["level"] == "warning"]


# By the closed forms, r·((1 + t/r)^(K/k) − 1) and the root of U = slope·D + intercept.
@pytest.mark.parametrize(
    ("cells", "k", "mm"),
    [
        ({"energy code": "ASHRAE 90.1", "size": "NPS 4", "temperature": 149}, 0.0561047, 160.129),
        ({"energy code": "ASHRAE 90.1", "size": "NPS 2", "temperature": 150}, 0.0432684, 114.3),
        ({"energy code": "IECC", "size": "NPS 6", "temperature": 7}, 0.0274033, 17.1639),
        ({"energy code": "GEG", "outer diameter": 60.3, "wall thickness": 3.9, "temperature": 70}, 0.04, 65.307),
        ({"energy code": "RITE", "outer diameter": 114.3, "temperature": 150}, 0.034, 40.3592),
        (
            {"energy code": "EN 12828 class 4", "outer diameter": 60.3, "temperature": 55, "outside h": 9},
            0.035,
            38.3968,
        ),
    ],
)
def test_the_least_thickness_is_the_closed_form_and_check_agrees(cells, k, mm):
    sizes = {"free": None, "thin": mm * 0.998, "thick": mm * 1.002}
    layers = [{"tag": tag, "material": "lagging", "k": k, "thickness": size} for tag, size in sizes.items()]
    free, thin, thick = run("design", *({"tag": tag} | PLAIN | cells for tag in sizes), layers=layers)["lines"]
    assert free["layers"][0]["thickness_mm"] == pytest.approx(mm, rel=1e-3)
    assert (thin["status"], thick["status"]) == ("fails", "ok")
    assert (thin["energy_code"]["met"], thick["energy_code"]["met"]) == (False, True)
    assert thin["energy_code"]["materials"] == [{"material": "lagging", "thickness_mm": pytest.approx(mm, rel=1e-3)}]


def test_every_row_edge_and_footnote_is_that_of_a_second_copy_of_the_tables():
    fahrenheit = [(edge + step - 32) / 1.8 for edge in (40, 60, 105, 140, 200, 250, 350) for step in (-0.1, 0, 0.1)]
    celsius = [edge + step for edge in (-10, 0, 10, 40, 60, 100, 180) for step in (-0.1, 0, 0.1)]
    by_size = [{"size": size, "outer_diameter": 0.03 * size} for size in (0.75, 1, 1.25, 1.5, 3.5, 4, 6, 8)]
    edges = (22, 35, 60, 90, 100, 140)
    by_diameter = [{"outer_diameter": (edge + step) / 1000} for edge in edges for step in (0, 0.3)]
    footnotes = ({}, {"depth": 2.0}, {"location": "outdoor"}, {"hours": 8000.0})
    cases = [
        *product(("ASHRAE 90.1", "IECC"), fahrenheit, by_size, footnotes),
        *product(("GEG", "RITE"), celsius, by_diameter, footnotes),
    ]
    for code, temperature, size, more in cases:
        line = line_with(energy_code=code, temperature=temperature, **size, **more)
        asked, expected = requirement(line), table_row(line)
        found = asked and (asked.thickness, asked.row.reference.k)
        assert found == (expected and pytest.approx(expected[:2], rel=1e-6)), (code, temperature, size, more)


@pytest.mark.parametrize(("k", "counts_as"), [(0.284, 0.284), (0.285, 0.32), (0.3249, 0.32), (0.326, 0.326)])
def test_a_k_within_the_printed_range_counts_as_the_tables(k, counts_as):
    reference = requirement(line_with(energy_code="IECC", temperature=150.0)).row.reference
    assert reference.counted(k * BTU_INCH) == pytest.approx(counts_as * BTU_INCH)


@pytest.mark.parametrize(
    ("cells", "inches"),
    [
        ({"outer diameter": "1.625 in"}, 2),  # 1-1/2 in tube, which is smaller than NPS 1-1/4
        ({"outer diameter": 42.2}, 1.5),
        ({"outer diameter": 42, "wall thickness": 1.2, "wall material": "copper"}, 2),
        ({"outer diameter": 45}, 2),
    ],
)
def test_tube_and_odd_diameters_take_their_nominal_size(cells, inches):
    (line,) = run("check", {"temperature": 80, "energy code": "ASHRAE 90.1"} | cells)["lines"]
    assert line["energy_code"]["thickness_mm"] == pytest.approx(inches * 25.4)


def test_layers_add_up_at_the_rating_temperature_with_no_k_factor():
    layers = [
        {"tag": "A", "material": "inner", "k": "10: 0.03; 150: 0.09", "thickness": 20, "existing": "yes"},
        {"tag": "A", "material": "outer", "k": 0.05, "thickness": 30},
    ]
    cells = {"tag": "A", "outer diameter": 100, "temperature": 150, "energy code": "RITE", "k factor": 2}
    (line,) = run("check", cells, layers=layers)["lines"]
    (limit,) = (limit for limit in line["limits"] if limit["name"] == "energy code")
    resistance = math.log(70 / 50) / 0.03 + math.log(100 / 70) / 0.05
    assert (limit["limit"], limit["value"]) == (55, pytest.approx(50 * math.expm1(0.04 * resistance)))


@pytest.mark.parametrize(
    ("cells", "why"),
    [
        ({"energy code": "GEG", "shape": "wall", "temperature": 70}, "pipes only"),
        ({"energy code": "EN 12828 class 2", "size": "NPS 16", "temperature": 70}, "up to 400 mm"),
        ({"energy code": "RITE", "size": "NPS 2", "temperature": 181}, "above 180 °C"),
        ({"energy code": "RITE", "size": "NPS 2", "temperature": -10}, "at or under -10 °C"),
        ({"energy code": "RITE", "size": "NPS 2", "temperature": 35}, "heated pipe at or under 40 °C"),
        ({"energy code": "IECC", "size": "NPS 2", "temperature": 35}, "between 60 and 105 °F"),
        ({"energy code": "IECC", "size": "NPS 2", "temperature": 5, "depth": 1}, "buried cooling"),
    ],
)
def test_a_line_that_is_not_covered_is_warned_of_and_not_reported_as_met(cells, why):
    document = run("design", cells)
    (line,) = document["lines"]
    assert any(why in text and "not checked" in text for text in warnings(document))
    assert line["energy_code"]["met"] is None and not any("code" in limit["name"] for limit in line["limits"])


def test_a_location_that_is_a_part_of_the_plant_spoils_only_rows_whose_code_reads_it():
    rows = [(None, "Unit 200"), ("IECC", "Unit 200"), ("RITE", "Unit 200"), ("RITE", "Outside"), ("RITE", None)]
    lines = run("design", *(HEATING | {"energy code": code, "Location": place} for code, place in rows))["lines"]
    assert [line["status"] for line in lines] == ["optimal", "optimal", "invalid", "optimal", "optimal"]
    assert [line["energy_code"]["thickness_mm"] for line in lines[3:]] == [40, 30]
    assert not any("ocation" in text for text in warnings(run("design", HEATING | {"Location": "Unit 200"})))
    coded = run("design", HEATING | {"Location": "Unit 200"}, settings={"energy code": "GEG"})
    assert any("was not read as 'location'" in text for text in warnings(coded))


def test_a_line_can_leave_the_studys_code_and_another_edition_is_not_taken_for_ours():
    codes = ("none", "ashrae 90.1-2019", "ASHRAE 90.1-2007")
    sheets = {"Lines": [HEATING | {"energy code": code} for code in codes], "Settings": {"energy code": "GEG"}}
    free, named, other = lagwise.design(sheets).to_dict()["lines"]
    assert (free["energy_code"], named["energy_code"]["name"], other["status"]) == (None, "ASHRAE 90.1", "invalid")


@pytest.mark.parametrize("command", ["design", "plan", "table", "sweep"])
def test_each_command_holds_to_the_code_and_names_it(command):
    options = {"vary": ["energy price=0.001; 0.002"], "workers": 1} if command == "sweep" else {}
    settings = {"energy code": "GEG", "hours": 1000, **({"table temperatures": 70} if command == "table" else {})}
    (line,) = run(command, HEATING, settings=settings, **options)["lines"]
    (free,) = run("design", HEATING)["lines"]
    assert line["energy_code"]["met"] and line["insulated_diameter_mm"] > free["insulated_diameter_mm"]
    assert "GEG (heating, inner diameter over 35 to 100 mm) asks for 52.5 mm" in line["explanation"]


def test_a_code_can_be_part_of_a_conflict():
    (line,) = run("design", HEATING | {"energy code": "GEG", "max thickness": 10})["lines"]
    assert line["status"] == "infeasible" and "the thickness limit and the energy code together" in line["explanation"]


def test_the_workbook_lists_compliance_and_checks_to_the_same(tmp_path):
    rows = [HEATING | {"energy code": "RITE", "location": "outdoor"}, {"shape": "wall", "temperature": 70}]
    designed = lagwise.design({"Lines": rows}, settings={"energy code": "RITE"})
    path = designed.to_excel(tmp_path / "coded.xlsx")
    results = [row[6] for row in openpyxl.load_workbook(path)["Energy code"].values]
    assert results[1:3] == ["met", "not covered"]
    assert lagwise.check(path).to_dict()["lines"][0]["energy_code"] == designed.to_dict()["lines"][0]["energy_code"]


def test_a_cold_purpose_takes_the_cooling_row_in_air_that_is_colder_still():
    chilled = {"size": 2, "temperature": 6, "ambient": 2, "energy code": "GEG", "purpose": "cold"}
    (line,) = run("check", chilled | {"insulation": "PIR", "thickness": 30})["lines"]
    assert line["energy_code"]["thickness_mm"] == 19


def test_the_thickness_that_is_named_for_oversize_insulation_just_meets_the_code():
    def code(mm):
        pipe = {"size": 2, "temperature": 120, "oversize": "yes", "energy code": "IECC"}
        return run("check", pipe | {"insulation": "glass wool", "thickness": mm})["lines"][0]["energy_code"]

    mm = code(50)["materials"][0]["thickness_mm"]
    assert (code(mm * 0.998)["met"], code(mm * 1.002)["met"]) == (False, True)
