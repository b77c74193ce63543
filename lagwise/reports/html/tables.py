"""The page's own tables, and any table or chart as the data that the page draws it from."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import zip_longest
from typing import Any

from lagwise.inputs.remedies import remedies
from lagwise.optimizer.outcome import Rating
from lagwise.reports.advice import advice_table
from lagwise.reports.basis import PAYBACK
from lagwise.reports.blocks import Chart, Heading, Marked, Table
from lagwise.reports.energy_codes import code_table
from lagwise.reports.html.columns import packed
from lagwise.reports.html.packing import short
from lagwise.reports.line_text import size_text
from lagwise.reports.problems import OPTIONS_TITLE, RUNS, Group, remedy_effect
from lagwise.reports.text import visible
from lagwise.scenarios.wording.explain import build_up
from lagwise.study.results import LineResult, Results

_MOST_PLAIN_ROWS = 1000  # a longer table is packed
_FIGURES = {
    "heat_loss": Heading("Heat loss", "power"),
    "heat_loss_per_metre": Heading("Per length", "power per length"),
    "surface_temperature": Heading("Surface", "temperature"),
    "installed_cost": Heading("Installed", "money"),
    "lifecycle_cost": Heading("Lifecycle", "money"),
    "payback": Heading("Payback", "years"),
}
_PRACTICE: dict[Heading, Callable[[Rating], float | None]] = {
    Heading("Outlet", "temperature"): lambda rating: rating.outlet_temperature,
    Heading("Condensate", "mass flow"): lambda rating: rating.condensate,
    Heading("Standing time", "time"): lambda rating: rating.cooldown_time,
    Heading("Time to freeze", "time"): lambda rating: rating.freeze_time,
    Heading("Tracing", "power per length"): lambda rating: rating.trace_power,
    Heading("Roof's loss", "power"): lambda rating: rating.roof.heat_loss if rating.roof else None,
}


def block_data(block: Table | Chart) -> dict[str, Any]:
    if isinstance(block, Chart):
        return vars(block)
    rows = list(block.rows())
    if len(rows) > _MOST_PLAIN_ROWS:
        columns = ([_cell(cell) for cell in column] for column in zip_longest(*rows))
        content: dict[str, Any] = {"packed": packed(list(zip(*columns, strict=True)))}
    else:
        content = {"rows": [[short(c) if isinstance(c, float) else _cell(c) for c in row] for row in rows]}
    return {
        "title": block.title,
        "headings": [{"title": _capital(one.title), "measure": one.measure} for one in block.headings],
        **content,
        "notes": list(block.notes),
        "one_page": block.one_page,
    }


def _capital(title: str) -> str:
    """The workbook's headers are in lower case. A symbol such as k stays as it is."""
    return title[0].upper() + title[1:] if title[:3].isalpha() and len(title) > 2 and title.islower() else title


def _cell(cell: object) -> object:
    if isinstance(cell, str):
        return visible(cell)
    return _marked(cell.text, cell.colour) if isinstance(cell, Marked) else cell


@lru_cache(maxsize=256)
def _marked(text: str, colour: str) -> dict[str, str]:
    return {"text": visible(text), "colour": colour}


def line_table(results: Results) -> Table:
    units = results.study.units
    ratings = [line.rating for line in results.lines if line.rating]
    figures = {name: title for name, title in _FIGURES.items() if any(getattr(r, name) is not None for r in ratings)}

    def cells(result: LineResult) -> list[Any]:
        line, rating = result.row.line, result.rating
        return [
            result.row.tag,
            Marked(result.status, result.status),
            line and (size_text(line, units) if line.shape == "pipe" else line.shape),
            line and line.temperature,
            build_up(rating.specs, units) if rating else result.explanation,
            *[getattr(rating, name, None) for name in figures],
        ]

    first = [Heading("Tag"), Heading("Status"), Heading("Size"), Heading("Process", "temperature")]
    notes = ["A negative heat loss is heat that a cold line gains."] * any(r.heat_loss < 0 for r in ratings)
    return Table(
        "Lines",
        [*first, Heading("Insulation"), *figures.values()],
        lambda: map(cells, results.lines),
        notes + [PAYBACK] * ("payback" in figures),
    )


def practice_tables(results: Results) -> list[Table]:
    """Each only where some line has something to put in it."""
    rated = [(line.row.tag, line.rating) for line in results.lines if line.rating]
    used = {title: get for title, get in _PRACTICE.items() if any(get(rating) is not None for _, rating in rated)}
    practice = [[tag, *(get(rating) for get in used.values())] for tag, rating in rated] if used else []
    practice = [row for row in practice if any(cell is not None for cell in row[1:])]
    bare: list[list[Any]] = [
        [tag, fitting.kind, fitting.count, abs(fitting.heat_loss), fitting.saving]
        for tag, rating in rated
        for fitting in rating.fittings
        if not fitting.insulated
    ]
    bare.sort(key=lambda row: row[3], reverse=True)
    losses = [
        Heading("Count", "count"),
        Heading("Heat flow", "power"),
        Heading("Saved if insulated", "power"),
    ]
    tables = [
        code_table(results),
        advice_table(results),
        Table("Flowing lines, standing lines and tanks", [Heading("Tag"), *used], lambda: practice),
        Table(
            "Bare valves, flanges and other fittings, by what they lose",
            [Heading("Tag"), Heading("Fitting"), *losses],
            lambda: bare,
            ["Each fitting counts as a length of bare pipe, which is approximate."],
        ),
    ]
    return [table for table in tables if table.rows()]


def problem_tables(results: Results, groups: Sequence[Group]) -> list[Table]:
    rows = [
        [Marked(group.level, group.level), group.place, group.message, group.count or "", group.places(RUNS)]
        for group in groups
    ]
    headings = [*map(Heading, ("Level", "Where", "What, and what to do")), Heading("Count", "count"), Heading("Rows")]
    options = [[remedy.option, remedy_effect(remedy)] for remedy in remedies(results.study, results.problems)]
    tables = [
        Table("Problems", headings, lambda: rows),
        Table(OPTIONS_TITLE, [Heading("Option"), Heading("What it does")], lambda: options),
    ]
    return [table for table in tables if table.rows()]
