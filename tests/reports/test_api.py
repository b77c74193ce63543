import json
import math

import pandas as pd
import pytest

import lagwise
from tests.reports.workbooks import line_of, pipe


def test_the_public_names():
    commands = {"design", "check", "plan", "table", "sweep", "transient", "compare"}
    assert set(lagwise.__all__) == commands | {"Result", "InputError", "__version__"}
    assert all(callable(getattr(lagwise, name)) for name in commands)
    assert not hasattr(lagwise, "read_study")


def test_every_line_has_every_key_and_the_json_is_strict(designed):
    document, _ = designed
    assert json.loads(json.dumps(document, allow_nan=False)) == document
    assert len({tuple(line) for line in document["lines"]}) == 1
    invalid = line_of(document, "unreadable")
    assert {key for key, value in invalid.items() if value} == {"tag", "row", "status", "explanation"}
    assert invalid["freeze_time_h"] is None


def test_the_figures_of_a_textbook_pipe():
    """Two resistances in series, each with a closed form."""
    line = {"tag": "a", "outer diameter": 100, "temperature": 220, "outside h": 10, "max heat loss": 100}
    layers = [{"tag": "a", "material": "wool", "k": 0.05, "thickness": 50}]
    (found,) = lagwise.check({"Lines": [line], "Layers": layers}).to_dict()["lines"]
    steps = [math.log(2) / (2 * math.pi * 0.05), 1 / (10 * math.pi * 0.2)]
    assert [(step["value"], step["unit"]) for step in found["resistances"]] == [
        (pytest.approx(step), "m·K/W") for step in steps
    ]
    assert found["overall_u_W_m2K"] == pytest.approx(1 / (sum(steps) * math.pi * 0.2))
    assert found["critical_radius_mm"] == pytest.approx(5)
    loss = pytest.approx(200 / sum(steps))
    limit = {"name": "max heat loss", "limit": 100, "value": loss, "unit": "W/m", "met": True, "layer": None}
    assert limit in found["limits"]
    assert found["installed_cost"] is None


def test_a_frame_in_and_a_frame_out():
    result = lagwise.design(pd.DataFrame([pipe("0012"), pipe("NA", "TBD")]))
    frame, line = result.to_frame(), result.to_dict()["lines"][0]
    assert not result.ok
    assert list(frame["tag"]) == ["0012", "NA"]
    assert frame["heat_loss_W"].sum() == line["heat_loss_W"]
    assert frame["thickness_mm"][0] == sum(layer["thickness_mm"] for layer in line["layers"])
    assert "1 optimal, 1 invalid" in repr(result)


def test_reports_go_beside_the_input_and_never_over_it(tmp_path):
    path = tmp_path / "list.csv"
    path.write_text("size,temperature\n4,200\n")
    result = lagwise.design(path)
    assert (result.to_excel(), result.to_html()) == (tmp_path / "list-design.xlsx", tmp_path / "list-design.html")
    with pytest.raises(lagwise.InputError, match="never overwritten"):
        result.to_excel(tmp_path / "." / "list.csv")
    assert path.read_text() == "size,temperature\n4,200\n"


def test_a_saving_against_an_unlined_furnace_is_called_overstated(tmp_path):
    wall = {"shape": "wall", "temperature": 1100}
    lined = wall | {"insulation": "firebrick", "thickness": 230}
    pages = [
        lagwise.design({"Lines": [line]}).to_html(tmp_path / "a.html").read_text("utf-8") for line in (wall, lined)
    ]
    assert ["savings are overstated" in page for page in pages] == [True, False]
