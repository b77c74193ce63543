"""Puts the report together."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, partial
from typing import Any

from lagwise.inputs.cells.purposes import code_values
from lagwise.reports import basis
from lagwise.reports.blocks import Additions, Chart, Table, additions
from lagwise.reports.html import assets, lines, plant, tables
from lagwise.reports.html.columns import packed
from lagwise.reports.html.packing import script_json
from lagwise.reports.line_text import warnings_by_row
from lagwise.reports.overview import BASELINE, STATUS_MEANINGS, differs_from_baseline, status_counts
from lagwise.reports.problems import grouped, tally
from lagwise.reports.text import visible
from lagwise.scenarios.alternatives import for_reports
from lagwise.scenarios.workers.team import Jobs
from lagwise.study.measures import Units
from lagwise.study.results import Results

# Lines are compressed this many at a time: enough to compress well, few enough to unpack at once.
BATCH = 250
_MOST_LEADING = 4  # of the warnings that may change many answers


def render_html(results: Results, batches: Jobs[str] | None = None) -> str:
    """The whole report, as one page that needs no other file. `batches` may have been started earlier."""
    study, totals, added = results.study, results.totals, additions(results)
    # A thickness table's lines are the cells of a grid, which add up to no plant.
    is_plant = study.command != "table" and totals.rated > 0
    stated, problems = basis.stated(results), grouped(results.problems)
    reading = basis.filled((stated.columns, stated.codes))
    blocks: dict[str, Sequence[Table | Chart]] = {
        "additions": [block for block in added.blocks if isinstance(block, Chart) or block.on_page],
        "plant": plant.plant_charts(results) if is_plant else [],
        "practice": tables.practice_tables(results) if is_plant else [],
        "problems": tables.problem_tables(results, problems),
        "reading": reading,
        "basis": [table for table in basis.filled(stated) if table not in reading],
    }
    context = lines.context(study, stated)
    data = {
        "context": context,
        "batch": BATCH,
        "reading_needs_a_look": _reading_needs_a_look(results),
        "lines": tables.block_data(tables.line_table(results)),
        "blocks": {name: [tables.block_data(block) for block in group] for name, group in blocks.items()},
    }
    script, plotly = assets.report_script(), assets.plotly_script()
    page: str = _template().render(
        title=visible(context["project"] or study.name),
        kind=basis.TITLES[results.command],
        context=context,
        noun="cells" if study.command == "table" else "lines",
        statuses=status_counts(results),
        meanings=STATUS_MEANINGS,
        levels=tally(problems),
        leading=[visible(group.message) for group in problems if group.leads][:_MOST_LEADING],
        headline=added.headline,
        notices=basis.notices(results),
        tiles=plant.tiles(totals, study.units) if is_plant else [],
        baseline=BASELINE if differs_from_baseline(totals) else "",
        blocks=blocks,
        data=script_json(data),
        batches=(batches or start_batches(results, added)).finish(),
        policy=assets.content_policy(script, plotly),
        styles=assets.styles(),
        script=script,
        plotly=plotly,
    )
    return page


def _reading_needs_a_look(results: Results) -> bool:
    """A code is not known, or there is a warning about the list's columns, which belongs to no row."""
    study = results.study
    unknown = any(code_values(code, study.codes, study.settings) is None for code in study.code_readings)
    return unknown or any(p.level != "note" and p.sheet in study.sheet_names and not p.rows for p in study.problems)


def start_batches(results: Results, added: Additions | None = None) -> Jobs[str]:
    """The packed data of the lines, which are most of the work."""
    warnings, alternatives, own = warnings_by_row(results), for_reports(results), added or additions(results)
    shown = [
        lines.Shown.of(
            result,
            results.study,
            alternatives,
            warnings.get(result.row.key, ()),
            own.line_notes.get(index, ()),
            own.line_charts.get(index, ()),
        )
        for index, result in enumerate(results.lines)
    ]
    units = results.study.units
    return Jobs([partial(_batch, shown[start : start + BATCH], units) for start in range(0, len(shown), BATCH)])


def _batch(shown: Sequence[lines.Shown], units: Units) -> str:
    return packed([lines.line_record(one, units) for one in shown])


def page_bytes(results: Results, batches: Jobs[str] | None = None) -> bytes:
    return render_html(results, batches).encode("utf-8", errors="backslashreplace")


@cache
def _template() -> Any:
    from jinja2 import Environment, StrictUndefined

    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    return environment.from_string(assets.package_text("templates", "report.html"))
