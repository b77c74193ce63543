"""A small plant that uses every kind of build-up, and ways to read and change a workbook as a user would."""

from contextlib import contextmanager

import openpyxl
import pytest

FIGURES = ("heat_loss_W", "baseline_heat_loss_W", "surface_temperature_C", "installed_cost", "lifecycle_cost")
FIGURES += ("payback_years", "co2_t_year", "retrofit")


def pipe(tag, temperature=200, **more):
    given = {name.replace("_", " "): value for name, value in more.items()}
    return {"tag": tag, "size": "DN100", "temperature": temperature, "length": 10, **given}


OLD = {"insulation": "calcium silicate", "thickness": 25}
PLANT = {
    "Lines": [
        pipe("twin", 180),
        pipe("twin", 420),
        pipe("hot", 540, max_surface_temperature=60),
        pipe("cold", 5),
        pipe("unreadable", "HOLD"),
        pipe("not insulated", purpose="N"),
        pipe("coded", 300, purpose="X"),
        pipe("listed", **OLD),
        pipe("half listed", thickness=40),
        pipe("added to", retrofit="yes", **OLD),
        pipe("kept", retrofit="yes", hours=10, **OLD),
        pipe("stripped", 500, retrofit="yes", insulation="PIR", thickness=25),
        pipe("left bare", 40, hours=10, **OLD),
        pipe("nested", 350, size="DN80", materials="glass wool", stock="ASTM C585"),
        pipe("own material", materials="house wool"),
        pipe("quoted", size="DN50", materials="stone wool"),
        pipe("part given", 400),
        {"tag": "studs", "shape": "wall", "temperature": 90},
        {"tag": "wire", "outer diameter": 3, "length": 5, "outside h": 12},
        {"tag": "which k", "shape": "wall", "temperature": 300, "max heat loss": 400},
        {"tag": "door", "shape": "wall", "temperature": 700, "outside temperature": 50, "objective": "heat loss"},
        {"tag": "tank", "shape": "tank", "outer diameter": 3000, "temperature": 80},
        pipe("valves", valves=2, flanges=30, fittings_insulated="no"),
    ],
    "Settings": {"ambient": 10, "currency": "EUR", "exchange rate": 0.9},
    "Materials": [{"name": "house wool", "k": "50: 0.04; 250: 0.07", "thicknesses": "35; 70", "price": 500}],
    "Codes": [{"code": "X", "objective": "installed cost", "max surface temperature": 50}],
    "Prices": [{"material": "stone wool", "size": "DN50", "thickness": 60, "price": 20}],
    "Layers": [
        {"tag": "part given", "material": "perlite", "thickness": 25, "existing": "yes"},
        {"tag": "part given", "material": "any", "contact resistance": 0.02},
        {"tag": "studs", "material": "part", "k": 0.04, "thickness": 100, "share": 85},
        {"tag": "studs", "material": "part", "k": 0.13, "thickness": 100, "share": 15},
        {"tag": "studs", "material": "part", "k": 0.2, "thickness": 12},
        {"tag": "wire", "material": "plastic", "k": 0.15, "thickness": 2, "heat input": 80},
        {"tag": "which k", "material": "part", "k": 1, "thickness": 100},
        {"tag": "which k", "material": "part", "k": "?", "thickness": 50},
        {"tag": "door", "material": "brick", "k": 1, "thickness": 100},
        {"tag": "door", "material": "fibre", "k": 0.05, "max temperature": 500},
        {"tag": "door", "material": "steel", "k": 30, "thickness": 6},
    ],
}
FORCED = {"wind": "5 mph"}


def line_of(document, tag):
    return next(line for line in document["lines"] if line["tag"] == tag)


def build_up(line):
    return [(layer["material"], pytest.approx(layer["thickness_mm"])) for layer in line["layers"]]


def assert_same_figures(lines, expected):
    assert [line["tag"] for line in lines] == [line["tag"] for line in expected]
    for line, before in zip(lines, expected, strict=True):
        assert line["status"] == {"optimal": "ok"}.get(before["status"], before["status"]), line
        assert line["layers"] == [_near(layer, layer) for layer in before["layers"]], line["tag"]
        assert {key: line[key] for key in FIGURES} == _near(before, FIGURES), line["tag"]


def _near(record, keys):
    return {key: pytest.approx(record[key], rel=1e-8) if type(record[key]) is float else record[key] for key in keys}


def records(path, sheet):
    headers, *rows = openpyxl.load_workbook(path)[sheet].values
    return [dict(zip(headers, row, strict=True)) for row in rows]


def text_of(path, sheet):
    rows = openpyxl.load_workbook(path)[sheet].values
    return "\n".join(" | ".join(str(cell) for cell in row if cell is not None) for row in rows)


@contextmanager
def edited(source, target):
    workbook = openpyxl.load_workbook(source)
    yield workbook
    workbook.save(target)


def cell(sheet, tag, header, occurrence=0):
    headers = [cell.value for cell in sheet[1]]
    rows = [row for row in sheet.iter_rows(min_row=2) if row[headers.index("tag")].value == tag]
    return rows[occurrence][headers.index(header)]
