"""What `plan` adds to the reports: its status, the plant's limits, the work list and three charts."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

from lagwise.optimizer.money import present_worth
from lagwise.optimizer.outcome import Rating
from lagwise.reports.blocks import Additions, Chart, Heading, Table
from lagwise.reports.document import number
from lagwise.reports.html.charts import COLOURS, axis_title, escape, figure
from lagwise.reports.text import counted
from lagwise.scenarios.explain import build_up, listed
from lagwise.scenarios.measures import Units
from lagwise.scenarios.planning import PLANT_LIMITS, PlanSummary, Store, limit_in_words, why_no_plan
from lagwise.scenarios.results import LineResult, Results

_ACTIONS = {"add": "Add over", "replace": "Strip and replace", None: "Insulate"}
_LIMIT_TITLES = {
    "budget": "Installed cost",
    "max plant heat loss": "Heat loss, hot and cold by size",
    "max plant co2": "CO₂",
    "max plant materials": "Materials bought",
}
_MOST_LABELS = 40


@dataclass(frozen=True)
class Job:
    """A line on which the plan spends money."""

    index: int
    line: LineResult
    rating: Rating
    avoided: float | None  # t/year
    net_per_tonne: float | None


def extend_json(results: Results, document: dict[str, Any]) -> None:
    summary: PlanSummary = results.extra
    document["plan"] = {
        "status": summary.status,
        "gap": summary.gap,
        "message": " ".join(_headline(results)),
        "limits": [
            {"name": name, "limit": limit, "value": number(summary.reached.get(name))}
            for name, limit in summary.limits.items()
        ],
        "nearest": [{"name": need.name, "value": need.value} for need in summary.remedy.needs],
        "nearest_together": summary.remedy.together,
        "materials": list(summary.materials),
        "work_list": [job.line.row.number for job in work_list(results)],
    }


def additions(results: Results) -> Additions:
    summary: PlanSummary = results.extra
    if results.failed or not results.totals.rated:
        return Additions(list(_headline(results)))
    jobs = work_list(results)
    blocks = (
        _limits_table(summary, results.study.units),
        _budget_chart(results),
        _materials_chart(results),
        _co2_chart(jobs, results.study.units),
        _work_table(jobs, results),
    )
    return Additions(list(_headline(results)), [block for block in blocks if block])


def work_list(results: Results) -> list[Job]:
    """In order of payback; work that never pays back comes last."""
    jobs = []
    for index, result in enumerate(results.lines):
        line, rating = result.row.line, result.rating
        if not (line and rating):
            continue
        if rating.retrofit != "replace" and all(spec.existing for spec in rating.specs):
            continue
        avoided = None if rating.baseline_co2 is None else rating.baseline_co2 - rating.co2
        net = None
        if avoided and avoided > 0 and rating.installed_cost is not None and rating.annual_saving is not None:
            # Payback knows what the listed insulation would have cost anyway.
            spent = rating.installed_cost if rating.payback is None else rating.payback * rating.annual_saving
            energy = rating.annual_saving - avoided * line.co2_price
            net = (spent - energy * present_worth(line.life, line.discount_rate, line.escalation)) / (
                avoided * line.life
            )
        jobs.append(Job(index, result, rating, avoided, net))
    return sorted(jobs, key=lambda job: math.inf if job.rating.payback is None else job.rating.payback)


def _headline(results: Results) -> Iterator[str]:
    summary: PlanSummary = results.extra
    units, totals = results.study.units, results.totals
    if results.failed:
        yield why_no_plan(summary, units)
    elif not totals.rated:
        yield "There is no line to plan."
    else:
        given = listed([limit_in_words(name, value, units) for name, value in summary.limits.items()])
        within = f"with {given}" if given else "with no limit on the plant"
        yield f"The plan is optimal {within}." if summary.status == "optimal" else _unproved(summary, within, units)
        if summary.unlimited and (extra := totals.lifecycle_cost - summary.unlimited.lifecycle_cost) >= 0.5:
            yield (
                f"The plant's limits add {units.text('money', extra)} of lifecycle cost; without them, "
                f"{units.text('money', summary.unlimited.installed_cost)} would be spent."
            )
    if summary.limits and summary.held:
        yield (
            f"The plan cannot change {counted(len(summary.held), 'line')} (given layers, free thicknesses or an "
            "objective other than cost); the plant's limits count each with its own design."
        )
    if results.failed or not summary.limits:
        return
    if left_out := sum(line.status in ("invalid", "infeasible") for line in results.lines):
        yield f"The plan leaves out {counted(left_out, 'line')} with no design, so the plant's totals are too low."
    if totals.unpriced and "budget" in summary.limits:
        yield f"The budget does not cover {counted(totals.unpriced, 'line')} with no price."


def _unproved(summary: PlanSummary, within: str, units: Units) -> str:
    why = f" The search ended when {summary.stopped}." if summary.stopped else ""
    if not summary.gap:
        return f"The plan is feasible {within}, but not every line's design is proved best.{why}"
    step = 10 ** (math.floor(math.log10(summary.gap)) - 1)
    gap = units.text("percent", max(math.ceil(summary.gap / step) * step, 1e-6))
    return f"The plan is feasible {within}: no other can cost more than {gap} less.{why}"


def _limits_table(summary: PlanSummary, units: Units) -> Table:
    def rows() -> Iterator[Sequence[Any]]:
        for name, (measure, _) in PLANT_LIMITS.items():
            limit, value = summary.limits.get(name), summary.reached[name]
            allowed = "none" if limit is None else units.text(measure, limit)
            yield _LIMIT_TITLES[name], units.text(measure, value), allowed, value / limit if limit else None

    headings = Heading("Figure"), Heading("This plan"), Heading("Limit"), Heading("Share used", "percent")
    notes = [f"Materials bought: {listed(summary.materials)}."] if summary.materials else []
    return Table("Plant limits", headings, rows, notes)


def _work_table(jobs: Sequence[Job], results: Results) -> Table | None:
    summary: PlanSummary = results.extra

    def why(index: int) -> str:
        if index in summary.held:
            return "own design"
        if summary.compulsory is None:
            return ""
        return "needed for its limits" if index in summary.compulsory else "optional"

    def rows() -> Iterator[Sequence[Any]]:
        spent = saved = 0.0
        for order, job in enumerate(jobs, 1):
            rating = job.rating
            spent, saved = spent + (rating.installed_cost or 0.0), saved + (rating.annual_saving or 0.0)
            new = build_up((spec for spec in rating.specs if not spec.existing), results.study.units)
            yield (
                *(order, job.line.row.tag, _ACTIONS.get(rating.retrofit) if new != "bare" else "Strip"),
                *(new if new != "bare" else "", why(job.index), rating.installed_cost, rating.annual_saving),
                *(rating.payback, spent, saved, job.avoided, job.net_per_tonne),
            )

    headings = (
        *(Heading("Order", "count"), Heading("Tag"), Heading("Work"), Heading("New layers"), Heading("Need")),
        *(Heading("Installed cost", "money"), Heading("Saving", "money a year"), Heading("Payback", "years")),
        *(Heading("Spent so far", "money"), Heading("Saved so far", "money a year")),
        *(Heading("CO₂ avoided", "co2"), Heading("Net cost of CO₂ avoided", "price per tonne")),
    )
    notes = [
        "In order of payback. Work that saves nothing, or has no price or baseline, comes last.",
        "'Needed for its limits': the line breaks its own limits unless some work is done on it.",
    ]
    return Table("Work list", headings, rows, notes) if jobs else None


def _marker(x: float, y: float, hover: str) -> dict[str, Any]:
    marker = {"symbol": "diamond", "size": 13, "color": COLOURS[1], "line": {"color": "#FFFFFF", "width": 1}}
    return {"name": "This plan", "x": [x], "y": [y], "mode": "markers", "marker": marker, "hovertemplate": hover}


def _budget_chart(results: Results) -> Chart | None:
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


def _materials_chart(results: Results) -> Chart | None:
    summary: PlanSummary = results.extra
    units, stores = results.study.units, summary.stores
    if not stores:
        return None
    points = [(store, store.point) for store in stores if store.point]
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
    reach = [min(len(summary.materials), 1) - 0.5, max(len(stores), len(summary.materials)) + 0.5]
    return Chart(
        "The cost of stocking fewer materials",
        figure(
            [curve, own],
            "Materials allowed",
            axis_title("Lifecycle cost", "money", units),
            xaxis={"dtick": 1, "range": reach},
        ),
        "The curve has no other limit on the plant, so a plan that has one may lie above it. "
        f"More than {len(stores)} would save nothing.{_missing(stores)}",
    )


def _missing(stores: Sequence[Store]) -> str:
    text = ""
    for proved, words in ((True, "No plan exists"), (False, "No plan was found")):
        if counts := [str(store.count) for store in stores if not store.point and store.proved == proved]:
            text += f" {words} with {' or '.join(counts)}."
    return text


def _co2_chart(jobs: Sequence[Job], units: Units) -> Chart | None:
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
