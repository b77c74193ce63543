"""The sheet Summary: the totals, charts, and what to look at."""

from __future__ import annotations

import heapq
import math
from collections.abc import Sequence
from typing import cast

from lagwise.reports import basis, overview
from lagwise.reports.blocks import Heading, Marked
from lagwise.reports.excel.book import Book
from lagwise.reports.excel.briefly import Briefly
from lagwise.reports.excel.cells import BLUE, GREY, heading_text
from lagwise.reports.excel.pages import Page
from lagwise.reports.text import counted
from lagwise.reports.title_block import TitleBlock
from lagwise.scenarios.wording.explain import listed
from lagwise.study.results import GOOD, Results
from lagwise.version import __version__

_LISTED = 10
_MOST_REASONS = 6
_WIDTHS = (34, 22, 19, 62)
_ORANGE = "#D55E00"


def write_summary(book: Book, results: Results, headline: Sequence[str], brief: Briefly) -> Page:
    """All but its end, which names the other sheets: see `finish_summary`."""
    page, block = Page(book, "Summary", _WIDTHS), TitleBlock.of(results.study)
    page.title(basis.title(results))
    people = (f"{name.lower()} {value}" for name, value in block.entries()[3:5] if value)
    origin = (block.reference, *people, block.date, f"Lagwise {__version__}")
    page.paragraph(" · ".join(filter(None, origin)), font_color=GREY)
    for sentence in headline:
        page.paragraph(sentence, bold=True)
    for notice in basis.notices(results):
        page.paragraph(notice, bg_color="#FFF8E1")
    page.heading(overview.status_line(results).partition(" (")[0])
    for status, count in overview.status_counts(results).items():
        page.cells([Marked(status, status), count, overview.STATUS_MEANINGS[status]], "count")
    if results.study.command != "table":
        _totals(page, results)
        _excess_losses(page, results)
        _largest_losses(page, results)
        _materials(page, results)
    _attention(page, results, brief)
    brief.write_practice(page)
    return page


def finish_summary(page: Page, results: Results, hidden: Sequence[str]) -> None:
    page.heading("Using this workbook")
    if results.study.command != "table":
        page.paragraph(
            "Schedule is the sheet to issue. To try another build-up, change a material or a thickness under the gold "
            "headers of Lines or Layers, save, and run “lagwise check” on this file. The figures are not formulas, so "
            "they do not change by themselves."
        )
    if hidden:
        page.paragraph(
            f"Hidden, so that they do not print: {listed(hidden)}. To see one, right-click a sheet's tab and choose "
            "Unhide."
        )
    page.fit(upright=True)


def _totals(page: Page, results: Results) -> None:
    if figures := overview.total_figures(results.totals):
        page.heading("Totals")
    for title, measure, value in figures:
        page.cells([title, value, results.study.units.label(measure)], measure)
    if overview.differs_from_baseline(results.totals):
        page.paragraph(overview.BASELINE, font_color=GREY)


def _excess_losses(page: Page, results: Results) -> None:
    surveys = [(line.row.tag, line.row.line.survey) for line in results.lines if line.row.line and line.row.line.survey]
    top = heapq.nlargest(_LISTED, surveys, key=lambda pair: pair[1].excess_loss)
    rows = [(tag, survey.excess_loss, survey.k_factor) for tag, survey in top if survey.excess_loss > 0]
    headings = Heading("Tag"), Heading("Excess loss", "power"), Heading("k factor", "number")
    _ranking(page, "Survey: loss beyond that of new insulation", headings, rows, _ORANGE)


def _largest_losses(page: Page, results: Results) -> None:
    rated = [(line.row.tag, line.rating) for line in results.lines if line.rating]
    top = heapq.nlargest(_LISTED, rated, key=lambda pair: abs(pair[1].heat_loss))
    rows = [(tag, abs(r.heat_loss), r.baseline_heat_loss and abs(r.baseline_heat_loss)) for tag, r in top]
    flow = "Heat loss or gain" if any(rating.heat_loss < 0 for _, rating in top) else "Heat loss"
    headings = Heading("Tag"), Heading(flow, "power"), Heading("Baseline", "power")
    _ranking(page, "Where most heat goes", headings, rows, _ORANGE)


