import openpyxl
import pytest

from lagwise.inputs.read import read_study


@pytest.fixture
def workbook(tmp_path):
    """Writes sheets of rows to a file. `edit` may change the openpyxl workbook before it is saved."""

    def write(edit=None, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        if edit:
            edit(book)
        book.save(tmp_path / "list.xlsx")
        return tmp_path / "list.xlsx"

    return write


@pytest.fixture
def read_list(workbook):
    """Reads rows as the only list of a workbook."""

    def read(*rows, command="design", settings=None, columns=None, **sheets):
        return read_study(workbook(Sheet1=rows, **sheets), command, settings=settings, columns=columns)

    return read


@pytest.fixture
def read_line():
    """Reads one line, by default a 4 inch pipe at 180 °C. An underscore in a name stands for a space."""

    def read(command="design", sheets=None, settings=None, **cells):
        pipe = {"size": 4} if cells.get("shape", "pipe") == "pipe" else {}
        cells = {name.replace("_", " "): value for name, value in cells.items()}
        lines = [{"tag": "A", **pipe, "temperature": 180, **cells}]
        return read_study({"Lines": lines, **(sheets or {})}, command, settings=settings)

    return read


@pytest.fixture
def said():
    """The problems of one level whose message holds some words."""
    return lambda study, level, words: [p for p in study.problems if p.level == level and words in p.message]
