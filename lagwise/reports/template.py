"""Input workbooks: a blank one to fill in, or any mapping of sheets. Both have help and drop-down lists."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from lagwise.materials.insulation import builtin_materials
from lagwise.materials.markets import currency_of, latest_year
from lagwise.reports.excel.book import MOST_ROWS, Book, open_book
from lagwise.reports.excel.cells import GREY
from lagwise.reports.excel.pages import Page
from lagwise.reports.reference import INTRODUCTION, SHEET_PURPOSES, field_tables
from lagwise.study.fields import FIELDS, LINE_FIELDS, SHEET_FIELDS, STUDY_FIELDS, Field
from lagwise.study.measures import Units

Record = Mapping[str, Any]

# With a fixed date, the same sheets give the same bytes.
_PROPERTIES = {"title": "Lagwise input", "created": datetime(2000, 1, 1)}
_FIRST = (
    *("tag", "shape", "size", "outer diameter", "length", "area", "temperature", "design temperature"),
    *("insulation", "thickness", "max surface temperature", "max heat loss", "purpose"),
)
_USUAL_SETTINGS = (
    *("ambient", "wind", "humidity", "jacket", "max surface temperature", "max thickness"),
    *("hours", "energy price", "efficiency", "electricity price", "life", "discount rate"),
)
_CODE_COLUMNS = ("objective", "max surface temperature", "max heat loss", "materials")
# Excel would make a date of 1/2, a number of 0012, and a formula of -20%; +20%.
_TEXT_KINDS = ("text", "size", "sizes", "schedule")
_LONGEST_PROMPT = 255
_LISTS = "Lists"


def write_template(path: Path | str, units: Units | None = None) -> None:
    """Every sheet with every column, and no rows."""
    units = units or Units()
    names = ("project", "units", "region", "currency", "exchange rate", "price year", *_USUAL_SETTINGS, *STUDY_FIELDS)
    sheets: dict[str, Any] = {
        "Lines": [dict.fromkeys((*_FIRST, *LINE_FIELDS))],
        **{name: [dict.fromkeys(fields)] for name, fields in SHEET_FIELDS.items()},
        "Settings": {**dict.fromkeys(names), "units": units.system, "price year": latest_year()},
        "Codes": [dict.fromkeys(("code", *_CODE_COLUMNS))],
    }
    write_sheets(path, sheets, units)


def write_sheets(path: Path | str, sheets: Mapping[str, Any], units: Units | None = None) -> None:
    """Write a mapping of sheets, such as `read_study` takes, as a workbook that reads the same.

    Bare numbers are in `units`, unless the mapping's own Settings name a system or a currency.
    """
    settings = _settings(sheets.get("Settings") or {})
    units = _declare_units(settings, units or Units())
    with open_book(Path(path), units, _PROPERTIES) as book:
        form = _Form(book)
        form.add_table("Lines", sheets.get("Lines", ()))
        form.add_settings(settings)
        for name, records in sheets.items():
            if name not in ("Lines", "Settings"):
                form.add_table(name, records)
        _write_help(book)
        form.add_lists()


def _settings(given: Record | Sequence[Record]) -> dict[str, tuple[Any, Any]]:
    """Each setting's value, and its unit where one is named."""
    if isinstance(given, Mapping):
        return {name: (value, None) for name, value in given.items()}
    return {row["name"]: (row.get("value"), row.get("unit")) for row in given}


def _declare_units(settings: dict[str, tuple[Any, Any]], units: Units) -> Units:
    for name, value in (("units", units.system), ("currency", units.currency)):
        if value != FIELDS[name].default and not settings.get(name, (None,))[0]:
            settings[name] = (value, None)
    system, currency = (settings.get(name, (None,))[0] for name in ("units", "currency"))
    return Units(
        "US" if str(system).upper() == "US" else "metric", currency or currency_of(settings.get("region", (None,))[0])
    )


