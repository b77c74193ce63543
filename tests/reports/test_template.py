from pathlib import Path

import openpyxl
import pytest

import lagwise
from lagwise.reports.reference import markdown
from lagwise.reports.template import write_sheets, write_template
from lagwise.study.fields import LINE_FIELDS
from lagwise.study.measures import Units
from tests.reports.workbooks import FORCED, PLANT, edited, pipe


def test_written_sheets_read_as_the_mapping_does(designed):
    figures = [line["heat_loss_W"] for line in lagwise.design(PLANT, settings=FORCED).to_dict()["lines"]]
    assert [line["heat_loss_W"] for line in designed[0]["lines"]] == figures


@pytest.mark.parametrize(("units", "settings"), [(Units("US"), {}), (Units(), {"units": "US"})])
def test_bare_numbers_keep_their_system(tmp_path, units, settings):
    write_sheets(tmp_path / "us.xlsx", {"Lines": [pipe("a", 212)], "Settings": settings}, units)
    assert lagwise.check(tmp_path / "us.xlsx").to_dict()["lines"][0]["temperature_C"] == 100


@pytest.mark.parametrize(("system", "temperature"), [("metric", 200), ("US", 392)])
def test_a_filled_in_template_is_read_without_remark(tmp_path, system, temperature):
    path = tmp_path / "template.xlsx"
    write_template(path, Units(system))
    with edited(path, path) as workbook:
        workbook["Lines"].append(["a", None, '4"', None, 10, None, temperature])
        values = {"currency": "EUR", "exchange rate": 0.9, "energy price": 0.05}
        for name, value, _ in workbook["Settings"].iter_rows(min_row=2):
            value.value = values.get(name.value, value.value)
    document = lagwise.design(path).to_dict()
    assert (document["problems"], document["lines"][0]["temperature_C"]) == ([], 200)
    assert {column["name"] for column in document["columns"]} == set(LINE_FIELDS)


def test_each_column_has_help_and_choices_drop_down(tmp_path):
    write_template(tmp_path / "template.xlsx")
    rules = openpyxl.load_workbook(tmp_path / "template.xlsx")["Lines"].data_validations.dataValidation
    by_name = {rule.promptTitle: rule for rule in rules}
    assert {name for name, rule in by_name.items() if rule.prompt} == set(LINE_FIELDS)
    assert by_name["shape"].formula1 == '"pipe,wall,sphere,tank"'
    assert by_name["insulation"].formula1.startswith("Lists!")


def test_the_reference_page_is_current():
    page = Path(__file__).parents[2] / "docs" / "workbook.md"
    assert page.read_text(encoding="utf-8") == markdown(), "Run: python -m lagwise.reports.reference docs/workbook.md"
