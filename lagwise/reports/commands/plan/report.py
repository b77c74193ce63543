"""What `plan` adds to the reports: its status, the plant's limits, the work list and three charts."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any

from lagwise.reports.blocks import Additions, Heading, Table
from lagwise.reports.commands.plan.charts import budget_chart, co2_chart, materials_chart
from lagwise.reports.commands.plan.work import work_list, work_table
from lagwise.reports.document import number
from lagwise.reports.text import counted
from lagwise.scenarios.plan.summary import PLANT_LIMITS, PlanSummary, limit_in_words, why_no_plan
from lagwise.scenarios.wording.explain import listed
from lagwise.study.measures import Units
from lagwise.study.results import Results

_LIMIT_TITLES = {
    "budget": "Installed cost",
    "max plant heat loss": "Heat loss and gain",
    "max plant co2": "CO₂",
    "max plant materials": "Materials bought",
}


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
        "work_list": [job.line.row.key for job in work_list(results)],
    }


def additions(results: Results) -> Additions:
    summary: PlanSummary = results.extra
    if results.failed or not results.totals.rated:
        return Additions(list(_headline(results)))
    jobs = work_list(results)
    blocks = (
        _limits_table(summary, results.study.units),
        budget_chart(results),
        materials_chart(results),
        co2_chart(jobs, results.study.units),
        work_table(jobs, results),
    )
    return Additions(list(_headline(results)), [block for block in blocks if block])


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
                f"The plant's limits add {units.text('money', extra)} of lifecycle cost. With none, the best plan "
                f"would cost {units.text('money', summary.unlimited.installed_cost)} to install."
            )
    if summary.limits and summary.held:
        yield (
            f"The plan cannot change {counted(len(summary.held), 'line')} (given layers, free thicknesses or an "
            "objective other than cost); the plant's limits count each with its own design."
        )
    if results.failed or not summary.limits:
        return
    if left_out := sum(line.status in ("invalid", "infeasible", "unsolved") for line in results.lines):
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