class _Form:
    def __init__(self, book: Book) -> None:
        self.book, self.units = book, book.units
        self.lists: list[tuple[str, ...]] = []

    def add_table(self, name: str, records: Sequence[Record]) -> None:
        known = {**(LINE_FIELDS if name in ("Lines", "Codes") else {}), **SHEET_FIELDS.get(name, {})}
        keys = list(dict.fromkeys(key for record in records for key in record))
        fields = [known.get(key) for key in keys]
        headers = [self._header(field) if field else str(key) for key, field in zip(keys, fields, strict=True)]
        widths = [
            _width(header, [row.get(key) for row in records[:300]]) for key, header in zip(keys, headers, strict=True)
        ]
        sheet = self._sheet(name, headers, widths)
        writers = []
        for column, field in enumerate(fields):
            look = {"num_format": "@", "align": "left"} if field and field.kind in _TEXT_KINDS else {}
            sheet.set_column(column, column, widths[column], self.book.style(**look))
            writers.append(self.book.writer(sheet, **look))
            if field:
                self._guide(sheet, (1, column, MOST_ROWS - 1, column), field)
        for row, record in enumerate(records, 1):
            for column, key in enumerate(keys):
                if (value := record.get(key)) is not None:
                    writers[column](row, column, _cell(value))

    def add_settings(self, settings: Mapping[str, tuple[Any, Any]]) -> None:
        sheet = self._sheet("Settings", list(SHEET_FIELDS["Settings"]), (30, 28, 18))
        write = self.book.writer(sheet, align="left")
        for row, (name, (value, unit)) in enumerate(settings.items(), 1):
            field = FIELDS.get(name)
            if field and unit is None and not isinstance(value, str):
                unit = self._unit(field)
            for column, cell in enumerate((name, _cell(value), unit)):
                write(row, column, cell)
            if field:
                self._guide(sheet, (row, 1, row, 1), field)
        names = {"validate": "list", "source": self._range(tuple(FIELDS)), "show_error": False}
        sheet.data_validation(1, 0, len(settings) + len(FIELDS), 0, names)

    def add_lists(self) -> None:
        """A drop-down list of over 255 characters has to stand in cells."""
        sheet = self.book.sheet(_LISTS)
        sheet.hide()
        for row, choice in enumerate(choice for choices in self.lists for choice in choices):
            sheet.write_string(row, 0, choice)

    def _unit(self, field: Field) -> str:
        """A price names no currency, so that changing that one setting is enough."""
        label = self.units.unit(field.measure).label if field.measure else ""
        return label.replace("¤/", "per ").replace("¤", "")

    def _header(self, field: Field) -> str:
        return f"{field.name} [{unit}]" if (unit := self._unit(field)) else field.name

    def _sheet(self, name: str, headers: Sequence[str], widths: Sequence[float]) -> Any:
        sheet = self.book.sheet(name)
        sheet.hide_gridlines(1)
        sheet.freeze_panes(1, 1)
        sheet.repeat_rows(0)
        sheet.fit_to_pages(1 + int(sum(widths) / 200), 0)
        self.book.write_headers(sheet, headers, widths)
        return sheet

    def _guide(self, sheet: Any, cells: tuple[int, int, int, int], field: Field) -> None:
        """Help that shows on entering a cell. A list only offers: other spellings and `a; b` are valid too."""
        default = field.default_text(self.units)
        prompt = f"{field.help} Default: {default}." if default else field.help
        rule: dict[str, Any] = {
            "validate": "any",
            "input_title": field.name[:32],
            "input_message": (prompt if len(prompt) <= _LONGEST_PROMPT else field.help)[:_LONGEST_PROMPT],
        }
        choices = field.choices
        if field.kind in ("material", "materials"):
            choices = tuple(material.name for material in builtin_materials())
        if choices:
            short = len(",".join(choices)) <= _LONGEST_PROMPT
            rule |= {
                "validate": "list",
                "source": list(choices) if short else self._range(choices),
                "show_error": False,
            }
        sheet.data_validation(*cells, rule)

    def _range(self, choices: tuple[str, ...]) -> str:
        if choices not in self.lists:
            self.lists.append(choices)
        before = sum(map(len, self.lists[: self.lists.index(choices)]))
        return f"={_LISTS}!$A${before + 1}:$A${before + len(choices)}"


def _cell(value: Any) -> Any:
    return "; ".join(map(str, value)) if isinstance(value, list | tuple) else value


def _width(header: str, values: Sequence[Any]) -> float:
    longest = max((len(str(_cell(value))) for value in values if value is not None), default=0)
    return min(max(longest + 2, *(len(word) + 4 for word in header.split()), 13), 45)


def _write_help(book: Book) -> None:
    page = Page(book, "Help", (26, 20, 34, 80))
    page.title("How to fill in this workbook")
    for paragraph in INTRODUCTION:
        page.paragraph(paragraph.replace("`", ""))
    for sheet, purpose in SHEET_PURPOSES.items():
        page.heading(f"Sheet {sheet}")
        page.paragraph(purpose.replace("`", ""), font_color=GREY)
        for title, rows in field_tables(sheet, [book.units]).items():
            page.headers([title, "Unit", "Default", "Meaning"])
            for row in rows:
                page.cells(row)
