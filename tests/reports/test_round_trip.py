"""A result workbook is valid input."""

import csv
import shutil
import subprocess
from pathlib import Path

import openpyxl
import pytest

import lagwise
from tests.reports.workbooks import assert_same_figures, build_up, cell, edited, line_of, pipe, records

DATA = Path(__file__).parent.parent / "data"
THICKNESS = "chosen thickness [mm]"


@pytest.fixture
def changed(tmp_path):
    return tmp_path / "changed.xlsx"


def checked(path, **options):
    return lagwise.check(path, **options).to_dict()


def test_the_plant_has_each_kind_of_line(designed):
    document, _ = designed
    work = [line_of(document, tag)["retrofit"] for tag in ("added to", "kept", "stripped")]
    assert work == ["add", "keep", "replace"]
    assert line_of(document, "left bare")["layers"] == []
    assert {line["status"] for line in document["lines"]} == {"optimal", "ok", "fails", "invalid", "skipped"}
    assert any(
        layer["thickness_mm"] != layer["nominal_thickness_mm"] for layer in line_of(document, "nested")["layers"]
    )


def test_check_gives_the_same_figures_again_and_again(designed, tmp_path):
    document, path = designed
    once = lagwise.check(path)
    assert_same_figures(once.to_dict()["lines"], document["lines"])
    assert once.to_dict()["columns"] == document["columns"]
    assert_same_figures(checked(once.to_excel(tmp_path / "twice.xlsx"))["lines"], document["lines"])


def test_steam_and_cold_service_come_back_the_same(tmp_path):
    lines = [
        pipe("superheated", temperature=300, flow=900) | {"steam pressure": 12},
        pipe("range", temperature="-40 to 120", wind=3) | {"condensation wind": 1, "steam pressure": 12},
        pipe("chilled", temperature=6, ambient=6, purpose="C"),
        pipe("wet", insulation="stone wool", thickness=50, fuel="electricity") | {"fitted k factor": 1.6},
    ]
    result = lagwise.design({"Lines": lines}, settings={"energy price": "$11/klb", "condensation margin": 1})
    assert {line["status"] for line in result.to_dict()["lines"]} == {"optimal"}
    assert_same_figures(checked(result.to_excel(tmp_path / "steam.xlsx"))["lines"], result.to_dict()["lines"])


def test_design_starts_afresh(designed, changed):
    document, path = designed
    with edited(path, changed) as workbook:
        cell(workbook["Lines"], "hot", THICKNESS).value = "25; 25"
    assert lagwise.design(changed).to_dict()["lines"] == document["lines"]
    dearer = lagwise.design(changed, settings={"energy price": 0.5}).to_dict()
    assert line_of(dearer, "listed")["heat_loss_W"] < line_of(document, "listed")["heat_loss_W"]


def test_a_plan_keeps_its_own_default_for_retrofit(tmp_path):
    result = lagwise.plan({"Lines": [pipe("a", insulation="perlite", thickness=25)]}, settings={"catalog": 1})
    assert result.to_dict()["lines"][0]["retrofit"] == "replace"
    assert_same_figures(checked(result.to_excel(tmp_path / "plan.xlsx"))["lines"], result.to_dict()["lines"])


@pytest.mark.parametrize(("sheet", "header"), [("Lines", THICKNESS), ("Layers", "thickness [mm]")])
def test_a_changed_thickness_is_followed(designed, changed, sheet, header):
    document, path = designed
    before = line_of(document, "listed")
    with edited(path, changed) as workbook:
        cell(workbook[sheet], "listed", header).value = 33
    line = line_of(checked(changed), "listed")
    material = before["layers"][0]["material"]
    direct = checked({"Lines": [pipe("a", insulation=material, thickness=33, ambient=10, wind="5 mph")]})
    assert build_up(line) == [(material, 33)]
    assert line["heat_loss_W"] == pytest.approx(direct["lines"][0]["heat_loss_W"])
    assert line["baseline_heat_loss_W"] == before["baseline_heat_loss_W"]


def test_materials_and_the_number_of_layers_can_be_changed(designed, changed):
    with edited(designed[1], changed) as workbook:
        lines, layers = workbook["Lines"], workbook["Layers"]
        cell(lines, "twin", "chosen insulation", 1).value = "Rockwool; house wool; perlite"
        cell(lines, "twin", THICKNESS, 1).value = '30; 2"; 10'
        cell(lines, "cold", "chosen insulation").value = "none"
        cell(lines, "door", THICKNESS).value = "100; 20; 6"
        cell(layers, "listed", "material").value = "aerogel"
        layers.append(["wire", None, 2, "PIR", 1])
    document = checked(changed)
    assert build_up(document["lines"][1]) == [("stone wool", 30), ("house wool", 50.8), ("perlite", 10)]
    assert document["lines"][0]["layers"] == designed[0]["lines"][0]["layers"]
    assert (line_of(document, "cold")["layers"], line_of(document, "cold")["status"]) == ([], "fails")
    assert line_of(document, "door")["heat_loss_W"] == pytest.approx(650 / (0.1 + 0.4 + 0.0002))
    assert line_of(document, "door")["status"] == "fails"
    assert line_of(document, "listed")["layers"][0]["material"] == "aerogel"
    assert build_up(line_of(document, "wire")) == [("plastic", 2), ("PIR", 1)]
    assert line_of(document, "wire")["heat_loss_W"] == pytest.approx(80)