def _materials(page: Page, results: Results) -> None:
    used = overview.cost_by_material(results)
    total = sum(cost for _, cost in used)
    if len(used) > _LISTED:
        used[_LISTED - 1 :] = [("all others", sum(cost for _, cost in used[_LISTED - 1 :]))]
    headings = Heading("Material"), Heading("Installed cost", "money"), Heading("Share [%]", "count")
    rows = [(name, cost, 100 * cost / total) for name, cost in used]
    _ranking(page, "What is bought, without jackets and stripping", headings, rows, BLUE)


def _ranking(
    page: Page, title: str, headings: Sequence[Heading], rows: Sequence[Sequence[object]], colour: str
) -> None:
    """A table, and beside it a bar chart of its second column."""
    if len(rows) < 2:
        return
    page.heading(title)
    top, above = page.row, page.height
    headers = [heading_text(heading, page.book.units) for heading in headings]
    page.headers(headers, spans=(1, 1, 1), figures_from=1)
    for row in rows:
        page.cells(row, [heading.measure for heading in headings], spans=(1, 1, 1))
    last = page.row - 1
    while page.row - top < min(len(rows) + 4, _LISTED + 1):  # or the chart would leave out names
        page.blank()
    chart = page.book.workbook.add_chart({"type": "bar"})
    names, values = ([page.sheet.name, top + 1, column, last, column] for column in (0, 1))
    name = [page.sheet.name, top, 1]
    chart.add_series({"name": name, "categories": names, "values": values, "fill": {"color": colour}, "gap": 40})
    quiet = {"num_font": {"size": 9, "color": GREY}, "line": {"color": "#B8C0C9"}}
    grid = {"visible": True, "line": {"color": "#E6E9ED"}}
    chart.set_y_axis({"reverse": True, "crossing": "max", "interval_unit": 1, **quiet})
    label = {"name": name, "name_font": {"size": 9, "bold": False, "color": GREY}}
    step = _step(max(page.book.units.value(headings[1].measure or "", cast("float", row[1])) for row in rows))
    chart.set_x_axis({"min": 0, "major_unit": step, "num_format": "#,##0", "major_gridlines": grid, **label, **quiet})
    chart.set_title({"none": True})
    chart.set_legend({"none": True})
    chart.set_chartarea({"border": {"none": True}})
    chart.set_size({"width": 7 * _WIDTHS[-1] - 12, "height": (page.height - above) * 4 / 3 - 4})
    page.sheet.insert_chart(top, len(_WIDTHS) - 1, chart, {"x_offset": 10, "description": title})


def _step(largest: float) -> float:
    """Between the marks of an axis, so that at most five long figures stand along it.

    >>> _step(44_136)
    20000
    """
    power: float = 10 ** math.floor(math.log10(largest / 4)) if largest > 4 else 1
    return next(factor * power for factor in (1, 2, 5, 10) if 4 * factor * power >= largest)


def _attention(page: Page, results: Results, brief: Briefly) -> None:
    # The problems tell of invalid rows.
    told = ("invalid",) if any(problem.level == "error" for problem in results.problems) else ()
    lines = [line for line in results.lines if line.status not in (*GOOD, *told)]
    if lines or results.problems:
        page.heading("To look at")
    brief.write_problems(page)
    alike: dict[tuple[str, str], list[str]] = {}
    for line in lines:
        alike.setdefault((line.status, line.explanation), []).append(line.row.tag)
    shown = list(alike.items())[:_MOST_REASONS]
    for (status, explanation), tags in shown:
        page.cells([tags[0] + f", and {len(tags) - 1:,} more" * (len(tags) > 1), Marked(status, status), explanation])
    if rest := len(lines) - sum(len(tags) for _, tags in shown):
        page.paragraph(f"And {counted(rest, 'more line')}: filter the sheet Lines by status.")
