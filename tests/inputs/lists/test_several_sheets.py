import json

import openpyxl
import pytest

import lagwise
from lagwise.cli.entry import main
from lagwise.inputs.read import read_study
from lagwise.study.problems import InputError

HEADER = ["Line No.", "Size", "Operating Temp (°C)", "Length (m)"]
NORTH = [HEADER, ["N-1", 4, 180, 10], ["N-2", 2, 90, 5]]
SOUTH = [HEADER, ["S-1", 6, 250, 20]]
IN_US = [["Yard"], [], ["Temp °F", "Length (ft)", "Tag", "DN"], [392, 100, "Y-1", 25], ["hot", 10, "Y-2", 50]]


def temperatures(study):
    return {row.key: row.line and round(row.line.temperature, 6) for row in study.rows}


def test_each_sheet_is_read_by_its_own_header_and_names_its_problems(workbook, said):
    study = read_study(workbook(Cover=[["Line list"]], North=NORTH, Yard=IN_US), "design")
    assert temperatures(study) == {"North!2": 180, "North!3": 90, "Yard!4": 200, "Yard!5": None}
    assert (study.rows[2].line.size, study.rows[2].line.length) == (1, pytest.approx(30.48))
    assert [(p.sheet, p.cell) for p in study.problems if p.level == "error"] == [("Yard", "A5")]
    assert said(study, "note", "2 on 'North', 2 on 'Yard'")


def test_a_sheet_with_no_header_goes_on_under_the_one_before(workbook, said):
    more = [["N-3", 3, 120, 7], ["N-4", 3, "HOLD", 7], ["N-5", 8, 300, 1]]
    log = [["A", "first issue", 2021], ["B", "second issue", 2022]]
    path = workbook(One=NORTH, Two=more, Log=log, Walls=[["NPS", "OD", "wall"], [2, 60.3, 3.9], [4, 114.3, 6]])
    study = read_study(path, "design")
    assert temperatures(study) == {"One!2": 180, "One!3": 90, "Two!1": 120, "Two!2": None, "Two!3": 300}
    assert [(p.sheet, p.cell, p.rows) for p in study.problems if p.level == "error"] == [("Two", "C2", (2,))]
    assert [p.sheet for p in said(study, "warning", "read under that of 'One'")] == ["Two"]
    assert list(temperatures(read_study(path, "design", sheet="Two"))) == ["Two!1", "Two!2", "Two!3"]


def test_lines_in_other_columns_with_no_header_are_a_warning_and_not_a_guess(workbook, said):
    study = read_study(workbook(One=NORTH, Two=[[180, 7, "N-3", 3], [120, 7, "N-4", 3]]), "design")
    assert len(study.rows) == 2
    assert [p.sheet for p in said(study, "warning", "was not read")] == ["Two"]


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        ({"March": NORTH, "June": [HEADER, ["n-1", 4, 200, 10], ["N-9", 2, 90, 5]]}, "each other's tags"),
        ({"March": [row[1:] for row in NORTH], "June": [row[1:] for row in NORTH]}, "each other's rows"),
        ({"Rev A": NORTH, "Rev B": SOUTH}, "those of revisions"),
        ({"Pipes": NORTH, "Pumps": [["Tag", "Design Temp"], ["P-1", 200]]}, "columns differ"),
    ],
)
def test_sheets_that_may_not_be_one_list_are_asked_about(workbook, sheets, words):
    path = workbook(**sheets)
    with pytest.raises(InputError, match=f"{words}.*--sheet"):
        read_study(path, "design")
    first = next(iter(sheets))
    assert temperatures(read_study(path, "design", sheet=first.lower())) == {2: 180, 3: 90}
    with pytest.raises(InputError, match="no sheet 'West'"):
        read_study(path, "design", sheet=[first, "West"])


def test_hidden_and_superseded_sheets_are_left_out_with_a_warning(workbook, said):
    def hide(book):
        book["Copy"].sheet_state = "hidden"

    study = read_study(workbook(hide, Copy=NORTH, North=NORTH, **{"Deleted lines": SOUTH}), "design")
    assert (study.sheet, len(study.rows)) == ("North", 2)
    assert [p.sheet for p in said(study, "warning", "was not read")] == ["Copy", "Deleted lines"]


def test_a_line_on_two_sheets_is_never_counted_twice_even_when_checked_again(workbook, tmp_path):
    path = workbook(North=NORTH, South=[*SOUTH, NORTH[1], ["N-2", 2, 95, 5]])
    result = lagwise.design(path, sheet=["North", "South", "North"])
    for generation, good in enumerate(("optimal", "ok", "ok")):
        statuses = [line["status"] for line in result.to_dict()["lines"]]
        assert statuses == [good, "invalid", good, "skipped", "invalid"]
        result = lagwise.check(result.to_excel(tmp_path / f"{generation}.xlsx"))


def test_the_result_of_unlike_sheets_checks_again_with_the_same_figures(workbook, tmp_path):
    by_unit = [["Size", "Temp", "Unit"], [3, 212, "°F"], [3, 150, "°C"]]
    in_dn = [HEADER, ["D-1", 25, 100, "1,5"], ["D-2", 20, 100, 3], ["D-3", 150, 100, 3]]
    path = workbook(North=NORTH, Yard=IN_US, Tanks=by_unit, South=in_dn)
    result = lagwise.design(path, sheet=["North", "Yard", "Tanks", "South"])
    lines = result.to_dict()["lines"]
    assert [(line["sheet"], line["row"], line["tag"]) for line in lines[3:5]] == [
        ("Yard", 5, "Y-2"),
        ("Tanks", 2, "Tanks!2"),
    ]
    figures = [(line["tag"], line["outer_diameter_mm"], line["heat_loss_W"]) for line in lines]
    for generation in range(2):
        result = lagwise.check(saved := result.to_excel(tmp_path / f"{generation}.xlsx"))
        again = result.to_dict()
        assert [(line["tag"], line["outer_diameter_mm"], line["heat_loss_W"]) for line in again["lines"]] == figures
        [error] = [problem for problem in again["problems"] if problem["level"] == "error"]
        assert openpyxl.load_workbook(saved)["Lines"][error["cell"]].value == "hot"
        assert not [problem for problem in again["problems"] if "was not used" in problem["message"]]


def test_like_sheets_share_their_columns(workbook):
    study = read_study(workbook(North=NORTH, South=[HEADER, ["S-1", '6"', "250.5", 20]]), "design")
    assert [column.header for column in study.columns] == HEADER


def test_the_option_may_be_given_more_than_once(workbook, capsys):
    path = workbook(North=NORTH, Yard=IN_US, South=SOUTH)
    with pytest.raises(SystemExit, match="0"):
        main(["design", str(path), "--json", "--sheet", "South", "--sheet", "North"])
    assert [line["tag"] for line in json.loads(capsys.readouterr().out)["lines"]] == ["N-1", "N-2", "S-1"]


@pytest.mark.parametrize("command", ["plan", "table", "sweep", "transient"])
def test_every_command_tells_rows_of_the_same_number_apart(workbook, command):
    settings = {"insulation": "stone wool", "thickness": 30}
    options = {"vary": ["wind=0; 5"], "workers": 1} if command == "sweep" else {}
    result = getattr(lagwise, command)(workbook(North=NORTH[:2], South=SOUTH), settings=settings, **options)
    document = result.to_dict()
    lines = document["table"]["lines"] if command == "table" else document["lines"]
    assert {(line["sheet"], line["row"]) for line in lines} == {("North", 2), ("South", 2)}
