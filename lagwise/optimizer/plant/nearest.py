"""Where no plan meets the plant's limits: the nearest values that work."""

from __future__ import annotations

from dataclasses import dataclass

from lagwise.optimizer.plant.pricing import Plant
from lagwise.optimizer.plant.solve import FIGURES, MATERIALS, ROUNDING, Limits, solve


@dataclass(frozen=True)
class Need:
    name: str  # of the limit
    value: float  # a plan was found at this value
    least: bool  # and none exists under it


@dataclass(frozen=True)
class Remedy:
    needs: tuple[Need, ...] = ()  # none: the work was stopped first
    together: bool = False  # all must be raised; else any one is enough


def remedy(plant: Plant, limits: Limits) -> Remedy:
    """Each limit's nearest value while the others hold; failing that, values that work as a set."""
    singles = (_need(plant, name, {n: v for n, v in limits.items() if n != name}) for name in limits)
    if needs := tuple(filter(None, singles)):
        return Remedy(needs)
    held: dict[str, float] = {}
    raised = []
    for name in (name for name in (MATERIALS, *reversed(FIGURES)) if name in limits):
        need = _need(plant, name, held)
        if need is None:
            return Remedy()
        held[name] = max(limits[name], need.value)
        if need.value > limits[name] * (1 + ROUNDING):
            raised.append(need)
    return Remedy(tuple(reversed(raised)), together=True)


def _need(plant: Plant, name: str, others: Limits) -> Need | None:
    if name != MATERIALS:
        solution = solve(plant, others, FIGURES[name])
        return Need(name, solution.value, solution.proved) if solution.plan else None
    need, count = None, len(plant.materials)
    while count >= 1:
        solution = solve(plant, {**others, MATERIALS: count}, any_plan=True)
        if solution.plan is None:
            return need and Need(name, need.value, solution.proved)
        count = max(len(solution.plan.materials), 1)
        need, count = Need(name, count, True), count - 1
    return need
