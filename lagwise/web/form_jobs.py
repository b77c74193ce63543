"""What a worker does for the one-line page."""

from __future__ import annotations

from typing import Any

from lagwise.reports import basis
from lagwise.reports.html import line_data
from lagwise.study.fields import LINE_FIELDS
from lagwise.study.problems import InputError, Problem
from lagwise.study.study import Study
from lagwise.web import jobs
from lagwise.web.form import Entries


def view(entries: Entries) -> bytes:
    """Half-typed input is usual here, so it gives problems to show and no refusal."""
    try:
        results = jobs.solve(entries.command, entries.sheets())
    except InputError as error:
        return jobs.to_bytes({"view": None, "notices": [], "problems": [_shown(p, {}) for p in error.problems]})
    study = results.study
    fields = {f"{column.letter}{row.number}": column.field for column in study.columns for row in study.rows}
    line = results.lines[0] if results.lines else None
    data = line_data(line, results) if line and line.status != "invalid" else None
    if data:
        data["line"]["place"] = ""  # the form has no rows
    return jobs.to_bytes(
        {
            "view": data,
            "defaults": _priced_defaults(study),
            "notices": basis.notices(results) if line and line.rating else [],
            "problems": [_shown(p, fields if p.sheet == study.sheet else {}) for p in results.problems],
        }
    )


def report(entries: Entries) -> bytes:
    from lagwise.reports.excel.report import write_excel

    results = jobs.solve(entries.command, entries.sheets())
    return jobs.written(lambda path: write_excel(results, path))


def _priced_defaults(study: Study) -> dict[str, str]:
    """Those that follow the region, the year and the currency."""
    names = (*(name for name, field in LINE_FIELDS.items() if field.is_price), "electricity co2 factor")
    return {name: study.units.text(LINE_FIELDS[name].measure, study.pricing.defaults[name]) for name in names}


def _shown(problem: Problem, fields: dict[str, str | None]) -> dict[str, Any]:
    """The form has fields where a sheet has cells. A problem with no column of its own is put on the tag."""
    field = fields.get(problem.cell)
    if field in (None, "tag"):
        return {"level": problem.level, "message": problem.message, "field": None}
    return {"level": problem.level, "message": problem.message.removeprefix(f"{field}: "), "field": field}
