"""What `transient` says of each line, and what it refuses."""

from pathlib import Path

import numpy as np
import openpyxl
import pytest
from pytest import approx
from scipy.special import erfcinv

import lagwise
from tests.scenarios.transient.following import BRICK, document, face, follow, series

KILN = Path(__file__).parents[3] / "examples" / "kiln.xlsx"
PIPE = {"size": 4, "temperature": 150}
WALL = {"shape": "wall", "temperature": 20}


def test_the_build_up_is_given_or_listed_or_designed():
    designed = lagwise.design({"Lines": [PIPE]}).to_dict()["lines"][0]
    results = {
        "layers": follow(PIPE, ("stone wool", 30)),
        "insulation": follow(PIPE | {"insulation": "stone wool", "thickness": 30}),
        "bare": follow(PIPE | {"thickness": 0}),
        "design": lagwise.transient({"Lines": [PIPE]}).to_dict()["lines"][0],
    }
    assert [result["transient"]["build_up_from"] for result in results.values()] == list(results)
    assert results["layers"]["history"] == results["insulation"]["history"]
    assert results["bare"]["layers"] == []
    assert (results["design"]["status"], results["design"]["layers"]) == ("optimal", designed["layers"])


def test_with_no_times_it_runs_until_settled():
    result = follow(WALL | {"temperature": 300}, ("brick", 200))
    times = series(result, "time_h")
    assert times[0] == 0
    assert times[-2] < result["transient"]["settling_time_h"] <= times[-1]
    assert series(result, "surface_temperature_C")[[0, -1]] == approx([20, result["surface_temperature_C"]], rel=0.01)


def test_times_keep_their_order():
    result = follow(WALL | {"temperature": 300, "times": "5; 1; 5"}, ("brick", 200))
    assert list(series(result, "time_h")) == [5, 1, 5]


def test_a_limit_that_is_passed_only_on_the_way_fails_with_its_time():
    line = WALL | {"outside temperature": 20, "event": "cycle", "swing": 30}
    result = follow(line, ("brick", 100, {"max temperature": 35}))
    assert result["status"] == "fails"
    assert result["transient"]["limits_passed"] == [
        {"name": "max temperature", "layer": 0, "limit": 35, "value": approx(50), "time_h": approx(2, abs=0.002)}
    ]
    assert "after 2 h" in result["explanation"]
    assert [limit["met"] for limit in result["limits"]] == [False]


def test_the_time_at_which_a_backing_layer_gets_too_hot():
    line = WALL | {"temperature": 520, "outside temperature": 20}
    result = follow(line, ("brick", 20), ("brick", 800, {"max temperature": 220}))
    exact = (0.01 / erfcinv(0.4)) ** 2 / BRICK / 3600
    assert result["transient"]["limits_passed"][0]["time_h"] == approx(exact, rel=0.005)


def test_a_layer_that_rests_on_its_limit_does_not_fail():
    line = WALL | {"temperature": 200, "inside h": 1e7, "outside h": 0.001}
    assert follow(line, ("brick", 50, {"max temperature": 200, "min temperature": 20}))["status"] == "ok"


@pytest.mark.parametrize("temperature", [20, "ambient"])
def test_a_process_at_ambient_is_followed_if_anything_disturbs_it(temperature):
    line = {"size": 2, "temperature": temperature, "insulation": "stone wool", "thickness": 50}
    assert follow(line)["status"] == "skipped"
    warm = follow(line | {"initial temperature": 90})
    assert warm["status"] == "ok"
    assert face(warm, 0)[[0, -1]] == approx([90, 20], abs=0.8)
    assert np.ptp(face(follow(line | {"event": "cycle", "swing": 10}), 0)) > 10


@pytest.mark.parametrize(
    ("line", "layers", "words"),
    [
        (PIPE, [("own", 50, {"k": 0.05})], "density and specific heat of 'own'"),
        (PIPE, [("light", 50)], "needs the specific heat of 'light'"),
        (PIPE, [("brick", 50, {"share": 50}), ("light", 50, {"share": 50})], "specific heat of 'light'"),
        (PIPE | {"depth": 1, "event": "cycle", "swing": 5}, [("brick", 50)], "soil"),
        (PIPE | {"event": "cycle", "swing": 400}, [("brick", 50)], "absolute zero"),
        (WALL | {"temperature": 90, "event": "cool-down", "thickness": 0}, [], "holds no heat"),
        (WALL | {"initial temperature": 90}, [("stone wool", None)], "nothing decides"),
        (PIPE | {"initial temperature": 900}, [("falling", 50)], "falls to zero"),
    ],
)
def test_what_has_no_meaning_is_invalid(line, layers, words):
    materials = [
        {"name": "light", "k": 0.05, "density": 50},
        {"name": "falling", "k": "0.8 - 0.001*T", "density": 50, "specific heat": 900},
    ]
    result = follow(line, *layers, materials=materials)
    assert (result["status"], result["history"]) == ("invalid", [])
    assert words in result["explanation"]


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"depth": 1}, "soil"),
        ({"flow": 500, "length": 50}, "inlet"),
        ({"event": "cool-down", "ambient": -10}, "ignores the ice"),
        ({"event": "cool-down", "temperature": None, "steam pressure": 5}, "liquid water"),
    ],
)
def test_what_is_left_out_is_stated(more, words):
    result = document(PIPE | more, ("stone wool", 50))
    assert result["lines"][0]["history"]
    assert any(words in problem["message"] for problem in result["problems"] if problem["level"] == "warning")


def test_the_kiln_gets_a_lighter_lining_than_the_furnace(tmp_path):
    designed = lagwise.design(KILN).to_excel(tmp_path / "designed.xlsx")
    kiln, furnace, _ = lagwise.transient(designed).to_dict()["lines"]
    assert kiln["transient"]["stored_heat_J"] < 0.8 * furnace["transient"]["stored_heat_J"]


def test_the_workbook_holds_the_history_in_the_units_of_the_study(tmp_path):
    line = {"shape": "wall", "temperature": "500 C", "outside temperature": "20 C", "times": "1; 6"}
    result = lagwise.transient(
        {"Lines": [line | {"insulation": "firebrick", "thickness": 4}]}, settings={"units": "US"}
    )
    result.to_excel(tmp_path / "out.xlsx")
    header, first, *_ = openpyxl.load_workbook(tmp_path / "out.xlsx")["Against time"].values
    assert "°F" in header[2]
    assert first[:4] == ("2", 1, approx(932), approx(68))
