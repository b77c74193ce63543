import json
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

import lagwise
from lagwise.inputs.read import read_study
from lagwise.reports.blocks import Chart, additions
from lagwise.reports.excel import book
from lagwise.scenarios.run import run_study
from tests.scenarios.sweep.cases import BOARD, PLANT, WALL, WALL_LINE, wall_cost

EXAMPLE = Path(__file__).parents[3] / "examples" / "sweep.xlsx"
NAME = "<b>felt</b>"
ODD = {
    "Materials": [{**BOARD, "name": NAME}],
    "Lines": [
        {**WALL_LINE, "tag": "<i>W</i>", "materials": NAME, "max layers": 1, "max heat loss": 100},
        {**WALL_LINE, "tag": "tight", "materials": NAME, "max layers": 1, "max heat loss": 1},
        {**WALL_LINE, "tag": "unpriced"},
        {**WALL_LINE, "tag": "find k", "max heat loss": 100},
        {**WALL_LINE, "tag": "idle", "temperature": 20, "max layers": 1},
        {**WALL_LINE, "tag": "unread", "area": "wide"},
    ],
    "Layers": [
        {"tag": "unpriced", "material": "cloth", "k": 0.05, "thickness": 30},
        {"tag": "find k", "material": "cloth", "k": "?", "thickness": 30},
    ],
    "Settings": {"samples": 8},
}
KINDS = {
    "tornado": [],
    "one way": ["temperature=20; 200; 600"],
    "one point": ["hours=100"],
    "named": [f"materials={NAME}; stone wool"],
    "map": [f"{NAME}: price=-50%; +300%", "temperature=150; 300; 900", "life=5; 20"],
    "samples": [f"{NAME}: k=normal(0%, 10%)", "temperature=uniform(200, 300)"],
}


def rows_of(path, title):
    sheets = [sheet for sheet in openpyxl.load_workbook(path) if sheet.title.startswith(title)]
    return [dict(zip(head, row, strict=True)) for head, *rows in (sheet.values for sheet in sheets) for row in rows]


def test_the_workbook_has_a_row_for_each_point_and_line(tmp_path, monkeypatch):
    monkeypatch.setattr(book, "MOST_ROWS", 50)
    result = lagwise.sweep(PLANT, vary=["energy price=0.01 to 0.1 step 0.01", "wind=0 to 3 step 1"])
    path = result.to_excel(tmp_path / "sweep.xlsx")
    assert "Sweep points 3" in openpyxl.load_workbook(path).sheetnames
    rows, points = rows_of(path, "Sweep points"), result.to_dict()["sweep"]
    expected = [(*point["values"].values(), line["tag"]) for point in points for line in point["lines"]]
    assert [(row["energy price [USD/kWh]"], row["wind [m/s]"], row["Tag"]) for row in rows] == expected
    costs = [line["lifecycle_cost"] for point in points for line in point["lines"]]
    assert [row["Lifecycle cost [USD]"] for row in rows] == approx(costs)


def test_the_words_and_charts_of_a_line():
    added = additions(run_study(read_study(WALL, "sweep"), vary=["energy price=0.01; 0.2"]))
    assert "With energy price from 0.01232 to 0.03473 USD/kWh, 100 mm board stays best." in added.line_notes[0]
    thickness, cost = (chart.figure["data"] for chart in added.line_charts[0])
    assert thickness[0]["y"] == [50, 50, 100, 100, 150, 150, 200, 200]
    assert cost[1]["y"] == approx([wall_cost(0.05, 0.01), wall_cost(0.2, 0.2)])


def test_the_map_puts_each_winner_at_its_point():
    vary = ["energy price=0.2; 0.01", "board: price=1000; 2000; 3000"]
    results = run_study(read_study(WALL, "sweep"), vary=vary)
    cells = additions(results).line_charts[0][0].figure["data"][0]
    assert (cells["x"], cells["y"]) == (["0.01", "0.2"], ["1000", "2000", "3000"])
    assert cells["text"] == [["100 mm board", "200 mm board"], *[["50 mm board", "200 mm board"]] * 2]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("lines", [slice(None), slice(1, 2), slice(-1, None)])
def test_every_kind_of_sweep_reports_every_kind_of_line(kind, lines, tmp_path):
    sheets = {**ODD, "Lines": ODD["Lines"][lines], "Layers": ODD["Layers"] if lines == slice(None) else []}
    result = lagwise.sweep(sheets, vary=KINDS[kind])
    json.dumps(result.to_dict(), allow_nan=False)
    assert result.to_excel(tmp_path / "sweep.xlsx").exists()
    added = additions(result._results)
    charts = [block for block in added.blocks if isinstance(block, Chart)]
    charts += [chart for own in added.line_charts.values() for chart in own]
    figures = json.dumps([chart.figure for chart in charts])
    assert "<b>" not in figures and "<i>" not in figures
    assert "nan" not in " ".join([*added.headline, *(note for own in added.line_notes.values() for note in own)])


def test_the_examples_page_draws_every_chart(page, tmp_path):
    result = lagwise.sweep(EXAMPLE, settings={"samples": 16})
    assert result.ok
    page.goto(result.to_html(tmp_path / "sweep.html").as_uri())
    plots = page.locator('[data-blocks="additions"] .plot').all()
    assert len(plots) == 5
    for plot in plots:
        plot.scroll_into_view_if_needed()
        plot.locator(".main-svg").first.wait_for()
