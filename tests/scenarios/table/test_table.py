"""The thickness table: its cells, its marks, and what following it costs."""

from pathlib import Path

import openpyxl
import pytest
from pytest import approx

import lagwise

EXAMPLE = Path(__file__).parents[3] / "examples" / "table.xlsx"
SETTINGS = {"wind": 3, "max layers": 2, "table sizes": "6; 1; 12", "table temperatures": "300; -60; 0; 120"}


def table(lines=(), settings=SETTINGS, **sheets):
    return lagwise.table({"Settings": settings, **({"Lines": list(lines)} if lines else {}), **sheets}).to_dict()


def places(document):
    return [(line["cell"]["size_nps"], line["temperature_C"]) for line in document["lines"]]


def as_pipe(cell):
    return {"size": cell["cell"]["size_nps"], "temperature": cell["temperature_C"], "purpose": cell["cell"]["purpose"]}


def test_settings_alone_give_cells_by_size_and_then_by_temperature():
    document = table()
    assert places(document) == [(size, end) for size in (1, 6, 12) for end in (-60, 0, 120, 300)]
    bands = [line["cell"]["band_C"] for line in document["lines"][:4]]
    assert bands == [[0, -60], [20, 0], [20, 120], [120, 300]]


@pytest.mark.parametrize("more", [{}, {"stock": "ASTM C585", "max heat loss": "120 W/m2"}])
def test_each_cell_equals_design_and_passes_check(more):
    codes = [{"code": "H"}, {"code": "Q", "objective": "thickness", "max surface temperature": 50}]
    book = {"Settings": SETTINGS | more, "Codes": codes}
    cells = lagwise.table(book).to_dict()["lines"]
    assert [cell["cell"]["purpose"] for cell in cells] == ["H"] * 12 + ["Q"] * 12
    designed = lagwise.design(book | {"Lines": list(map(as_pipe, cells))}).to_dict()["lines"]
    for key in ("status", "layers", "lifecycle_cost", "heat_loss_W"):
        assert [cell[key] for cell in cells] == [line[key] for line in designed]
    fitted = [
        as_pipe(cell)
        | {
            "insulation": "; ".join(layer["material"] for layer in cell["layers"]),
            "thickness": "; ".join(str(layer["nominal_thickness_mm"]) for layer in cell["layers"]),
        }
        for cell in cells
    ]
    assert {line["status"] for line in lagwise.check(book | {"Lines": fitted}).to_dict()["lines"]} == {"ok"}


@pytest.mark.parametrize("units", ["metric", "US"])
def test_the_default_sizes_and_bands_cover_the_pipes(units):
    lines = [
        {"size": 2, "temperature": "200 C"},
        {"size": 30, "temperature": "610 C"},
        {"outer diameter": "100 mm", "temperature": "-162 C"},
        {"size": 2, "temperature": "19 C"},
        {"size": 2, "temperature": "21 C"},
    ]
    result = table(lines, {"units": units, "max layers": 2})["table"]
    assert result["tables"][0]["sizes_nps"] == [2, 3.5, 30]
    assert [line["status"] for line in result["lines"]] == ["ok"] * 5


def test_there_is_a_table_for_each_purpose_code():
    lines = [{"size": 2, "temperature": 90, "purpose": code} for code in ("H", "h", "P", "N", None)]
    document = table(lines, {})
    assert [each["purpose"] for each in document["table"]["tables"]] == [None, "H", "P"]
    decided = {line["cell"]["purpose"]: line["cell"]["decided_by"] for line in document["lines"]}
    assert decided["H"] == ["lifecycle cost"]
    assert decided["P"] == ["max surface temperature"]


def test_a_falling_thickness_is_marked():
    # The thin material is the dearer, and only it stands the ends that are far from ambient.
    materials = [
        {"name": "bulky", "k": 0.04, "thicknesses": 80, "price": 10, "max temperature": 200, "min temperature": -20},
        {"name": "slim", "k": 0.04, "thicknesses": 30, "price": 9000},
    ]
    settings = SETTINGS | {"materials": "bulky; slim", "max layers": 1, "table sizes": "1; 6"}
    cells = [
        line["cell"] for line in table(settings=settings | {"no condensation": "no"}, Materials=materials)["lines"]
    ]
    assert [cell["thickness_mm"] for cell in cells] == [30, 80, 80, 30] * 2
    assert [cell["falls_with_temperature"] for cell in cells] == [True, False, False, True] * 2
    assert not any(cell["falls_with_size"] for cell in cells)

    quotes = [{"material": "slim", "size": 6, "thickness": 30, "price": 1}]
    settings |= {"table temperatures": 120, "objective": "installed cost", "max heat loss": "50 %"}
    cells = [line["cell"] for line in table(settings=settings, Materials=materials, Prices=quotes)["lines"]]
    assert [(cell["thickness_mm"], cell["falls_with_size"]) for cell in cells] == [(80, False), (30, True)]


