"""The tables of a grid or a tornado."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from lagwise.reports.blocks import Heading, Marked, Table
from lagwise.reports.commands.sweep.view import View, known
from lagwise.reports.commands.sweep.words import broken_limits, is_present
from lagwise.scenarios.sweep.designs import breaches

_MOST_ON_PAGE = 20_000  # rows; the workbook has them all
_LINE = [Heading("Tag"), Heading("Row")]
_FIGURES = {
    "thickness": Heading("Thickness", "thickness"),
    "heat_loss": Heading("Heat loss", "power"),
    "surface_temperature": Heading("Surface", "temperature"),
    "installed_cost": Heading("Installed cost", "money"),
    "annual_energy_cost": Heading("Energy cost", "money a year"),
    "lifecycle_cost": Heading("Lifecycle cost", "money"),
    "co2": Heading("CO₂", "co2"),
    "kept_heat_loss": Heading("Present design's heat loss", "power"),
    "kept_lifecycle_cost": Heading("Present design's lifecycle cost", "money"),
}
_KEEPING = (
    "The cost of keeping is the present design's lifecycle cost less the best design's, where the present "
    "one meets its limits. It can be negative on a line whose objective is not lifecycle cost."
)


def tables(view: View) -> list[Table]:
    found = [_summary(view), _by_line(view)]
    if view.sweep.spans:
        found.append(_switches(view))
    return [*found, _points(view)]


def _summary(view: View) -> Table:
    def rows() -> Iterator[list[Any]]:
        for point in range(len(view.points)):
            totals, extra = view.grid.totals(point), view.grid.extra_cost[point]
            yield [
                *view.point_cells(point),
                *(totals.heat_loss, totals.installed_cost, totals.lifecycle_cost, totals.co2, totals.rated),
                int(view.changes[point].sum()),
                None if np.isnan(extra).all() else float(np.nansum(extra)),
                int(view.breaks[point].sum()),
            ]

    headings = [
        *view.point_headings(),
        *(_FIGURES[name] for name in ("heat_loss", "installed_cost", "lifecycle_cost", "co2")),
        Heading("Lines in the totals", "count"),
        Heading("Lines that change", "count"),
        Heading("Cost of keeping", "money"),
        Heading("Lines that break a limit if kept", "count"),
    ]
    notes = ["Totals are of the best designs at each point, and leave out a line that has none there.", _KEEPING]
    if view.plan.tornado:
        notes.append("Ranges: " + "; ".join(f"{axis.name} {view.reach(axis)}" for axis in view.axes) + ".")
    return Table("Sweep summary", headings, rows, notes, on_page=len(view.points) <= _MOST_ON_PAGE)


def _by_line(view: View) -> Table:
    def rows() -> Iterator[list[Any]]:
        for line, result in enumerate(view.results.lines):
            extra = view.grid.extra_cost[:, line]
            worst = None if np.isnan(extra).all() else int(np.nanargmax(extra))
            yield [
                *(view.tag(line), view.row(line), view.name(view.sweep.present[line], result.status)),
                int(view.changes[:, line].sum()),
                None if worst is None else known(extra[worst]),
                view.where(worst) if worst is not None and extra[worst] > 0 else None,
                int(view.breaks[:, line].sum()),
                "; ".join(broken_limits(view, line)),
            ]

    headings = [
        *(*_LINE, Heading("Present design"), Heading("Points where it changes", "count")),
        *(Heading("Greatest cost of keeping", "money"), Heading("At")),
        *(Heading("Points where it breaks a limit", "count"), Heading("Limits broken")),
    ]
    return Table("Sweep by line", headings, rows, [f"Of {len(view.points):,} points.", _KEEPING])


def _switches(view: View) -> Table:
    axis = view.axes[0]

    def rows() -> Iterator[list[Any]]:
        for line, spans in enumerate(view.sweep.spans):
            for span in spans:
                status = Marked(span.first.status, span.first.status)
                present = "yes" if is_present(view, line, span) else None
                yield [view.tag(line), view.row(line), span.low, span.high, status, view.span_name(span), present]

    ends = [Heading(f"{end} {axis.title}", axis.measure) for end in ("From", "To")]
    return Table(
        "Switching points",
        [*_LINE, *ends, Heading("Status"), Heading("Best design"), Heading("Is the present one")],
        rows,
        [
            "Each line's first and last values are the ends of the sweep, not switches. A design that wins only "
            "between two points with the same winner is not seen."
        ],
        on_page=sum(map(len, view.sweep.spans)) <= _MOST_ON_PAGE,
    )


def _points(view: View) -> Table:
    """No notes and no blank rows, so that a pivot table takes it as it is."""

    def rows() -> Iterator[list[Any]]:
        for point in range(len(view.points)):
            values = view.point_cells(point)
            for line in view.lines:
                words, figures = view.grid.words_at(point, line), view.grid.figures_at(point, line)
                broken = "; ".join(breaches(figures["kept_broken"] or 0))
                yield [
                    *(point + 1, *values, view.tag(line), view.row(line), Marked(words.status, words.status)),
                    view.name(words.design),
                    *(figures[name] for name in _FIGURES),
                    known(view.grid.extra_cost[point, line]),
                    "yes" if view.changes[point, line] else "no",
                    broken,
                    None if words.status in ("optimal", "ok") else words.explanation,
                ]

    headings = [
        *(Heading("Point"), *view.point_headings(), *_LINE, Heading("Status"), Heading("Best design")),
        *(*_FIGURES.values(), Heading("Cost of keeping", "money"), Heading("Design changes")),
        *(Heading("Present design breaks"), Heading("Remark")),
    ]
    return Table("Sweep points", headings, rows, on_page=False)
