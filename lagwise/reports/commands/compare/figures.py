"""The figures that a comparison sets side by side."""

from __future__ import annotations

from collections.abc import Iterable

from lagwise.scenarios.compare.command import ComparedLine

# The name in `Totals` and in a `Rating`, the title and the measure. The first three are the main ones.
TOTALS = (
    ("installed_cost", "Installed cost", "money"),
    ("lifecycle_cost", "Lifecycle cost", "money"),
    ("heat_loss", "Heat flow", "power"),
    ("annual_energy_cost", "Energy cost", "money a year"),
    ("co2", "CO₂", "co2"),
)
KEEPING = ("lifecycle_cost", "installed_cost", "annual_energy_cost")


def cost_of_keeping(line: ComparedLine, name: str) -> float | None:
    """The old build-up's figure less the new one's, both on the line as it now is. None if it may not be kept."""
    if not (line.may_keep and line.kept and line.new):
        return None
    kept, new = (getattr(rating, name, None) for rating in (line.kept.rating, line.new.rating))
    return None if kept is None or new is None else float(kept - new)


def keeping_total(lines: Iterable[ComparedLine], name: str) -> float | None:
    costs = [cost_of_keeping(line, name) for line in lines]
    return None if None in costs else sum(filter(None, costs))


def difference(line: ComparedLine, name: str) -> float | None:
    """New less old, by size. A line that is absent or not insulated counts as nothing; an unknown figure as unknown."""
    old, new = (
        0.0 if result is None or result.status == "skipped" else getattr(result.rating, name, None)
        for result in (line.old, line.new)
    )
    return None if old is None or new is None else round(abs(new) - abs(old), 6)
