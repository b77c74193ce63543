import shlex

import openpyxl
import pytest
from openpyxl.styles import Font

import lagwise
from lagwise.cli.entry import main
from lagwise.inputs.read import read_study
from lagwise.inputs.remedies import remedies
from lagwise.reports.problems import grouped
from lagwise.study.problems import Problem


def saved(folder, rows, struck=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for address in struck:
        book.active[address].font = Font(strike=True)
    book.save(folder / "list.xlsx")
    return folder / "list.xlsx"


@pytest.fixture
def untidy(tmp_path):
    """Rows 2–61 have no temperature, each of 62–91 has another fault there, and 92–96 have no length."""
    temperatures = ["HOLD"] * 60 + [f"see note {n}" for n in range(30)] + [200] * 6
    lengths = [5] * 90 + ["ask"] * 5 + [5]
    rows = [[f"L-{n}", 4, *cells] for n, cells in enumerate(zip(temperatures, lengths, strict=True))]
    return saved(tmp_path, [["Line No.", "Size", "Oper. Temp", "Length (m)"], *rows])


def test_the_terminal_leads_with_the_assumed_unit_and_ends_with_an_option(untidy, capsys):
    with pytest.raises(SystemExit, match="1"):
        main(["design", str(untidy), "--json"])
    out, err = capsys.readouterr()
    told = err.splitlines()
    errors = [line for line in told if line.startswith("error")]
    assert told[0].startswith("warning: Sheet!C1")
    assert len(errors) == 5 and errors[0].endswith("(60 rows: 2–61)") and errors[3].endswith("(28 rows: 64–91)")
    assert any(line.startswith('  --column "Length (m)=ignore"   For 5 rows.') for line in told[-3:])
    assert out.count('"level": "error"') == 95


def test_the_sheet_names_every_spoilt_row_once(untidy):
    sheet = openpyxl.load_workbook(lagwise.design(untidy).to_excel())["Problems"]
    rows = list(sheet.values)
    assert rows[1][:3] == ("warning", "Sheet", "C1")
    errors = [row for row in rows if row[0] == "error"]
    assert (len(errors), sum(row[5] for row in errors), errors[0][4]) == (8, 95, "2–61")
    assert '--column "Length (m)=ignore"' in [row[0] for row in rows[-3:]]


def test_problems_are_put_together_by_their_kind_and_not_by_their_words():
    def problems(kind):
        return [Problem("warning", f"k {n}", "S", f"A{n}", (n,), kind=kind) for n in range(2, 9)]

    assert [group.count for group in grouped(problems("k"), 2)] == [1, 1, 5]
    assert [group.count for group in grouped(problems(""), 2)] == [1] * 7


@pytest.mark.parametrize(
    ("command", "rows", "wanted"),
    [
        ("design", [["Size", "temperature"], [25, 90], [40, 90], [25, "HOLD"]], '--column "Size=size [DN]"'),
        ("check", [["size", "temperature", "thickness"], [4, 90, 50], [4, 90, 40]], '--set "insulation=MATERIAL"'),
    ],
)
def test_an_option_answers_as_many_rows_as_it_says(tmp_path, command, rows, wanted):
    path = saved(tmp_path, rows)
    study = read_study(path, command)
    [remedy] = [remedy for remedy in remedies(study, study.problems) if remedy.option == wanted]
    flag, pair = shlex.split(wanted.replace("MATERIAL", "glass wool"))
    again = read_study(path, command, **{"columns" if flag == "--column" else "settings": dict([pair.split("=")])})
    assert remedy.rows == sum(bool(row.line) for row in again.rows) - sum(bool(row.line) for row in study.rows) == 2


def test_no_option_is_offered_that_would_change_good_rows_or_drop_a_limit(tmp_path):
    header = ["Size", "temperature", "max surface temperature"]
    study = read_study(saved(tmp_path, [header, [2, 90], [150, 90], [25, 90], [4, 90, "safe"]]), "design")
    assert [row.status for row in study.rows] == [None, None, "invalid", "invalid"]
    assert [remedy.option for remedy in remedies(study, ()) if remedy.rows] == []


def test_struck_rows_say_their_share_and_can_be_skipped_also_when_checked_again(tmp_path):
    rows = [["tag", "size", "temperature [C]", "length [m]"], ["A", 4, 200, 30], ["B", 4, 200, 10], ["C", 4, 200, 10]]
    path = saved(tmp_path, rows, struck=["A2", "C3"])
    result = lagwise.design(path)
    for document in (result.to_dict(), lagwise.check(result.to_excel()).to_dict()):
        [share] = [problem for problem in document["problems"] if "60 % of the installed cost" in problem["message"]]
        assert share["rows"] == [2]
    result = lagwise.design(path, settings={"struck rows": "skip"})
    assert [line["status"] for line in result.to_dict()["lines"]] == ["skipped", "optimal", "optimal"]
    assert [line["status"] for line in lagwise.check(result.to_excel()).to_dict()["lines"]] == ["skipped", "ok", "ok"]
