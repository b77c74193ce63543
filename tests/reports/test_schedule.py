import datetime
import math
import zipfile

import openpyxl
import pytest

import lagwise
from lagwise.optimizer.outcome import Outcome
from lagwise.reports.excel.cells import MARKS
from tests.reports.workbooks import line_of, pipe

WOOL = {"name": "house wool", "k": 0.04, "thicknesses": 50, "price": 500, "density": 100}
ONE_LAYER = {"materials": "house wool", "max_layers": 1}


def schedule(path):
    """Its rows by tag, and its notes by number."""
    rows = list(openpyxl.load_workbook(path)["Schedule"].values)
    end = next(index for index, row in enumerate(rows) if index > 4 and not any(row))
    lines = {row[0]: dict(zip(rows[4], row, strict=True)) for row in rows[5:end]}
    return lines, dict(row[0].split(".  ", 1) for row in rows[end + 3 :])


def notes_on(path, tag):
    lines, notes = schedule(path)
    return " ".join(notes[number] for number in (lines[tag]["notes"] or "").split(", ") if number)


def test_the_schedule_follows_summary_and_prints_one_page_wide_under_its_title_block(designed):
    workbook = openpyxl.load_workbook(designed[1])
    sheet = workbook.worksheets[1]
    assert (sheet.title, sheet.max_column, sheet.print_title_rows) == ("Schedule", 16, "$1:$5")
    assert sheet.sheet_properties.pageSetUpPr.fitToPage and sheet.page_setup.fitToWidth in (None, 1)


def test_its_figures_are_those_of_the_json(designed):
    document, path = designed
    lines, _ = schedule(path)
    for tag in ("hot", "cold", "nested", "added to", "tank", "unreadable"):
        row, line = lines[tag], line_of(document, tag)
        assert row["status"] == line["status"]
        for header, key in (
            ("process [°C]", "temperature_C"),
            ("heat loss [W]", "heat_loss_W"),
            ("loss per length [W/m]", "heat_loss_W_m"),
            ("surface [°C]", "surface_temperature_C"),
            ("mass [kg/m]", "mass_kg_m"),
            ("insulated diameter [mm]", "insulated_diameter_mm"),
        ):
            assert row[header] == pytest.approx(line[key]), (tag, header)
    assert (lines["coded"]["purpose"], lines["coded"]["decided by"]) == ("X", "touch limit")
    assert (lines["cold"]["purpose"], lines["cold"]["jacket"]) == ("cold conservation", "aluminium")


def test_each_note_is_explained_once_and_a_line_with_no_design_says_why(designed):
    document, path = designed
    _, notes = schedule(path)
    assert list(notes) == [str(number + 1) for number in range(len(set(notes.values())))]
    assert line_of(document, "unreadable")["explanation"].partition(": ")[2] in notes_on(path, "unreadable")
    assert "stripped" in notes_on(path, "stripped") and "bare" in notes_on(path, "valves")
    assert "no density" in notes_on(path, "own material")
    for problem in document["problems"]:
        if problem["level"] == "warning" and problem["sheet"] == "Lines" and problem["rows"]:
            assert problem["message"] in notes.values()


def test_mass_and_diameter_by_hand_in_both_systems(tmp_path):
    lines = [pipe("a", "200 C", **ONE_LAYER), {"tag": "wall", "shape": "wall", "temperature": "200 C"}]
    result = lagwise.design({"Lines": lines, "Materials": [WOOL]})
    a, wall = result.to_dict()["lines"]
    mass = 100 * math.pi / 4 * (0.2143**2 - 0.1143**2)
    assert (a["insulated_diameter_mm"], a["mass_kg_m"]) == pytest.approx((214.3, mass))
    assert (wall["insulated_diameter_mm"], wall["mass_kg_m"]) == (None, None)
    wool = WOOL | {"k": "0.04 W/mK", "thicknesses": "50 mm", "density": "100 kg/m3"}
    result = lagwise.design({"Lines": lines, "Materials": [wool], "Settings": {"units": "US"}})
    row = schedule(result.to_excel(tmp_path / "us.xlsx"))[0]["a"]
    assert (row["insulated diameter [in]"], row["mass [lb/ft]"]) == pytest.approx((214.3 / 25.4, mass * 0.671969))


def test_the_jacket_is_named_only_as_it_was_rated(tmp_path):
    lines = [pipe("named"), pipe("number", emissivity=0.35), pipe("own", jacket="pvc"), pipe("bare", 21, hours=1)]
    path = lagwise.design({"Lines": lines, "Settings": {"jacket": "canvas"}}).to_excel(tmp_path / "jackets.xlsx")
    assert [row["jacket"] for row in schedule(path)[0].values()] == ["canvas", "emissivity 0.35", "pvc", None]


