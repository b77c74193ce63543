"""A plan's work list, in order of payback."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from lagwise.optimizer.economics import present_worth
from lagwise.optimizer.outcome import Rating
from lagwise.reports.blocks import Heading, Table
from lagwise.scenarios.plan.summary import PlanSummary
from lagwise.scenarios.wording.explain import build_up
from lagwise.study.results import LineResult, Results

_ACTIONS = {"add": "Add over", "replace": "Strip and replace", None: "Insulate"}


@dataclass(frozen=True)
class Job:
    """A line on which the plan spends money."""

    index: int
    line: LineResult
    rating: Rating
    avoided: float | None  # t/year
    net_per_tonne: float | None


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


def work_table(jobs: Sequence[Job], results: Results) -> Table | None:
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
