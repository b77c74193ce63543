"""Ordinary lines, designed by the defaults, have none of the faults for which a reviewer sends a design back."""

from itertools import pairwise

import pytest

import lagwise
from lagwise.scenarios.demo import SHEETS

BLANKETS = {"AES wool", "ceramic fibre", "zirconia ceramic fibre", "stone wool", "stone wool mat", "aerogel"}
FOAMS = {"PIR", "elastomeric foam", "cryogenic aerogel"}
OBJECTIVES = [{}, {"objective": "installed cost", "max surface temperature": 90}]


def build_ups(lines, settings=None):
    results = lagwise.design({"Lines": lines, "Settings": settings or {}}).to_dict()["lines"]
    found = [
        (line, [layer["material"] for layer in result["layers"]]) for line, result in zip(lines, results, strict=True)
    ]
    assert sum(bool(names) for _, names in found) > 0.7 * len(lines)
    return found


@pytest.mark.parametrize("settings", OBJECTIVES)
def test_pipes(settings):
    temperatures = (-196, -104, -40, -20, 120, 350, 450, 540, 650, 700)
    lines = [{"size": size, "temperature": t} for t in temperatures for size in ("DN15", "DN150", "DN600")]
    for line, names in build_ups(lines, settings):
        hot = line["temperature"]
        assert hot < 350 or len(names) > 1, line
        assert hot <= 454 or "glass wool" not in names, line
        assert hot > -183 or not FOAMS.intersection(names[:1]), line
        assert "elastomeric foam" not in names or len(set(names)) == 1, line
        assert "aerogel" not in names, line
        assert not any(
            a in ("stone wool mat", "AES wool") and b not in ("stone wool mat", "AES wool") for a, b in pairwise(names)
        ), line


@pytest.mark.parametrize("settings", OBJECTIVES)
def test_linings(settings):
    faces = ("vertical", "up", "down")
    lines = [{"shape": "wall", "orientation": face, "temperature": t} for t in (700, 1000, 1250) for face in faces]
    for line, names in build_ups(lines, settings):
        assert not {"glass wool", "cellular glass"}.intersection(names), line
        assert names[:1] != ["calcium silicate board"], line
        assert not any(a not in BLANKETS and b in BLANKETS for a, b in pairwise(names)), line
        assert line["orientation"] != "down" or not BLANKETS.intersection(names), line


def test_what_is_in_the_line_and_around_it():
    pipe = {"size": "DN100"}
    (_, oxygen), (_, lox), (_, oil), (_, buried), (_, traced), (_, iced) = build_ups(
        [
            pipe | {"temperature": -60, "fluid": "Oxygen"},
            pipe | {"temperature": -60, "fluid": "LOX supply"},
            pipe | {"temperature": 300, "fluid": "hot oil"},
            pipe | {"temperature": 180, "depth": 1},
            {"size": "DN25", "temperature": 120, "tracing": "electric"},
            pipe | {"temperature": -100, "insulation": "glass wool", "thickness": 50, "retrofit": "yes"},
        ]
    )
    assert set(oxygen) == set(lox) == set(oil) == {"cellular glass"}
    assert buried[0] == "cellular glass" and set(buried) <= {"cellular glass", "PIR"}
    assert traced[0] not in FOAMS and set(iced) == {"PIR"}


def test_the_demo_shows_a_rule_a_code_a_fluid_and_an_interface_limit():
    document = lagwise.design(SHEETS).to_dict()
    lines = {line["tag"]: line for line in document["lines"]}
    assert not any("k data" in problem["message"] for problem in document["problems"])
    assert "Rules row 2" in lines["FO-210"]["explanation"]
    assert "within the energy code" in lines["CD-130"]["explanation"]
    assert "no porous material" in lines["HO-201"]["explanation"]
    main = lines["HS-102"]
    inner, outer = (limit["limit"] for limit in main["limits"] if limit["name"] == "max temperature")
    assert inner > main["temperature_C"] > outer
