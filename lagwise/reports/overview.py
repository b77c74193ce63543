"""A result in brief, for the top of a report and for the terminal."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from typing import get_args

from lagwise.optimizer.outcome import Status
from lagwise.reports.text import counted
from lagwise.study.measures import Units
from lagwise.study.results import Results, Totals

STATUS_MEANINGS: dict[Status, str] = {
    "optimal": "Chosen, and nothing better exists.",
    "feasible": "Meets its limits, but is not proved best.",
    "ok": "Rated as given, and meets its limits.",
    "fails": "Rated as given, and breaks a limit.",
    "infeasible": "No build-up meets all its limits.",
    "unsolved": "The search was cut short before it found a design.",
    "invalid": "The row could not be read.",
    "skipped": "Not to be insulated, or no heat flows.",
}
BASELINE = "The baseline is each line with its listed insulation or existing layers, or else bare."
_LARGER_POWERS = {"metric": ("kW", "MW"), "US": ("kBtu/h", "MMBtu/h")}


def status_counts(results: Results) -> dict[Status, int]:
    counts = Counter(line.status for line in results.lines)
    return {status: counts[status] for status in get_args(Status) if counts[status]}


def status_line(results: Results) -> str:
    noun = "cell" if results.study.command == "table" else "line"
    parts = ", ".join(f"{count:,} {status}" for status, count in status_counts(results).items())
    return counted(len(results.lines), noun) + (f" ({parts})" if parts else "")


def differs_from_baseline(totals: Totals) -> bool:
    """Lines that are rated as listed are their own baseline, and that comparison says nothing."""
    same = math.isclose(totals.compared_heat_loss, totals.baseline_heat_loss) and abs(totals.annual_saving) < 1e-6
    return bool(totals.baseline_heat_loss) and not same


def total_figures(totals: Totals) -> list[tuple[str, str, float]]:
    """Each total worth stating: its title, measure and SI value."""
    figures = [
        ("Heat loss and gain", "power", totals.heat_loss),
        ("Energy cost", "money a year", totals.annual_energy_cost),
        ("CO₂", "co2", totals.co2),
    ]
    if totals.unpriced < totals.rated:
        figures += [
            ("Installed cost", "money", totals.installed_cost),
            ("Lifecycle cost", "money", totals.lifecycle_cost),
        ]
    if differs_from_baseline(totals):
        figures += [
            ("Baseline heat loss and gain", "power", totals.baseline_heat_loss),
            ("Heat saved against the baseline", "percent", 1 - totals.compared_heat_loss / totals.baseline_heat_loss),
            ("Saving in the first year", "money a year", totals.annual_saving),
            ("CO₂ avoided", "co2", totals.co2_avoided),
        ]
    return figures if totals.rated else []


def cost_by_material(results: Results) -> list[tuple[str, float]]:
    """The installed cost of each that is bought, the largest first."""
    costs: dict[str, float] = defaultdict(float)
    for line in results.lines:
        for layer in line.rating.layers if line.rating else ():
            costs[layer.material.name] += layer.cost or 0.0
    return sorted((item for item in costs.items() if item[1]), key=lambda item: -item[1])


def in_brief(units: Units, measure: str, si: float) -> str:
    """A figure to take in at a glance. Money keeps its digits, to be held against a budget.

    >>> in_brief(Units(), "power", 230246), in_brief(Units(), "co2", 446.74)
    ('230 kW', '447 t/year')
    """
    shown, label = units.value(measure, si), units.label(measure)
    if measure == "power":
        for larger in _LARGER_POWERS[units.system]:
            if abs(shown) >= 10_000:
                shown, label = shown / 1000, larger
    if abs(shown) < 10 or not math.isfinite(shown) or measure not in ("power", "co2", "time"):
        return units.text(measure, si)
    return f"{shown:,.{int(abs(shown) < 100)}f}".removesuffix(".0") + f" {label}"
