import io
import json
import zipfile

import openpyxl
import pytest
import xlsxwriter
from PIL import Image

import lagwise
from lagwise.cli.entry import main
from lagwise.reports.filled import formulas

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

HEADER = ["Line No.", "Size", "Temp (°C)", "Length (m)"]
LINES = [["A", 4, 180, 10], ["B", 2, "HOLD", 5], ["=1+1", 6, 250, 20]]


def written(path, edit=None, **sheets):
    with xlsxwriter.Workbook(path, {"strings_to_formulas": False}) as book:
        for name, rows in (sheets or {"List": [HEADER, *LINES]}).items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        if edit:
            edit(book, book.worksheets()[-1])
    return path


def figures(result):
    return [(line["tag"], line["status"], line["heat_loss_W"]) for line in result.to_dict()["lines"]]


def test_the_copy_keeps_what_is_the_users_and_is_the_same_input_again(tmp_path):
    Image.new("RGB", (8, 8)).save(logo := io.BytesIO(), "png")

    def edit(book, sheet):
        book.worksheets()[0].insert_image("B5", "logo.png", {"image_data": logo})
        sheet.merge_range("A1:F1", "Line list", book.add_format({"bold": True}))
        sheet.merge_range("C2:D2", "Process")
        sheet.write_formula("C5", "=170+10", None, 180)
        sheet.write_formula("A5", '="A"&"<"', None, "A<")
        sheet.write_formula("E5", "=DATE(2024,1,2)", book.add_format({"num_format": "yyyy-mm-dd"}), 45293)
        sheet.set_column("E:XFD", None, None, {"hidden": True})
        sheet.autofilter("A4:D7")
        sheet.print_area("A1:E7")

    header = [[], ["Line No.", "Size"], [None, None, "Temp", "Length"], [None, "NPS", "°C", "m"]]
    path = written(tmp_path / "list.xlsx", edit, Cover=[["Acme"]], List=[*header, *LINES])
    before, result = path.read_bytes(), lagwise.design(path)
    copy = result.to_filled()
    assert (copy.name, path.read_bytes()) == ("list-filled.xlsx", before)
    book = openpyxl.load_workbook(copy)
    sheet, line = book["List"], result.to_dict()["lines"][0]
    assert (sheet["A1"].font.bold, sheet["C5"].value, len(book["Cover"]._images)) == (True, "=170+10", 1)
    assert (sheet["A7"].value, sheet["A7"].data_type) == ("=1+1", "s")
    assert [cell.value for cell in sheet["F"][3:]] == ["Lagwise status", "optimal", "invalid", "optimal"]
    wanted = [line["layers"][0]["thickness_mm"], line["heat_loss_W"], line["surface_temperature_C"]]
    assert [cell.value for cell in sheet[5][7:11]] == pytest.approx([*wanted, line["installed_cost"]])
    assert "C6" in sheet["L6"].value
    assert (sheet.auto_filter.ref, sheet.print_area) == ("A4:L7", "'List'!$A$1:$K$7")
    hidden = [(run.min, run.max) for run in sheet.column_dimensions.values() if run.hidden]
    assert hidden == [(5, 5), (13, 16384)]
    assert figures(lagwise.design(copy)) == figures(result)


def test_a_second_filling_replaces_the_first_in_a_table_and_in_other_units(tmp_path):
    def edit(book, sheet):
        sheet.add_table("A1:D4", {"columns": [{"header": text} for text in HEADER]})

    first = lagwise.design(written(tmp_path / "list.xlsx", edit)).to_filled()
    book = openpyxl.load_workbook(first)
    book["List"]["C2"], book["List"]["L1"], book["List"]["L3"] = "AMB", "Remarks", "mine"
    book.save(first)
    result = lagwise.design(first, settings={"units": "US"})
    read = [column["name"] for column in result.to_dict()["columns"] if column["name"]]
    assert read == ["tag", "size", "temperature", "length"]
    sheet = openpyxl.load_workbook(result.to_filled())["List"]
    headers = [cell.value for cell in sheet[1]]
    assert (len(headers), headers[6], sheet["L3"].value) == (12, "Lagwise thickness [in]", "mine")
    assert [cell.value for cell in sheet[2][4:10]] == ["skipped", *[None] * 5]
    [table] = sheet.tables.values()
    assert (table.ref, table.autoFilter.ref, table.column_names) == ("A1:K4", "A1:K4", headers[:11])
    warned = [problem["message"] for problem in lagwise.check(first).to_dict()["problems"]]
    assert any("What is rated is the list's own insulation" in message for message in warned)


