import datetime
import math

import numpy as np
import openpyxl
import pytest
from python_calamine import CalamineWorkbook

import lagwise
from lagwise.reports.blocks import Heading, Marked, Table
from lagwise.reports.excel import book
from lagwise.study.measures import Units
from tests.reports.workbooks import PLANT, line_of, pipe, records, text_of


def test_the_sheets_are_set_up_to_filter_and_print(designed):
    workbook = openpyxl.load_workbook(designed[1])
    assert {"Summary", "Lines", "Layers", "Bill of materials", "Problems", "Basis"} <= set(workbook.sheetnames)
    for name in ("Lines", "Layers", "Bill of materials"):
        sheet = workbook[name]
        assert sheet.freeze_panes and sheet.auto_filter.ref and sheet.print_title_rows


def test_lines_has_the_users_rows_and_the_json_figures(designed):
    document, path = designed
    rows = records(path, "Lines")
    assert [row["tag"] for row in rows] == [line["tag"] for line in PLANT["Lines"]]
    assert [row["temperature [°C]"] for row in rows] == [line.get("temperature") for line in PLANT["Lines"]]
    for row, line in zip(rows, document["lines"], strict=True):
        assert row["status"] == line["status"]
        assert row["heat loss [W]"] == pytest.approx(line["heat_loss_W"])
        assert row["lifecycle cost [EUR]"] == pytest.approx(line["lifecycle_cost"])
    assert "time to freeze [h]" not in rows[0]


def test_reports_follow_us_units_and_json_does_not(tmp_path):
    result = lagwise.design({"Lines": [pipe("a", 392, flow=2000)], "Settings": {"units": "US"}})
    (row,), (line,) = records(result.to_excel(tmp_path / "us.xlsx"), "Lines"), result.to_dict()["lines"]
    assert line["temperature_C"] == 200
    assert row["heat loss [Btu/h]"] == pytest.approx(line["heat_loss_W"] * 3.412142, rel=1e-6)
    assert row["outlet temperature [°F]"] == pytest.approx(line["outlet_temperature_C"] * 1.8 + 32)


def test_the_bill_adds_up_to_the_installed_cost(tmp_path):
    priced = [line for line in PLANT["Lines"] if line["tag"] in ("twin", "stripped", "added to", "quoted", "tank")]
    result = lagwise.design({**PLANT, "Lines": priced, "Layers": []})
    rows = records(result.to_excel(tmp_path / "bill.xlsx"), "Bill of materials")
    assert {"jacket", "stripping of old insulation"} <= {row["item"] for row in rows}
    total = sum(row["installed cost [EUR]"] or 0 for row in rows)
    assert total == pytest.approx(result.to_dict()["totals"]["installed_cost"])


def test_bare_fittings_are_ranked_and_roofs_listed(designed):
    document, path = designed
    fittings = records(path, "Bare fittings")[:2]
    assert [row["fitting"] for row in fittings] == ["flanges", "valves"]
    assert fittings[0]["heat loss or gain [W]"] > fittings[1]["heat loss or gain [W]"]
    roof = line_of(document, "tank")["roof"]["heat_loss_W"]
    assert records(path, "Tank roofs")[0]["roof's heat loss [W]"] == pytest.approx(roof)


def test_the_basis_says_where_each_value_came_from(designed):
    text = text_of(designed[1], "Basis")
    for expected in (
        f"Lagwise {lagwise.__version__}, workbook format 2",
        "wind | 2.2352 m/s | set for the run",
        "ambient | 10 °C | Settings",
        "jacket price | 38.7 EUR/m² | default",
        "max surface temperature | 50 °C | Codes, for purpose X",
        "temperature [°C] | temperature | °C",
        "N | not insulated: skipped",
        "Catalog | edition 2, with practice = usual",
        "ASTM C547 Type I",
    ):
        assert expected in text
    assert "built-in prices" in text_of(designed[1], "Summary")