def test_a_changed_existing_layer_is_not_free(designed, changed):
    with edited(designed[1], changed) as workbook:
        cell(workbook["Lines"], "kept", THICKNESS).value = 50
    line = line_of(checked(changed), "kept")
    assert line["retrofit"] == "replace"
    assert line["installed_cost"] > 0


def test_two_changes_must_agree(designed, changed):
    with edited(designed[1], changed) as workbook:
        for tag, other in (("listed", 44), ("cold", 33)):
            cell(workbook["Lines"], tag, THICKNESS).value = 33
            cell(workbook["Layers"], tag, "thickness [mm]").value = other
        places = [cell(workbook["Lines"], "listed", THICKNESS), cell(workbook["Layers"], "listed", "thickness [mm]")]
    document = checked(changed)
    assert line_of(document, "cold")["layers"][0]["thickness_mm"] == 33
    assert line_of(document, "listed")["status"] == "invalid"
    for place in places:
        assert f"{place.parent.title}!{place.coordinate}" in line_of(document, "listed")["explanation"]


@pytest.mark.parametrize(
    ("header", "value"),
    [(THICKNESS, -5), (THICKNESS, "thick"), (THICKNESS, None), (THICKNESS, "#REF!"), ("chosen insulation", "straw")],
)
def test_a_bad_change_marks_its_own_line(designed, changed, header, value):
    with edited(designed[1], changed) as workbook:
        place = cell(workbook["Lines"], "listed", header)
        place.value = value
    document = checked(changed)
    assert [line["tag"] for line in document["lines"] if line["status"] == "invalid"] == ["unreadable", "listed"]
    assert place.coordinate in [problem["cell"] for problem in document["problems"] if problem["level"] == "error"]


def test_rows_may_be_sorted_and_columns_added(designed, changed):
    document, path = designed
    with edited(path, changed) as workbook:
        for sheet in (workbook["Lines"], workbook["Layers"]):
            rows = list(sheet.values)[1:]
            sheet.delete_rows(2, len(rows))
            for row in reversed(rows):
                sheet.append(row)
            sheet.insert_cols(2)
            sheet["B1"], sheet["B2"] = "checked by", "me"
    assert_same_figures(checked(changed)["lines"][::-1], document["lines"])


def test_the_lists_own_cells_and_the_settings_stay_live(designed, changed):
    document, path = designed
    with edited(path, changed) as workbook:
        cell(workbook["Lines"], "listed", "length [m]").value = 20
        cell(workbook["Lines"], "kept", "thickness [mm]").value = 40
        workbook["Settings"].append(["hours", 0])
    after = checked(changed)
    assert line_of(after, "listed")["heat_loss_W"] == pytest.approx(2 * line_of(document, "listed")["heat_loss_W"])
    assert line_of(after, "listed")["annual_energy_cost"] == 0
    assert line_of(after, "kept")["status"] == "invalid"
    calm = checked(path, settings={"wind speed": 0})
    assert line_of(calm, "listed")["heat_loss_W"] < line_of(document, "listed")["heat_loss_W"]


def test_a_checked_list_follows_its_own_column_and_ours(tmp_path, changed):
    lines = [pipe(tag, insulation="perlite", thickness=25) for tag in "ab"]
    with edited(lagwise.check({"Lines": lines}).to_excel(tmp_path / "check.xlsx"), changed) as workbook:
        cell(workbook["Lines"], "a", "thickness").value = 40
        cell(workbook["Lines"], "b", "rated thickness [mm]").value = 50
    for path in (changed, lagwise.check(changed).to_excel()):
        assert [build_up(line) for line in checked(path)["lines"]] == [[("perlite", 40)], [("perlite", 50)]]


def test_a_companys_list_is_read_the_same_way_again(tmp_path):
    path = tmp_path / "list.csv"
    path.write_text(
        "Line list rev. B;;;;;\n;;;;;\nNennweite;Betrieb;Length;Insul Thk;Insul Type;Status\n;°F;ft;;;\n"
        "4;356,5;1,250;1 1/2;MW;live\n2;500;30;38;cal sil;live\n6;AMB;5;;;live\n8;400;5;;;Deleted\nTotal;;;;;\n",
        encoding="cp1252",
    )
    result = lagwise.design(path, settings={"units": "US"}, columns={"Nennweite": "size", "Betrieb": "temperature"})
    document = result.to_dict()
    assert [line["status"] for line in document["lines"]] == ["optimal", "optimal", "skipped", "skipped"]
    assert_same_figures(checked(result.to_excel())["lines"], document["lines"])
    with edited(result.to_excel(), path.with_name("inches.xlsx")) as workbook:
        cell(workbook["Lines"], "5", "chosen thickness [in]").value = 3
    assert checked(path.with_name("inches.xlsx"))["lines"][0]["layers"][0]["thickness_mm"] == 76.2


