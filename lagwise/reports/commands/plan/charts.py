"""A plan's charts: other budgets, fewer materials, and the cost of CO₂."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from lagwise.reports.blocks import Chart
from lagwise.reports.commands.plan.work import Job
from lagwise.reports.html.charts import COLOURS, axis_title, escape, figure
from lagwise.scenarios.plan.summary import MaterialCountPoint, PlanSummary
from lagwise.study.measures import Units
from lagwise.study.results import Results

_MOST_LABELS = 40


def _marker(x: float, y: float, hover: str) -> dict[str, Any]:
    marker = {"symbol": "diamond", "size": 13, "color": COLOURS[1], "line": {"color": "#FFFFFF", "width": 1}}
    return {"name": "This plan", "x": [x], "y": [y], "mode": "markers", "marker": marker, "hovertemplate": hover}


def budget_chart(results: Results) -> Chart | None:
    summary: PlanSummary = results.extra
    units, totals = results.study.units, results.totals
    if not summary.budgets:
        return None
    hover = "Spend %{x:,.0f}, save %{y:,.0f} a year<extra></extra>"
    curve = {
        "name": "Other budgets",
        "x": [point.installed_cost for point in summary.budgets],
        "y": [point.annual_saving for point in summary.budgets],
        "mode": "lines+markers",
        "marker": {"size": 5},
        "hovertemplate": hover,
    }
    return Chart(
        "Yearly saving against money spent",
        figure(
            [curve, _marker(totals.installed_cost, totals.annual_saving, hover)],
            axis_title("Installed cost", "money", units),
            axis_title("Saving in the first year", "money a year", units),
        ),
        "From the least budget that meets the lines' own limits to the unlimited optimum, with no other limit on "
        "the plant. Each point is a real plan, not proved best for its budget.",
    )


def materials_chart(results: Results) -> Chart | None:
    summary: PlanSummary = results.extra
    units, material_counts = results.study.units, summary.material_counts
    if not material_counts:
        return None
    points = [(store, store.point) for store in material_counts if store.point]
    curve = {
        "name": "Best found (filled: proved)",
        "x": [store.count for store, _ in points],
        "y": [point.lifecycle_cost for _, point in points],
        "text": [escape(", ".join(point.materials)) for _, point in points],
        "mode": "lines+markers",
        "marker": {"size": 9, "symbol": ["circle" if store.proved else "circle-open" for store, _ in points]},
        "hovertemplate": "%{y:,.0f} with %{text}<extra></extra>",
    }
    own = _marker(len(summary.materials), results.totals.lifecycle_cost, "%{y:,.0f}<extra></extra>")
    reach = [min(len(summary.materials), 1) - 0.5, max(len(material_counts), len(summary.materials)) + 0.5]
    return Chart(
        "The cost of stocking fewer materials",
        figure(
            [curve, own],
            "Materials allowed",
            axis_title("Lifecycle cost", "money", units),
            xaxis={"dtick": 1, "range": reach},
        ),
        "The curve has no other limit on the plant, so a plan that has one may lie above it. "
        f"More than {len(material_counts)} would save nothing.{_missing(material_counts)}",
    )


def _missing(material_counts: Sequence[MaterialCountPoint]) -> str:
    text = ""
    for proved, words in ((True, "No plan exists"), (False, "No plan was found")):
        if counts := [str(store.count) for store in material_counts if not store.point and store.proved == proved]:
            text += f" {words} with {' or '.join(counts)}."
    return text


def co2_chart(jobs: Sequence[Job], units: Units) -> Chart | None:
    bars = sorted(
        (job.net_per_tonne, job.avoided or 0.0, job.line.row.tag) for job in jobs if job.net_per_tonne is not None
    )
    if not bars:
        return None
    costs, tonnes, tags = zip(*bars, strict=True)
    ends = list(accumulate(tonnes))
    few = len(bars) <= _MOST_LABELS
    trace = {
        "type": "bar",
        "x": [end - own / 2 for end, own in zip(ends, tonnes, strict=True)],
        "y": costs,
        "width": tonnes,
        "text": [escape(tag) for tag in tags],
        "textposition": "inside" if few else "none",
        "customdata": tonnes,
        "marker": {
            "color": [COLOURS[2] if cost <= 0 else COLOURS[1] for cost in costs],
            "line": {"color": "#FFFFFF", "width": 1 if few else 0},
        },
        "hovertemplate": "%{text}: %{y:,.0f} a tonne, on %{customdata:,.2f} t/year<extra></extra>",
    }
    return Chart(
        "Cost for each tonne of CO₂ avoided",
        figure(
            [trace],
            axis_title("CO₂ avoided, line after line", "co2", units),
            axis_title("Net cost", "price per tonne", units),
            yaxis={"zeroline": True, "zerolinecolor": "#6B7280"},
            uniformtext={"mode": "hide", "minsize": 9},
        ),
        "A bar for each line, as wide as the CO₂ that it avoids. Net cost is the installed cost less the present "
        "worth of the energy saved, over the tonnes avoided in the line's life. Below zero, the work pays for itself.",
    )