def test_the_cost_of_following_the_table():
    lines = [{"size": 4, "temperature": 130, "length": 50}, {"size": 6, "temperature": 300, "length": 20}]
    document = table(lines)
    result = document["table"]
    layers = document["lines"][places(document).index((6, 300))]["layers"]
    fitted = {
        "insulation": "; ".join(layer["material"] for layer in layers),
        "thickness": "; ".join(str(layer["thickness_mm"]) for layer in layers),
    }
    followed = lagwise.check({"Settings": SETTINGS, "Lines": [line | fitted for line in lines]}).to_dict()
    alone = lagwise.design({"Settings": SETTINGS, "Lines": lines}).to_dict()
    assert result["by_table"]["lifecycle_cost"] == approx(followed["totals"]["lifecycle_cost"])
    assert result["alone"]["lifecycle_cost"] == approx(alone["totals"]["lifecycle_cost"])
    assert result["by_table"]["lifecycle_cost"] > result["alone"]["lifecycle_cost"]
    assert result["lines"][1]["by_table"] == approx(result["lines"][1]["alone"])


@pytest.mark.parametrize(
    ("own", "status", "words"),
    [
        ({"max surface temperature": 34}, "fails", "touch limit"),
        ({"design temperature": 640}, "fails", "past its limit"),
        ({"max thickness": 30}, "fails", "over the limit of 30 mm"),
        ({"materials": "perlite"}, "fails", "not among the materials"),
        ({"size": 14}, "not covered", "larger"),
        ({"temperature": 301}, "not covered", "no band"),
        ({"temperature": -61}, "not covered", "no band"),
        ({"shape": "wall", "size": None}, "not covered", "not a pipe"),
    ],
)
def test_a_line_that_the_table_does_not_serve_is_reported_and_not_costed(own, status, words):
    line = {"size": 6, "temperature": 290}
    document = table([line, line | own])
    good, bad = document["table"]["lines"]
    assert (good["status"], bad["status"]) == ("ok", status)
    assert words in " ".join(bad["reasons"])
    assert document["table"]["by_table"] == good["by_table"]
    assert any(problem["rows"] == [3] and "table" in problem["message"] for problem in document["problems"])


def test_insulation_that_is_fitted_and_matches_its_cell_is_kept():
    settings = {"table sizes": 4, "table temperatures": 100, "max layers": 1}
    (layer,) = table(settings=settings)["lines"][0]["layers"]
    line = {"size": 4, "temperature": 100, "retrofit": "yes", "insulation": layer["material"]}
    same, other = table([line | {"thickness": layer["thickness_mm"]}, line | {"thickness": 7}], settings)["table"][
        "lines"
    ]
    assert same["by_table"]["installed_cost"] == 0
    assert other["by_table"]["installed_cost"] > table(settings=settings)["lines"][0]["installed_cost"]


def test_an_infeasible_cell_or_an_unread_row_is_not_ok():
    tight = {"table sizes": 4, "table temperatures": "60; 600", "max thickness": 30, "max surface temperature": 50}
    result = lagwise.table({"Settings": tight})
    assert [line["status"] for line in result.to_dict()["lines"]] == ["optimal", "infeasible"]
    assert not result.ok
    assert not lagwise.table({"Settings": SETTINGS, "Lines": [{"size": 4, "temperature": "hot"}]}).ok


def test_a_forced_size_or_temperature_leaves_the_cells_their_own():
    forced = lagwise.table({"Settings": SETTINGS}, settings={"temperature": 77, "size": 3}).to_dict()
    assert places(forced) == places(table())
    with pytest.raises(lagwise.InputError, match="table sizes"):
        lagwise.table({"Settings": SETTINGS}, settings={"outer diameter": 50})


def test_the_example_prints_each_table_on_one_page_with_its_basis(tmp_path):
    result = lagwise.table(EXAMPLE)
    assert result.ok
    result.to_excel(tmp_path / "out.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx")["Table, purpose P"]
    assert sheet.sheet_properties.pageSetUpPr.fitToPage
    text = " ".join(str(cell) for row in sheet.values for cell in row if cell)
    for words in ("(touch)", "wind 2 m/s", "max surface temperature 60 °C", "150 to 200 °C"):
        assert words in text
