"""A result in brief, for the top of a report and for the terminal."""

from __future__ import annotations

from collections import Counter
from typing import get_args

from lagwise.optimizer.outcome import Status
from lagwise.reports.text import counted
from lagwise.scenarios.results import Results, Totals

STATUS_MEANINGS: dict[Status, str] = {
    "optimal": "Chosen, and nothing better exists.",
    "feasible": "Meets its limits, but is not proved best.",
    "ok": "Rated as given, and meets its limits.",
    "fails": "Rated as given, and breaks a limit.",
    "infeasible": "No build-up meets all its limits.",
    "invalid": "The row could not be read.",
    "skipped": "Not to be insulated, or no heat flows.",
}


def status_counts(results: Results) -> dict[Status, int]:
    counts = Counter(line.status for line in results.lines)
    return {status: counts[status] for status in get_args(Status) if counts[status]}


def status_line(results: Results) -> str:
    noun = "cell" if results.study.command == "table" else "line"
    parts = ", ".join(f"{count:,} {status}" for status, count in status_counts(results).items())
    return counted(len(results.lines), noun) + (f" ({parts})" if parts else "")


def total_figures(totals: Totals) -> list[tuple[str, str, float]]:
    """Each total worth stating: its title, measure and SI value."""
    figures = [("Heat loss", "power", totals.heat_loss)]
    if totals.baseline_heat_loss:
        saved = 1 - totals.compared_heat_loss / totals.baseline_heat_loss
        figures += [
            ("Baseline heat loss", "power", totals.baseline_heat_loss),
            ("Heat saved against the baseline", "percent", saved),
            ("Saving in the first year", "money a year", totals.annual_saving),
        ]
    if totals.unpriced < totals.rated:
        figures += [
            ("Installed cost", "money", totals.installed_cost),
            ("Lifecycle cost", "money", totals.lifecycle_cost),
        ]
    figures += [("Energy cost", "money a year", totals.annual_energy_cost), ("CO₂", "co2", totals.co2)]
    if totals.baseline_heat_loss:
        figures.append(("CO₂ avoided", "co2", totals.co2_avoided))
    return figures if totals.rated else []
