"""What other budgets and other numbers of materials would give, each limit taken by itself.

Every point is a real plan, but little work goes into proving it best.
"""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from lagwise.optimizer.plant.menu import COST, INSTALLED, Stopped, only
from lagwise.optimizer.plant.pricing import Plan, Plant
from lagwise.optimizer.plant.solve import MATERIALS, SMALL_PLANT, solve

# Premiums on installed cost at which every line is searched, to fill out the curve.
_PREMIUMS = (3.0, 0.7, 12.0, 0.25, 1.5, 6.0, 30.0)
_LARGE_PLANT_PREMIUMS = 2
_CURVE_POINTS = 60
# The searches that one number of materials may take, beyond one for each line while it has no plan.
_SEARCHES = 400


@dataclass(frozen=True)
class Stocking:
    count: int
    plan: Plan | None
    proved: bool  # best; or with no plan, that there is none


def budget_curve(plant: Plant, free: Plan) -> list[Plan]:
    """From the cheapest plan to the unlimited optimum, `free`. Empty if there was no time."""
    try:
        cheapest, _ = plant.price(only(INSTALLED), plant.materials)
    except Stopped:
        return []
    assert cheapest, "every line with a menu has a build-up"
    with suppress(Stopped):
        for premium in _PREMIUMS[: None if len(plant.menus) <= SMALL_PLANT else _LARGE_PLANT_PREMIUMS]:
            plant.price((1.0, premium, 0.0, 0.0), plant.materials)
    premiums = np.geomspace(1e3, 0.02, 4 * _CURVE_POINTS)[:, None]
    picks = {}
    for menu in plant.counts:
        choices = list(menu.choices.values())
        figures = np.array([choice.figures for choice in choices])
        picks[menu] = choices, (figures[:, COST] + premiums * figures[:, INSTALLED]).argmin(axis=1)
    spent = sum(
        (
            count * np.array([choice.figures[INSTALLED] for choice in picks[menu][0]])[picks[menu][1]]
            for menu, count in plant.counts.items()
        ),
        np.full(len(premiums), plant.held[INSTALLED]),
    )
    low, high = cheapest.totals[INSTALLED], free.totals[INSTALLED]
    steps = np.unique(np.searchsorted(spent, np.linspace(low, high, _CURVE_POINTS)[1:-1]).clip(max=len(spent) - 1))
    between = [plant.plan(picks[menu][0][picks[menu][1][step]] for menu in plant.menus) for step in steps]
    plans = {round(plan.totals[INSTALLED], 6): plan for plan in (cheapest, *between, free)}
    return [plans[key] for key in sorted(plans)]


def stockings(plant: Plant, free: Plan, planned: Plan) -> list[Stocking]:
    """From one material up to as many as the unlimited optimum buys. Empty if there was no time."""
    points = [Stocking(len(free.materials), free, True)] if free.materials else []
    above: Plan | None = free
    try:
        for count in range(len(free.materials) - 1, 0, -1):
            plant.effort.searches = math.inf
            starts = [above and _one_fewer(plant, above, count), planned]
            start = min(
                (plan for plan in starts if plan and len(plan.materials) <= count),
                key=lambda plan: plan.totals[COST],
                default=None,
            )
            plant.effort.searches = _SEARCHES + (0 if start else 2 * len(plant.counts))
            solution = solve(plant, {MATERIALS: count}, start=start)
            plant.effort.seconds_left()
            points.append(Stocking(count, solution.plan, solution.proved))
            above = solution.plan
    except Stopped:
        return []
    finally:
        plant.effort.searches = math.inf
    points.reverse()
    for index in range(1, len(points)):  # what fewer materials can do, more can
        fewer, own = points[index - 1].plan, points[index].plan
        if fewer and (not own or fewer.totals[COST] < own.totals[COST]):
            points[index] = Stocking(points[index].count, fewer, points[index].proved)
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
        best = plant.price(only(COST), plan.materials - {name}, cutoff)[0] or best
    return best
