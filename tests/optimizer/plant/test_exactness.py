"""`plan` against every plan that a small plant could have."""

import random
from itertools import combinations

import pytest

from lagwise.inputs.read import read_study
from lagwise.scenarios.plan.summary import rounded_up
from lagwise.scenarios.run import run_study
from tests.optimizer.plant.plants import LIMITS, every_plan, figures_of, planned, random_plant, within

SETS = [names for count in (1, 2, 3, 4) for names in combinations(LIMITS, count)]


def limits_for(seed, names):
    """Mostly between the least possible and what the unlimited optimum has; at times out of reach."""
    draw = random.Random(f"{seed} {names}")
    costs, values = every_plan(seed)
    limits = {}
    for name in names:
        least, free = values[name].min(), values[name][costs.argmin()]
        share = draw.uniform(-0.1, 1.0) if len(names) == 1 else draw.uniform(0.2, 2.0)
        limits[name] = draw.choice([1, 2]) if name == LIMITS[3] else max(float(least + share * (free - least)), 0)
    return limits


def check_against_enumeration(seed, limits):
    costs, values = every_plan(seed)
    results, allowed = planned(random_plant(seed), limits), within(values, limits)
    if not allowed.any():
        check_nearest(results, values, limits)
        return "infeasible"
    own = [figures_of(line.row.line, line.rating) for line in results.lines]
    cost, *totals = map(sum, zip(*own, strict=True))
    bought = {s.material.name for line in results.lines for s in line.rating.specs if not s.existing}
    assert results.extra.status == "optimal"
    assert cost == pytest.approx(costs[allowed].min(), rel=1e-6)
    assert within(dict(zip(LIMITS, (*totals, len(bought)), strict=True)), limits)
    assert all(line.status == "optimal" and line.rating.met for line in results.lines)
    return "binding" if cost > costs.min() * (1 + 1e-6) else "slack"


def check_nearest(results, values, limits):
    remedy, units = results.extra.remedy, results.study.units
    assert (results.extra.status, results.ok) == ("infeasible", False)
    assert not any(line.rating for line in results.lines)
    least = {}
    for name in limits:
        others = within(values, {n: v for n, v in limits.items() if n != name} or {"budget": float("inf")})
        if others.any():
            least[name] = values[name][others].min()
    assert remedy.together == (not least)
    if least:
        assert {need.name: need.value for need in remedy.needs} == pytest.approx(least, rel=1e-6)
    for needs in [remedy.needs] if remedy.together else zip(remedy.needs):
        assert within(values, limits | {need.name: rounded_up(need, units) for need in needs}).any()


@pytest.mark.parametrize("names", SETS, ids=" and ".join)
def test_plan_equals_enumeration(names):
    kinds = [check_against_enumeration(seed, limits_for(seed, names)) for seed in range(6)]
    assert set(kinds) != {"slack"}


@pytest.mark.parametrize("name", LIMITS[:3])
def test_a_limit_met_exactly_holds_and_one_a_hair_under_does_not(name):
    costs, values = every_plan(1)
    for exact in values[name][costs.argmin()], values[name].min():
        check_against_enumeration(1, {name: float(exact)})
        check_against_enumeration(1, {name: float(exact) * (1 - 1e-7)})


@pytest.mark.parametrize("seed", range(6))
def test_with_no_limit_plan_equals_design(seed):
    sheets = random_plant(seed)
    design = run_study(read_study(sheets, "design", settings={"retrofit": "yes"}))
    for limits in {}, {"budget": 1e12, "max plant materials": 9}:
        plan = planned(sheets, limits)
        assert plan.totals == design.totals
        for ours, theirs in zip(plan.lines, design.lines, strict=True):
            assert ours.status == theirs.status
            assert ours.explanation.startswith(theirs.explanation)
            layers = [[(s.material.name, s.thickness) for s in x.rating.specs] for x in (ours, theirs)]
            assert layers[0] == layers[1]


@pytest.mark.parametrize("seed", range(4))
def test_the_charts_points_are_real_plans(seed):
    costs, values = every_plan(seed)
    sheets = random_plant(seed)
    summary = planned(sheets).extra
    spent = [point.installed_cost for point in summary.budgets]
    assert spent == sorted(spent)
    assert (spent[0], spent[-1]) == pytest.approx((values["budget"].min(), values["budget"][costs.argmin()]))
    point = summary.budgets[len(spent) // 2]
    totals = planned(sheets, {"budget": point.installed_cost}).totals
    assert (point.annual_saving, point.lifecycle_cost) == pytest.approx((totals.annual_saving, totals.lifecycle_cost))
    for counted in summary.material_counts:
        results = planned(sheets, {"max plant materials": counted.count})
        assert counted.proved
        assert (counted.point is None) == results.failed
        assert results.failed or counted.point.lifecycle_cost == pytest.approx(results.totals.lifecycle_cost)