def test_text_stays_text(tmp_path):
    tags = ["=1+1", "0012", "NA", "</script>", "https://example.com", "{=A1}", "<r>x</r>", "配管 😀", "#REF!"]
    lines = [pipe(tag) for tag in (*tags, "a\x1b[2Jb")]
    lines[0] |= {"=remark": "😀" * 20_000, "issued": datetime.date(2020, 1, 2), "status": "mine"}
    path = lagwise.design({"Lines": lines, "Settings": {"project": "=A1&B"}}).to_excel(tmp_path / "text.xlsx")
    rows = records(path, "Lines")
    assert [row["tag"] for row in rows] == [*tags, "a\\x1b[2Jb"]
    assert "[cut" in rows[0]["=remark"]
    assert len(rows[0]["=remark"].encode("utf-16-le")) <= 2 * 32_767
    assert rows[0]["issued"] == datetime.datetime(2020, 1, 2)
    assert (rows[0]["status"], rows[0]["Lagwise status"]) == ("mine", "optimal")
    cells = [cell for sheet in openpyxl.load_workbook(path) for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type in "fe" or cell.hyperlink]


def test_a_long_table_goes_on_in_further_sheets(tmp_path, monkeypatch):
    monkeypatch.setattr(book, "MOST_ROWS", 11)
    table = Table("Points: a/b", [Heading("t", "thickness")], lambda: ([n * 0.0254] for n in range(25)))
    with book.open_book(tmp_path / "long.xlsx", Units("US"), {}) as opened:
        opened.add_table(table)
    names = openpyxl.load_workbook(tmp_path / "long.xlsx").sheetnames
    assert len(names) == 3
    found = [row["t [in]"] for name in names for row in records(tmp_path / "long.xlsx", name)]
    assert found == pytest.approx(list(range(25)))


def test_a_grid_prints_on_one_page_with_its_notes(tmp_path):
    table = Table("Grid", [Heading("a"), Heading("b")], lambda: [["x", Marked("y", "marked")]], ["Basis."], True)
    with book.open_book(tmp_path / "grid.xlsx", Units(), {}) as opened:
        opened.add_table(table)
    sheet = openpyxl.load_workbook(tmp_path / "grid.xlsx")["Grid"]
    assert sheet.sheet_properties.pageSetUpPr.fitToPage and sheet.page_setup.fitToHeight in (None, 1)
    assert (sheet["B2"].value, sheet["A4"].value, sheet.auto_filter.ref) == ("y", "Basis.", None)


def test_rows_written_in_bulk_hold_what_single_cells_would(tmp_path, monkeypatch):
    monkeypatch.setattr(book, "_CHUNK", 7)
    values = [1, 1.0, True, "1", 0.1 + 0.2, 1e-7, -0.0, 1e300, math.inf, math.nan, None, "", np.float64(2.5), 10**20]
    values += [" a ", "a\nb", "<&>", "{0}", "_x0041_", "\ud800", Marked("ok", "ok"), datetime.datetime(2020, 1, 2, 3)]
    with book.open_book(tmp_path / "both.xlsx", Units("US"), {}) as opened:
        bulk, single = opened.sheet("bulk"), opened.sheet("single")
        opened.write_rows(bulk, 0, zip(values, values, strict=True), [opened.kind(), opened.kind("thickness")], {})
        for column, measure in enumerate((None, "thickness")):
            for row, value in enumerate(values):
                opened.writer(single, measure)(row, column, value)
    read = CalamineWorkbook.from_path(tmp_path / "both.xlsx")
    bulk, single = (read.get_sheet_by_name(name).to_python() for name in ("bulk", "single"))
    assert bulk == [[pytest.approx(c, rel=1e-11) if isinstance(c, float) else c for c in row] for row in single]
    assert (bulk[4][0], bulk[18][0]) == (0.1 + 0.2, "_x0041_")
    bulk, single = (
        [cell._style for row in sheet for cell in row] for sheet in openpyxl.load_workbook(tmp_path / "both.xlsx")
    )
    assert bulk == single
