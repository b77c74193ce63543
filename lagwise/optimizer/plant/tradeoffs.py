"""What other budgets and other numbers of materials would give, each limit taken by itself.

Every point is a real plan, but little work goes into proving it best.
"""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from lagwise.optimizer.plant.plant import Plan, Plant
from lagwise.optimizer.plant.pool import COST, INSTALLED, Stopped, weighing_only
from lagwise.optimizer.plant.solve import MATERIALS, SMALL_PLANT_LINES, solve

# Multipliers on installed cost at which every line is searched, to fill out the curve.
_BUDGET_MULTIPLIERS = (3.0, 0.7, 12.0, 0.25, 1.5, 6.0, 30.0)
_LARGE_PLANT_MULTIPLIERS = 2
_CURVE_POINTS = 60
# The searches that one number of materials may take, beyond one for each line while it has no plan.
_SEARCHES = 400


@dataclass(frozen=True)
class BestWithCount:
    count: int
    plan: Plan | None
    proved: bool  # best; or with no plan, that there is none


def budget_curve(plant: Plant, unlimited: Plan) -> list[Plan]:
    """From the cheapest plan to the unlimited optimum, `unlimited`. Empty if there was no time."""
    try:
        cheapest, _ = plant.least_score(weighing_only(INSTALLED), plant.materials)
    except Stopped:
        return []
    assert cheapest, "every line with a pool has a build-up"
    with suppress(Stopped):
        for multiplier in _BUDGET_MULTIPLIERS[
            : None if len(plant.pools) <= SMALL_PLANT_LINES else _LARGE_PLANT_MULTIPLIERS
        ]:
            plant.least_score((1.0, multiplier, 0.0, 0.0), plant.materials)
    multipliers = np.geomspace(1e3, 0.02, 4 * _CURVE_POINTS)[:, None]
    picks = {}
    for pool in plant.counts:
        choices = list(pool.choices.values())
        quantities = np.array([choice.quantities for choice in choices])
        picks[pool] = choices, (quantities[:, COST] + multipliers * quantities[:, INSTALLED]).argmin(axis=1)
    spent = sum(
        (
            count * np.array([choice.quantities[INSTALLED] for choice in picks[pool][0]])[picks[pool][1]]
            for pool, count in plant.counts.items()
        ),
        np.full(len(multipliers), plant.fixed_totals[INSTALLED]),
    )
    low, high = cheapest.totals[INSTALLED], unlimited.totals[INSTALLED]
    steps = np.unique(np.searchsorted(spent, np.linspace(low, high, _CURVE_POINTS)[1:-1]).clip(max=len(spent) - 1))
    between = [plant.plan(picks[pool][0][picks[pool][1][step]] for pool in plant.pools) for step in steps]
    plans = {round(plan.totals[INSTALLED], 6): plan for plan in (cheapest, *between, unlimited)}
    return [plans[key] for key in sorted(plans)]


def material_count_curve(plant: Plant, unlimited: Plan, planned: Plan) -> list[BestWithCount]:
    """From one material up to as many as the unlimited optimum buys. Empty if there was no time."""
    points = [BestWithCount(len(unlimited.materials), unlimited, True)] if unlimited.materials else []
    above: Plan | None = unlimited
    try:
        for count in range(len(unlimited.materials) - 1, 0, -1):
            plant.control.searches_left = math.inf
            starts = [above and _one_fewer(plant, above, count), planned]
            start = min(
                (plan for plan in starts if plan and len(plan.materials) <= count),
                key=lambda plan: plan.totals[COST],
                default=None,
            )
            plant.control.searches_left = _SEARCHES + (0 if start else 2 * len(plant.counts))
            solution = solve(plant, {MATERIALS: count}, start=start)
            plant.control.seconds_left()
            points.append(BestWithCount(count, solution.plan, solution.proved))
            above = solution.plan
    except Stopped:
        return []
    finally:
        plant.control.searches_left = math.inf
    points.reverse()
    for index in range(1, len(points)):  # what fewer materials can do, more can
        fewer, own = points[index - 1].plan, points[index].plan
        if fewer and (not own or fewer.totals[COST] < own.totals[COST]):
            points[index] = BestWithCount(points[index].count, fewer, points[index].proved)
    return points


def _one_fewer(plant: Plant, plan: Plan, count: int) -> Plan | None:
    """The plan without one of its three least used materials, or else without the first that can go."""
    if len(plan.materials) <= count:
        return plan
    spending, best = plan.spending(), None
    for tried, name in enumerate(sorted(plan.materials - plant.required, key=lambda n: (spending[n], n))):
        if best and tried >= 3:
            break
        cutoff = best.totals[COST] if best else math.inf
        best = plant.least_score(weighing_only(COST), plan.materials - {name}, cutoff)[0] or best
    return best
