"""Where no plan meets the plant's limits: the nearest values that work."""

from __future__ import annotations

from dataclasses import dataclass

from lagwise.optimizer.plant.plant import Plant
from lagwise.optimizer.plant.pool import Stopped
from lagwise.optimizer.plant.solve import CAPPED_QUANTITIES, MATERIALS, ROUNDING, Limits, solve


@dataclass(frozen=True)
class NearestLimit:
    name: str  # of the limit
    value: float  # a plan was found at this value
    least: bool  # and none exists under it


@dataclass(frozen=True)
class NearestLimits:
    needs: tuple[NearestLimit, ...] = ()  # none: the work was stopped first
    together: bool = False  # all must be raised; else any one is enough


def nearest_limits(plant: Plant, limits: Limits) -> NearestLimits:
    """Each limit's nearest value while the others hold; failing that, values that work as a set."""
    needs: list[NearestLimit] = []
    try:
        for name in limits:
            if need := _nearest_limit(plant, name, {other: limits[other] for other in limits if other != name}):
                needs.append(need)
        return NearestLimits(tuple(needs)) if needs else _together(plant, limits)
    except Stopped:
        return NearestLimits(tuple(needs))


def _together(plant: Plant, limits: Limits) -> NearestLimits:
    """Each limit in turn is raised as little as those before it allow."""
    settled: dict[str, float] = {}
    raised = []
    for name in (name for name in (MATERIALS, *CAPPED_QUANTITIES) if name in limits):
        need = _nearest_limit(plant, name, settled)
        if need is None:
            return NearestLimits()
        settled[name] = max(limits[name], need.value)
        if need.value > limits[name] * (1 + ROUNDING):
            raised.append(need)
    return NearestLimits(tuple(raised), together=True)


def _nearest_limit(plant: Plant, name: str, others: Limits) -> NearestLimit | None:
    """None where no value works. Raises `Stopped` where that could not be settled."""
    need = None
    if name == MATERIALS:
        count = max(len(plant.materials), 1)
        while count and (solution := solve(plant, {**others, name: count}, any_plan=True)).plan:
            need = NearestLimit(name, max(len(solution.plan.materials), 1), least=True)
            count = int(need.value) - 1
        if need and not solution.plan:
            need = NearestLimit(name, need.value, solution.proved)
    elif (solution := solve(plant, others, CAPPED_QUANTITIES[name])).plan:
        need = NearestLimit(name, solution.value, solution.proved)
    if not need and not solution.proved:
        raise Stopped(solution.stopped)
    return need