def test_odd_and_blank_tags_come_back(tmp_path):
    tags = ["=1+1", "0012", "NA", "a\x01b", "_x0041_", None]
    layers = [{"tag": "a\x01b", "material": "x; y", "k": 0.05, "thickness": 20}]
    result = lagwise.design({"Lines": [pipe(tag) for tag in tags], "Layers": layers})
    assert_same_figures(checked(result.to_excel(tmp_path / "tags.xlsx"))["lines"], result.to_dict()["lines"])


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_it_survives_libreoffice(designed, tmp_path):
    document, path = designed
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path, path]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    assert_same_figures(checked(tmp_path / path.name)["lines"], document["lines"])


def test_our_columns_are_not_input_when_copied_out(tmp_path):
    result = lagwise.design({"Lines": [pipe("a"), pipe("b", 400)]})
    copy = tmp_path / "copy.csv"
    with copy.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(openpyxl.load_workbook(result.to_excel(tmp_path / "r.xlsx"))["Lines"].values)
    assert lagwise.design(copy).to_dict()["lines"] == result.to_dict()["lines"]
    with pytest.raises(lagwise.InputError, match="whole result workbook"):
        lagwise.check(copy)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda book: book["Lagwise record"].cell(1, 2, 3), "format 3, from a newer Lagwise"),
        (lambda book: book["Lagwise record"].cell(3, 1, "oops"), "has been changed"),
        (lambda book: book.remove(book["Materials"]), "lost its sheet 'Materials'"),
        (lambda book: book["Lines"].delete_cols(cell(book["Lines"], "hot", "input row").column), "'input row'"),
        (lambda book: book["Layers"].append(["twin", None, 5, "PIR", 30]), "which line"),
    ],
)
def test_what_cannot_be_read_back_is_refused(designed, changed, change, message):
    with edited(designed[1], changed) as workbook:
        change(workbook)
    with pytest.raises(lagwise.InputError, match=message):
        lagwise.check(changed)


def test_a_workbook_of_format_1_still_opens():
    """Written by Lagwise 1.0.0. Never write it again: every later release must read it as it is."""
    path = DATA / "format-1-design.xlsx"
    lines, shown = checked(path)["lines"], records(path, "Lines")
    assert [line["tag"] for line in lines] == [row["tag"] for row in shown]
    for line, row in zip(lines, shown, strict=True):
        assert line["status"] == {"optimal": "ok"}.get(row["status"], row["status"])
        for key, header in (("heat_loss_W", "heat loss [W]"), ("installed_cost", "installed cost [EUR]")):
            assert line[key] == (row[header] and pytest.approx(row[header], rel=1e-3))


def test_a_workbook_of_format_2_checks_to_its_own_figures():
    """Written by Lagwise 1.1.0, with rules, a code, a region, fitted prices and a survey. Never write it again."""
    path = DATA / "format-2-design.xlsx"
    lines, shown = checked(path)["lines"], records(path, "Lines")
    assert [(line["tag"], line["status"]) for line in lines] == [(row["tag"], "ok") for row in shown]
    headers = {
        "heat_loss_W": "heat loss [W]",
        "surface_temperature_C": "surface temperature [°C]",
        "installed_cost": "installed cost [EUR]",
        "lifecycle_cost": "lifecycle cost [EUR]",
    }
    for key, header in headers.items():
        assert [line[key] for line in lines] == pytest.approx([row[header] for row in shown], rel=1e-7)


def test_layers_beyond_the_limits_of_a_list_and_of_a_sheet(tmp_path, monkeypatch):
    tags = ["A", "B", "C"]
    lines = [
        {"tag": tag, "size": 4, "temperature": 300, "insulation": "stone wool", "thickness": "30; 40; 50"}
        for tag in tags
    ]
    first = lagwise.check({"Lines": lines})
    monkeypatch.setattr("lagwise.reports.excel.book.MOST_ROWS", 8)
    monkeypatch.setattr("lagwise.inputs.files.overlay.MAX_SHEET_ROWS", 5)
    first.to_excel(tmp_path / "long.xlsx")
    assert "Layers 2" in openpyxl.load_workbook(tmp_path / "long.xlsx").sheetnames
    assert_same_figures(checked(tmp_path / "long.xlsx")["lines"], first.to_dict()["lines"])
