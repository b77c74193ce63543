"""What `plan` found for the plant as a whole, and that in words."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal

from lagwise.optimizer.design import is_given
from lagwise.optimizer.line import Line, LineError
from lagwise.optimizer.outcome import Outcome, Rating
from lagwise.optimizer.plant.eligibility import LineEntry
from lagwise.optimizer.plant.nearest import NearestLimit, NearestLimits
from lagwise.optimizer.plant.pool import COST, HEAT, INSTALLED, CandidatePool, Choice
from lagwise.scenarios.wording.explain import RETROFITS, build_up, listed
from lagwise.study.measures import Units
from lagwise.study.problems import Problem
from lagwise.study.study import Row, Study

# Each limit on the plant, with its measure and its name in a sentence.
PLANT_LIMITS = {
    "budget": ("money", "a budget of"),
    "max plant heat loss": ("power", "a 'max plant heat loss' of"),
    "max plant co2": ("co2", "a 'max plant co2' of"),
    "max plant materials": ("count", "a 'max plant materials' of"),
}


@dataclass(frozen=True)
class PlanPoint:
    """The totals of another plan, as the report would give them."""

    installed_cost: float
    lifecycle_cost: float
    annual_saving: float
    materials: tuple[str, ...]


@dataclass(frozen=True)
class MaterialCountPoint:
    """The best plan found with up to `count` materials."""

    count: int
    point: PlanPoint | None
    proved: bool  # best; or with no point, that there is none


@dataclass(frozen=True)
class PlanSummary:
    """`Results.extra` of a plan. "unsolved": no plan was found, and none was ruled out."""

    status: Literal["optimal", "feasible", "infeasible", "unsolved"]
    limits: Mapping[str, float]
    gap: float | None = None  # the share of its cost by which another plan might be better
    reached: Mapping[str, float] = field(default_factory=dict)  # the plan's value for every kind of limit
    materials: tuple[str, ...] = ()
    stopped: str = ""  # why the work ended early, as a clause
    remedy: NearestLimits = field(default_factory=NearestLimits)
    unlimited: PlanPoint | None = None
    budgets: tuple[PlanPoint, ...] = ()  # from the least budget to the unlimited optimum
    material_counts: tuple[MaterialCountPoint, ...] = ()
    # Indices of `Results.lines`: those that keep their own design, and those whose own limits demand work.
    held: frozenset[int] = frozenset()
    compulsory: frozenset[int] | None = None


def why_no_plan(summary: PlanSummary, units: Units) -> str:
    if summary.status == "unsolved":
        why = summary.stopped or "the search could not settle whether one exists"
        remedy = "Allow more time" if "time limit" in why else "Loosen a plant limit, or offer fewer materials"
        return f"No plan was found: {why}. {remedy}."
    given = listed([limit_in_words(name, value, units) for name, value in summary.limits.items()])
    text = f"No plan meets the lines' own limits with {given}."
    needs = summary.remedy.needs
    if not needs:
        return f"{text} The work was stopped before the nearest value that works was found."
    if summary.remedy.together:
        values = listed([limit_in_words(need.name, rounded_up(need, units), units) for need in needs])
        return f"{text} No one change is enough. These work together: {values}."
    return f"{text} The limits need {', or '.join(_need_in_words(need, units) for need in needs)}."


def limit_in_words(name: str, value: float, units: Units) -> str:
    measure, words = PLANT_LIMITS[name]
    return f"{words} {units.text(measure, value)}"


def rounded_up(need: NearestLimit, units: Units) -> float:
    """In SI, to the digits that are shown, so that the value works when it is typed back."""
    unit = units.unit(PLANT_LIMITS[need.name][0])
    shown = unit.from_si(need.value)
    digits = max(unit.digits, 1 - math.floor(math.log10(shown))) if shown > 0 else 0
    return unit.to_si(math.ceil(shown * 10**digits * (1 - 1e-12)) / 10**digits)


def _need_in_words(need: NearestLimit, units: Units) -> str:
    measure, words = PLANT_LIMITS[need.name]
    value = units.text(measure, rounded_up(need, units))
    return f"{words} at least {value}" if need.least else f"{words} {value} (a little less may do)"


def planned_in_words(line: Line, rating: Rating, choice: Choice, own: Choice, units: Units) -> str:
    """What the plan did to a line, against `own`, the line's best by itself."""
    text = RETROFITS[rating.retrofit]
    if choice is own:
        return f"{text}The plan gives this line the least {line.objective} that it could have by itself."
    changes = []
    for figure, measure, more, less in (
        (INSTALLED, "money", "costs {} more to install", "costs {} less to install"),
        (HEAT, "power", "passes {} more heat", "passes {} less heat"),
        (COST, "money", f"adds {{}} of {line.objective}", ""),
    ):
        change = choice.quantities[figure] - own.quantities[figure]
        repeats = figure == COST and line.objective == "installed cost"
        if abs(change) > 1e-9 * own.quantities[figure] and not repeats:
            changes.append((more if change > 0 else less).format(units.text(measure, abs(change))))
    alone = build_up(own.found.layers, units) if own.found.layers else "no insulation"
    text += f"Chosen for the plant's limits. By itself the line would have {alone}"
    return f"{text}; against that, this {listed(changes)}." if changes else f"{text}, at the same cost."


def why_held(line: Line) -> str:
    if line.objective.endswith("cost"):
        return "a material that it may have has no stock thicknesses"
    return f"its objective is {line.objective}"


def limits_in_doubt(study: Study, entries: Mapping[Line, LineEntry], limits: Mapping[str, float]) -> Iterator[Problem]:
    """A warning for each way in which the plant's limits cover less than the user may think."""
    for row in study.rows if limits else ():
        for message in _doubts(row, entries.get(row.line) if row.line else None, "budget" in limits):
            yield study.problem("warning", message, row, "tag")


def _doubts(row: Row, entry: LineEntry | None, budget: bool) -> Iterator[str]:
    line, rating = row.line, entry.rating if isinstance(entry, Outcome) else None
    unanswered = isinstance(entry, Outcome) and entry.status in ("infeasible", "unsolved")
    if row.status == "invalid" or isinstance(entry, LineError) or unanswered:
        yield "This line has no design, so the plant's limits do not count it. Mend it and plan again."
    if line and line.per_unit and (rating or isinstance(entry, CandidatePool)):
        yield "With no length or area, this line counts as one metre or m² towards the plant's limits. Give one."
    if rating and rating.installed_cost is None and budget:
        yield (
            "A new layer here has no price, so the budget does not cover this line. "
            "Give the price on the Materials sheet, or mark the layer as existing."
        )
    if rating and line and not is_given(line):
        mend = "give 'thicknesses' on the Materials sheet" if line.objective.endswith("cost") else "make it a cost"
        yield (
            f"The plan cannot change this line, since {why_held(line)}. Its own design counts towards the "
            f"plant's limits. To have it planned, {mend}."
        )
