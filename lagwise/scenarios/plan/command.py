"""`lagwise plan`: one build-up for each line, for the least total cost under limits on the plant."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from lagwise.inputs.lines.resolve import setting
from lagwise.optimizer.design import design_line, is_given
from lagwise.optimizer.economics import Tariff
from lagwise.optimizer.line import Line, LineError
from lagwise.optimizer.outcome import Outcome, Status
from lagwise.optimizer.plant.control import RunControl
from lagwise.optimizer.plant.eligibility import LineEntry, classify_lines, outcome_of, plant_of
from lagwise.optimizer.plant.nearest import nearest_limits
from lagwise.optimizer.plant.plant import Plan, Plant
from lagwise.optimizer.plant.pool import COST, INSTALLED, CandidatePool, Choice, Stopped, weighing_only
from lagwise.optimizer.plant.solve import CAPPED_QUANTITIES, MATERIALS, PROVED_GAP, SMALL_PLANT_LINES, Solution, solve
from lagwise.optimizer.plant.tradeoffs import budget_curve, material_count_curve
from lagwise.scenarios.plan.summary import (
    PLANT_LIMITS,
    MaterialCountPoint,
    PlanPoint,
    PlanSummary,
    limits_in_doubt,
    planned_in_words,
    why_held,
    why_no_plan,
)
from lagwise.scenarios.run import describe
from lagwise.scenarios.wording.energy_codes import code_sentence
from lagwise.scenarios.workers.threads import in_threads
from lagwise.study.problems import Problem, merged
from lagwise.study.results import LineResult, Progress, Results, Totals
from lagwise.study.study import Row, Study

# Of a time limit, this many seconds for each line are kept back to rate the plan, but no more than this share.
_RATING_TIME, _RATING_SHARE = 0.002, 0.3

Described = tuple[LineResult, list[Problem]]


def run(study: Study, *, progress: Progress | None = None, time_limit: float | None = None) -> Results:
    """After `time_limit` seconds, the best plan found so far."""
    return _Planner(study, progress, math.inf if time_limit is None else time_limit).results()


class _Planner:
    def __init__(self, study: Study, progress: Progress | None, seconds: float) -> None:
        self.study, self.progress = study, progress
        self.lines = [row.line for row in study.rows if row.line]
        self.limits = {name: value for name in PLANT_LIMITS if (value := setting(study, name)) is not None}
        self.end = time.monotonic() + seconds
        deadline = self.end - min(_RATING_TIME * len(self.lines), _RATING_SHARE * seconds)
        self.control = RunControl(deadline, progress=progress, parallel_map=_parallel_map)
        self.entries: dict[Line, LineEntry] = {}

    def results(self) -> Results:
        try:
            self.control.stage = "Designing each line alone"
            classify_lines(self.lines, self.control, self.entries)
        except Stopped as stop:
            return self._without_plan(PlanSummary("unsolved", self.limits, stopped=str(stop)))
        plant = plant_of(self.lines, self.entries, self.control)
        free, _ = plant.least_score(weighing_only(COST), plant.materials)
        assert free, "classify_lines found each pool's best"
        self.control.stage = "Planning"
        solution = solve(plant, self.limits)
        if solution.plan:
            return self._with_plan(plant, free, solution.plan, solution)
        if not solution.proved:
            return self._without_plan(PlanSummary("unsolved", self.limits, stopped=solution.stopped))
        self.control.stage = "Finding the nearest limits that work"
        return self._without_plan(PlanSummary("infeasible", self.limits, remedy=nearest_limits(plant, self.limits)))

    def _without_plan(self, summary: PlanSummary) -> Results:
        """No line is given a design, lest a part be taken for the plan."""
        described = []
        for row in self.study.rows:
            entry = self.entries.get(row.line) if row.line else None
            if row.line is None or (entry and not isinstance(entry, CandidatePool) and not self._is_held(row)):
                described.append(describe(self.study, row, None if isinstance(entry, CandidatePool) else entry))
            else:
                why = "no plan meets the plant's limits" if summary.status == "infeasible" else "none was found"
                outcome = Outcome("infeasible", proved=summary.status == "infeasible")
                described.append((LineResult(row, outcome, f"Not in a plan: {why}."), []))
        summary = replace(summary, held=self._held())
        failure = Problem("error", why_no_plan(summary, self.study.units))
        return self._results(described, summary, [failure], failed=True)

    def _with_plan(self, plant: Plant, free: Plan, plan: Plan, solution: Solution) -> Results:
        gap, certain = self._gap(free, plan, solution)
        status: Status = "optimal" if certain and gap <= PROVED_GAP else "feasible"
        described = self._describe(plant, free, plan, status)
        reached = {name: plan.totals[figure] for name, figure in CAPPED_QUANTITIES.items()}
        summary = PlanSummary(
            "optimal" if status == "optimal" else "feasible",
            self.limits,
            gap=gap if gap > PROVED_GAP else 0.0,
            reached=reached | {MATERIALS: len(plan.materials)},
            materials=tuple(sorted(plan.materials)),
            stopped=solution.stopped if status == "feasible" else "",
            held=self._held(),
        )
        summary = self._with_tradeoffs(summary, plant, free, plan, [result for result, _ in described])
        problems = []
        if summary.stopped:
            problems.append(Problem("warning", f"The plan is the best that was found before {summary.stopped}."))
        if plant.pools and (not summary.budgets or (free.materials and not summary.material_counts)):
            problems.append(Problem("note", "The time limit left no time for some of the plan's charts."))
        return self._results(described, summary, problems)

    def _gap(self, free: Plan, plan: Plan, solution: Solution) -> tuple[float, bool]:
        """The gap, and whether the lines that keep their own design leave it certain.

        A line with free thicknesses might have given way to a limit, so then only the unlimited cost is a bound.
        """
        held = [(line, self.entries[line]) for line in self.lines if line.objective.endswith("cost")]
        sized = [entry for line, entry in held if isinstance(entry, Outcome) and not is_given(line)]
        sized = [entry for entry in sized if entry.rating]
        if sized and plan.totals[COST]:
            gap = max(solution.gap, 1 - free.totals[COST] / plan.totals[COST])
            return gap, all(entry.proved for entry in sized)
        return solution.gap, True

    def _describe(self, plant: Plant, free: Plan, plan: Plan, status: Status) -> list[Described]:
        own = dict(zip(plant.pools, free.choices, strict=True))
        in_full = len(plant.pools) <= SMALL_PLANT_LINES or not self.limits

        def rate(pair: tuple[CandidatePool, set[Choice]]) -> dict[Choice, Outcome | LineError]:
            pool, choices = pair
            detail = in_full and time.monotonic() < self.control.deadline
            return {c: _rated(pool, c, status, detail and c is own[pool]) for c in choices}

        taken: dict[CandidatePool, set[Choice]] = {}
        for pool, choice in zip(plant.pools, plan.choices, strict=True):
            taken.setdefault(pool, set()).add(choice)
        outcomes: dict[Choice, Outcome | LineError] = {}
        for rated in in_threads(rate, list(taken.items()), "Rating the plan", self.progress):
            outcomes |= rated
        described, choices = [], iter(plan.choices)
        for row in self.study.rows:
            entry = self.entries[row.line] if row.line else None
            if isinstance(entry, CandidatePool):
                choice = next(choices)
                described.append(self._planned(row, outcomes[choice], choice, own[entry]))
            else:
                described.append(self._unplanned(row, entry))
        return described

    def _planned(self, row: Row, outcome: Outcome | LineError, choice: Choice, own: Choice) -> Described:
        result, problems = describe(self.study, row, outcome)
        if row.line is None or result.rating is None:
            return result, problems
        text = planned_in_words(row.line, result.rating, choice, own, self.study.units)
        text += code_sentence(row.line, result.rating, self.study.units)
        if result.outcome.runner_up or result.outcome.ruled_out:  # designed in full
            alone = describe(self.study, row, replace(result.outcome, status="optimal"))[0].explanation
            text = f"{alone} The plant's limits leave that as it is." if self.limits else result.explanation
        return replace(result, explanation=text), problems

    def _unplanned(self, row: Row, entry: Outcome | LineError | None) -> Described:
        result, problems = describe(self.study, row, entry)
        if self.limits and row.line and result.rating:
            why = "" if is_given(row.line) else f", since {why_held(row.line)}"
            more = f"The plan keeps this design{why}, and counts it towards the plant's limits."
            result = replace(result, explanation=f"{result.explanation} {more}")
        return result, problems

    def _is_held(self, row: Row) -> bool:
        entry = self.entries.get(row.line) if row.line else None
        return isinstance(entry, Outcome) and entry.rating is not None

    def _held(self) -> frozenset[int]:
        return frozenset(index for index, row in enumerate(self.study.rows) if self._is_held(row))

    def _with_tradeoffs(
        self, summary: PlanSummary, plant: Plant, free: Plan, plan: Plan, lines: Sequence[LineResult]
    ) -> PlanSummary:
        places = [i for i, r in enumerate(lines) if r.row.line and isinstance(self.entries[r.row.line], CandidatePool)]
        totals = Totals.of(lines)
        compared = [bool((r := lines[place].rating) and r.annual_saving is not None) for place in places]

        @cache
        def running(pool: CandidatePool, choice: Choice) -> tuple[float, float]:
            tariff = Tariff.of(pool.line, cold=choice.found.heat_loss < 0)
            energy = tariff.energy(choice.found.heat_loss, choice.found.stored)
            return tariff.yearly(energy), tariff.lifetime(energy) + choice.found.installed

        def point(other: Plan) -> PlanPoint:
            saving, lifecycle = totals.annual_saving, totals.lifecycle_cost
            for pool, old, new, counts in zip(plant.pools, plan.choices, other.choices, compared, strict=True):
                if old is not new:
                    before, after = running(pool, old), running(pool, new)
                    saving += (before[0] - after[0]) * counts
                    lifecycle += after[1] - before[1]
            return PlanPoint(other.totals[INSTALLED], lifecycle, saving, tuple(sorted(other.materials)))

        summary = replace(summary, unlimited=point(free))
        if not plant.pools:
            return summary
        self.control.deadline, self.control.stage = self.end, "Trying other budgets"
        if curve := budget_curve(plant, free):
            cheapest = zip(places, curve[0].choices, strict=True)
            compulsory = frozenset(place for place, choice in cheapest if choice.quantities[INSTALLED] > 0)
            summary = replace(summary, budgets=tuple(map(point, curve)), compulsory=compulsory)
        self.control.stage = "Trying other numbers of materials"
        material_counts = (
            MaterialCountPoint(s.count, point(s.plan) if s.plan else None, s.proved)
            for s in material_count_curve(plant, free, plan)
        )
        return replace(summary, material_counts=tuple(material_counts))

    def _results(
        self, described: Sequence[Described], summary: PlanSummary, own: list[Problem], failed: bool = False
    ) -> Results:
        lines = tuple(result for result, _ in described)
        found = [problem for _, problems in described for problem in problems]
        doubts = limits_in_doubt(self.study, self.entries, self.limits)
        return Results(self.study, lines, merged([*own, *self.study.problems, *doubts, *found]), summary, failed)


def _parallel_map(work: Callable[[Any], Any], items: Sequence[Any]) -> Iterator[Any]:
    return in_threads(work, items, "", None)


def _rated(pool: CandidatePool, choice: Choice, status: Status, in_full: bool) -> Outcome | LineError:
    """`in_full`: as `design` gives it, with the runner-up and what the limits ruled out."""
    try:
        if in_full and (own := design_line(pool.line)).rating and own.rating.specs == choice.found.layers:
            return replace(own, status=status, proved=status == "optimal")
        return outcome_of(pool, choice, status)
    except LineError as error:
        return error