def test_each_sheet_is_filled_also_one_with_no_header(tmp_path):
    sheets = {
        "One": [HEADER, LINES[0]],
        "Two": [["C", 3, 90, 4], ["D", 3, 95, 4]],
        "Yard": [HEADER[::-1], [7, 99, 2, "E"]],
    }
    result = first = lagwise.plan(written(tmp_path / "list.xlsx", **sheets))
    for _ in range(2):
        book = openpyxl.load_workbook(copy := result.to_filled())
        losses = [cell.value for sheet in book for cell in sheet["H"] if not isinstance(cell.value, str)]
        assert losses == pytest.approx([loss for _, _, loss in figures(first)])
        assert [sheet.max_column for sheet in book] == [11] * 3
        result = lagwise.plan(copy)


def test_macros_stay_and_what_is_lost_is_named(tmp_path):
    def edit(book, sheet):
        book.add_vba_project(io.BytesIO(b"macros"), is_stream=True)
        sheet.insert_textbox("A9", "Issued for design")
        sheet.add_sparkline("A8", {"range": "B2:B4"})

    result = lagwise.design(written(tmp_path / "list.xlsm", edit))
    with pytest.warns(UserWarning, match=r"(?=.*shape or text box \(1\))(?=.*sparkline \(1\))"):
        copy = result.to_filled()
    with zipfile.ZipFile(copy) as archive:
        assert (copy.name, archive.read("xl/vbaProject.bin")) == ("list-filled.xlsm", b"macros")
        assert b"macroEnabled" in archive.read("[Content_Types].xml")
    with pytest.raises(lagwise.InputError, match=r"End its name in \.xlsm"):
        result.to_filled(tmp_path / "copy.xlsx")


def test_a_cell_that_comes_out_otherwise_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(formulas, "_with_result", lambda results, found: found[0])
    path = written(tmp_path / "list.xlsx", lambda book, sheet: sheet.write_formula("C2", "=170+10", None, 180))
    with pytest.warns(UserWarning, match="1 cell did not come out as in your file: C2"):
        lagwise.design(path).to_filled()


def test_there_is_no_copy_of_a_changed_file_or_a_result_or_over_the_input(tmp_path):
    result = lagwise.design(path := written(tmp_path / "list.xlsx"))
    with pytest.raises(lagwise.InputError, match="never overwritten"):
        result.to_filled(path)
    with pytest.raises(lagwise.InputError, match="is a result workbook"):
        lagwise.check(result.to_excel()).to_filled()
    written(path, List=[HEADER, *LINES[::-1]])
    with pytest.raises(lagwise.InputError, match="has changed since it was read"):
        result.to_filled()


@pytest.mark.parametrize("command", ["design", "check", "plan"])
def test_the_option_fills_a_workbook_and_says_that_it_cannot_fill_text(tmp_path, capsys, command):
    (tmp_path / "text.csv").write_text("size,temperature [C]\n4,40\n")
    for path in (written(tmp_path / "list.xlsx", List=[HEADER, ["A", 4, 40, 1]]), tmp_path / "text.csv"):
        with pytest.raises(SystemExit, match="0"):
            main([command, str(path), "--fill", "--json"])
        out, err = capsys.readouterr()
        assert len(json.loads(out)["lines"]) == 1
    assert "only an .xlsx or .xlsm workbook can be filled" in err
    assert [path.name for path in tmp_path.glob("*-*")] == ["list-filled.xlsx"]