def test_the_title_block_is_text_and_comes_back_with_check(tmp_path):
    block = {"project": "R&D", "document": "=1+1", "revision": 0, "prepared by": "A. N."}
    first = lagwise.design({"Lines": [pipe("a", revision="C")], "Settings": block}).to_excel(tmp_path / "a.xlsx")
    for path in (first, lagwise.check(first).to_excel()):
        sheet = openpyxl.load_workbook(path)["Schedule"]
        shown = {name.value: value.value or "" for name, value in zip(sheet[2], sheet[3], strict=True) if name.value}
        given = {name.capitalize(): str(value) for name, value in block.items()}
        assert shown == given | {"Checked by": "", "Date": datetime.date.today().isoformat()}
        assert sheet["F3"].data_type == "s" and "=1+1, revision 0" in sheet.oddFooter.left.text


def test_summary_has_native_charts_of_its_own_cells_and_names_the_hidden_sheets(designed):
    document, path = designed
    workbook = openpyxl.load_workbook(path)
    losses, _ = workbook["Summary"]._charts
    cells = workbook["Summary"][losses.series[0].val.numRef.f.partition("!")[2].replace("$", "")]
    largest = sorted((abs(line["heat_loss_W"] or 0) for line in document["lines"]), reverse=True)[:10]
    assert [cell.value for (cell,) in cells] == pytest.approx(largest)
    last = workbook["Summary"].cell(workbook["Summary"].max_row, 1).value
    hidden = [sheet.title for sheet in workbook if sheet.sheet_state != "visible" and sheet.title != "Lagwise record"]
    assert "Resistances" in hidden and all(name in last for name in hidden)
    assert zipfile.ZipFile(path).testzip() is None


def test_a_rule_that_decides_is_a_note_and_like_errors_share_one(tmp_path):
    rule = {"material": "glass wool", "allowed": "no", "reason": "Not stocked"}
    lines = [pipe("a", 250), pipe("b", length="ask"), pipe("c", length="ask")]
    path = lagwise.design({"Lines": lines, "Rules": [rule]}).to_excel(tmp_path / "rules.xlsx")
    rows, _ = schedule(path)
    assert 'the rule "no glass wool" (Not stocked' in notes_on(path, "a")
    assert rows["b"]["notes"] == rows["c"]["notes"] and "not a number" in notes_on(path, "b")


def test_short_tables_stand_on_summary_and_do_not_print_as_pages_of_their_own(tmp_path):
    lines = [pipe("a", 80, energy_code="ASHRAE 90.1", purpose="Q7")]
    workbook = openpyxl.load_workbook(lagwise.design({"Lines": lines}).to_excel(tmp_path / "short.xlsx"))
    text = " ".join(str(cell) for row in workbook["Summary"].values for cell in row)
    assert all(words in text for words in ("ASHRAE 90.1", "corrode under insulation", "'Q7' is not known"))
    assert {workbook[name].sheet_state for name in ("Energy code", "Advice", "Problems", "Alternatives")} == {"hidden"}


def test_a_payback_of_nothing_reads_at_once_and_stays_a_number(tmp_path):
    lines = [pipe("a", 300, insulation="calcium silicate", thickness="75; 75", max_surface_temperature=45)]
    sheet = openpyxl.load_workbook(lagwise.design({"Lines": lines}).to_excel(tmp_path / "dear.xlsx"))["Lines"]
    [cell] = [cell for header, cell in sheet.columns if header.value == "payback [years]"]
    assert (cell.value, cell.number_format.split(";")[2]) == (0, '"at once"')


def test_an_unsolved_line_is_coloured_and_named_as_one_with_no_design(tmp_path, monkeypatch):
    monkeypatch.setattr("lagwise.scenarios.run.design_line", lambda *_, **__: Outcome("unsolved"))
    path = lagwise.design({"Lines": [pipe("a")]}).to_excel(tmp_path / "unsolved.xlsx")
    cells = [cell for row in openpyxl.load_workbook(path)["Summary"] for cell in row]
    assert "The totals leave out 1 unsolved line." in [cell.value for cell in cells]
    assert {cell.fill.fgColor.rgb[2:] for cell in cells if cell.value == "unsolved"} == {MARKS["infeasible"][0][1:]}
    assert "cut short" in notes_on(path, "a")
