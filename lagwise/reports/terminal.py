"""The short tables for a terminal. Users' text goes in as `Text`, so it is never taken for markup."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from rich import box
from rich.console import RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from lagwise.materials.material import Material
from lagwise.reports import basis, blocks, overview
from lagwise.reports.catalog import Listing
from lagwise.reports.figures import FIGURES
from lagwise.reports.text import counted, one_line
from lagwise.scenarios.wording.explain import build_up
from lagwise.study.measures import Units
from lagwise.study.results import GOOD, LineResult, Results

MOST_LINES = 30
_MOST_INVALID = 5
_LONGEST_TAG = 60
_COLOURS = {"fails": "red", "infeasible": "red", "unsolved": "red", "invalid": "yellow", "skipped": "dim"}
_FIGURES = (
    ("Heat loss", "power", "heat_loss"),
    ("Surface", "temperature", "surface_temperature"),
    ("Installed", "money", "installed_cost"),
)
_PRACTICE = ("outlet_temperature_C", "condensate_kg_h", "cooldown_time_h", "freeze_time_h", "trace_power_W_m")


def result_view(results: Results) -> list[RenderableType]:
    units, shown = results.study.units, _lines_to_show(results.lines)
    added, notes = blocks.additions(results), []
    views: list[RenderableType] = [view for table in added.on_terminal for view in _grid_view(table)]
    if not added.on_terminal and (left_out := len(results.lines) - len(shown)):
        notes.append(f"... and {counted(left_out, 'more line')}: see the reports, or use --json.")
    tags: dict[str, list[str]] = {}
    for line in shown:
        if line.status in ("fails", "infeasible", "unsolved"):
            tags.setdefault(line.explanation, []).append(_tag(line))
    notes += [f"{', '.join(names)}: {explanation}" for explanation, names in tags.items()]
    notes += ["", overview.status_line(results), *added.headline]
    if results.study.command != "table":
        figures = overview.total_figures(results.totals)
        notes += [f"  {title:<33}{overview.in_brief(units, measure, value)}" for title, measure, value in figures]
        notes += [overview.BASELINE] * overview.differs_from_baseline(results.totals)
    notes += basis.notices(results)
    return [
        *(views if added.on_terminal else [_lines_table(shown, units), *_practice_view(shown, units)]),
        *(Text(one_line(note)) for note in notes),
    ]


def catalog_view(listing: Listing) -> list[RenderableType]:
    views: list[RenderableType] = [Text(f"Catalog {listing.edition}", "bold")]
    for heading, materials in listing.groups():
        views += [Text(""), Text(heading, "bold"), _materials_table(materials, listing.units)]
    views.append(Text("Built-in prices are not quotes. --json adds k(T), stock sizes and sources."))
    if listing.rules:
        views += [Text(""), Text("Rules", "bold")]
    for materials_named, rule, reason, source in listing.rule_rows():
        why = " ".join(filter(None, (reason and f"{reason.rstrip('.')}.", f"Source: {source}.")))
        views.append(Text(one_line(materials_named), "cyan"))
        views.append(Padding(Text(f"{one_line(rule)}\n{one_line(why)}"), (0, 0, 0, 2), expand=False))
    return views


def _materials_table(catalog: Iterable[Material], units: Units) -> Table:
    table = _table(
        ["Material", "Service", "Use"],
        [
            f"Min\n{units.label('temperature')}",
            f"Max\n{units.label('temperature')}",
            f"k at {units.text('temperature', 50)}\n{units.label('conductivity')}",
            f"Price\n{units.label('price per volume')}",
        ],
    )
    for material in catalog:
        figures = (
            _figure(units, "temperature", material.min_temperature),
            _figure(units, "temperature", material.max_temperature),
            _figure(units, "conductivity", material.k.at(50)),
            _figure(units, "price per volume", material.price),
        )
        table.add_row(Text(one_line(material.name)), material.service, material.use, *figures)
    return table


def _lines_to_show(lines: Sequence[LineResult]) -> list[LineResult]:
    """In the input's order. Of too many, those that need attention; but the problems have told of the invalid."""
    spare = set([index for index, line in enumerate(lines) if line.status == "invalid"][_MOST_INVALID:])
    chosen = sorted(range(len(lines)), key=lambda index: (index in spare, lines[index].status in GOOD))[:MOST_LINES]
    return [lines[index] for index in sorted(chosen)]


def _lines_table(lines: Iterable[LineResult], units: Units) -> Table:
    titles = [f"{title}\n{units.label(measure)}" for title, measure, _ in _FIGURES]
    table = _table(["Tag", "Status", "Insulation"], titles)
    table.columns[1].no_wrap = True
    for line in lines:
        rating = line.rating
        table.add_row(
            Text(_tag(line)),
            Text(line.status, _COLOURS.get(line.status, "green")),
            Text(one_line(build_up(rating.specs, units)) if rating else ""),
            *(_figure(units, measure, getattr(rating, name, None)) for _, measure, name in _FIGURES),
        )
    return table


def _practice_view(lines: Sequence[LineResult], units: Units) -> list[RenderableType]:
    """What a flowing or standing line was listed for, where there is one."""
    used = [f for f in FIGURES if f.key in _PRACTICE and any(f.of(line.rating) is not None for line in lines)]
    table = _table(["Tag"], (f"{figure.title.capitalize()}\n{units.label(figure.measure)}" for figure in used))
    for line in lines:
        if any(cells := [_figure(units, figure.measure, figure.of(line.rating)) for figure in used]):
            table.add_row(Text(_tag(line)), *cells)
    return [Text(""), table] if used else []


def _grid_view(grid: blocks.Table) -> list[RenderableType]:
    titles = [heading.title for heading in grid.headings]
    if not grid.rows():
        return []
    table = _table(titles, ()) if grid.in_words else _table(titles[:1], titles[1:])
    table.columns[0].no_wrap = not grid.in_words
    for row in grid.rows():
        table.add_row(*map(Text, row))
    return [Text(""), Text(one_line(grid.title), "bold"), table]


def _table(words: Iterable[str], figures: Iterable[str]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for title in words:
        table.add_column(Text(title), overflow="fold")
    for title in figures:
        table.add_column(Text("\n".join(map(one_line, title.split("\n", 1)))), justify="right", no_wrap=True)
    return table


def _figure(units: Units, measure: str, value: float | None) -> str:
    return "" if value is None else units.number(measure, value)


def _tag(line: LineResult) -> str:
    tag = one_line(line.row.tag)
    return tag if len(tag) <= _LONGEST_TAG else tag[:_LONGEST_TAG] + "..."
